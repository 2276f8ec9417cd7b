"""Rows of an output, and what must be written to turn the stored ones into the wanted ones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Bools, Floats, Ints

GONE = np.nan
"""The value of a row that is to be removed."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Values on pairs of Neo4j node ids, lower id first. A value on a node pairs it with itself."""

    lows: Ints
    highs: Ints
    values: Floats
    handles: Ints
    """The id of the relationship or node that holds the value, or -1 until it is stored."""

    @classmethod
    def of(
        cls, sources: Ints, targets: Ints, values: Floats, handles: Ints | None = None
    ) -> "Rows":
        handles = np.full(len(values), -1) if handles is None else handles
        return cls(np.minimum(sources, targets), np.maximum(sources, targets), values, handles)

    @classmethod
    def none(cls) -> "Rows":
        return cls.of(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))

    @classmethod
    def joined(cls, *parts: "Rows") -> "Rows":
        columns = zip(*(part.columns for part in parts or (cls.none(),)), strict=True)
        return cls(*(np.concatenate(column) for column in columns))

    @property
    def columns(self) -> tuple[Ints, Ints, Floats, Ints]:
        return self.lows, self.highs, self.values, self.handles

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, which: Ints | Bools | slice) -> "Rows":
        return Rows(self.lows[which], self.highs[which], self.values[which], self.handles[which])

    def keys(self) -> NDArray[np.complex128]:
        """One number a pair. Complex numbers sort as pairs do, and hold any node id exactly."""
        return self.lows + 1j * self.highs

    def latest(self) -> "Rows":
        """The last row of each pair, sorted."""
        keys = self.keys()
        order = np.argsort(keys, kind="stable")
        return self[order[np.append(keys[order][1:] != keys[order][:-1], True)[: len(order)]]]


@dataclass(frozen=True, eq=False)
class Wanted:
    """What an output should hold."""

    rows: Rows
    whole: bool
    """If not, these are changes, and all other rows stay as they are."""


@dataclass(frozen=True, eq=False)
class Difference:
    remove: Rows
    update: Rows
    """With their new values."""
    create: Rows

    def __len__(self) -> int:
        return len(self.remove) + len(self.update) + len(self.create)
