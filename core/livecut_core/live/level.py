"""Read one level: every edge of it that runs between two groups of nodes.

A group with few entries, all in lists, is read as it stands. For any other, the members' tables
and lists are summed, which cancels the edges inside, and the sum is peeled. An edge found from
one end is subtracted at the other, so that groups help each other to peel.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.jit import kernel
from livecut_core.live.entries import (
    COPIES_SHIFT,
    LEVELS,
    NODE_MASK,
    Layout,
    key_weight,
    kind_of,
    level_of,
    make_key,
    split_key,
)
from livecut_core.live.machine import Pointer, advance, words_at, zero_words
from livecut_core.live.nodes import LIST, SIZE, entry_at, has_table, row_of, table_of
from livecut_core.live.store import Store
from livecut_core.live.tables import (
    add_entry,
    add_key,
    add_table,
    as_float,
    fraction_in,
    is_empty,
    level_weight,
    lone_key,
    table_words,
    tally,
)

_DIRECT, _UNREAD = -1, -2
_DIRECT_LOAD = 0.6
"""A table this full all but surely peels, so skipping it does not change the outcome."""


class Found(NamedTuple):
    """Recovered edges: the copies of each key and their total weight."""

    keys: Ints
    copies: Ints
    weights: Floats


class _View(NamedTuple):
    """One level of some nodes. The entries of `nodes[i]` are `starts[i]:stops[i]` in its list."""

    rows: int
    layout: Layout
    level: int
    nodes: Ints
    starts: Ints
    stops: Ints


class LevelReader:
    """Walks down the levels of some nodes of a settled store."""

    def __init__(self, store: Store, nodes: Ints) -> None:
        self._store = store
        start = np.zeros(len(nodes), np.int64)
        self._view = _View(store.address, store.layout, LEVELS, nodes, start, start.copy())
        self._next = _advance(self._view)

    @property
    def level(self) -> int:
        return self._view.level

    def descend(self) -> bool:
        """Move to the next level that holds anything, if there is one."""
        if self._next < 0:
            return False
        self._view = self._view._replace(level=self._next)
        self._next = _advance(self._view)
        return True

    def read(self, groups: Ints, group_count: int) -> tuple[Found, Bools]:
        """The edges between groups, and which groups would not peel.

        Nodes that are not being read must all be in group `group_count`.
        """
        layout = self._store.layout
        loads = _loads(self._view, groups, group_count)
        summed = loads > _DIRECT_LOAD * layout.cells
        slots = np.append(np.where(summed, np.cumsum(summed) - 1, _DIRECT), _UNREAD)
        tables = np.zeros((int(summed.sum()), 2 * layout.width * (layout.cells + 1)), np.int64)
        room = int(loads[~summed].sum()) + len(tables) * layout.cells
        found = Found(np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room))
        count = _sum_or_copy(self._view, groups, slots, tables, found)
        count, unpeeled = _peel(layout, groups, slots, tables, found, count)
        stuck = np.zeros(group_count, np.bool_)
        stuck[summed] = unpeeled
        return Found(*(column[:count].copy() for column in found)), stuck  # type: ignore[arg-type]

    def add_missed(self, found: Found, missed: Floats, variance: Floats) -> int:
        """Add to `missed` each node's weight at this level that is not in `found`.

        Returns a node whose edges here cannot be those of any graph, or -1.
        """
        return _add_missed(self._view, found, missed, variance)


@kernel
def _advance(view: _View) -> int:
    """Move the spans to `view.level`. Returns the next level that holds anything, or -1."""
    below, width = -1, view.layout.width
    for place in range(len(view.nodes)):
        row = row_of(view.rows, view.nodes[place])
        entries, stop = words_at(row[LIST]), view.stops[place]
        view.starts[place] = stop
        while stop < row[SIZE] and level_of(entries[stop * width]) == view.level:
            stop += 1
        view.stops[place] = stop
        if stop < row[SIZE]:
            below = max(below, level_of(entries[stop * width]))
        for level in range(below + 1, view.level):
            if has_table(row, level):
                below = level
    return below


@kernel
def _loads(view: _View, groups: Ints, group_count: int) -> Ints:
    """The entries that leave each group. A table counts as full."""
    loads, nodes, starts, stops = np.zeros(group_count, np.int64), view[3], view[4], view[5]
    for place in range(len(nodes)):
        row, group = row_of(view.rows, nodes[place]), groups[nodes[place]]
        load = view.layout.cells if has_table(row, view.level) else 0
        for index in range(starts[place], stops[place]):
            load += groups[words_at(row[LIST])[index * view.layout.width] & NODE_MASK] != group
        loads[group] += load
    return loads


@kernel
def _sum_or_copy(view: _View, groups: Ints, slots: Ints, tables: Ints, found: Found) -> int:
    """Sum each heavy group into its table, and copy the light groups' edges to `found`."""
    rows, layout, level, nodes, starts, stops = view
    keys, copies, weights = found
    first, words, count = words_at(tables.ctypes.data), table_words(layout), 0
    for place in range(len(nodes)):
        node = nodes[place]
        row, group = row_of(rows, node), groups[node]
        slot = slots[group]
        if has_table(row, level):
            add_table(advance(first, slot * words), table_of(row, layout, level), layout, 1)
        for index in range(starts[place], stops[place]):
            entry, fraction = entry_at(words_at(row[LIST]), layout.width, index)
            other = entry & NODE_MASK
            inside, other_slot = groups[other] == group, slots[groups[other]]
            if slot >= 0:
                # An edge inside needs cancelling only where the far end put it in a table.
                if has_table(row_of(rows, other), level) if inside else other_slot != _DIRECT:
                    add_entry(advance(first, slot * words), layout, node, entry, fraction)
            elif not inside and (other_slot != _DIRECT or node < other):
                keys[count] = key = make_key(node, other, kind_of(entry))
                copies[count] = entry >> COPIES_SHIFT
                weights[count] = key_weight(key, entry >> COPIES_SHIFT, float(fraction))
                count += 1
                if other_slot >= 0 and has_table(row_of(rows, other), level):
                    add_entry(advance(first, other_slot * words), layout, node, entry, fraction)
    return count


