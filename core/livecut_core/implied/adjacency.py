"""Each node's stored relationships, to be read and replaced a few nodes at a time."""

from typing import NamedTuple, Self

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.columns import grown


class Spokes(NamedTuple):
    """Relationships as seen from one of their ends, the hub."""

    hubs: Ints
    tips: Ints
    ids: Ints
    weights: Floats

    @classmethod
    def room_for(cls, count: int) -> Self:
        hubs, tips, ids = np.empty((3, count), np.int64)
        return cls(hubs, tips, ids, np.empty(count))

    def at(self, rows: Ints | Bools | slice) -> "Spokes":
        return Spokes(self.hubs[rows], self.tips[rows], self.ids[rows], self.weights[rows])

    def followed_by(self, other: "Spokes") -> "Spokes":
        return Spokes._make(map(np.concatenate, zip(self, other, strict=True)))

    def reversed(self) -> "Spokes":
        return self._replace(hubs=self.tips, tips=self.hubs)


class Adjacency:
    """A node's spokes lie together. New ones go at the end, and leave the old place a hole."""

    def __init__(self) -> None:
        self._starts, self._sizes = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self._pool, self._used = Spokes.room_for(0), 0

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in (self._starts, self._sizes, *self._pool))

    def grow(self, node_count: int) -> None:
        self._starts, self._sizes = grown(self._starts, node_count), grown(self._sizes, node_count)

    def of(self, nodes: Ints) -> Spokes:
        """A copy, in the order of `nodes`."""
        sizes = self._sizes[nodes]
        shifts = self._starts[nodes] - (np.cumsum(sizes) - sizes)
        return self._pool.at(np.repeat(shifts, sizes) + np.arange(sizes.sum()))

    def whole(self) -> Spokes:
        return self.of(np.flatnonzero(self._sizes))

    def replace(self, nodes: Ints, spokes: Spokes) -> None:
        """`spokes`, sorted by hub, are from now on all that `nodes` have."""
        self._sizes[nodes] = 0
        if self._used + len(spokes.ids) > len(self._pool.ids):
            # The spare room pays for this pass.
            others = self.whole()
            room = (len(others.ids) + len(spokes.ids)) * 3 // 2 + len(self._sizes) // 4
            self._pool, self._used = Spokes.room_for(room), 0
            self._append(others)
        self._append(spokes)

    def _append(self, spokes: Spokes) -> None:
        firsts, sizes = runs(spokes.hubs)
        for column, added in zip(self._pool, spokes, strict=True):
            column[self._used : self._used + len(added)] = added
        nodes = spokes.hubs[firsts]
        self._starts[nodes], self._sizes[nodes] = self._used + firsts, sizes
        self._used += len(spokes.ids)


def runs(values: Ints) -> tuple[Ints, Ints]:
    """Where each run of equal node numbers starts, and its length."""
    firsts = np.flatnonzero(np.diff(values, prepend=-1))
    return firsts, np.diff(firsts, append=len(values))
