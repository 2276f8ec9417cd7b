"""Prove nodes well connected by growing a set, one random node at a time.

A node joins once it can push the wanted amount into the set. The larger the set, the nearer it
is, so the searches take about m·log(n) steps in all, where scans would merge a pair or two
each: on cycles, tori and sparse regular graphs. Earlier flow runs between members only. It
changes no cut around a newcomer, so it is never undone.
"""

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.flow import Network
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel

_FREE, _MEMBER, _ROOT = -1, -2, -3
"""A node's entry in `via`, where it is not the arc by which the current search came."""

_SLACK = 2.0**-48
"""A shortfall this small is rounding. To chase it would search the whole graph at every tie."""


class Growth:
    """A set of nodes that no light cut splits, which starts as the heaviest node."""

    def __init__(self, graph: Graph) -> None:
        network = Network(graph)
        self._arcs = network.offsets, network.heads, network.twins, network.capacities
        self._waiting = np.random.default_rng(0).permutation(graph.node_count)
        self._queue = np.empty(graph.node_count, np.int64)
        self._via = np.full(graph.node_count, _FREE)
        self._via[np.argmax(graph.degrees)] = _MEMBER

    @property
    def members(self) -> Bools:
        return np.asarray(self._via == _MEMBER)

    def admit(self, node: int) -> None:
        self._via[node] = _MEMBER

    def until_cut(self, amount: float) -> Ints | None:
        """Add nodes that can push `amount`. At one that cannot, return the side that it is in.

        That node comes first in the side, and waits no longer. None once no node is waiting.
        """
        done, reached = _grow(*self._arcs, self._waiting, float(amount), self._via, self._queue)
        self._waiting = self._waiting[done:]
        return self._queue[:reached].copy() if reached else None


@kernel
def _grow(
    offsets: Ints,
    heads: Ints,
    twins: Ints,
    residual: Floats,
    waiting: Ints,
    amount: float,
    via: Ints,
    queue: Ints,
) -> tuple[int, int]:
    """How many nodes were tried, and how many in `queue` are the side of the last if it failed."""
    for done in range(len(waiting)):
        node = waiting[done]
        if via[node] == _MEMBER:
            continue
        need, slack = amount, amount * _SLACK
        while need > slack:
            need, reached, pushed = _search(offsets, heads, twins, residual, node, need, via, queue)
            for place in range(reached):
                via[queue[place]] = _FREE
            if not pushed:
                return done + 1, reached
        via[node] = _MEMBER
    return len(waiting), 0


@kernel
def _search(
    offsets: Ints,
    heads: Ints,
    twins: Ints,
    residual: Floats,
    root: int,
    need: float,
    via: Ints,
    queue: Ints,
) -> tuple[float, int, bool]:
    """One breadth-first search, which pushes at each member that it meets.

    Pushes wear the tree out, so it ends once it has gone as long without one as with them.
    Returns what is still needed, the length of the queue, and whether anything was pushed.
    """
    queue[0], via[root] = root, _ROOT
    front, end, effort, last_push = 0, 1, 0, 0
    while front < end and (last_push == 0 or effort <= 2 * last_push + 64):
        node = queue[front]
        front += 1
        if node != root and residual[via[node]] == 0:
            continue
        effort += offsets[node + 1] - offsets[node]
        for arc in range(offsets[node], offsets[node + 1]):
            state = via[heads[arc]]
            if state == _FREE and residual[arc] > 0:
                queue[end], via[heads[arc]] = heads[arc], arc
                end += 1
            elif state == _MEMBER and residual[arc] > 0:
                amount, length = _push(heads, twins, residual, via, arc, need)
                need -= amount
                effort += length
                if amount == 0:
                    break
                if need == 0:
                    return need, end, True
                last_push = effort
    return need, end, last_push > 0


@kernel
def _push(
    heads: Ints, twins: Ints, residual: Floats, via: Ints, last: int, most: float
) -> tuple[float, int]:
    """Push up to `most` from the root along the tree and `last`. Returns amount and steps."""
    arc, length = last, 0
    while arc != _ROOT and most > 0:
        most = min(most, residual[arc])
        arc = via[heads[twins[arc]]]
        length += 1
    arc = last
    while arc != _ROOT and most > 0:
        residual[arc] -= most
        residual[twins[arc]] += most
        arc = via[heads[twins[arc]]]
    return most, length
