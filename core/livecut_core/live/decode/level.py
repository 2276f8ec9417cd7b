"""Read one level: every edge of it that runs between two groups of nodes.

A group with few entries, all in lists, is read as it stands. For any other, the members' tables
and lists are summed, which cancels the edges inside, and the sum is peeled.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.jit import inlined, kernel
from livecut_core.live.decode.peel import Found, Peeled, peel
from livecut_core.live.storage.entries import (
    COPIES_SHIFT,
    LEVELS,
    NODE_MASK,
    Layout,
    entry_at,
    key_weight,
    kind_of,
    level_of,
    make_key,
    split_key,
)
from livecut_core.live.storage.machine import Pointer, advance, words_at, words_of, zero_words
from livecut_core.live.storage.nodes import LIST, SIZE, TABLE_COUNT, has_table, row_of, table_of
from livecut_core.live.storage.tables import (
    add_entry,
    add_table,
    level_weight,
    table_words,
    tally,
)
from livecut_core.live.store import Store
from livecut_core.prefetch import AHEAD, prefetch

_DIRECT, _UNREAD = -1, -2
_DIRECT_LOAD = 0.6
"""A table this full all but surely peels, so skipping it does not change the outcome."""


class _View(NamedTuple):
    """One level and the nodes that have it, whose entries are `starts[i]:stops[i]`."""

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
        self._nodes = nodes
        self._read = np.zeros(len(nodes), np.int64)
        self._next = np.full(len(nodes), LEVELS)
        self._enter(LEVELS)

    @property
    def level(self) -> int:
        return self._view.level

    def descend(self) -> bool:
        """Move to the next level that holds anything, if there is one."""
        level = int(self._next.max(initial=-1))
        if level >= 0:
            self._enter(level)
        return level >= 0

    def leave_out(self, chosen: Bools) -> None:
        """Read these of the nodes at no further level."""
        self._next[chosen] = -1

    def _enter(self, level: int) -> None:
        store, places = self._store, np.flatnonzero(self._next == level)
        spans = self._read[places], np.empty_like(places)
        self._view = _View(store.address, store.layout, level, self._nodes[places], *spans)
        self._next[places] = _find_stops(self._view)
        self._read[places] = self._view.stops

    def read(self, groups: Ints, group_count: int) -> tuple[Found, Bools]:
        """The edges between groups, and which groups would not peel.

        Nodes that are not being read must all be in group `group_count`.
        """
        peeled = self.peel(groups, group_count)
        stuck = np.zeros(group_count, np.bool_)
        stuck[groups[stuck_nodes(peeled)]] = True
        return filled(peeled), stuck

    def peel(self, groups: Ints, group_count: int) -> Peeled:
        """As `read`, but with the tables that are left."""
        view, layout = self._view, self._store.layout
        alone = group_count == len(groups)
        loads = _loads(view, groups, group_count, alone)
        summed = loads > _DIRECT_LOAD * layout.cells
        tables = np.zeros((int(summed.sum()), 2 * layout.width * (layout.cells + 1)), np.int64)
        room = int(loads.sum(where=~summed)) + (1 + (not alone)) * len(tables) * layout.cells + 1
        found = Found(np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room))
        if alone and not len(tables):
            none = np.empty(0, np.int64)
            return Peeled(found, _copy_all(view, found), none, tables, np.empty(0, np.bool_))
        slots = np.append(np.where(summed, np.cumsum(summed) - 1, _DIRECT), _UNREAD)[groups]
        count = _sum_or_copy(view, groups, slots, tables, found)
        count, stuck = peel(layout, slots, tables, found, count)
        return Peeled(found, count, slots, tables, stuck)

    @property
    def nodes(self) -> Ints:
        """Those that have edges at this level."""
        return self._view.nodes

    def light_nodes(self) -> Ints:
        """Those with so few edges at this level that each can be read on its own."""
        return self.nodes[_edge_counts(self._view) <= _DIRECT_LOAD * self._store.layout.cells]

    def add_missed(self, found: Found, missed: Floats, variance: Floats) -> int:
        """Add to `missed` each node's weight at this level that is not in `found`.

        Returns a node whose edges here cannot be those of any graph, or -1.
        """
        return _add_missed(self._view, found, missed, variance)


def stuck_nodes(peeled: Peeled) -> Ints:
    """The nodes whose table still has keys."""
    if not peeled.stuck.any():
        return np.empty(0, np.int64)
    return np.flatnonzero((peeled.slots >= 0) & peeled.stuck[np.maximum(peeled.slots, 0)])


def filled(peeled: Peeled) -> Found:
    found = peeled.found.where(slice(peeled.size))
    return Found._make(map(np.copy, found)) if 3 * peeled.size < len(peeled.found.keys) else found


@inlined
def _row_at(view: _View, place: int) -> Pointer:
    """The row of `view.nodes[place]`. Also asks for the memory of the nodes that follow."""
    soon, later = min(place + AHEAD, len(view.nodes) - 1), place + 2 * AHEAD
    prefetch(row_of(view.rows, view.nodes[min(later, len(view.nodes) - 1)]), 0)
    entries = words_at(row_of(view.rows, view.nodes[soon])[LIST])
    prefetch(entries, view.starts[soon] * view.layout.width)
    prefetch(entries, view.starts[soon] * view.layout.width + 8)
    return row_of(view.rows, view.nodes[place])


@kernel
def _find_stops(view: _View) -> Ints:
    """Fill in `view.stops`. Returns each node's next level that holds anything, or -1."""
    nexts, width = np.empty_like(view.stops), view.layout.width
    for place in range(len(view.nodes)):
        row = _row_at(view, place)
        entries, stop = words_at(row[LIST]), view.starts[place]
        while stop < row[SIZE] and level_of(entries[stop * width]) == view.level:
            stop += 1
        below = level_of(entries[stop * width]) if stop < row[SIZE] else -1
        for level in range(below + 1, view.level if row[TABLE_COUNT] else 0):
            if has_table(row, level):
                below = level
        view.stops[place], nexts[place] = stop, below
    return nexts


