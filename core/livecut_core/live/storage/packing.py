"""Move blocks together, so that slabs empty whole and neighbouring nodes stay side by side."""

from livecut_core.arrays import Ints
from livecut_core.jit import kernel
from livecut_core.live.storage.entries import Layout
from livecut_core.live.storage.heap import could_be_cut, is_in_thin_slab, moved
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import (
    CAPACITY,
    LIST,
    SIZE,
    TABLE_COUNT,
    TABLES,
    block_words,
    grown_capacity,
    row_of,
)
from livecut_core.prefetch import AHEAD, prefetch

NEIGHBOURS = 256


@kernel
def make_room(rows: int, layout: Layout, first: int, starts: Ints) -> None:
    """Node `first + p` is about to get `starts[p + 1] - starts[p]` entries.

    If many of these lists would have to grow, regrow them all.
    """
    overflowing = 0
    for place in range(len(starts) - 1):
        size = _size_after(rows, layout, first + place, starts[place + 1] - starts[place])
        overflowing += size > row_of(rows, first + place)[CAPACITY]
    for place in range(len(starts) - 1 if 16 * overflowing >= len(starts) else 0):
        size = _size_after(rows, layout, first + place, starts[place + 1] - starts[place])
        prefetch(words_at(row_of(rows, first + min(place + AHEAD, len(starts) - 2))[LIST]), -1)
        if size:
            row = row_of(rows, first + place)
            capacity = grown_capacity(row[SIZE], size)
            row[LIST] = moved(row[LIST], capacity * layout.width, layout.cutter)
            row[CAPACITY] = capacity


@kernel
def _size_after(rows: int, layout: Layout, node: int, count: int) -> int:
    """0 if the node has no list yet, or if the entries may go to tables instead."""
    row = row_of(rows, node)
    plain = row[LIST] != 0 and row[TABLE_COUNT] == 0 and count <= layout.cells
    return int(row[SIZE] + count) if plain else 0


@kernel
def pack(rows: int, layout: Layout, gather: bool, first: int, last: int) -> None:
    """Empty the thin slabs. With `gather`, also the C heap, whose holes nothing could count."""
    gather = gather and layout.cutter != 0
    for node in range(first, last):
        row = row_of(rows, node)
        prefetch(words_at(row_of(rows, min(node + AHEAD, last - 1))[LIST]), -1)
        if is_in_thin_slab(row[LIST]) or (gather and could_be_cut(row[LIST])):
            row[LIST] = moved(row[LIST], row[CAPACITY] * layout.width, layout.cutter)
        if is_in_thin_slab(row[TABLES]) or (gather and could_be_cut(row[TABLES])):
            row[TABLES] = moved(row[TABLES], block_words(row[TABLE_COUNT], layout), layout.cutter)
