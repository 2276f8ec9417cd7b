"""Send several demands through a graph at once, greedily along shortest paths.

If they fit, the demands across any cut weigh no more than the cut. Greed can fail where they
would fit, which costs that proof but never gives a wrong one.
"""

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Adjacency, Graph
from livecut_core.jit import kernel

_BEFORE, _VIA, _QUEUE, _LAST_EDGE = range(4)


class Router:
    """Routes demands one lot after another, each through the room that the earlier ones left."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._adjacency = graph, graph.adjacency
        self._spare = np.zeros(len(graph))
        self._tree = np.full((4, graph.node_count + 1), -1, np.int64)
        self._steps = 0

    def allow(self, share: float, steps: int) -> None:
        """Open a further share of each edge's weight, and allow further steps of search."""
        self._spare += share * self._graph.weights
        self._steps = max(self._steps, 0) + steps

    def route(self, sources: Ints, targets: Ints, amounts: Floats) -> bool:
        """Whether room was found for all. `amounts` is left with what is still to be sent."""
        demands = sources, targets, amounts
        self._steps = _route(self._adjacency, self._spare, demands, self._tree, self._steps)
        return not amounts.any()


@kernel
def _route(
    adjacency: Adjacency, spare: Floats, demands: tuple[Ints, Ints, Floats], tree: Ints, steps: int
) -> int:
    """Stops at the first demand that does not fit. Returns the steps that are left."""
    (offsets, neighbours, edges), (sources, targets, amounts) = adjacency, demands
    for demand in range(len(amounts)):
        source, target = sources[demand], targets[demand]
        for arc in range(offsets[target], offsets[target + 1]):
            tree[_LAST_EDGE, neighbours[arc]] = edges[arc]
        while amounts[demand] > 0 and steps > 0:
            near, taken = _search(adjacency, spare, source, tree)
            steps -= taken
            if near < 0:
                break
            amounts[demand] -= _send(spare, near, amounts[demand], tree)
        for arc in range(offsets[target], offsets[target + 1]):
            tree[_LAST_EDGE, neighbours[arc]] = -1
        if amounts[demand] > 0:
            break
    return steps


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
