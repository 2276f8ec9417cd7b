"""Kernels that visit a range of nodes: copy, add, widen, measure, free."""

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.jit import kernel
from livecut_core.live.storage.divert import divert, sort_by_level
from livecut_core.live.storage.entries import (
    COPIES_SHIFT,
    FRACTION_BITS,
    LEVELS,
    NO_ID,
    NODE_MASK,
    Layout,
    entry_at,
    kind_of,
    level_of,
    opposite,
    put_entry,
)
from livecut_core.live.storage.heap import footprint, release, resized
from livecut_core.live.storage.machine import (
    advance,
    copy_words,
    free,
    words_at,
    zero_words,
    zeroed,
)
from livecut_core.live.storage.nodes import (
    CAPACITY,
    CHANGED,
    DELETES,
    DIRECTORY_WORDS,
    LIST,
    SETTLED,
    SETTLED_SIZE,
    SIZE,
    STATE,
    TABLE_COUNT,
    TABLES,
    append,
    has_table,
    open_table,
    row_of,
    table_of,
)
from livecut_core.live.storage.repeats import cancel
from livecut_core.live.storage.settle import review, settle, trim
from livecut_core.live.storage.tables import add_table, level_weight, tally


@kernel
def free_rows(rows: int, node_count: int) -> None:
    for node in range(node_count):
        release(row_of(rows, node)[LIST])
        release(row_of(rows, node)[TABLES])


@kernel
def _clone(address: int, head: int, items: int, widths: tuple[int, int], cutter: int) -> int:
    """A copy of `head` words and the items after them, each padded with zeros to a new width."""
    old_width, new_width = widths
    words = head + items * new_width
    clone = resized(0, words, cutter)
    if old_width == new_width:
        copy_words(words_at(clone), words_at(address), words)
        return clone
    zero_words(words_at(clone), words)
    copy_words(words_at(clone), words_at(address), head)
    for item in range(items):
        for word in range(old_width):
            value = words_at(address)[head + item * old_width + word]
            words_at(clone)[head + item * new_width + word] = value
    return clone


@kernel
def copy_rows(target: int, source: int, layout: Layout, width: int, first: int, last: int) -> None:
    """Fill empty rows with a copy that is `width` wide, which is no narrower than the source."""
    for node in range(first, last):
        new, old = row_of(target, node), row_of(source, node)
        if not old[STATE]:
            continue
        new[LIST] = _clone(old[LIST], 0, old[SIZE], (layout.width, width), layout.cutter)
        new[SIZE] = new[CAPACITY] = old[SIZE]
        for field in (STATE, SETTLED_SIZE, DELETES):
            new[field] = old[field]
        if old[TABLE_COUNT]:
            cells = old[TABLE_COUNT] * (layout.cells + 1)
            widths = 2 * layout.width, 2 * width
            new[TABLES] = _clone(old[TABLES], DIRECTORY_WORDS, cells, widths, layout.cutter)
            new[TABLE_COUNT] = old[TABLE_COUNT]


@kernel
def renumber_lists(rows: int, width: int, nodes: Ints, numbers: Ints) -> bool:
    """Rename the neighbours in each list. False if an edge's level depends on its ends."""
    for node in nodes:
        row = row_of(rows, node)
        entries = words_at(row[LIST])
        for word in range(0, row[SIZE] * width, width):
            if kind_of(entries[word]) >= NO_ID:
                return False
            entries[word] = entries[word] & ~NODE_MASK | numbers[entries[word] & NODE_MASK]
    return True


@kernel
def add_rows(target: int, source: int, layout: Layout, sign: int, first: int, last: int) -> None:
    """Add `sign` times the source, which is as wide as the target."""
    for node in range(first, last):
        mine, theirs = row_of(target, node), row_of(source, node)
        if not theirs[STATE]:
            continue
        mine[STATE] = CHANGED
        for level in range(LEVELS if theirs[TABLE_COUNT] else 0):
            if has_table(theirs, level):
                if not has_table(mine, level):
                    open_table(mine, layout, level)
                table = table_of(mine, layout, level)
                add_table(table, table_of(theirs, layout, level), layout, sign)
        start = mine[SIZE]
        append(mine, layout, words_at(theirs[LIST]), theirs[SIZE])
        entries = words_at(mine[LIST])
        for index in range(start, mine[SIZE] if sign < 0 else start):
            entry, fraction = entry_at(entries, layout.width, index)
            put_entry(entries, layout.width, index, opposite(entry), -fraction)
        mine[SIZE] = divert(mine, layout, node, entries, mine[SIZE])
        settle(mine, layout, node)
        if mine[SIZE] > 2 * layout.cells:
            review(mine, layout, node)


@kernel
def settle_nodes(rows: int, layout: Layout, nodes: Ints) -> None:
    for node in nodes:
        row = row_of(rows, node)
        if row[STATE] == CHANGED:
            settle(row, layout, node)
            sort_by_level(words_at(row[LIST]), layout.width, row[SIZE])
            row[STATE] = SETTLED


@kernel
def add_up_short_lists(rows: int, layout: Layout, nodes: Ints) -> None:
    for node in nodes:
        cancel(row_of(rows, node), layout, words_at(0), 0)


@kernel
def settle_short_lists(rows: int, layout: Layout, nodes: Ints) -> None:
    """The last steps of `settle_nodes`: all that it does with no table, delete or repeat."""
    for node in nodes:
        row = row_of(rows, node)
        trim(row, layout)
        sort_by_level(words_at(row[LIST]), layout.width, row[SIZE])
        row[STATE] = SETTLED


@kernel
def lists_are_plausible(rows: int, width: int, nodes: Ints) -> bool:
    """Whether these settled lists show no delete without its insert, and no repeat without ids."""
    for node in nodes:
        row = row_of(rows, node)
        for index in range(row[SIZE]):
            entry, fraction = entry_at(words_at(row[LIST]), width, index)
            copies = entry >> COPIES_SHIFT
            if fraction < 0 or fraction >> FRACTION_BITS >= copies:
                return False
            if copies > 1 and kind_of(entry) >= NO_ID:
                return False
    return True


@kernel
def measure_rows(rows: int, layout: Layout, nodes: Ints) -> tuple[Ints, Floats]:
    """Each node's edge count and weight. Sums are of integers, so order leaves no trace."""
    counts, degrees = np.zeros(len(nodes), np.int64), np.zeros(len(nodes))
    cell, address = 2 * layout.width, zeroed(2 * layout.width * LEVELS)
    for place in range(len(nodes)):
        row = row_of(rows, nodes[place])
        bottom, top = (0, LEVELS - 1) if row[TABLE_COUNT] else (LEVELS, -1)
        for index in range(row[SIZE]):
            entry, fraction = entry_at(words_at(row[LIST]), layout.width, index)
            level = level_of(entry)
            tally(advance(words_at(address), cell * level), layout.width, entry, fraction)
            bottom, top = min(bottom, level), max(top, level)
        for level in range(bottom, top + 1):
            listed = advance(words_at(address), cell * level)
            header = table_of(row, layout, level) if has_table(row, level) else listed
            counts[place] += header[0]
            degrees[place] += level_weight(header, layout.width, level)
            zero_words(listed, cell)
    free(address)
    return counts, degrees


@kernel
def heap_bytes(rows: int, node_count: int) -> int:
    words = 0.0
    for node in range(node_count):
        words += footprint(row_of(rows, node)[LIST]) + footprint(row_of(rows, node)[TABLES])
    return round(8 * words)