@kernel
def _loads(view: _View, groups: Ints, group_count: int, alone: bool) -> Ints:
    """The entries that leave each group. A table counts as full."""
    loads, nodes, starts, stops = np.zeros(group_count, np.int64), view[3], view[4], view[5]
    for place in range(len(nodes)):
        row, group = row_of(view.rows, nodes[place]), groups[nodes[place]]
        load = view.layout.cells if has_table(row, view.level) else stops[place] - starts[place]
        for index in range(starts[place], 0 if alone else stops[place]):
            load -= groups[words_at(row[LIST])[index * view.layout.width] & NODE_MASK] == group
        loads[group] += load
    return loads


@kernel
def _edge_counts(view: _View) -> Ints:
    counts = np.zeros(len(view.nodes), np.int64)
    for place in range(len(view.nodes)):
        row = row_of(view.rows, view.nodes[place])
        if has_table(row, view.level):
            counts[place] = table_of(row, view.layout, view.level)[0]
        for index in range(view.starts[place], view.stops[place]):
            counts[place] += words_at(row[LIST])[index * view.layout.width] >> COPIES_SHIFT
    return counts


@inlined
def _note(found: Found, count: int, node: int, entry: int, fraction: int) -> None:
    found.keys[count] = key = make_key(node, entry & NODE_MASK, kind_of(entry))
    found.copies[count] = entry >> COPIES_SHIFT
    found.weights[count] = key_weight(key, entry >> COPIES_SHIFT, float(fraction))


@kernel
def _copy_all(view: _View, found: Found) -> int:
    """`_sum_or_copy` where each node is a light group, as on a sparse graph."""
    count = 0
    for place in range(len(view.nodes)):
        entries, node = words_at(_row_at(view, place)[LIST]), view.nodes[place]
        for index in range(view.starts[place], view.stops[place]):
            entry, fraction = entry_at(entries, view.layout.width, index)
            _note(found, count, node, entry, fraction)
            count += node < entry & NODE_MASK
    return count


@kernel
def _sum_or_copy(view: _View, groups: Ints, slots: Ints, tables: Ints, found: Found) -> int:
    """Sum each heavy group into its table, and copy the light groups' edges to `found`."""
    rows, layout, level, nodes, starts, stops = view
    first, words, count = words_of(tables), table_words(layout), 0
    for place in range(len(nodes)):
        node = nodes[place]
        row, group, slot = _row_at(view, place), groups[node], slots[node]
        if has_table(row, level):
            add_table(advance(first, slot * words), table_of(row, layout, level), layout, 1)
        for index in range(starts[place], stops[place]):
            entry, fraction = entry_at(words_at(row[LIST]), layout.width, index)
            other = entry & NODE_MASK
            inside, other_slot = groups[other] == group, slots[other]
            if slot >= 0:
                # An edge inside needs cancelling only where the far end put it in a table.
                if has_table(row_of(rows, other), level) if inside else other_slot != _DIRECT:
                    add_entry(advance(first, slot * words), layout, node, entry, fraction)
            elif not inside and (other_slot != _DIRECT or node < other):
                _note(found, count, node, entry, fraction)
                count += 1
                if other_slot >= 0 and has_table(row_of(rows, other), level):
                    add_entry(advance(first, other_slot * words), layout, node, entry, fraction)
    return count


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
        header: Pointer = words_of(scratch)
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
