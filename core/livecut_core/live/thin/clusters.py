"""Find the bottlenecks that degrees do not show. A partition is labels and their count."""

from collections.abc import Iterator

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.unionfind import dense_labels, union_all
from livecut_core.hashing import salted
from livecut_core.jit import kernel

_FIRST_RESOLUTION = 0.5
"""Below 1, so that a graph with no bottleneck collapses at once into one cluster."""
_SWEEPS = 8
_MOST_ROUNDS = 24


def heavy_components(graph: Graph) -> Iterator[tuple[Ints, int]]:
    """The components of the heaviest edges, with ever lighter ones added, a factor of 4 a step.

    Modularity misses such a set where light nodes have joined it first.
    """
    steps = np.frexp(graph.weights)[1] >> 1
    parent, before = np.arange(graph.node_count), graph.node_count
    for step in range(int(steps.max()), int(steps.min()), -1):
        edges = np.flatnonzero(steps == step)
        union_all(parent, graph.sources[edges], graph.targets[edges])
        labels, count = dense_labels(parent)
        if count == 1:
            return
        if count < before:
            yield labels, count
        before = count


def modular_clusters(graph: Graph, salt: int) -> Iterator[tuple[Ints, int]]:
    """Ever coarser partitions by the Louvain method, while edges join any two clusters."""
    labels, resolution = np.arange(graph.node_count), _FIRST_RESOLUTION
    for _ in range(_MOST_ROUNDS):
        # In the order of their numbers, one dense block would form first and swallow the next.
        order = np.argsort(_hashes(graph.node_count, salt))
        moved = _move_nodes(*graph.adjacency, graph.weights, graph.degrees, order, resolution)
        names, clusters = np.unique(moved, return_inverse=True)
        shrank = len(names) < graph.node_count
        graph, labels = graph.contracted(clusters, len(names)), clusters[labels]
        if not len(graph):
            return
        if shrank:
            yield labels, len(names)
        resolution /= 2


@kernel
def _hashes(count: int, salt: int) -> Ints:
    hashes = np.empty(count, np.int64)
    for node in range(count):
        hashes[node] = salted(node, salt)
    return hashes


@kernel
def _move_nodes(
    offsets: Ints,
    neighbours: Ints,
    edges: Ints,
    weights: Floats,
    degrees: Floats,
    order: Ints,
    resolution: float,
) -> Ints:
    """Move each node in turn to the neighbouring cluster that gains the most modularity."""
    clusters, volumes, pull = np.arange(len(order)), degrees.copy(), np.zeros(len(order))
    near, penalty = np.empty(len(order) + 1, np.int64), resolution / degrees.sum()
    for _ in range(_SWEEPS):
        moves = 0
        for node in order:
            best, count = clusters[node], 0
            volumes[best] -= degrees[node]
            for slot in range(offsets[node], offsets[node + 1]):
                near[count] = cluster = clusters[neighbours[slot]]
                count += pull[cluster] == 0
                pull[cluster] += weights[edges[slot]]
            most = pull[best] - penalty * degrees[node] * volumes[best]
            for index in range(count):
                gain = pull[near[index]] - penalty * degrees[node] * volumes[near[index]]
                pull[near[index]] = 0
                if gain > most:
                    best, most = near[index], gain
            moves += best != clusters[node]
            clusters[node] = best
            volumes[best] += degrees[node]
        if moves == 0:
            break
    return clusters
