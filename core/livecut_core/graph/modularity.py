"""One round of the Louvain method: clusters of nodes that lean on each other."""

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.hashing import salted
from livecut_core.jit import kernel

COARSE = 0.5
"""A resolution below 1, so that a graph with no bottleneck collapses at once into one cluster."""
_SWEEPS = 8


def modular_labels(graph: Graph, resolution: float, salt: int) -> tuple[Ints, int]:
    """Each node's cluster, and their number."""
    # In the order of their numbers, one dense block would form first and swallow the next.
    order = np.argsort(_hashes(graph.node_count, salt))
    moved = _move_nodes(*graph.adjacency, graph.weights, graph.degrees, order, resolution)
    names, clusters = np.unique(moved, return_inverse=True)
    return clusters, len(names)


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
                count += (pull[cluster] == 0) & (weights[edges[slot]] > 0)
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
