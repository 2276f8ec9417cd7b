"""What must be written to turn the stored rows into the wanted ones."""

from dataclasses import dataclass

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Rows:
    """Values on pairs of Neo4j node ids, lower id first. A value on a node pairs it with itself."""

    lows: Ints
    highs: Ints
    values: Floats
    """In stored rows, NaN means that the database may no longer hold the row."""
    handles: Ints
    """The id of the relationship or node that holds the value, once it is stored."""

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
        columns = zip(*(part.columns for part in parts), strict=True)
        return cls(*(np.concatenate(column) for column in columns))

    @property
    def columns(self) -> tuple[Ints, Ints, Floats, Ints]:
        return self.lows, self.highs, self.values, self.handles

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, which: Ints | Bools | slice) -> "Rows":
        return Rows(self.lows[which], self.highs[which], self.values[which], self.handles[which])


@dataclass(frozen=True, eq=False)
class Difference:
    keep: Rows
    remove: Rows
    update: Rows
    """With their new values."""
    create: Rows

    def __len__(self) -> int:
        return len(self.remove) + len(self.update) + len(self.create)


def difference(stored: Rows, wanted: Rows, slack: Floats) -> Difference:
    """`wanted` has one row a pair, which a stored value may miss by its `slack`.

    Of stored rows that repeat a pair, one is used and the others are removed.
    """
    both = Rows.joined(stored, wanted)
    order = np.argsort(_pair_keys(both), kind="stable")
    first, second = order[:-1], order[1:]
    # The sort is stable, so a wanted row comes straight after the stored rows of its pair.
    same = (both.lows[first] == both.lows[second]) & (both.highs[first] == both.highs[second])
    matched = same & (second >= len(stored))
    old, new = first[matched], second[matched] - len(stored)
    close = np.abs(stored.values[old] - wanted.values[new]) <= slack[new]
    moved = stored[old[~close]]
    return Difference(
        keep=stored[old[close]],
        remove=stored[_others(old, len(stored))],
        update=Rows(moved.lows, moved.highs, wanted.values[new[~close]], moved.handles),
        create=wanted[_others(new, len(wanted))],
    )


def _pair_keys(rows: Rows) -> Ints:
    lows, highs = rows.lows, rows.highs
    if highs.max(initial=0) >= 2**31:
        lows, highs = (np.unique(ends, return_inverse=True)[1] for ends in (lows, highs))
    return lows << 32 | highs


def _others(places: Ints, count: int) -> Bools:
    mask = np.ones(count, np.bool_)
    mask[places] = False
    return mask
