"""Peeling tables (invertible Bloom lookup tables), one for a crowded level of a node.

A cell is a 128-bit sum, over the keys that hash to it, of

    copies * (1 + key * 2**32 + checksum * 2**94)

and, if wide, a second one of their fractions. The lower end of an edge adds it and the higher
end subtracts it, so the tables of a set of nodes add up to a table of the edges that leave the
set. As one integer, a cell cannot overflow from a key's many copies into a wrong key.

One more cell leads the table. It has no signs, and holds the level's edge count and weight.
"""

from livecut_core.arrays import Ints
from livecut_core.hashing import salted, shift_right
from livecut_core.jit import inlined, kernel
from livecut_core.live.entries import (
    CLASS_BIAS,
    COPIES_SHIFT,
    FRACTION_BITS,
    MAX_LIFT,
    NODE_MASK,
    Layout,
    kind_of,
    lift_of,
    make_key,
    split_key,
)
from livecut_core.live.machine import (
    STACK_WORDS,
    Pointer,
    add_128,
    advance,
    equals_128,
    power_of_two,
    stack_words,
    trailing_zeros,
    words_at,
)
from livecut_core.prefetch import prefetch

_KEY_MASK = 2**62 - 1
_ODD_MULTIPLIER = -0x2E4AB5CD2E6D12FD


@kernel
def table_words(layout: Layout) -> int:
    return 2 * layout.width * (layout.cells + 1)


@inlined
def _fingerprint(key: int, layout: Layout) -> tuple[int, int, int]:
    """The two words that one copy of `key` adds to a cell, and the hash that picks the cells."""
    bits = salted(key, layout.cell_salt)
    return 1 | key << 32, key >> 32 | bits * _ODD_MULTIPLIER & -(2**30), bits


@inlined
def _cell(part: int, high: int, bits: int, layout: Layout) -> int:
    """Where the key's cell in one of four parts of the table starts.

    The hash also turns the parts around the table. Two keys then share all four cells several
    times less often than with fixed parts.
    """
    quarter = layout.cells >> 2 & 0xFFFF
    start = shift_right(high, 48) * quarter >> 16
    index = start + part * quarter + ((bits >> 16 * part & 0xFFFF) * quarter >> 16)
    return (index + 1 - (layout.cells & layout.cells - 1 - index >> 63)) << (layout.width & 3)


@inlined
def add_key(
    table: Pointer, layout: Layout, key: int, copies: int, fraction: tuple[int, int, int]
) -> None:
    """Add `copies` of `key` to its four cells, with fractions `(low, high, times)`."""
    low, high, bits = _fingerprint(key, layout)
    for part in range(4):
        cell = advance(table, _cell(part, high, bits, layout))
        add_128(cell, low, high, copies)
        if layout.width == 2:
            add_128(advance(cell, 2), fraction[0], fraction[1], fraction[2])


@inlined
def tally(header: Pointer, width: int, entry: int, fraction: int) -> None:
    """Count an entry into a leading cell, in units of the level's lightest class."""
    units = 1 << MAX_LIFT - lift_of(entry)
    add_128(header, 1, units, entry >> COPIES_SHIFT)
    if width == 2:
        add_128(advance(header, 2), fraction, fraction >> 63, units)


@kernel
def add_entry(table: Pointer, layout: Layout, node: int, entry: int, fraction: int) -> None:
    """Add one of `node`'s list entries to a table."""
    neighbour = entry & NODE_MASK
    sign = (neighbour - node) >> 63 | 1
    key = make_key(node, neighbour, kind_of(entry))
    tally(table, layout.width, entry, fraction)
    fraction *= sign
    add_key(table, layout, key, sign * (entry >> COPIES_SHIFT), (fraction, fraction >> 63, 1))


@inlined
def prefetch_entry(table: Pointer, layout: Layout, node: int, entry: int) -> None:
    """Ask for the cells that `add_entry` will touch."""
    _, high, bits = _fingerprint(make_key(node, entry & NODE_MASK, kind_of(entry)), layout)
    prefetch(table, 0)
    for part in range(4):
        prefetch(table, _cell(part, high, bits, layout))


