"""Prove nodes well connected by growing a set, one random node at a time.

A node joins once it can push the wanted amount into the set. The larger the set, the nearer it
is, so the searches take about m·log(n) steps in all, where scans would merge a pair or two
each: on cycles, tori and sparse regular graphs. Earlier flow runs between members only. It
changes no cut around a newcomer, so it is never undone.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.graph.flow import Arcs, arcs_of
from livecut_core.graph.graph import Graph
from livecut_core.jit import inlined, kernel

_FREE, _MEMBER = -1, -2
_CUT_OFF = -1
_GLANCE = 6
"""How far up the tree is checked before searching on from a node."""

_SLACK = 2.0**-48
"""A shortfall this small is rounding. To chase it would search the whole graph at every tie."""


class _Tree(NamedTuple):
    """One search. Its nodes have places in the order found, and the root has place 0."""

    place: Ints
    """By node: its place, `_FREE` or `_MEMBER`."""
    borders: Bools
    """By node, whether it has a member for a neighbour."""
    nodes: Ints
    above: Ints
    """By place, an earlier place that feeds it, or `_CUT_OFF`."""
    via: Ints
    """By place, the arc from there."""
    trail: Ints


class Growth:
    """A set of nodes that no light cut splits, which starts as the heaviest node."""

    def __init__(self, graph: Graph, candidates: Ints) -> None:
        count = graph.node_count
        self._arcs = arcs_of(graph)
        self._waiting = np.random.default_rng(0).permutation(candidates)
        by_place = np.zeros((4, count), np.int64)
        self._tree = _Tree(np.full(count, _FREE), np.zeros(count, np.bool_), *by_place)
        self.admit(int(np.argmax(graph.degrees)))

    def sets(self) -> Ints:
        """As disjoint sets: the members together, and every other node alone."""
        members = self._tree.place == _MEMBER
        return np.where(members, np.argmax(members), np.arange(len(members)))

    def admit(self, node: int) -> None:
        _admit(self._arcs, self._tree, node)

    def until_cut(self, amount: float) -> Ints | None:
        """Add nodes that can push `amount`. At one that cannot, return the side that it is in.

        That node comes first in the side, and waits no longer. None once no node is waiting.
        """
        done, reached = _grow(self._arcs, self._tree, self._waiting, float(amount))
        self._waiting = self._waiting[done:]
        return self._tree.nodes[:reached].copy() if reached else None


@kernel
def _admit(arcs: Arcs, tree: _Tree, node: int) -> None:
    tree.place[node] = _MEMBER
    for arc in range(arcs.offsets[node], arcs.offsets[node + 1]):
        tree.borders[arcs.heads[arc]] = True


@kernel
def _grow(arcs: Arcs, tree: _Tree, waiting: Ints, amount: float) -> tuple[int, int]:
    """How many nodes were tried and, if the last one failed, how many its search reached."""
    for done in range(len(waiting)):
        node, need = waiting[done], amount
        if tree.place[node] == _MEMBER:
            continue
        while need > amount * _SLACK:
            need, reached, pushed = _search(arcs, tree, node, need, amount * _SLACK)
            for place in range(reached):
                tree.place[tree.nodes[place]] = _FREE
            if not pushed:
                return done + 1, reached
        _admit(arcs, tree, node)
    return len(waiting), 0


@kernel
def _search(
    arcs: Arcs, tree: _Tree, root: int, need: float, slack: float
) -> tuple[float, int, bool]:
    """One breadth-first search, which pushes into the set wherever it touches it.

    Returns what is still needed, the number of nodes reached, and whether anything was pushed.
    """
    offsets, heads, _, residual = arcs
    tree.nodes[0], tree.place[root] = root, 0
    need, pushed = _drain(arcs, tree, 0, need)
    front, end, last_push = 0, 1, 0
    # Pushes wear the tree out, so stop once it has gone as long without one as with them.
    while front < end and need > slack and not (last_push and front > 2 * last_push + 8):
        node = tree.nodes[front]
        front += 1
        if last_push and not _is_fed(arcs, tree, front - 1, _GLANCE):
            continue
        for arc in range(offsets[node], offsets[node + 1]):
            other = heads[arc]
            if tree.place[other] != _FREE or residual[arc] == 0:
                continue
            tree.nodes[end], tree.above[end], tree.via[end] = other, front - 1, arc
            tree.place[other], end = end, end + 1
            if tree.borders[other]:
                need, moved = _drain(arcs, tree, end - 1, need)
                if moved:
                    pushed, last_push = True, end
                if need <= slack or (last_push and tree.above[front - 1] == _CUT_OFF):
                    break
    return need, end, pushed


@inlined
def _drain(arcs: Arcs, tree: _Tree, place: int, need: float) -> tuple[float, bool]:
    """Push from the root, by way of `place`, into the members next to it."""
    offsets, heads, twins, residual = arcs
    node, pushed = tree.nodes[place], False
    for arc in range(offsets[node], offsets[node + 1]):
        while tree.place[heads[arc]] == _MEMBER and residual[arc] > 0:
            if need == 0 or not _is_fed(arcs, tree, place, place):
                return need, pushed
            amount, step = min(need, residual[arc]), place
            while step:
                amount, step = min(amount, residual[tree.via[step]]), tree.above[step]
            residual[arc] -= amount  # no search leaves a member, so the way back needs no update
            need, pushed, step = need - amount, True, place
            while step:
                residual[tree.via[step]] -= amount
                residual[twins[tree.via[step]]] += amount
                step = tree.above[step]
            if place and residual[tree.via[place]] == 0:
                return need, True  # on a dense graph, a fresh neighbour is cheaper than mending
    return need, pushed


@inlined
def _is_fed(arcs: Arcs, tree: _Tree, place: int, steps: int) -> bool:
    """Whether the way up from `place` is open for so many steps, once mended where it is full."""
    step, climbed = place, 0
    while step and climbed < steps:
        above = tree.above[step]
        if above == _CUT_OFF:
            if climbed == 0:
                return False
            climbed -= 1
            step = tree.trail[climbed]
        elif arcs.residual[tree.via[step]] > 0 and tree.above[above] != _CUT_OFF:
            tree.trail[climbed] = step
            step, climbed = above, climbed + 1
        else:
            _mend(arcs, tree, step)
    return True


@inlined
def _mend(arcs: Arcs, tree: _Tree, place: int) -> None:
    """Feed `place` from the earliest neighbour that can, or mark it cut off."""
    offsets, heads, twins, residual = arcs
    node, best = tree.nodes[place], place
    for arc in range(offsets[node], offsets[node + 1]):
        other = tree.place[heads[arc]]
        if 0 <= other < best and tree.above[other] != _CUT_OFF and residual[twins[arc]] > 0:
            best, tree.via[place] = other, twins[arc]
    tree.above[place] = best if best < place else _CUT_OFF
