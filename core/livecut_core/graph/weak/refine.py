"""Make a connected side lighter by moving one node at a time (Fiduccia and Mattheyses).

Moves may go uphill for a while, and are then undone back to the best side seen. The side stays
connected: its nodes are stamped in order of arrival, and each keeps a neighbour stamped earlier.
"""

import heapq

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.weak.hierarchy import Kinds, Level, Narrow
from livecut_core.jit import kernel

_PASSES = 6
_PATIENCE = 40
"""A pass ends after this many moves without a gain."""


def refine(level: Level, inside: Bools, least: int, random: np.random.Generator) -> None:
    """Improve `inside` in place, aiming for at least `least` nodes on either side."""
    for _ in range(_PASSES):
        members = np.flatnonzero(inside)
        root = members[random.integers(len(members))]
        arrays = level.offsets, level.neighbours, level.kinds, level.weights
        stamp, pull, support = _survey(*arrays, inside, root)
        moves = _pass(*arrays, level.degrees, level.sizes, stamp, pull, support, least)
        if len(moves) == 0:
            return
        inside[moves] = ~inside[moves]


@kernel
def _survey(
    offsets: Ints, neighbours: Narrow, kinds: Kinds, weights: Floats, inside: Bools, root: int
) -> tuple[Ints, Floats, Ints]:
    """By node: stamp (0 outside), weight to the side, and neighbours stamped earlier."""
    count = len(inside)
    stamp, support = np.zeros(count, np.int64), np.zeros(count, np.int64)
    pull, queue = np.zeros(count), np.empty(count, np.int64)
    queue[0], stamp[root] = root, 1
    front, end = 0, 1
    while front < end:
        node = queue[front]
        front += 1
        for arc in range(offsets[node], offsets[node + 1]):
            other = neighbours[arc]
            pull[other] += weights[kinds[arc]]
            if inside[other] and stamp[other] == 0:
                queue[end], stamp[other] = other, end + 1
                end += 1
            support[other] += stamp[other] == 0 or stamp[other] > stamp[node]
    return stamp, pull, support


@kernel
def _pass(
    offsets: Ints,
    neighbours: Narrow,
    kinds: Kinds,
    weights: Floats,
    degrees: Floats,
    sizes: Ints,
    stamp: Ints,
    pull: Floats,
    support: Ints,
    least: int,
) -> Ints:
    """The moves that lead to the best side. Each node moves once at most."""
    count = len(stamp)
    # Nodes that could join, and nodes that could leave, by cost. The last entry is no node.
    joins, leaves = [(np.inf, -1)], [(np.inf, -1)]
    size, most = 0, -least
    for node in range(count):
        most += sizes[node]
        size += sizes[node] * (stamp[node] > 0)
        if support[node] > 0 and (stamp[node] == 0 or pull[node] < degrees[node]):
            entry = _cost(degrees, pull, stamp, node), node
            heapq.heappush(leaves if stamp[node] else joins, entry)
    moves, moved = np.empty(count, np.int64), np.zeros(count, np.bool_)
    change, best, made, kept = 0.0, 0.0 if least <= size <= most else np.inf, 0, 0
    while best == np.inf or made - kept < _PATIENCE:
        joining = size < least or (size <= most and joins[0][0] <= leaves[0][0])
        cost, node = heapq.heappop(joins if joining else leaves)
        if node < 0:
            break
        if moved[node] or support[node] == 0 or cost != _cost(degrees, pull, stamp, node):
            continue
        around = neighbours[offsets[node] : offsets[node + 1]]
        if not joining and _holds_up_another(around, stamp, support, node):
            continue
        step, own = (1, count + made + 1) if joining else (-1, stamp[node])
        stamp[node], moved[node], moves[made] = own * joining, True, node
        size, change, made = size + step * sizes[node], change + cost, made + 1
        for arc in range(offsets[node], offsets[node + 1]):
            other = int(np.int64(neighbours[arc]))
            pull[other] += step * weights[kinds[arc]]
            support[other] += step * (stamp[other] == 0 or stamp[other] > own)
            if not moved[other]:
                entry = _cost(degrees, pull, stamp, other), other
                heapq.heappush(leaves if stamp[other] else joins, entry)
        if least <= size <= most and change < best:
            best, kept = change, made
    return moves[:kept]


@kernel
def _cost(degrees: Floats, pull: Floats, stamp: Ints, node: int) -> float:
    """What moving the node across adds to the cut."""
    joining: float = degrees[node] - 2 * pull[node]
    return -joining if stamp[node] else joining


@kernel
def _holds_up_another(around: Narrow, stamp: Ints, support: Ints, node: int) -> bool:
    for other in around:  # noqa: SIM110 (numba has no `any` over a generator)
        if stamp[other] > stamp[node] and support[other] == 1:
            return True
    return False
