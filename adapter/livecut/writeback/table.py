"""Rows that are looked up and changed by their pair, at a cost that follows the change."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from livecut.writeback.difference import GONE, Rows
from livecut_core.arrays import Bools, Floats, Ints

MOST_RECENT = 16_384


class _Run(NamedTuple):
    """Sorted by key. A row that was removed keeps its place, with the value `GONE`."""

    keys: NDArray[np.complex128]
    values: Floats
    handles: Ints

    def find(self, keys: NDArray[np.complex128]) -> tuple[Bools, Ints]:
        """Which of `keys` have a place, and those places."""
        places = self.keys.searchsorted(keys)
        found: Bools = places < len(self.keys)
        found[found] = self.keys[places[found]] == keys[found]
        return found, places[found]

    def plus(self, other: "_Run") -> "_Run":
        places = self.keys.searchsorted(other.keys)
        return _Run(*(np.insert(a, places, b) for a, b in zip(self, other, strict=True)))

    def live(self) -> "_Run":
        kept = ~np.isnan(self.values)
        return _Run(self.keys[kept], self.values[kept], self.handles[kept])


_EMPTY = _Run(np.empty(0, np.complex128), np.empty(0), np.empty(0, np.int64))


class RowTable:
    """A long sorted run, and a short one for new pairs, which joins it now and then."""

    def __init__(self) -> None:
        self._runs = _EMPTY, _EMPTY

    def get(self, pairs: Rows) -> Rows:
        """The table's rows for these pairs: `GONE` with the handle -1 where it has none."""
        keys, values, handles = pairs.keys(), np.full(len(pairs), GONE), np.full(len(pairs), -1)
        for run in self._runs:
            found, places = run.find(keys)
            values[found], handles[found] = run.values[places], run.handles[places]
        return Rows(pairs.lows, pairs.highs, values, handles)

    def put(self, rows: Rows) -> None:
        """Of several rows for one pair, the last counts."""
        if not len(rows):
            return
        rows = rows.latest()
        keys, new = rows.keys(), np.ones(len(rows), np.bool_)
        for run in self._runs:
            found, places = run.find(keys)
            run.values[places], run.handles[places] = rows.values[found], rows.handles[found]
            new &= ~found
        new &= ~np.isnan(rows.values)
        old, recent = self._runs
        recent = recent.plus(_Run(keys[new], rows.values[new], rows.handles[new]))
        if len(recent.keys) > MOST_RECENT:
            old, recent = old.plus(recent).live(), _EMPTY
        self._runs = old, recent

    def rows(self) -> Rows:
        """All of them, sorted, in arrays of their own."""
        old, recent = self._runs
        keys, values, handles = old.plus(recent).live()
        return Rows(keys.real.astype(np.int64), keys.imag.astype(np.int64), values, handles)
