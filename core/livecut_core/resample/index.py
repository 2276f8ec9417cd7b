"""A hash table that numbers 64-bit keys in the order in which they first appear."""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.hashing import mix
from livecut_core.jit import kernel


class KeyIndex:
    def __init__(self) -> None:
        self._keys = np.empty(0, np.int64)
        self._slots = np.empty(0, np.int64)
        self._count = 0

    def __len__(self) -> int:
        return self._count

    @property
    def keys(self) -> Ints:
        """By number."""
        return self._keys[: self._count]

    def numbers(self, keys: Ints, add: bool = True) -> Ints:
        """Each key's number. A new key gets the next one or, without `add`, -1."""
        if (needed := self._count + add * len(keys)) >= len(self._keys):
            known, room = self.keys, 1 << needed.bit_length()
            self._keys, self._slots = np.empty(room, np.int64), np.full(2 * room, -1)
            _number(self._slots, self._keys, 0, known, True)
        numbers, self._count = _number(self._slots, self._keys, self._count, keys, add)
        return numbers


@kernel
def _number(slots: Ints, known: Ints, count: int, keys: Ints, add: bool) -> tuple[Ints, int]:
    numbers, mask = np.empty(len(keys), np.int64), len(slots) - 1
    for i in range(len(keys)):
        slot = mix(keys[i]) & mask
        while slots[slot] >= 0 and known[slots[slot]] != keys[i]:
            slot = (slot + 1) & mask
        if add and slots[slot] < 0:
            slots[slot], known[count], count = count, keys[i], count + 1
        numbers[i] = slots[slot]
    return numbers, count
