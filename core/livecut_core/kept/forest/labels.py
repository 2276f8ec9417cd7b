"""An edge's label, and what the sketch's lists say about a pair of nodes.

A label is a random-looking word. The lower end of an edge adds it and the higher end subtracts
it. It is made from the edge's key and the cells which that key has in a table, so that the sum
over a table's edges can be had from its cells, though the edges themselves cannot.
"""

from livecut_core.arrays import Ints
from livecut_core.hashing import salted
from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.bits import signed_half, word_from
from livecut_core.live.storage.entries import (
    COPIES_SHIFT,
    EDGE_MASK,
    FRACTION_BITS,
    LEVELS,
    NODE_MASK,
    Layout,
    entry_at,
    key_weight,
    kind_of,
    level_of,
    make_key,
)
from livecut_core.live.storage.machine import Pointer, words_at
from livecut_core.live.storage.nodes import LIST, SIZE, TABLE_COUNT, has_table, row_of, table_of
from livecut_core.live.storage.tables import cell_for, fingerprint


@inlined
def _cell_factor(cell: int, layout: Layout) -> int:
    return salted(cell, layout.level_salt)


@kernel
def key_label(key: int, layout: Layout) -> int:
    low, high, bits = fingerprint(key, layout)
    factor = 0
    for part in range(4):
        factor += _cell_factor(cell_for(part, high, bits, layout) >> layout.width, layout)
    return factor * (1 + 2 * word_from(low, high, 32))


@inlined
def entry_label(node: int, entry: int, layout: Layout) -> int:
    """Of all its copies, as the lower end counts them."""
    key = make_key(node, entry & NODE_MASK, kind_of(entry))
    return (entry >> COPIES_SHIFT) * key_label(key, layout)


@inlined
def entry_weight(entry: int, fraction: int) -> float:
    return key_weight(make_key(0, 0, kind_of(entry)), entry >> COPIES_SHIFT, float(fraction))


@inlined
def least_weight(entry: int, fraction: int) -> float:
    """Of one copy. Of several only the sum is known, and the power of two that each reaches."""
    one = entry & EDGE_MASK | 1 << COPIES_SHIFT
    return entry_weight(one, fraction * (entry == one))


@inlined
def is_possible(entry: int, fraction: int) -> bool:
    """False for what a delete without its insert leaves behind."""
    return fraction >= 0 and fraction >> FRACTION_BITS < entry >> COPIES_SHIFT


@kernel
def lists_are_possible(rows: int, width: int, nodes: Ints) -> bool:
    """Whether these settled lists can be those of a graph."""
    for node in nodes:
        row = row_of(rows, node)
        for index in range(row[SIZE]):
            entry, fraction = entry_at(words_at(row[LIST]), width, index)
            if not is_possible(entry, fraction):
                return False
    return True


@inlined
def outward(node: int, other: int, label: int) -> int:
    """A pair's label as `node` counts it."""
    return label if node < other else -label


@kernel
def tables_label(row: Pointer, layout: Layout) -> int:
    """The sum of the labels of a node's edges that are in tables, as that node counts them."""
    total = 0
    for level in range(LEVELS):
        if has_table(row, level):
            table = table_of(row, layout, level)
            for cell in range(1, layout.cells + 1):
                low, high = table[cell << layout.width], table[(cell << layout.width) + 1]
                copies = signed_half(low)
                # Less its count, a cell is the sum of its keys from bit 32 on.
                keys = word_from(low, high, 32) + (copies < 0)
                total += _cell_factor(cell, layout) * (copies + 2 * keys)
    return total


@kernel
def read_pair(rows: int, layout: Layout, a: int, b: int) -> tuple[int, int, float, bool]:
    """The label, copies and weight that settled lists have of a pair, and if more may hide."""
    near, far = row_of(rows, a), row_of(rows, b)
    if near[TABLE_COUNT] or (not far[TABLE_COUNT] and far[SIZE] < near[SIZE]):
        near, far, a, b = far, near, b, a
    partial = near[TABLE_COUNT] != 0
    label, copies, weight = 0, 0, 0.0
    for turn in range(1 + partial):
        for index in range(near[SIZE]):
            entry, fraction = entry_at(words_at(near[LIST]), layout.width, index)
            if entry & NODE_MASK == b and (turn == 0 or has_table(far, level_of(entry))):
                label += entry_label(a, entry, layout)
                copies += entry >> COPIES_SHIFT
                weight += entry_weight(entry, fraction)
        near, far, a, b = far, near, b, a
    return label, copies, weight, partial
