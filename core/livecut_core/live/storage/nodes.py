"""One node's share of the sketch: a list for its thin levels and a table for each crowded one.

A node is a row of eight words that points to two blocks of the heap. The list is a log, which
updates append to. The other block has a byte a level, saying which table is that level's, and
then the tables.
"""

from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.entries import CLASS_BIAS, LEVELS, Layout, level_of
from livecut_core.live.storage.heap import resized
from livecut_core.live.storage.machine import (
    Pointer,
    advance,
    bytes_at,
    copy_words,
    only,
    words_at,
    zero_words,
)
from livecut_core.live.storage.tables import prefetch_entry, table_words
from livecut_core.prefetch import prefetch

ROW_WORDS = 8
LIST, SIZE, CAPACITY, TABLES, TABLE_COUNT, STATE, SETTLED_SIZE, DELETES = range(ROW_WORDS)
ABSENT, CHANGED, SETTLED = range(3)
"""A node's state. A settled one's list names each edge once and is sorted by level."""
DIRECTORY_WORDS = LEVELS // 8


@kernel
def row_of(rows: int, node: int) -> Pointer:
    return only(advance(words_at(rows), node * ROW_WORDS), ROW_WORDS)


@kernel
def has_table(row: Pointer, level: int) -> bool:
    return bool(row[TABLE_COUNT] != 0 and bytes_at(row[TABLES])[level] != 0)


@kernel
def _slot(row: Pointer, layout: Layout, slot: int) -> Pointer:
    words = table_words(layout)
    return only(advance(words_at(row[TABLES]), DIRECTORY_WORDS + (slot - 1) * words), words)


@kernel
def table_of(row: Pointer, layout: Layout, level: int) -> Pointer:
    return _slot(row, layout, bytes_at(row[TABLES])[level] & 255)


@kernel
def block_words(table_count: int, layout: Layout) -> int:
    return DIRECTORY_WORDS + table_count * table_words(layout) if table_count else 0


@kernel
def set_capacity(row: Pointer, layout: Layout, capacity: int) -> None:
    row[LIST] = resized(row[LIST], capacity * layout.width, layout.cutter)
    row[CAPACITY] = capacity


@kernel
def grown_capacity(before: int, after: int) -> int:
    """Room for a list that grows from one size to another. A leap is unlikely to be repeated."""
    return max(after + (after >> 4), min(after + (after >> 2), before + (before >> 1))) + 2


@kernel
def append(row: Pointer, layout: Layout, entries: Pointer, count: int) -> bool:
    """Add entries to the list. Returns whether it had to grow."""
    size, width = row[SIZE] + count, layout.width
    grows: bool = size > row[CAPACITY]
    if grows:
        set_capacity(row, layout, grown_capacity(row[SIZE], size))
    copy_words(advance(words_at(row[LIST]), row[SIZE] * width), entries, count * width)
    row[SIZE] = size
    return grows


@inlined
def prefetch_heads(row: Pointer, width: int) -> None:
    """Ask for the end of the list, and for the directory around weight 1."""
    prefetch(words_at(row[LIST]), width * row[SIZE])
    prefetch(bytes_at(row[TABLES]), CLASS_BIAS)


@inlined
def prefetch_cells(row: Pointer, layout: Layout, node: int, entry: int) -> None:
    if has_table(row, level_of(entry)):
        prefetch_entry(table_of(row, layout, level_of(entry)), layout, node, entry)


@kernel
def open_table(row: Pointer, layout: Layout, level: int) -> None:
    """Give a level an empty table. The caller diverts the level's entries to it."""
    count = row[TABLE_COUNT] + 1
    row[TABLES] = resized(row[TABLES], block_words(count, layout), layout.cutter)
    if count == 1:
        zero_words(words_at(row[TABLES]), DIRECTORY_WORDS)
    row[TABLE_COUNT] = bytes_at(row[TABLES])[level] = count
    zero_words(_slot(row, layout, count), table_words(layout))


@kernel
def close_table(row: Pointer, layout: Layout, level: int) -> None:
    """Drop a level's table; the last table takes its place."""
    directory, last = bytes_at(row[TABLES]), row[TABLE_COUNT]
    slot = directory[level]
    if slot != last:
        copy_words(table_of(row, layout, level), _slot(row, layout, last), table_words(layout))
        for other in range(LEVELS):
            if directory[other] == last:
                directory[other] = slot
    directory[level] = 0
    row[TABLE_COUNT] = last - 1
    row[TABLES] = resized(row[TABLES], block_words(last - 1, layout), layout.cutter)