@kernel
def _peel(
    layout: Layout, groups: Ints, slots: Ints, tables: Ints, found: Found, count: int
) -> tuple[int, Bools]:
    """Peel until no table gives more. Returns the new count and the tables left with keys."""
    keys, copies, weights = found
    first, words = words_at(tables.ctypes.data), table_words(layout)
    changed, before = np.ones(len(tables), np.bool_), -1
    while count > before:
        before = count
        for slot in range(len(tables)):
            table = advance(first, slot * words)
            while changed[slot]:
                changed[slot] = False
                for word in range(2 * layout.width, words, 2 * layout.width):
                    key, signed = lone_key(advance(table, word), layout)
                    lower, higher, _ = split_key(key)
                    if signed == 0 or higher >= len(groups) or count == len(keys):
                        continue
                    near, far = slots[groups[lower]], slots[groups[higher]]
                    if (near == slot) == (far == slot):
                        continue
                    sign, far = (1, far) if near == slot else (-1, near)
                    low, high = fraction_in(advance(table, word), layout)
                    add_key(table, layout, key, -signed, (low, high, -1))
                    changed[slot] = True
                    if far >= 0:
                        add_key(advance(first, far * words), layout, key, signed, (low, high, 1))
                        changed[far] = True
                    keys[count], copies[count] = key, sign * signed
                    weights[count] = key_weight(key, sign * signed, sign * as_float(low, high))
                    count += 1
    for slot in range(len(tables)):
        changed[slot] = not is_empty(advance(first, slot * words), layout)
    return count, changed


@kernel
def _add_missed(view: _View, found: Found, missed: Floats, variance: Floats) -> int:
    rows, layout, level, nodes, starts, stops = view
    seen, seen_weight = np.zeros(len(missed), np.int64), np.zeros(len(missed))
    for index in range(len(found.keys)):
        for node in split_key(found.keys[index])[:2]:
            seen[node] += found.copies[index]
            seen_weight[node] += found.weights[index]
    scratch = np.zeros(4, np.int64)
    for place in range(len(nodes)):
        node = nodes[place]
        row = row_of(rows, node)
        header: Pointer = words_at(scratch.ctypes.data)
        zero_words(header, len(scratch))
        for index in range(starts[place], stops[place]):
            entry, fraction = entry_at(words_at(row[LIST]), layout.width, index)
            if entry >> COPIES_SHIFT <= 0:
                return int(node)
            tally(header, layout.width, entry, fraction)
        if has_table(row, level):
            header = table_of(row, layout, level)
        if header[0] < seen[node]:
            return int(node)
        if header[0] > seen[node]:
            weight = level_weight(header, layout.width, level) - seen_weight[node]
            missed[node] += weight
            variance[node] += weight * weight / (header[0] - seen[node])
    return -1
