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
from livecut_core.live.storage.bits import (
    low_bits,
    odd_inverse,
    pick_below,
    round_down,
    round_up,
    shifted_out,
    sign_of,
    sign_word,
    signed_half,
    word_from,
    wrapped,
)
from livecut_core.live.storage.entries import (
    CLASS_BIAS,
    COPIES_SHIFT,
    FRACTION_BITS,
    MAX_LIFT,
    NODE_MASK,
    Layout,
    entry_at,
    kind_of,
    level_of,
    lift_of,
    make_key,
    split_key,
)
from livecut_core.live.storage.machine import (
    STACK_WORDS,
    Pointer,
    add_128,
    add_twice_128,
    advance,
    equals_128,
    only,
    power_of_two,
    stack_words,
    trailing_zeros,
    words_of,
)
from livecut_core.prefetch import prefetch

_KEY_MASK = 2**62 - 1
_CHECKSUM_UNIT = 2**30
"""2**94, as the high word of a cell counts."""
_ODD_MULTIPLIER = -0x2E4AB5CD2E6D12FD


@kernel
def table_words(layout: Layout) -> int:
    return 2 * layout.width * (layout.cells + 1)


@inlined
def fingerprint(key: int, layout: Layout) -> tuple[int, int, int]:
    """The two words that one copy of `key` adds to a cell, and the hash that picks the cells."""
    bits = salted(key, layout.cell_salt)
    checksum = round_down(bits * _ODD_MULTIPLIER, _CHECKSUM_UNIT)
    return 1 | (key << 32), (key >> 32) | checksum, bits


@inlined
def cell_for(part: int, high: int, bits: int, layout: Layout) -> int:
    """Where the key's cell in one of four parts of the table starts.

    The hash also turns the parts around the table. Two keys then share all four cells several
    times less often than with fixed parts.
    """
    # A quarter always fits 16 bits. Saying so gives narrow vector multiplications.
    quarter = low_bits(layout.cells >> 2, 16)
    turn, place = pick_below(high, 3, quarter), pick_below(bits, part, quarter)
    index = wrapped(turn + part * quarter + place, layout.cells)
    return _cell_start(1 + index, layout.width)


@inlined
def _cell_start(cell: int, width: int) -> int:
    """`cell * 2 * width`, for a width of 1 or 2."""
    return cell << low_bits(width, 2)


@inlined
def add_key(
    table: Pointer, layout: Layout, key: int, copies: int, fraction: tuple[int, int, int]
) -> None:
    """Add `copies` of `key` to its four cells, with fractions `(low, high, times)`."""
    low, high, bits = fingerprint(key, layout)
    for part in range(4):
        cell = advance(only(table, table_words(layout)), cell_for(part, high, bits, layout))
        add_128(cell, low, high, copies)
        if layout.width == 2:
            add_128(advance(cell, 2), fraction[0], fraction[1], fraction[2])


@inlined
def tally(header: Pointer, width: int, entry: int, fraction: int) -> None:
    """Count an entry into a leading cell, in units of the level's lightest class."""
    units = 1 << (MAX_LIFT - lift_of(entry))
    add_128(header, 1, units, entry >> COPIES_SHIFT)
    if width == 2:
        add_128(advance(header, 2), fraction, sign_word(fraction), units)


@kernel
def add_entry(table: Pointer, layout: Layout, node: int, entry: int, fraction: int) -> None:
    """Add one of `node`'s list entries to a table."""
    neighbour = entry & NODE_MASK
    sign = sign_of(neighbour - node)
    key = make_key(node, neighbour, kind_of(entry))
    tally(table, layout.width, entry, fraction)
    fraction *= sign
    add_key(table, layout, key, sign * (entry >> COPIES_SHIFT), (fraction, sign_word(fraction), 1))


@inlined
def prefetch_entry(table: Pointer, layout: Layout, node: int, entry: int) -> None:
    """Ask for the cells that `add_entry` will touch."""
    _, high, bits = fingerprint(make_key(node, entry & NODE_MASK, kind_of(entry)), layout)
    prefetch(table, 0)
    for part in range(4):
        prefetch(table, cell_for(part, high, bits, layout))


