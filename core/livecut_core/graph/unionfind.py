"""Disjoint sets in one array, which starts as `np.arange(n)`. A set's root is its lowest node."""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.jit import kernel


@kernel
def find(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def union(parent: Ints, a: int, b: int) -> bool:
    """Join the sets of `a` and `b`. False if they were one already."""
    a, b = find(parent, a), find(parent, b)
    parent[max(a, b)] = min(a, b)
    return a != b


@kernel
def union_all(parent: Ints, sources: Ints, targets: Ints) -> None:
    joined = 0
    for edge in range(len(sources)):
        joined += union(parent, sources[edge], targets[edge])
        if joined == len(parent) - 1:
            return


@kernel
def dense_labels(parent: Ints) -> tuple[Ints, int]:
    """Each node's set, numbered from 0 in order of lowest node, and the number of sets."""
    labels = np.empty(len(parent), np.int64)
    count = 0
    for node in range(len(parent)):
        if parent[node] == node:
            labels[node] = count
            count += 1
        else:
            labels[node] = labels[parent[node]]
    return labels, count
