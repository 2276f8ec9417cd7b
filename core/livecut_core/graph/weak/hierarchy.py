"""Ever coarser versions of a connected graph, whose nodes are clusters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.unionfind import dense_labels, find, union
from livecut_core.jit import kernel

Narrow = NDArray[np.int32]


class Level(NamedTuple):
    """Only what refining needs, and that in few bytes: all levels are held at once, and where a
    graph has no clusters, each has nearly all of its edges."""

    offsets: Ints
    neighbours: Narrow
    edges: Narrow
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
        offsets, neighbours, edges = graph.adjacency
        arcs = offsets, neighbours.astype(np.int32), edges.astype(np.int32)
        levels.append(Level(*arcs, graph.weights, graph.degrees, sizes, labels))
        order = np.argsort(sizes * random.uniform(1, 2, len(sizes)))
        appeal = graph.weights * random.uniform(1, 1.5, len(graph))
        parents = _pair_up(offsets, neighbours, edges, appeal, graph.degrees, order)
        labels, count = dense_labels(parents)
        if count == 1:
            return levels
        sizes = np.bincount(labels, sizes).astype(np.int64)
        # Let the wide adjacency go before the next graph takes its room.
        graph = Graph(graph.node_count, graph.sources, graph.targets, graph.weights)
        del neighbours, edges, appeal
        graph = graph.contracted(labels, count)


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
