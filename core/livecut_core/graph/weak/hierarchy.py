"""Ever coarser versions of a connected graph, whose nodes are clusters."""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.unionfind import dense_labels, find, union
from livecut_core.jit import kernel


class Level(NamedTuple):
    graph: Graph
    sizes: Ints
    """By cluster, how many of the first level's nodes it holds."""
    labels: Ints
    """By node of the level before, its cluster here."""


def coarsen(graph: Graph, random: np.random.Generator) -> list[Level]:
    """Levels from the graph itself up to a few clusters. Each cluster is connected."""
    levels = [Level(graph, np.ones(graph.node_count, np.int64), np.arange(graph.node_count))]
    while True:
        graph, sizes, _ = levels[-1]
        order = np.argsort(sizes * random.uniform(1, 2, len(sizes)))
        appeal = graph.weights * random.uniform(1, 1.5, len(graph))
        labels, count = dense_labels(_pair_up(*graph.adjacency, appeal, graph.degrees, order))
        if count == 1:
            return levels
        sizes = np.bincount(labels, sizes).astype(np.int64)
        levels.append(Level(graph.contracted(labels, count), sizes, labels))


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
