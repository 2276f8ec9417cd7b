"""The cell that every sketch here is made of, and the kernels that fill and read arrays of it.

An item is a key, a count and two words of cargo. A cell holds the sums, over its items, of
key × count, of count, and of fingerprint(key) × count, and the sums of their cargo. If just one key
is left in it, the first two give that key and the third confirms it, with an error of about 2^-60.

Arrays of cells have the shape (repetitions, rows, slots, words). A row sketches one vector, and in
each repetition a key falls into one slot: any slot alike, or slot j with probability 2^-(j+1).
"""

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.machine import trailing_zeros
from livecut_core.methods.randomness import BITS, block, key_state, stream_map

KEY, COUNT, LOW, HIGH = range(4)
"""The columns of an array of items."""
PLAIN_WORDS, CARGO_WORDS = 3, 5
_CHECK, _CARGO = 2, 3
NOWHERE = -1


def items_of(keys: Ints, counts: Ints) -> Ints:
    """Items without cargo."""
    items = np.zeros((len(keys), 4), np.int64)
    items[:, KEY], items[:, COUNT] = keys, counts
    return items


@kernel
def _slot(bits: int, slots: int, geometric: bool) -> int:
    if geometric:
        return trailing_zeros(bits | 1 << slots - 1)  # type: ignore[no-any-return]
    return (bits >> BITS - 31) * slots >> 31


@kernel
def add_items(
    cells: Ints, words: Ints, geometric: bool, first: int, items: Ints, plus: Ints, minus: Ints
) -> None:
    """Add each item to its row in `plus` and take it from its row in `minus`, unless NOWHERE.

    `cells[0]` is repetition number `first`.
    """
    states = np.empty(len(items), np.int64)
    for i in range(len(items)):
        if plus[i] != minus[i]:
            states[i] = key_state(words, items[i, KEY])
    slots, cargo = cells.shape[2], cells.shape[3] == CARGO_WORDS
    # One repetition at a time, which fits the processor's cache where the whole does not.
    for repetition in range(len(cells)):
        table = cells[repetition]
        factor, offset = stream_map(words, first + repetition + 1)
        for i in range(len(items)):
            if plus[i] == minus[i]:
                continue
            slot = _slot(block(states[i], factor, offset), slots, geometric)
            for row, sign in ((plus[i], 1), (minus[i], -1)):
                if row != NOWHERE:
                    count = sign * items[i, COUNT]
                    table[row, slot, KEY] += count * items[i, KEY]
                    table[row, slot, COUNT] += count
                    table[row, slot, _CHECK] += count * states[i]
                    if cargo:
                        table[row, slot, _CARGO] += sign * items[i, LOW]
                        table[row, slot, _CARGO + 1] += sign * items[i, HIGH]


@kernel
def _read(cell: Ints, words: Ints, item: Ints) -> bool:
    """Whether the cell holds a single key. If so, `item` is set to it."""
    key = cell[KEY] // cell[COUNT]
    if key < 0 or key * cell[COUNT] != cell[KEY]:
        return False
    if cell[COUNT] * key_state(words, key) != cell[_CHECK]:
        return False
    item[KEY], item[COUNT] = key, cell[COUNT]
    for word in range(_CARGO, len(cell)):
        item[word - 1] = cell[word]
    return True


@kernel
def sample_rows(table: Ints, words: Ints) -> tuple[Ints, Bools]:
    """For each row of one repetition, the item of its last slot that has just one, or count 0.

    Also which rows are all zeros.
    """
    rows, slots, width = table.shape
    items, empty = np.zeros((rows, 4), np.int64), np.empty(rows, np.bool_)
    for row in range(rows):
        content = 0
        for slot in range(slots - 1, -1, -1):
            for word in range(width):
                content |= table[row, slot, word]
            if table[row, slot, COUNT] and _read(table[row, slot], words, items[row]):
                break
        empty[row] = content == 0
    return items, empty


@inlined
def _take_out(row: Ints, words: Ints, key: int, repetition: int, slot: int) -> None:
    """Subtract the cell that holds only `key` from each of the key's cells, itself last."""
    repetitions, slots, width = row.shape
    state = key_state(words, key)
    for step in range(1, repetitions + 1):
        other = (repetition + step) % repetitions
        factor, offset = stream_map(words, other + 1)
        place = _slot(block(state, factor, offset), slots, False)
        for word in range(width):
            row[other, place, word] -= row[repetition, slot, word]


@kernel
def peel(row: Ints, words: Ints, items: Ints) -> int:
    """Move single keys out of one row's cells, all repetitions, into `items` while there are any.

    Returns their number. Taking a key out of its other cells may leave single keys there.
    """
    repetitions, slots, _ = row.shape
    found, before = 0, -1
    while found > before:
        before = found
        for repetition in range(repetitions):
            for slot in range(slots):
                if row[repetition, slot, COUNT] == 0 or found == len(items):
                    continue
                if _read(row[repetition, slot], words, items[found]):
                    _take_out(row, words, items[found, KEY], repetition, slot)
                    found += 1
    return found


@kernel
def sum_rows(table: Ints, labels: Ints, count: int) -> Ints:
    """One repetition with the rows of each label added up: the sketches of their sums."""
    rows, slots, width = table.shape
    sums = np.zeros((count, slots, width), np.int64)
    for row in range(rows):
        for slot in range(slots):
            for word in range(width):
                sums[labels[row], slot, word] += table[row, slot, word]
    return sums
