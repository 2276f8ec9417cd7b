"""Send several demands through a graph at once, greedily along shortest paths.

If they fit, the demands across any cut weigh no more than the cut. Greed can fail where they
would fit, which costs that proof but never gives a wrong one.
"""

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Adjacency, Graph
from livecut_core.jit import kernel

_BEFORE, _VIA, _QUEUE, _LAST_EDGE = range(4)


def can_route(graph: Graph, sources: Ints, targets: Ints, amounts: Floats, steps: int) -> bool:
    """Whether room for all the demands was found within `steps`."""
    return _route(graph.adjacency, graph.weights.copy(), sources, targets, amounts, steps)


@kernel
def _route(
    adjacency: Adjacency, spare: Floats, sources: Ints, targets: Ints, amounts: Floats, steps: int
) -> bool:
    offsets, neighbours, edges = adjacency
    tree = np.full((4, len(offsets)), -1, np.int64)
    for demand in range(len(amounts)):
        source, target, left = sources[demand], targets[demand], amounts[demand]
        for arc in range(offsets[target], offsets[target + 1]):
            tree[_LAST_EDGE, neighbours[arc]] = edges[arc]
        while left > 0:
            near, taken = _search(adjacency, spare, source, tree)
            steps -= taken
            if near < 0 or steps < 0:
                return False
            left -= _send(spare, near, left, tree)
        for arc in range(offsets[target], offsets[target + 1]):
            tree[_LAST_EDGE, neighbours[arc]] = -1
    return True


@kernel
def _search(adjacency: Adjacency, spare: Floats, source: int, tree: Ints) -> tuple[int, int]:
    """Breadth first. Returns a node with an open edge to the target, or -1, and the steps taken."""
    offsets, neighbours, edges = adjacency
    before, via, queue, last = tree[_BEFORE], tree[_VIA], tree[_QUEUE], tree[_LAST_EDGE]
    for place in range(len(queue)):
        if queue[place] < 0:
            break
        before[queue[place]], queue[place] = -1, -1
    before[source], via[source], queue[0] = source, -1, source
    if last[source] >= 0 and spare[last[source]] > 0:
        return source, 1
    front, end, steps = 0, 1, 0
    while front < end:
        node, front = queue[front], front + 1
        steps += offsets[node + 1] - offsets[node]
        for arc in range(offsets[node], offsets[node + 1]):
            other = neighbours[arc]
            if before[other] < 0 and spare[edges[arc]] > 0:
                before[other], via[other], queue[end] = node, edges[arc], other
                end += 1
                if last[other] >= 0 and spare[last[other]] > 0:
                    return other, steps
    return -1, steps


@kernel
def _send(spare: Floats, near: int, most: float, tree: Ints) -> float:
    """Fill the path that ends by way of `near`, with `most` at most. Returns the amount."""
    amount, node, edge = most, near, tree[_LAST_EDGE, near]
    while edge >= 0:
        amount, edge, node = min(amount, spare[edge]), tree[_VIA, node], tree[_BEFORE, node]
    node, edge = near, tree[_LAST_EDGE, near]
    while edge >= 0:
        spare[edge] -= amount
        edge, node = tree[_VIA, node], tree[_BEFORE, node]
    return amount
