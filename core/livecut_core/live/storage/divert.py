"""Add the entries of a node's crowded levels to their tables.

A long run goes level by level, so that only one table has to be in the nearest cache.
"""

from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.entries import LEVELS, Layout, entry_at, level_of, put_entry
from livecut_core.live.storage.machine import (
    Pointer,
    advance,
    copy_words,
    free,
    words_at,
    zeroed,
)
from livecut_core.live.storage.nodes import (
    TABLE_COUNT,
    TABLES,
    block_words,
    has_table,
    prefetch_cells,
    table_of,
)
from livecut_core.live.storage.tables import add_entries, add_entry, table_words
from livecut_core.prefetch import prefetch

LONG_RUN = 16
"""Entries of one node that are worth sorting by level."""
_FEW = 2
"""So many of one level are quicker one at a time than as vectors."""


@kernel
def divert(row: Pointer, layout: Layout, node: int, entries: Pointer, count: int) -> int:
    """The entries whose level has no table move up. Returns how many."""
    if row[TABLE_COUNT] == 0:
        return count
    if _touches_most_lines(row, layout, count):
        # Asked for in order, they arrive several times faster.
        for word in range(0, block_words(row[TABLE_COUNT], layout), 8):
            prefetch(words_at(row[TABLES]), word)
    if count >= LONG_RUN and _is_shuffled(entries, layout.width, count):
        sort_by_level(entries, layout.width, count)
    # With the width a constant, each gets loops of its own.
    if layout.width == 1:
        return _divert(row, Layout(*layout[:3], 1, 0), node, entries, count)
    return _divert(row, Layout(*layout[:3], 2, 0), node, entries, count)


@kernel
def prefetch_run(row: Pointer, layout: Layout, node: int, entries: Pointer, count: int) -> None:
    """Ask for the cells that `divert` will touch, where they are few."""
    if not _touches_most_lines(row, layout, count):
        for index in range(count):
            prefetch_cells(row, layout, node, entries[index * layout.width])


@inlined
def _touches_most_lines(row: Pointer, layout: Layout, count: int) -> bool:
    return bool(32 * count > row[TABLE_COUNT] * table_words(layout))


@inlined
def _divert(row: Pointer, layout: Layout, node: int, entries: Pointer, count: int) -> int:
    width, done, left = layout.width, 0, 0
    while done < count:
        entry, fraction = entry_at(entries, width, done)
        level, taken = level_of(entry), 1
        if not has_table(row, level):
            put_entry(entries, width, left, entry, fraction)
            left += 1
        elif done + _FEW < count and level_of(entries[(done + _FEW) * width]) == level:
            run = advance(entries, done * width)
            taken = add_entries(table_of(row, layout, level), layout, node, run, count - done)
        else:
            add_entry(table_of(row, layout, level), layout, node, entry, fraction)
        done += taken
    return left


@inlined
def _is_shuffled(entries: Pointer, width: int, count: int) -> bool:
    """Whether the level changes often, to judge by the middle. A large batch comes sorted."""
    middle, changes = advance(entries, ((count - LONG_RUN) >> 1) * width), 0
    for i in range(LONG_RUN - 1):
        changes += level_of(middle[i * width]) != level_of(middle[(i + 1) * width])
    return 3 * changes > LONG_RUN


@kernel
def sort_by_level(entries: Pointer, width: int, count: int) -> None:
    """From the highest level down, as the decoder reads a list."""
    if count < 2:
        return
    top, bottom = 0, LEVELS
    for index in range(count):
        level = level_of(entries[index * width])
        top, bottom = max(top, level), min(bottom, level)
    address = zeroed(top - bottom + 2 + count * width)
    starts, spare = words_at(address), advance(words_at(address), top - bottom + 2)
    copy_words(spare, entries, count * width)
    for index in range(count):
        starts[top - level_of(spare[index * width]) + 1] += 1
    for rank in range(top - bottom):
        starts[rank + 1] += starts[rank]
    for index in range(count):
        entry, fraction = entry_at(spare, width, index)
        put_entry(entries, width, starts[top - level_of(entry)], entry, fraction)
        starts[top - level_of(entry)] += 1
    free(address)
