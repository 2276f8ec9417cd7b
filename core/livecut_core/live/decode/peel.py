"""Peel the groups' tables together: an edge found at one end is subtracted at the other."""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.pairs import number_pairs
from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.entries import NODE_BITS, NODE_MASK, Layout, key_weight, split_key
from livecut_core.live.storage.machine import Pointer, advance, words_of
from livecut_core.live.storage.tables import (
    add_key,
    as_float,
    fraction_in,
    is_empty,
    lone_key,
    promising_cells,
    table_words,
)


class Found(NamedTuple):
    """Recovered edges: the copies of each key and their total weight."""

    keys: Ints
    copies: Ints
    weights: Floats

    def where(self, chosen: Bools | Ints | slice) -> "Found":
        return Found(self.keys[chosen], self.copies[chosen], self.weights[chosen])


class Peeled(NamedTuple):
    """Where peeling has stopped. `found` is filled up to `size`, and has room for more."""

    found: Found
    size: int
    slots: Ints
    """By node, its table, or a negative number."""
    tables: Ints
    stuck: Bools
    """By table, whether it still has keys."""


def ends_of(keys: Ints) -> tuple[Ints, Ints]:
    higher = keys >> NODE_BITS
    higher &= NODE_MASK
    return keys & NODE_MASK, higher


def pairs_of(node_count: int, keys: Ints) -> tuple[Ints, Ints, Ints]:
    """`number_pairs` for the ends of `keys`."""
    return number_pairs(node_count, *ends_of(keys))


@kernel
def peel(layout: Layout, slots: Ints, tables: Ints, found: Found, count: int) -> tuple[int, Bools]:
    """Peel until no table gives more. Returns the new count and the tables left with keys.

    `slots` has each node's table, or a negative number.
    """
    changed = np.ones(len(tables), np.bool_)
    count = peel_changed(layout, slots, tables, changed, found, count)
    for slot in range(len(tables)):
        changed[slot] = not is_empty(table_at(tables, layout, slot), layout)
    return count, changed


@inlined
def table_at(tables: Ints, layout: Layout, slot: int) -> Pointer:
    return advance(words_of(tables), slot * table_words(layout))


@kernel
def peel_changed(
    layout: Layout, slots: Ints, tables: Ints, changed: Bools, found: Found, count: int
) -> int:
    """Peel the tables marked as `changed`, and those that this changes. Returns the new count."""
    cells, before = np.empty(table_words(layout), np.int64), -1
    while count > before:
        before = count
        for slot in range(len(tables)):
            # Keys with one copy are the rule, and much cheaper to find than the others.
            repeated = False
            while changed[slot]:
                size = promising_cells(table_at(tables, layout, slot), layout, repeated, cells)
                after = _take(layout, slots, tables, slot, cells[:size], changed, found, count)
                changed[slot] = after > count or not repeated
                repeated, count = after == count, after
    return count


@inlined
def _take(
    layout: Layout,
    slots: Ints,
    tables: Ints,
    slot: int,
    cells: Ints,
    changed: Bools,
    found: Found,
    count: int,
) -> int:
    """Move the lone keys among these cells of one table to `found`. Returns the new count."""
    keys, copies, weights = found
    first, words = words_of(tables), table_words(layout)
    table = advance(first, slot * words)
    for word in cells:
        key, signed = lone_key(advance(table, word), layout)
        lower, higher, _ = split_key(key)
        if signed == 0 or higher >= len(slots) or count == len(keys):
            continue
        near, far = slots[lower], slots[higher]
        if (near == slot) == (far == slot):
            continue
        sign, far = 2 * (near == slot) - 1, near + far - slot
        low, high = fraction_in(advance(table, word), layout)
        add_key(table, layout, key, -signed, (low, high, -1))
        if far >= 0:
            add_key(advance(first, far * words), layout, key, signed, (low, high, 1))
            changed[far] = True
        keys[count], copies[count] = key, sign * signed
        weights[count] = key_weight(key, sign * signed, sign * as_float(low, high))
        count += 1
    return count
