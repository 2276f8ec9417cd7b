"""Keep a node small: cancel deletes, and turn lists into tables and back. Content never changes."""

from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.bits import is_multiple, sign_word
from livecut_core.live.storage.divert import divert
from livecut_core.live.storage.entries import (
    LEVELS,
    MAX_COPIES,
    MAX_FRACTION,
    MAX_LIFT,
    NO_ID,
    Layout,
    make_entry,
    put_entry,
    split_key,
)
from livecut_core.live.storage.machine import (
    Pointer,
    advance,
    copy_words,
    free,
    resize,
    words_at,
)
from livecut_core.live.storage.nodes import (
    CAPACITY,
    DELETES,
    LIST,
    SETTLED_SIZE,
    SIZE,
    TABLE_COUNT,
    append,
    close_table,
    has_table,
    open_table,
    set_capacity,
    table_of,
)
from livecut_core.live.storage.repeats import cancel, census
from livecut_core.live.storage.tables import add_key, fraction_in, is_empty, lone_key, table_words
from livecut_core.prefetch import prefetch

_SAMPLE_STEP = 4
_LIST_AHEAD = 256


@kernel
def absorb(row: Pointer, layout: Layout, node: int, entries: Pointer, count: int) -> None:
    """Add entries to a node, using them up. Settling is rare enough to cost O(1) an entry."""
    deletes = 0
    for word in range(count * layout.width):
        deletes += (entries[word] < 0) & is_multiple(word, layout.width)
    if count > 4 * layout.cells and deletes == 0:
        _open_ahead(row, layout, node, entries, count)
    count = divert(row, layout, node, entries, count)
    row[DELETES] += deletes
    if 4 * row[DELETES] > row[SIZE] + count:
        _settle_with(row, layout, node, entries, count)
        return
    grew = append(row, layout, entries, count)
    if row[SIZE] > 2 * row[SETTLED_SIZE] + 128 or (grew and row[SIZE] > 2 * layout.cells):
        review(row, layout, node)


@kernel
def _open_ahead(row: Pointer, layout: Layout, node: int, entries: Pointer, count: int) -> None:
    """Open the tables that a long run will need, so that it never passes through the list."""
    sampled, tables = count // _SAMPLE_STEP, row[TABLE_COUNT]
    address = census(entries, sampled, _SAMPLE_STEP * layout.width)
    sizes, distinct = words_at(address), 0
    for level in range(LEVELS):
        distinct += sizes[level]
    # Repeats add up in a list, and a sample that has many says little about how far.
    for level in range(LEVELS if 8 * distinct > 7 * sampled else 0):
        # A little early: near the limit both forms cost the same, and a late table costs a move.
        if _SAMPLE_STEP * sizes[level] > 1.7 * layout.cells and not has_table(row, level):
            open_table(row, layout, level)
    free(address)
    if row[TABLE_COUNT] > tables:
        _tidy(row, layout, node, tables)


@kernel
def settle(row: Pointer, layout: Layout, node: int) -> None:
    """Afterwards the list names each edge once, and no table is nearly empty."""
    _settle_with(row, layout, node, words_at(0), 0)


@kernel
def _settle_with(row: Pointer, layout: Layout, node: int, entries: Pointer, count: int) -> None:
    for word in range(0, min(row[SIZE] * layout.width, _LIST_AHEAD), 8):
        prefetch(words_at(row[LIST]), word)
    # From the top down: those were opened last, and close without a move.
    for level in range(LEVELS - 1 if row[TABLE_COUNT] else -1, -1, -1):
        # A quarter full, so that a level near the limit does not swing to and fro.
        if has_table(row, level) and 4 * abs(table_of(row, layout, level)[0]) <= layout.cells:
            _table_to_list(row, layout, node, level)
    tables = row[TABLE_COUNT]
    cancel(row, layout, entries, count)
    row[DELETES] = 0
    _tidy(row, layout, node, tables)


@kernel
def review(row: Pointer, layout: Layout, node: int) -> None:
    """After growth: add up repeats if there are many, and give each crowded level a table."""
    address = census(words_at(row[LIST]), row[SIZE], layout.width)
    sizes, distinct, largest = words_at(address), 0, 0
    for level in range(LEVELS):
        distinct, largest = distinct + sizes[level], max(largest, sizes[level])
    if 4 * distinct < 3 * row[SIZE] or (row[DELETES] and largest > 2 * layout.cells):
        settle(row, layout, node)
        free(address)
        address = census(words_at(row[LIST]), row[SIZE], layout.width)
    tables = row[TABLE_COUNT]
    for level in range(LEVELS):
        # An entry is half a cell, so from here on the table is the smaller form.
        if words_at(address)[level] > 2 * layout.cells:
            open_table(row, layout, level)
    free(address)
    _tidy(row, layout, node, tables)


@kernel
def _tidy(row: Pointer, layout: Layout, node: int, tables_before: int) -> None:
    """Move entries into newly opened tables, and give back spare room."""
    if row[TABLE_COUNT] > tables_before:
        row[SIZE] = divert(row, layout, node, words_at(row[LIST]), row[SIZE])
    trim(row, layout)


@inlined
def trim(row: Pointer, layout: Layout) -> None:
    """Give back the list's spare room."""
    if row[CAPACITY] > row[SIZE] + (row[SIZE] >> 2) + 4 or row[SIZE] == 0:
        set_capacity(row, layout, row[SIZE] + (row[SIZE] >> 4))
    row[SETTLED_SIZE] = row[SIZE]


@kernel
def _table_to_list(row: Pointer, layout: Layout, node: int, level: int) -> None:
    """Peel a copy of the table, and swap the table for its entries only if all came out."""
    if is_empty(table_of(row, layout, level), layout):
        close_table(row, layout, level)
        return
    words = table_words(layout)
    address = resize(0, words + layout.cells * layout.width)
    table, entries = words_at(address), advance(words_at(address), words)
    copy_words(table, table_of(row, layout, level), words)
    count, before = 0, -1
    while count > before and not is_empty(table, layout):
        before = count
        for word in range(2 * layout.width, words, 2 * layout.width):
            key, copies = lone_key(advance(table, word), layout)
            if copies == 0 or abs(copies) > MAX_COPIES or count == layout.cells:
                continue
            low, high = fraction_in(advance(table, word), layout)
            lower, higher, kind = split_key(key)
            sign, lift = 1 if lower == node else -1, level - kind % NO_ID
            fits = high == sign_word(low) and -MAX_FRACTION <= low <= MAX_FRACTION
            if fits and 0 <= lift <= MAX_LIFT and node in (lower, higher):
                add_key(table, layout, key, -copies, (low, high, -1))
                entry = make_entry(lower + higher - node, kind, lift, sign * copies)
                put_entry(entries, layout.width, count, entry, sign * low)
                count += 1
    if is_empty(table, layout):
        close_table(row, layout, level)
        append(row, layout, entries, count)
    free(address)
