"""Node names and their numbers."""

import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.table import shown
from livecut_core.arrays import Ints
from livecut_core.columns import grown
from livecut_core.errors import InputError
from livecut_core.hashing import mix
from livecut_core.jit import kernel
from livecut_core.spelling import did_you_mean
from livecut_core.stream import MAX_NODES

Bytes = NDArray[np.uint8]


class Aliases(NamedTuple):
    """A user who types one of the `ids` means the name beside it."""

    ids: Array
    names: Array


class NodeNames:
    """Numbers names from 0, in the order in which they first come."""

    def __init__(self) -> None:
        self.aliases: Aliases | None = None
        self._count = 0
        self._offsets = np.zeros(1, np.int64)
        self._data = np.empty(0, np.uint8)
        self._hashes = np.empty(0, np.int64)
        self._slots = np.full(1, -1, np.int32)

    @classmethod
    def of(cls, names: Iterable[str] | Array) -> "NodeNames":
        numbered = cls()
        is_arrow = isinstance(names, pa.Array | pa.ChunkedArray)
        numbered.add(names if is_arrow else arrow.texts(names))
        return numbered

    def __len__(self) -> int:
        return self._count

    @property
    def array(self) -> Array:
        return arrow.from_bytes(self._offsets[: self._count + 1], self._data)

    @property
    def hashes(self) -> Ints:
        """By node, a hash of its name, which is the same under any numbering."""
        return self._hashes[: self._count]

    def add(self, names: Array) -> Ints:
        """The numbers of `names`. New names get new numbers."""
        offsets, data = arrow.to_bytes(arrow.as_text(names))
        most = self._count + len(names)
        self._offsets = grown(self._offsets, most + 1)
        self._hashes = grown(self._hashes, most)
        self._data = grown(self._data, self._offsets[self._count] + offsets[-1] - offsets[0])
        if 2 * most >= len(self._slots):
            self._slots = _slots(self.hashes, 1 << (2 * most).bit_length())
        store = (self._offsets, self._data, self._hashes, self._slots)
        numbers, self._count = _number(offsets, data, _hash(offsets, data), *store, self._count)
        if self._count > MAX_NODES:
            raise InputError(f"there are more than {MAX_NODES:,} nodes, which is the limit.")
        return numbers

    def take(self, numbers: Ints) -> list[str]:
        return list(arrow.take(self.array, np.asarray(numbers, np.int64)).to_pylist())

    def numbers(self, names: Iterable[str]) -> Ints:
        """The numbers of names that a user typed."""
        wanted = [unicodedata.normalize("NFC", name.strip()) for name in names]
        found = arrow.positions(arrow.texts(wanted), self.array)
        if self.aliases is not None and (found < 0).any():
            meant = np.append(arrow.positions(self.aliases.names, self.array), -1)
            by_id = meant[arrow.positions(arrow.texts(wanted), self.aliases.ids)]
            found = np.where(found < 0, by_id, found)
        if (at := arrow.first(found < 0)) is not None:
            # Among so many names, one that is only half alike is a coincidence.
            hint = did_you_mean(wanted[at], self.array[:20_000].to_pylist(), 0.6, shown)
            raise InputError(f"there is no node {shown(wanted[at])}.{hint}")
        return found


def text_hashes(texts: Array) -> Ints:
    """A 64-bit hash of each text. Edge ids, and so saved sketches, depend on these exact bits."""
    return _hash(*arrow.to_bytes(texts))


@kernel
def _hash(offsets: Ints, data: Bytes) -> Ints:
    hashes = np.empty(len(offsets) - 1, np.int64)
    for i in range(len(hashes)):
        state = offsets[i + 1] - offsets[i]
        for start in range(offsets[i], offsets[i + 1], 8):
            word = 0
            for at in range(start, min(start + 8, offsets[i + 1])):
                word = word << 8 | np.int64(data[at])  # type: ignore[assignment]
            state = mix(mix(state) ^ word)
        hashes[i] = state
    return hashes


@kernel
def _slots(hashes: Ints, size: int) -> NDArray[np.int32]:
    """An open-addressing table of node numbers."""
    slots = np.full(size, -1, np.int32)
    for node in range(len(hashes)):
        slot = hashes[node] & (size - 1)
        while slots[slot] >= 0:
            slot = (slot + 1) & (size - 1)
        slots[slot] = node
    return slots


@kernel
def _number(
    offsets: Ints,
    data: Bytes,
    hashes: Ints,
    known_offsets: Ints,
    known_data: Bytes,
    known_hashes: Ints,
    slots: NDArray[np.int32],
    count: int,
) -> tuple[Ints, int]:
    numbers = np.empty(len(hashes), np.int64)
    for i in range(len(hashes)):
        start, length = offsets[i], offsets[i + 1] - offsets[i]
        slot = hashes[i] & (len(slots) - 1)
        while slots[slot] >= 0:
            node = slots[slot]
            known = known_offsets[node]
            if known_hashes[node] == hashes[i] and known_offsets[node + 1] - known == length:
                same = 0
                while same < length and known_data[known + same] == data[start + same]:
                    same += 1
                if same == length:
                    break
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] < 0:
            for at in range(length):
                known_data[known_offsets[count] + at] = data[start + at]
            known_offsets[count + 1] = known_offsets[count] + length
            known_hashes[count], slots[slot] = hashes[i], count
            count += 1
        numbers[i] = slots[slot]
    return numbers, count
