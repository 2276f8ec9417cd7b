"""The maximum-adjacency scan of Nagamochi and Ibaraki.

Visit next the node that is most heavily attached to those visited. When an edge lifts a node's
attachment to some value, no lighter cut separates the edge's ends. That stays true if all
attachments from a threshold up count as equal (Henzinger, Noe and Schulz), which spares the heap
most of its work on dense graphs.
"""

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.unionfind import union
from livecut_core.jit import kernel

_UNSEEN, _VISITED = -1, -2


def scan(graph: Graph, threshold: float, parent: Ints, start: int = 0) -> tuple[Ints, Floats]:
    """Unite in `parent` nodes that no cut below `threshold` separates.

    Returns the order of the visits and, by node, its attachment to those before it.
    """
    return _scan(*graph.adjacency, graph.weights, float(threshold), parent, start)


@kernel
def _scan(
    offsets: Ints,
    neighbours: Ints,
    edges: Ints,
    weights: Floats,
    threshold: float,
    parent: Ints,
    start: int,
) -> tuple[Ints, Floats]:
    count = len(parent)
    order, attachment = np.empty(count, np.int64), np.zeros(count)
    heap, keys = np.empty(count, np.int64), np.empty(count)
    place = np.full(count, _UNSEEN, np.int64)
    size = 0
    for step in range(count):
        if size == 0:
            while place[start] == _VISITED:
                start = (start + 1) % count
            node = start
        else:
            node = heap[0]
            size -= 1
            _sink(heap, keys, place, size)
        order[step], place[node] = node, _VISITED
        for arc in range(offsets[node], offsets[node + 1]):
            other = neighbours[arc]
            if place[other] == _VISITED:
                continue
            before = attachment[other]
            attachment[other] = after = before + weights[edges[arc]]
            if after >= threshold and parent[other] != parent[node]:
                union(parent, node, other)
            if before < threshold:
                if place[other] == _UNSEEN:
                    place[other] = size
                    size += 1
                _lift(heap, keys, place, other, min(after, threshold))
    return order, attachment


@kernel
def _lift(heap: Ints, keys: Floats, place: Ints, node: int, key: float) -> None:
    """Give `node` a higher key."""
    at = place[node]
    while at > 0 and keys[(at - 1) >> 1] < key:
        above = (at - 1) >> 1
        heap[at], keys[at], place[heap[above]] = heap[above], keys[above], at
        at = above
    heap[at], keys[at], place[node] = node, key, at


@kernel
def _sink(heap: Ints, keys: Floats, place: Ints, size: int) -> None:
    """Fill the top of the heap with the entry just past its end."""
    node, key = heap[size], keys[size]
    at, below = 0, 1
    while below < size:
        if below + 1 < size and keys[below + 1] > keys[below]:
            below += 1
        if keys[below] <= key:
            break
        heap[at], keys[at], place[heap[below]] = heap[below], keys[below], at
        at, below = below, 2 * below + 1
    heap[at], keys[at], place[node] = node, key, at