@inlined
def add_entries(
    tables: Pointer, layout: Layout, node: int, picked: tuple[Pointer, Pointer, Pointer], count: int
) -> None:
    """`add_entry` for up to `STACK_WORDS` entries, each with its fraction and its table's offset.

    The first loop compiles to vector instructions, and leaves the second nothing but additions.
    """
    entries, fractions, offsets = picked
    cells = stack_words(), stack_words(), stack_words(), stack_words()
    keyed = stack_words(), stack_words(), stack_words(), stack_words()
    tallied = stack_words(), stack_words(), stack_words(), stack_words()
    for i in range(count):
        entry, sign = entries[i], ((entries[i] & NODE_MASK) - node) >> 63 | 1
        low, high, bits = _fingerprint(make_key(node, entry & NODE_MASK, kind_of(entry)), layout)
        cells[0][i] = offsets[i] + _cell(0, high, bits, layout)
        cells[1][i] = offsets[i] + _cell(1, high, bits, layout)
        cells[2][i] = offsets[i] + _cell(2, high, bits, layout)
        cells[3][i] = offsets[i] + _cell(3, high, bits, layout)
        copies, doublings = entry >> COPIES_SHIFT, MAX_LIFT - lift_of(entry)
        keyed[0][i], keyed[1][i] = _times(low, high, sign * copies)
        tallied[0][i], tallied[1][i] = copies, (copies << doublings) + (copies >> 63)
        if layout.width == 2:
            keyed[2][i], keyed[3][i] = sign * fractions[i], sign * fractions[i] >> 63
            tallied[2][i] = fractions[i] << doublings
            tallied[3][i] = fractions[i] >> 1 >> 63 - doublings
    for i in range(count):
        counted = tallied[0][i], tallied[1][i], tallied[2][i], tallied[3][i]
        words = keyed[0][i], keyed[1][i], keyed[2][i], keyed[3][i]
        _add_cell(advance(tables, offsets[i]), layout.width, counted)
        for start in (cells[0][i], cells[1][i], cells[2][i], cells[3][i]):
            _add_cell(advance(tables, start), layout.width, words)


@inlined
def _add_cell(cell: Pointer, width: int, words: tuple[int, int, int, int]) -> None:
    add_128(cell, words[0], words[1], 1)
    if width == 2:
        add_128(advance(cell, 2), words[2], words[3], 1)


@inlined
def _times(low: int, high: int, copies: int) -> tuple[int, int]:
    """A fingerprint times `copies`, with no product wider than a word."""
    middle = shift_right(low, 32) * copies + (copies >> 63)
    return copies & 0xFFFFFFFF | middle << 32, high * copies + (middle >> 32)


@kernel
def add_table(target: Pointer, source: Pointer, layout: Layout, sign: int) -> None:
    for word in range(0, table_words(layout), 2):
        add_128(advance(target, word), source[word], source[word + 1], sign)


@kernel
def as_float(low: int, high: int) -> float:
    """A signed 128-bit integer."""
    return (high + (low < 0)) * 2.0**64 + low


@kernel
def level_weight(header: Pointer, width: int, level: int) -> float:
    """The weight that a leading cell has counted."""
    units = float(header[1] + (header[0] < 0))
    if width == 2:
        units += as_float(header[2], header[3]) * 2.0**-FRACTION_BITS
    return units * float(power_of_two(level - CLASS_BIAS - MAX_LIFT))


@inlined
def lone_key(cell: Pointer, layout: Layout) -> tuple[int, int]:
    """The key and its signed copies if the cell holds just one key, otherwise no copies."""
    copies = cell[0] << 32 >> 32
    if copies == 0:
        return 0, 0
    # The cell less its count is key * copies. Shift out the twos; the odd rest has an inverse.
    twos = trailing_zeros(copies)
    low = cell[0] - copies
    high = cell[1] + (copies < 0 and shift_right(low, 32) == 0)
    odd = copies >> twos
    inverse = odd
    while odd * inverse != 1:
        inverse *= 2 - odd * inverse
    key = (shift_right(low, 32 + twos) | high << 32 - twos) * inverse & _KEY_MASK
    lower, higher, _ = split_key(key)
    one_low, one_high, _ = _fingerprint(key, layout)
    if lower < higher and equals_128(cell, one_low, one_high, copies):
        return key, copies
    return 0, 0


@kernel
def promising_cells(table: Pointer, layout: Layout, repeated: bool, cells: Ints) -> int:
    """List in `cells` those that hold one copy of one key or, if `repeated`, that count several.

    Returns how many. The first loop compiles to vector instructions.
    """
    wanted, size, step = stack_words(), 0, 2 * layout.width
    for start in range(1, layout.cells + 1, STACK_WORDS):
        run, count = advance(table, start * step), min(STACK_WORDS, layout.cells + 1 - start)
        if repeated:
            for i in range(count):
                wanted[i] = abs(run[i * step] << 32 >> 32) > 1
        elif layout.width == 1:
            for i in range(count):
                wanted[i] = _holds_one(run[2 * i], run[2 * i + 1], layout)
        else:
            for i in range(count):
                wanted[i] = _holds_one(run[4 * i], run[4 * i + 1], layout)
        for i in range(count):
            words_at(cells.ctypes.data)[size] = (start + i) * step
            size += wanted[i]
    return size


@inlined
def _holds_one(low: int, high: int, layout: Layout) -> bool:
    negative = low << 32 >> 63
    low, high = (low ^ negative) - negative, high ^ negative
    expected = _fingerprint((shift_right(low, 32) | high << 32) & _KEY_MASK, layout)
    return (low == expected[0]) & (high == expected[1])


@kernel
def fraction_in(cell: Pointer, layout: Layout) -> tuple[int, int]:
    return (cell[2], cell[3]) if layout.width == 2 else (0, 0)


@kernel
def is_empty(table: Pointer, layout: Layout) -> bool:
    """Whether every cell after the leading one is zero."""
    seen = 0
    for word in range(2 * layout.width, table_words(layout)):
        seen |= table[word]
    return seen == 0
