"""An undirected weighted graph as arrays of pairs."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.pairs import number_pairs as number_pairs
from livecut_core.jit import kernel
from livecut_core.prefetch import AHEAD, prefetch

_Edges = tuple[Ints, Ints, Floats]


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
    _same_pairs: "Graph | None" = field(default=None, repr=False)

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
        if self._same_pairs is not None:
            return self._same_pairs.adjacency
        arcs = np.empty((2, 2 * len(self)), np.int64)
        adjacency = Adjacency(np.zeros(self.node_count + 1, np.int64), arcs[0], arcs[1])
        _link(self.sources, self.targets, adjacency)
        return adjacency

    def drop_adjacency(self) -> None:
        """Free it, also where it is shared. It is built again if it is needed."""
        vars(self).pop("adjacency", None)
        if self._same_pairs is not None:
            self._same_pairs.drop_adjacency()

    @cached_property
    def degrees(self) -> Floats:
        ends = (self.sources, self.targets)
        return np.add(*(totals(end, self.weights, self.node_count) for end in ends))

    def reweighted(self, weights: Floats) -> "Graph":
        """The same pairs with other weights. The two share one adjacency."""
        return Graph(self.node_count, self.sources, self.targets, weights, self)

    def part(self, pairs: Ints) -> "Graph":
        """The graph of these pairs alone, which are given in rising order."""
        if len(pairs) == len(self):
            return self
        return Graph(self.node_count, self.sources[pairs], self.targets[pairs], self.weights[pairs])

    def cut_value(self, inside: Bools) -> float:
        return float(self.weights[inside[self.sources] != inside[self.targets]].sum())

    def contracted(self, labels: Ints, count: int) -> "Graph":
        """The graph in which node v has become node `labels[v]`, one of `count`."""
        kept = np.empty(len(self), np.int64), np.empty(len(self), np.int64), np.empty(len(self))
        size = _relabel(labels, (self.sources, self.targets, self.weights), kept)
        return Graph.merged(count, kept[0][:size], kept[1][:size], kept[2][:size])


@kernel
def totals(bins: Ints, weights: Floats, count: int) -> Floats:
    """The sum of `weights` in each of `count` bins."""
    sums = np.zeros(count)
    for i in range(len(bins)):
        sums[bins[i]] += weights[i]
    return sums


@kernel
def _relabel(labels: Ints, edges: _Edges, kept: _Edges) -> int:
    """Copy the edges that still join two nodes to `kept`, and return their number."""
    sources, targets, weights = edges
    count = 0
    for edge in range(len(weights)):
        a, b = labels[sources[edge]], labels[targets[edge]]
        kept[0][count], kept[1][count], kept[2][count] = a, b, weights[edge]
        count += a != b
    return count


@kernel
def _link(sources: Ints, targets: Ints, adjacency: Adjacency) -> None:
    offsets, neighbours, edges = adjacency
    for edge in range(len(sources)):
        offsets[sources[edge] + 1] += 1
        offsets[targets[edge] + 1] += 1
    for node in range(1, len(offsets)):
        offsets[node] += offsets[node - 1]
    free, last = offsets.copy(), len(sources) - 1
    for edge in range(len(sources)):
        # Sources come in order, and targets from anywhere.
        prefetch(free, targets[min(edge + 2 * AHEAD, last)])
        soon = free[targets[min(edge + AHEAD, last)]]
        prefetch(neighbours, soon)
        prefetch(edges, soon)
        for node, other in ((sources[edge], targets[edge]), (targets[edge], sources[edge])):
            neighbours[free[node]], edges[free[node]] = other, edge
            free[node] += 1
