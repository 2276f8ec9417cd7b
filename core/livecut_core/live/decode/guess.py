"""Go on where peeling has stopped, by trying every key that a bottleneck could have.

Peeling needs a cell with one key. A guess needs a cell with two: take the guess away, and the
checksum tells whether one key is left. So a table gives back about 1.3 keys a cell, not 0.75, and
a few keys that block each other by bad luck are freed. Between two clusters there are only about
as many pairs to try as there are inside them.

The fractions of the two keys cannot be told apart. Unless they are all 0, an edge that is found
from here on has only its weight's class known, and the rest is estimated from its bundle.
"""

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import totals
from livecut_core.jit import inlined, kernel
from livecut_core.live.decode.peel import Found, Peeled, ends_of, peel_changed, table_at
from livecut_core.live.storage.entries import (
    CLASS_BIAS,
    CLASS_MASK,
    NODE_BITS,
    NODE_MASK,
    Layout,
    key_weight,
    make_key,
)
from livecut_core.live.storage.machine import Pointer, add_128, advance, stack_words
from livecut_core.live.storage.tables import add_key, cell_for, fingerprint, is_empty, lone_key

_FIRST_TRIES, _TRIES_A_CELL = 2**24, 32
"""For a level: at most a few times what reading it costs."""
_MOST_LOAD = 1.6
"""Keys a cell, as estimated. A fuller table has too few cells with two."""
_BOTTLENECK = 1 / 8
"""Of the edges that leave a group. With more neighbours than this allows, there are too many."""


class Guesser:
    """For one level, of which `nodes` have edges."""

    def __init__(self, layout: Layout, level: int, nodes: Ints) -> None:
        self._layout, self._level, self._nodes = layout, level, nodes
        self._tries = _FIRST_TRIES + _TRIES_A_CELL * layout.cells * len(nodes)

    def go_on(self, peeled: Peeled, above: list[Found]) -> tuple[Peeled, Floats]:
        """What is then left, and by edge an estimate of its weight or 0, if any needs one."""
        layout, (found, before, slots, tables, stuck) = self._layout, peeled
        seen = [_among_stuck(each, peeled) for each in (*above, found.where(slice(before)))]
        known = Found._make(map(np.concatenate, zip(*seen, strict=True)))
        bundles = self._bottlenecks(_bundle_keys(known.keys, slots), len(tables))
        if not len(bundles) or self._tries <= 0:
            return peeled, np.empty(0)
        fractions = tables.reshape(len(tables), -1, 2 * layout.width)[:, 1:, 2:]
        blurred, fractions[:] = fractions.any(), 0
        members = self._nodes[np.argsort(slots[self._nodes], kind="stable")]
        starts = np.searchsorted(slots[members], np.arange(len(tables) + 1))
        size, self._tries = _guess(layout, peeled, (starts, members), bundles, self._tries)
        if (found.copies[before:size] <= 0).any():
            # Either a checksum has collided, or the stream is no graph.
            return peeled, np.empty(0)
        stuck = stuck & tables[:, 2 * layout.width :].any(axis=1)
        estimates = np.zeros(size if blurred and size > before else 0)
        if len(estimates):
            estimates[before:] = _likely_weights(found.where(slice(before, size)), known, slots)
        return Peeled(found, size, slots, tables, stuck), estimates

    def _bottlenecks(self, keys: Ints, table_count: int) -> Ints:
        """The bundles worth trying: two tables and a kind, packed as a key."""
        pairs, which = np.unique(keys & 2 ** (2 * NODE_BITS) - 1, return_inverse=True)
        (lower, higher), sizes = ends_of(pairs), np.bincount(which).astype(np.float64)
        around = totals(lower, sizes, table_count) + totals(higher, sizes, table_count)
        narrow = sizes >= _BOTTLENECK * np.minimum(around[lower], around[higher])
        return np.unique(keys[narrow[which] & (_classes(keys) <= self._level)])


def _among_stuck(found: Found, peeled: Peeled) -> Found:
    """The edges between two tables that are both stuck."""
    a, b = (peeled.slots[end] for end in ends_of(found.keys))
    stuck = np.append(peeled.stuck, False)
    return found.where((a != b) & stuck[np.maximum(a, -1)] & stuck[np.maximum(b, -1)])


def _bundle_keys(keys: Ints, slots: Ints) -> Ints:
    """The keys with each end replaced by its table."""
    a, b = (slots[end] for end in ends_of(keys))
    kinds = keys >> 2 * NODE_BITS
    bundles: Ints = np.minimum(a, b) | np.maximum(a, b) << NODE_BITS | kinds << 2 * NODE_BITS
    return bundles


def _classes(keys: Ints) -> Ints:
    return keys >> 2 * NODE_BITS & CLASS_MASK


