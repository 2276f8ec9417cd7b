"""The stored pairs of a kept sparsifier, a row each, and what an insert or delete does to one.

A pair's weight has three parts: what the decode gave it, the first edge inserted since if the pair
was empty, which is sampled like those before it, and all other inserted edges at their true weight.
A deleted edge leaves the part that it was in. The others keep the chances that they were drawn
with, so what remains is a fair sample of the edges that remain.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.hashing import salted, uniform
from livecut_core.jit import kernel
from livecut_core.live.storage.entries import CLASS_BIAS, FRACTION_BITS, make_key
from livecut_core.live.storage.machine import float_bits, power_of_two
from livecut_core.live.update.changes import Changes

_Item = TypeVar("_Item", bound=np.generic)

COLUMNS = 13
# The decoded part: its weight now and as thinned, and the edges that the decoder saw.
DECODED, FRESH, RAW, FIRST_RAW, COPIES, FLOOR = range(6)
# The sampled insert: its weight here, and its number plus one.
DRAWN, DRAWN_EDGE = range(6, 8)
# The other inserts: their weight, their count, and the most that they have weighed.
ADDED, ADDED_COPIES, ADDED_PEAK = range(8, 11)
SAMPLED, PUBLISHED = range(11, COLUMNS)

_ROUNDING = 2.0**-48
_LEAST_LEFT = 2.0**-8
"""Of a sum of weights. Less would be mostly rounding."""


def weights_of(rows: Floats) -> Floats:
    return rows[:, DECODED] + rows[:, DRAWN] + rows[:, ADDED]


@kernel
def edge_keys(changes: Changes) -> Ints:
    """A hash of all that the sketch tells edges apart by."""
    keys = np.empty(len(changes.copies), np.int64)
    for i in range(len(keys)):
        key = make_key(changes.sources[i], changes.targets[i], changes.levels[i])
        keys[i] = salted(key, salted(float_bits(changes.weights[i]), 0))
    return keys


@kernel
def _class_of(weight: float) -> int:
    exponent: int = float_bits(weight) >> FRACTION_BITS
    return exponent - 1023 + CLASS_BIAS


@kernel
def drawn_weights(changes: Changes, rates: Floats, salt: int) -> Floats:
    """What each edge would weigh in a sparsifier, by the coin that a decode would toss for it."""
    drawn = np.zeros(len(rates))
    for i in range(len(rates)):
        weight = changes.weights[i]
        toss = uniform(salted(make_key(changes.sources[i], changes.targets[i], 0), salt))
        coin = (1 + toss) * power_of_two(_class_of(weight) - changes.levels[i] - 1)
        if coin < weight * rates[i]:
            drawn[i] = max(weight, 1 / rates[i])
    return drawn


@kernel
def take_in(
    rows: Floats,
    inserted: Ints,
    changes: Changes,
    where: tuple[Ints, Ints, Bools],
    drawn: Floats,
    lost: Floats,
) -> bool:
    """Apply changes to their rows. False if a delete matches no edge, or leaves only rounding.

    `where` has each change's row, its edge's place in `inserted`, and whether it lies in a sampled
    region. `lost` gets the weight of each deleted edge that is older than the decode.
    """
    places, edges, rough = where
    for i in range(len(places)):
        row, edge, weight = rows[places[i]], edges[i], changes.weights[i]
        if changes.copies[i] > 0:
            if rough[i] and not (row[COPIES] or row[DRAWN_EDGE] or row[ADDED_COPIES]):
                row[DRAWN], row[DRAWN_EDGE], row[SAMPLED] = drawn[i], edge + 1, 1
            else:
                inserted[edge] += 1
                row[ADDED] += weight
                row[ADDED_COPIES] += 1
                row[ADDED_PEAK] = max(row[ADDED_PEAK], row[ADDED])
        elif inserted[edge]:
            inserted[edge] -= 1
            row[ADDED] -= weight
            row[ADDED_COPIES] -= 1
            if not row[ADDED_COPIES]:
                row[ADDED] = row[ADDED_PEAK] = 0
            elif row[ADDED] < _LEAST_LEFT * row[ADDED_PEAK]:
                return False
        elif row[DRAWN_EDGE] == edge + 1:
            row[DRAWN] = row[DRAWN_EDGE] = 0
        else:
            lost[i] = weight
            if row[COPIES] and changes.levels[i] >= row[FLOOR]:
                if not _take_out(row, weight):
                    return False
            elif not rough[i]:
                return False
    return True


@kernel
def _take_out(row: Floats, weight: float) -> bool:
    """Subtract an edge that the decoder saw, as `estimate.py` added it."""
    raw = row[RAW] - weight * power_of_two(max(int(row[FLOOR]) - _class_of(weight), 0))
    row[COPIES] -= 1
    if not row[COPIES]:
        row[DECODED] = row[FRESH] = row[RAW] = 0
        return bool(abs(raw) <= _ROUNDING * row[FIRST_RAW])
    for column in (DECODED, FRESH):
        row[column] = row[column] * raw / row[RAW] if row[SAMPLED] else raw
    row[RAW] = raw
    return bool(raw >= _LEAST_LEFT * row[FIRST_RAW])


def with_room(array: NDArray[_Item], length: int) -> NDArray[_Item]:
    """`array`, or a longer copy that ends in zeros."""
    if length <= len(array):
        return array
    longer = np.zeros((length + length // 4, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer
