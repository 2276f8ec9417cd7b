"""Ever coarser versions of a connected graph, whose nodes are clusters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.unionfind import dense_labels, find, union
from livecut_core.jit import kernel

Narrow = NDArray[np.int32]
Kinds = NDArray[np.uint16] | Narrow


class Level(NamedTuple):
    """Only what refining needs, and that in few bytes: all levels are held at once, and where a
    graph has no clusters, each has nearly all of its edges."""

    offsets: Ints
    neighbours: Narrow
    kinds: Kinds
    """By arc, like `neighbours`: the place of its weight in `weights`."""
    weights: Floats
    degrees: Floats
    sizes: Ints
    """By cluster, how many of the first level's nodes it holds."""
    labels: Ints
    """By node of the level before, its cluster here."""


def coarsen(graph: Graph, random: np.random.Generator) -> list[Level]:
    """Levels from the graph itself up to a few clusters. Each cluster is connected."""
    levels = []
    sizes, labels = np.ones(graph.node_count, np.int64), np.arange(graph.node_count)
    while True:
        offsets, neighbours, edges = detached(graph).adjacency
        arcs = offsets, neighbours.astype(np.int32), *_weight_table(graph.weights, edges)
        levels.append(Level(*arcs, graph.degrees, sizes, labels))
        order = np.argsort(sizes * random.uniform(1, 2, len(sizes)))
        appeal = graph.weights * random.uniform(1, 1.5, len(graph))
        parents = _pair_up(offsets, neighbours, edges, appeal, graph.degrees, order)
        labels, count = dense_labels(parents)
        if count == 1:
            return levels
        sizes = np.bincount(labels, sizes).astype(np.int64)
        del neighbours, edges, appeal  # The next graph takes their room.
        graph = graph.contracted(labels, count)


def detached(graph: Graph) -> Graph:
    """The same graph, so that an adjacency built for it is not kept with the original."""
    return Graph(graph.node_count, graph.sources, graph.targets, graph.weights)


def _weight_table(weights: Floats, edges: Ints) -> tuple[Kinds, Floats]:
    """Counts of edges take few values, so two bytes tell them apart."""
    ordered = np.sort(weights)
    values = ordered[np.diff(ordered, prepend=-1) > 0]
    if len(values) > 2**16:
        return edges.astype(np.int32), weights
    return np.searchsorted(values, weights).astype(np.uint16)[edges], values


@kernel
def _pair_up(
    offsets: Ints, neighbours: Ints, edges: Ints, appeal: Floats, degrees: Floats, order: Ints
) -> Ints:
    """Each node that is still alone joins a neighbour that it is close to and that is light."""
    parent, load = np.arange(len(order)), degrees.copy()
    alone = np.ones(len(order), np.bool_)
    for node in order:
        if not alone[node]:
            continue
        best, best_score = node, -1.0
        for arc in range(offsets[node], offsets[node + 1]):
            other = find(parent, neighbours[arc])
            score = appeal[edges[arc]] / np.sqrt(load[other])
            if score > best_score:
                best, best_score = other, score
        union(parent, node, best)
        load[min(node, best)] = load[node] + load[best]
        alone[node] = alone[best] = False
    return parent