def _likely_weights(guessed: Found, known: Found, slots: Ints) -> Floats:
    """The mean weight of the known edges of each bundle and class, or the middle of the class."""
    bundles = _bundle_keys(np.concatenate([guessed.keys, known.keys]), slots)
    names, which = np.unique(bundles, return_inverse=True)
    mine, theirs = which[: len(guessed.keys)], which[len(guessed.keys) :]
    order = np.argsort(known.weights)
    weights = totals(theirs[order], known.weights[order], len(names))[mine]
    copies = totals(theirs, known.copies.astype(np.float64), len(names))[mine]
    middle = 1.5 * 2.0 ** (_classes(guessed.keys) - CLASS_BIAS)
    each: Floats = np.divide(weights, copies, out=middle, where=copies > 0)
    likely: Floats = each * guessed.copies.astype(np.float64)
    return likely


@kernel
def _guess(
    layout: Layout, peeled: Peeled, members: tuple[Ints, Ints], bundles: Ints, tries: int
) -> tuple[int, int]:
    """Try each bundle against its tables while they change. Returns the size and the tries left."""
    size, tables, (starts, nodes) = peeled.size, peeled.tables, members
    changed, tried = np.zeros(len(tables), np.bool_), np.zeros((len(bundles), 2), np.int64)
    before = -1
    while size > before and tries > 0:
        before = size
        for index in range(2 * len(bundles)):
            bundle, side = bundles[index >> 1], index & 1
            ends = bundle & NODE_MASK, bundle >> NODE_BITS & NODE_MASK
            near, far = ends[side], ends[1 - side]
            sides = nodes[starts[near] : starts[near + 1]], nodes[starts[far] : starts[far + 1]]
            while len(sides[0]) * len(sides[1]) < tries:
                state, load = _look(table_at(tables, layout, near), layout)
                tries -= layout.cells >> 3
                if state == tried[index >> 1, side] or not 0 < load <= _MOST_LOAD:
                    break
                if is_empty(table_at(tables, layout, far), layout):
                    break
                tried[index >> 1, side], tries = state, tries - len(sides[0]) * len(sides[1])
                size = _try_pairs(layout, peeled, sides, bundle >> 2 * NODE_BITS, size, changed)
    return size, tries


@inlined
def _count_in(cell: Pointer) -> int:
    count: int = cell[0] << 32 >> 32
    return count


@kernel
def _look(table: Pointer, layout: Layout) -> tuple[int, float]:
    """A mark that changes with the table, and its keys a cell, from how the counts scatter."""
    state, total, squares, filled = 0, 0.0, 0.0, 0
    for index in range(1, layout.cells + 1):
        cell = advance(table, index * 2 * layout.width)
        state, filled = state + cell[1] * index, filled + (cell[1] != 0)
        total, squares = total + _count_in(cell), squares + float(_count_in(cell)) ** 2
    variance = squares / layout.cells - (total / layout.cells) ** 2
    return state, max(variance, filled / layout.cells) / 4


@kernel
def _try_pairs(
    layout: Layout, peeled: Peeled, sides: tuple[Ints, Ints], kind: int, size: int, changed: Bools
) -> int:
    """Move to `found` each key between the sides that shares a cell of the first with one other."""
    found, _, slots, tables, _ = peeled
    near, far, rest = slots[sides[0][0]], slots[sides[1][0]], stack_words()
    table = table_at(tables, layout, near)
    for node in sides[0]:
        for other in sides[1]:
            key, sign = make_key(node, other, kind), 1 if node < other else -1
            if size < len(found.keys) and _shares_a_cell(table, layout, key, sign, rest):
                add_key(table, layout, key, -sign, (0, 0, 0))
                add_key(table_at(tables, layout, far), layout, key, sign, (0, 0, 0))
                found.keys[size], found.copies[size] = key, 1
                found.weights[size] = key_weight(key, 1, 0.0)
                changed[near] = changed[far] = True
                size = peel_changed(layout, slots, tables, changed, found, size + 1)
    return size


@inlined
def _shares_a_cell(table: Pointer, layout: Layout, key: int, sign: int, rest: Pointer) -> bool:
    low, high, bits = fingerprint(key, layout)
    for part in range(4):
        start = cell_for(part, high, bits, layout)
        cell = advance(table, start)
        if not cell[1]:
            return False
        if abs(_count_in(cell) - sign) == 1:
            rest[0], rest[1] = cell[0], cell[1]
            add_128(rest, low, high, -sign)
            other, copies = lone_key(rest, layout)
            if copies and _is_in(other, start, layout):
                return True
    return False


@kernel
def _is_in(key: int, start: int, layout: Layout) -> bool:
    _, high, bits = fingerprint(key, layout)
    found = False
    for part in range(4):
        found |= cell_for(part, high, bits, layout) == start
    return found
