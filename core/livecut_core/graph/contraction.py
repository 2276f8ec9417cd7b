"""Merge the nodes that are well connected."""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.growth import Growth
from livecut_core.graph.scan import scan
from livecut_core.graph.unionfind import dense_labels

_SCANS = 24
"""On a ring or torus each scan merges only a few nodes. After this many, flows take a turn."""
_FAILURES = 32
"""Each can cost a search of the whole graph."""


def connected_groups(graph: Graph, threshold: float) -> tuple[Ints, int]:
    """Each node's group, numbered in order of lowest node, and the number of groups.

    No cut below `threshold` splits a group. With the groups contracted, every subgraph has a
    node whose weighted degree is below `threshold`.
    """
    labels = np.arange(graph.node_count)
    rounds = 0
    while len(graph):
        rounds += 1
        parent = np.arange(graph.node_count) if rounds % _SCANS else _grown(graph, threshold)
        scan(graph, threshold, parent)
        merged, count = dense_labels(parent)
        if count == graph.node_count:
            break
        labels = merged[labels]
        if count == 1:
            return labels, 1
        graph = graph.contracted(merged, count)
    return labels, graph.node_count


def _grown(graph: Graph, threshold: float) -> Ints:
    growth = Growth(graph, np.flatnonzero(graph.degrees >= threshold))
    for _ in range(_FAILURES):
        if growth.until_cut(threshold) is None:
            break
    return growth.sets()
