"""Find the bottlenecks that degrees do not show. A partition is labels and their count."""

from collections.abc import Iterator

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.modularity import COARSE, modular_labels
from livecut_core.graph.unionfind import dense_labels, union_all

_MOST_ROUNDS = 24


def heavy_components(graph: Graph) -> Iterator[tuple[Ints, int]]:
    """The components of the heaviest edges, with ever lighter ones added, a factor of 4 a step.

    Modularity misses such a set where light nodes have joined it first.
    """
    steps, real = np.frexp(graph.weights)[1] >> 1, graph.weights > 0
    parent, before = np.arange(graph.node_count), graph.node_count
    for step in range(int(steps[real].max()), int(steps[real].min()), -1):
        edges = np.flatnonzero((steps == step) & real)
        union_all(parent, graph.sources[edges], graph.targets[edges])
        labels, count = dense_labels(parent)
        if count == 1:
            return
        if count < before:
            yield labels, count
        before = count


def modular_clusters(graph: Graph, salt: int) -> Iterator[tuple[Ints, int]]:
    """Ever coarser partitions by the Louvain method, while edges join any two clusters."""
    labels, resolution = np.arange(graph.node_count), COARSE
    for _ in range(_MOST_ROUNDS):
        clusters, count = modular_labels(graph, resolution, salt)
        shrank = count < graph.node_count
        graph, labels = graph.contracted(clusters, count), clusters[labels]
        if not len(graph):
            return
        if shrank:
            yield labels, count
        resolution /= 2
