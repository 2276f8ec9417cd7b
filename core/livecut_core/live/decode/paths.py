"""Prove two nodes well connected from the sketch's lists alone, with no decoding.

The entries of a settled list are true edges, so paths through them bound a connectivity from
below. Paths are packed greedily, by breadth-first search from both ends. That can fall short of
the maximum flow, which costs a proof but never gives a wrong one.
"""

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.hashing import mix
from livecut_core.jit import kernel
from livecut_core.live.storage.entries import (
    COPIES_SHIFT,
    NODE_MASK,
    Layout,
    entry_at,
    key_weight,
    kind_of,
    lift_of,
    make_key,
)
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, row_of

_SLOTS = 2**13
"""Of the hash table that says how much of each edge the paths so far have used."""
_REACHED, _PARENT, _BY_ENTRY, _ON_PATH = range(4)
_State = tuple[Ints, Ints, Floats, int]
"""Marks by node; the table's turn and edge by slot, and the amounts used; whose turn it is."""


@kernel
def all_connected(
    rows: int, layout: Layout, node_count: int, pairs: Ints, wanted: float, steps: int
) -> bool:
    """Whether paths that carry `wanted` were found for each pair, within `steps` in all."""
    marks = np.zeros((node_count, 4), np.int64)
    queues = np.empty((2, node_count), np.int64)
    edges, used = np.zeros((_SLOTS, 2), np.int64), np.zeros(_SLOTS)
    search, offered = 0, np.zeros(node_count)
    for turn in range(1, len(pairs) + 1):
        if _share_neighbours(rows, layout, pairs[turn - 1], wanted, offered):
            continue
        carried, filled = 0.0, 0
        while carried < wanted:
            search += 2
            state = (marks, edges, used, turn)
            near, index, taken = _meet(rows, layout, pairs[turn - 1], search, queues, state)
            steps -= taken
            if near < 0 or steps < 0:
                return False
            amount, length = _use_path(rows, layout, near, index, 0.0, state)
            filled += length
            if 2 * filled > _SLOTS:
                return False
            carried += _use_path(rows, layout, near, index, amount, state)[0]
    return True


@kernel
def _share_neighbours(
    rows: int, layout: Layout, ends: Ints, wanted: float, offered: Floats
) -> bool:
    """Whether paths of two edges suffice, as on a dense graph. `offered` is all zeros after."""
    near, far = row_of(rows, ends[0]), row_of(rows, ends[1])
    for index in range(near[SIZE]):
        entry, fraction = entry_at(words_at(near[LIST]), layout.width, index)
        offered[entry & NODE_MASK] += _weight(entry, fraction)
    for index in range(far[SIZE]):
        entry, fraction = entry_at(words_at(far[LIST]), layout.width, index)
        amount = min(offered[entry & NODE_MASK], _weight(entry, fraction))
        offered[entry & NODE_MASK] -= amount
        wanted -= amount
        if wanted <= 0:
            break
    for index in range(near[SIZE]):
        offered[words_at(near[LIST])[index * layout.width] & NODE_MASK] = 0
    return wanted <= 0


@kernel
def _weight(entry: int, fraction: int) -> float:
    return key_weight(make_key(0, 0, kind_of(entry)), entry >> COPIES_SHIFT, float(fraction))


@kernel
def _slot(edges: Ints, turn: int, node: int, entry: int) -> int:
    """Where this edge is, or would go. Slots of earlier turns count as free."""
    name = mix(make_key(node, entry & NODE_MASK, kind_of(entry))) + lift_of(entry)
    slot = name & _SLOTS - 1
    while edges[slot, 0] == turn and edges[slot, 1] != name:
        slot = slot + 1 & _SLOTS - 1
    edges[slot, 1] = name
    return slot


@kernel
def _spare(entry: int, fraction: int, slot: int, state: _State) -> float:
    _, edges, used, turn = state
    return _weight(entry, fraction) - (used[slot] if edges[slot, 0] == turn else 0.0)


@kernel
def _meet(
    rows: int, layout: Layout, ends: Ints, search: int, queues: Ints, state: _State
) -> tuple[int, int, int]:
    """Search from both ends in turn. Returns the node and entry where they meet, and the steps."""
    marks, edges, _, turn = state
    for side in range(2):
        queues[side, 0] = ends[side]
        marks[ends[side], _REACHED], marks[ends[side], _PARENT] = search + side, -1
    head, tail, other_head, other_tail, side, steps = 0, 1, 0, 1, 0, 0
    while head < tail:
        node = queues[side, head]
        row, head = row_of(rows, node), head + 1
        for index in range(row[SIZE]):
            entry, fraction = entry_at(words_at(row[LIST]), layout.width, index)
            far, steps = entry & NODE_MASK, steps + 1
            if marks[far, _REACHED] == search + side:
                continue
            if marks[far, _ON_PATH] == turn and marks[node, _ON_PATH] == turn:
                slot = _slot(edges, turn, node, entry)
                if _spare(entry, fraction, slot, state) <= 0:
                    continue
            if marks[far, _REACHED] == search + 1 - side:
                return node, index, steps
            marks[far, _REACHED], marks[far, _PARENT] = search + side, node
            marks[far, _BY_ENTRY], queues[side, tail], tail = index, far, tail + 1
        head, tail, other_head, other_tail, side = other_head, other_tail, head, tail, 1 - side
    return -1, 0, steps


@kernel
def _use_path(
    rows: int, layout: Layout, near: int, index: int, amount: float, state: _State
) -> tuple[float, int]:
    """Use `amount` of the path through a meeting. Returns what it had spare, and its length."""
    marks, edges, used, turn = state
    far = words_at(row_of(rows, near)[LIST])[index * layout.width] & NODE_MASK
    least, length = np.inf, 0
    for node, place in ((near, index), (marks[far, _PARENT], marks[far, _BY_ENTRY])):
        while node >= 0:
            entry, fraction = entry_at(words_at(row_of(rows, node)[LIST]), layout.width, place)
            slot = _slot(edges, turn, node, entry)
            least, length = min(least, _spare(entry, fraction, slot, state)), length + 1
            if amount > 0:
                used[slot] = amount + (used[slot] if edges[slot, 0] == turn else 0.0)
                edges[slot, 0] = marks[node, _ON_PATH] = marks[entry & NODE_MASK, _ON_PATH] = turn
            node, place = marks[node, _PARENT], marks[node, _BY_ENTRY]
    return least, length
