"""An undirected weighted graph as arrays of pairs."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.jit import kernel


class Adjacency(NamedTuple):
    """Node v's neighbours are `neighbours[offsets[v]:offsets[v + 1]]`, by way of `edges`."""

    offsets: Ints
    neighbours: Ints
    edges: Ints


@dataclass(frozen=True, eq=False)
class Graph:
    """One entry a pair, with source < target and a positive weight."""

    node_count: int
    sources: Ints
    targets: Ints
    weights: Floats

    @classmethod
    def merged(cls, node_count: int, sources: Ints, targets: Ints, weights: Floats) -> "Graph":
        """Add up parallel edges, drop loops and weight 0, and sort by pair."""
        real = (sources != targets) & (weights > 0)
        if not real.all():
            sources, targets, weights = sources[real], targets[real], weights[real]
        low, high, pair = number_pairs(node_count, sources, targets)
        return cls(node_count, low, high, totals(pair, weights, len(low)))

    def __len__(self) -> int:
        return len(self.sources)

    @cached_property
    def adjacency(self) -> Adjacency:
        return Adjacency(*_adjacency(self.node_count, self.sources, self.targets))

    @cached_property
    def degrees(self) -> Floats:
        ends = (self.sources, self.targets)
        return np.add(*(totals(end, self.weights, self.node_count) for end in ends))

    def cut_value(self, inside: Bools) -> float:
        return float(self.weights[inside[self.sources] != inside[self.targets]].sum())

    def contracted(self, labels: Ints, count: int) -> "Graph":
        """The graph in which node v has become node `labels[v]`, one of `count`."""
        sources, targets = labels[self.sources], labels[self.targets]
        return Graph.merged(count, sources, targets, self.weights)


@kernel
def totals(bins: Ints, weights: Floats, count: int) -> Floats:
    """The sum of `weights` in each of `count` bins."""
    sums = np.zeros(count)
    for i in range(len(bins)):
        sums[bins[i]] += weights[i]
    return sums


@kernel
def number_pairs(node_count: int, sources: Ints, targets: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct pairs in sorted order, lower end first, and each edge's place among them."""
    lows, highs = np.minimum(sources, targets), np.maximum(sources, targets)
    order = _stable_order(lows, _stable_order(highs, np.arange(len(lows)), node_count), node_count)
    low, high, place = np.empty_like(order), np.empty_like(order), np.empty_like(order)
    count = 0
    for edge in order:
        if count == 0 or low[count - 1] != lows[edge] or high[count - 1] != highs[edge]:
            low[count], high[count] = lows[edge], highs[edge]
            count += 1
        place[edge] = count - 1
    return low[:count].copy(), high[:count].copy(), place


@kernel
def _stable_order(keys: Ints, order: Ints, key_count: int) -> Ints:
    """`order` sorted by key, by counting."""
    starts = np.zeros(key_count + 1, np.int64)
    for key in keys:
        starts[key + 1] += 1
    for key in range(key_count):
        starts[key + 1] += starts[key]
    result = np.empty_like(order)
    for item in order:
        result[starts[keys[item]]] = item
        starts[keys[item]] += 1
    return result


@kernel
def _adjacency(node_count: int, sources: Ints, targets: Ints) -> tuple[Ints, Ints, Ints]:
    offsets = np.zeros(node_count + 1, np.int64)
    for edge in range(len(sources)):
        offsets[sources[edge] + 1] += 1
        offsets[targets[edge] + 1] += 1
    for node in range(node_count):
        offsets[node + 1] += offsets[node]
    free = offsets[:-1].copy()
    neighbours = np.empty(2 * len(sources), np.int64)
    edges = np.empty_like(neighbours)
    for edge in range(len(sources)):
        for node, other in ((sources[edge], targets[edge]), (targets[edge], sources[edge])):
            neighbours[free[node]], edges[free[node]] = other, edge
            free[node] += 1
    return offsets, neighbours, edges