@inlined
def add_entries(table: Pointer, layout: Layout, node: int, entries: Pointer, count: int) -> int:
    """`add_entry` for the first entries, while they stay on one level. Returns how many it took."""
    taken, fractions = stack_words(), stack_words()
    level, size = level_of(entries[0]), 0
    while size < min(count, STACK_WORDS) and level_of(entries[size * layout.width]) == level:
        taken[size], fractions[size] = entry_at(entries, layout.width, size)
        size += 1
    # Zeros add nothing, and spare the vector loops a slow end.
    for i in range(size, _whole_vectors(size)):
        taken[i] = fractions[i] = 0
    _tally_all(table, layout.width, (taken, fractions), _whole_vectors(size))
    _add_keys(table, layout, node, (taken, fractions), size)
    return size


@inlined
def _whole_vectors(count: int) -> int:
    return round_up(count, 8)


@inlined
def _add_keys(
    table: Pointer, layout: Layout, node: int, columns: tuple[Pointer, Pointer], count: int
) -> None:
    """The first loop compiles to vector instructions, and leaves the second only additions."""
    (entries, fractions), lows, highs = columns, stack_words(), stack_words()
    cells = stack_words(), stack_words(), stack_words(), stack_words()
    for i in range(_whole_vectors(count)):
        entry, sign = entries[i], sign_of((entries[i] & NODE_MASK) - node)
        low, high, bits = fingerprint(make_key(node, entry & NODE_MASK, kind_of(entry)), layout)
        cells[0][i], cells[1][i] = cell_for(0, high, bits, layout), cell_for(1, high, bits, layout)
        cells[2][i], cells[3][i] = cell_for(2, high, bits, layout), cell_for(3, high, bits, layout)
        lows[i], highs[i] = _times(low, high, sign * (entry >> COPIES_SHIFT))
        fractions[i] *= sign
    for i in range(count):
        low, high, fraction = lows[i], highs[i], fractions[i]
        for start in (cells[0][i], cells[1][i], cells[2][i], cells[3][i]):
            if layout.width == 2:
                add_twice_128(advance(table, start), low, high, fraction)
            else:
                add_128(advance(table, start), low, high, 1)


@inlined
def _tally_all(header: Pointer, width: int, columns: tuple[Pointer, Pointer], count: int) -> None:
    """`tally` for each entry. The sum of fractions is kept in three parts, which need no carry."""
    entries, fractions = columns
    edges = units = low = middle = high = 0
    for i in range(count):
        copies, doublings = entries[i] >> COPIES_SHIFT, MAX_LIFT - lift_of(entries[i])
        edges, units = edges + copies, units + (copies << doublings)
        low += low_bits(fractions[i] << doublings, 32)
        middle += shift_right(fractions[i] << doublings, 32)
        high += shifted_out(fractions[i], doublings)
    add_128(header, edges, units + sign_word(edges), 1)
    if width == 2:
        add_128(advance(header, 2), low, high, 1)
        add_128(advance(header, 2), middle, 0, 2**32)


@inlined
def _times(low: int, high: int, copies: int) -> tuple[int, int]:
    """A fingerprint times `copies`, with no product wider than a word."""
    middle = shift_right(low, 32) * copies + sign_word(copies)
    return low_bits(copies, 32) | (middle << 32), high * copies + (middle >> 32)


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
    copies = signed_half(cell[0])
    if copies == 0:
        return 0, 0
    # The cell less its count is key * copies. Shift out the twos; the odd rest has an inverse.
    twos = trailing_zeros(copies)
    low = cell[0] - copies
    high = cell[1] + (copies < 0 and shift_right(low, 32) == 0)
    key = (word_from(low, high, 32 + twos) * odd_inverse(copies >> twos)) & _KEY_MASK
    lower, higher, _ = split_key(key)
    one_low, one_high, _ = fingerprint(key, layout)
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
                wanted[i] = abs(signed_half(run[i * step])) > 1
        elif layout.width == 1:
            for i in range(count):
                wanted[i] = _holds_one(run[2 * i], run[2 * i + 1], layout)
        else:
            for i in range(count):
                wanted[i] = _holds_one(run[4 * i], run[4 * i + 1], layout)
        for i in range(count):
            words_of(cells)[size] = (start + i) * step
            size += wanted[i]
    return size


@inlined
def _holds_one(low: int, high: int, layout: Layout) -> bool:
    negative = sign_word(signed_half(low))
    # Negated if the count is negative. A low word that counts anything carries nothing.
    low, high = (low ^ negative) - negative, high ^ negative
    expected = fingerprint(word_from(low, high, 32) & _KEY_MASK, layout)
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
