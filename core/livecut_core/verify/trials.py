"""The cuts that a verification tries. They are chosen from the sparsifier alone, before the pass.

Each cut has a slot in which the edges across it are added up. The sums carry their rounding errors
along, so that a heavy edge that comes and goes does not swallow the light ones.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.scan import scan
from livecut_core.jit import kernel
from livecut_core.live.thin.clusters import heavy_components, modular_clusters

_MOST_BLOCKS = 1024
_SUM, _ROUNDING, _COUNT = range(3)


class Trials(NamedTuple):
    """The last node stands for all those that the sparsifier lacks."""

    labels: Ints
    """By node and partition, the slot of its cluster."""
    ranks: Ints
    """By node, its place in an order that keeps neighbours together. Each prefix is a cut."""
    blocks: Ints
    """By node, one of a few blocks. Each pair of blocks has a slot, so any union is a cut."""
    block_count: int
    first_prefix: int
    first_block: int
    slot_count: int


def choose_trials(graph: Graph, seed: int) -> Trials:
    count = graph.node_count
    partitions = [(np.arange(count), count)]
    if len(graph):
        partitions += chain(heavy_components(graph), modular_clusters(graph, seed))
    firsts = np.cumsum([0, *(parts for _, parts in partitions[1:])])
    labels = np.empty((count, len(partitions) - 1), np.int64)
    for column, (parts, _) in enumerate(partitions[1:]):
        labels[:, column] = firsts[column] + parts
    ranks = np.argsort(scan(graph, np.inf, np.arange(count))[0])
    few = [each for each in partitions if each[1] <= _MOST_BLOCKS]
    parts, size = max(few, key=lambda each: each[1], default=(np.zeros(count, np.int64), 1))
    pieces = _MOST_BLOCKS // size
    names, blocks = np.unique(parts * pieces + np.arange(count) % pieces, return_inverse=True)
    first_block = int(firsts[-1]) + count
    slots = int(firsts[-1]), first_block, first_block + len(names) ** 2
    return Trials(labels, ranks, blocks, len(names), *slots)


def new_sums(count: int) -> Floats:
    return np.zeros((count, 3))


def values(sums: Floats) -> Floats:
    """Exactly 0 where no edge is left."""
    return np.where(sums[:, _COUNT] != 0, sums[:, _SUM] + sums[:, _ROUNDING], 0)


@kernel
def add_edges(
    trials: Trials, edges: tuple[Ints, Ints, Floats], degrees: Floats, sums: Floats
) -> None:
    """A negative weight is a delete."""
    (sources, targets, weights), last = edges, len(trials.ranks) - 1
    for edge in range(len(weights)):
        weight, sign = weights[edge], np.sign(weights[edge])
        if sources[edge] == targets[edge]:
            continue
        _add(degrees, sources[edge], weight, sign)
        _add(degrees, targets[edge], weight, sign)
        u, v = min(sources[edge], last), min(targets[edge], last)
        for column in range(trials.labels.shape[1]):
            if trials.labels[u, column] != trials.labels[v, column]:
                _add(sums, trials.labels[u, column], weight, sign)
                _add(sums, trials.labels[v, column], weight, sign)
        ranks = trials.ranks[u], trials.ranks[v]
        _add(sums, trials.first_prefix + min(ranks), weight, sign)
        _add(sums, trials.first_prefix + max(ranks), -weight, -sign)
        cell = trials.blocks[u], trials.blocks[v]
        _add(sums, trials.first_block + min(cell) * trials.block_count + max(cell), weight, sign)


@kernel
def running_sums(steps: Floats) -> Floats:
    sums = np.zeros_like(steps)
    for slot in range(len(steps)):
        sums[slot] = sums[max(slot - 1, 0)]
        _add(sums, slot, steps[slot, _SUM], steps[slot, _COUNT])
        _add(sums, slot, steps[slot, _ROUNDING], 0.0)
    return sums


@kernel
def _add(sums: Floats, slot: int, weight: float, count: float) -> None:
    """Knuth's two-sum."""
    before = sums[slot, _SUM]
    sums[slot, _SUM] = after = before + weight
    taken = after - before
    sums[slot, _ROUNDING] += (before - (after - taken)) + (weight - taken)
    sums[slot, _COUNT] += count
