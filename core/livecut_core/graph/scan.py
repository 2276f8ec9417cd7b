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
from livecut_core.jit import inlined, kernel
from livecut_core.prefetch import prefetch

_UNSEEN = -1
_FITS_IN_CACHE = 2**12


def scan(graph: Graph, threshold: float, parent: Ints, start: int = 0) -> tuple[Ints, Floats]:
    """Unite in `parent` nodes that no cut below `threshold` separates.

    Returns the order of the visits and, by node, its attachment to those before it.
    """
    spare = np.empty(np.diff(graph.adjacency.offsets).max(initial=0), np.int64)
    return _scan(*graph.adjacency, graph.weights, float(threshold), parent, start, spare)


@kernel
def _scan(
    offsets: Ints,
    neighbours: Ints,
    edges: Ints,
    weights: Floats,
    threshold: float,
    parent: Ints,
    start: int,
    open_arcs: Ints,
) -> tuple[Ints, Floats]:
    count = len(parent)
    order, attachment = np.empty(count, np.int64), np.zeros(count)
    heap, keys = np.empty(count, np.int64), np.empty(count)
    place, waiting = np.full(count, _UNSEEN, np.int64), np.ones(count, np.bool_)
    size = 0
    for step in range(count):
        if size == 0:
            while not waiting[start]:
                start = (start + 1) % count
            node = start
        else:
            node = heap[0]
            size -= 1
            _sink(heap, keys, place, size)
        order[step], waiting[node] = node, False
        # A loop with no branch lets the cache misses of all the arcs overlap.
        found = 0
        for arc in range(offsets[node], offsets[node + 1]):
            open_arcs[found] = arc
            found += waiting[neighbours[arc]]
        for index in range(found if count > _FITS_IN_CACHE else 0):
            prefetch(weights, edges[open_arcs[index]])
            prefetch(attachment, neighbours[open_arcs[index]])
            prefetch(place, neighbours[open_arcs[index]])
        for index in range(found):
            other = neighbours[open_arcs[index]]
            before = attachment[other]
            attachment[other] = after = before + weights[edges[open_arcs[index]]]
            if after >= threshold and parent[other] != parent[node]:
                union(parent, node, other)
            if before < threshold:
                if place[other] == _UNSEEN:
                    place[other] = size
                    size += 1
                _lift(heap, keys, place, other, min(after, threshold))
    return order, attachment


@inlined
def _lift(heap: Ints, keys: Floats, place: Ints, node: int, key: float) -> None:
    """Give `node` a higher key."""
    at = place[node]
    while at > 0 and keys[(at - 1) >> 1] < key:
        above = (at - 1) >> 1
        heap[at], keys[at], place[heap[above]] = heap[above], keys[above], at
        at = above
    heap[at], keys[at], place[node] = node, key, at


@inlined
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
