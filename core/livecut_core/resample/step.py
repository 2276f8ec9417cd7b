"""What a kept sparsifier hands out: the pairs that changed, and its figures."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.jit import kernel
from livecut_core.results import Sparsifier


class Pairs(NamedTuple):
    """Pairs with `sources` < `targets`, each once, and their new weights: 0 if they are gone."""

    sources: Ints
    targets: Ints
    weights: Floats
    sampled: Bools
    added: Bools

    @classmethod
    def none(cls) -> "Pairs":
        ends, flags = np.empty(0, np.int64), np.empty(0, np.bool_)
        return cls(ends, ends, np.empty(0), flags, flags)

    @classmethod
    def joined(cls, *parts: "Pairs") -> "Pairs":
        """Sorted by pair. No pair may be in two parts."""
        filled = [part for part in parts if len(part.sources)] or [cls.none()]
        pairs = filled[0]
        if len(filled) > 1:
            pairs = cls._make(np.concatenate(column) for column in zip(*filled, strict=True))
        keys = pairs.sources << 32 | pairs.targets
        if (keys[1:] > keys[:-1]).all():
            return pairs
        return pairs.where(np.argsort(keys, kind="stable"))

    def where(self, chosen: Bools | Ints) -> "Pairs":
        return Pairs._make(column[chosen] for column in self)

    def as_sparsifier(self, epsilon: float) -> Sparsifier:
        columns = self.sources, self.targets, self.weights, self.sampled
        return Sparsifier(*columns, exact=not epsilon, epsilon=epsilon)

    @property
    def growth(self) -> int:
        """The pairs that came, less those that went."""
        return int(self.added.sum() - (self.weights == 0).sum())


@dataclass(frozen=True, eq=False)
class SparsifierStep:
    """How a kept sparsifier has changed since the step before.

    Attributes
    ----------
    size, epsilon, exact
        The number of pairs now, and their bound, as in `Sparsifier`.
    current
        False if the graph's dense parts are given as they were at an earlier moment, because
        their bound needs a fresh decode.
    whole
        If set, it replaces all that came before, and the arrays below are empty.
    sources, targets, weights, sampled, added
        The pairs to set, sorted, each once. A weight of 0 removes its pair, and `added` marks
        those that were not there. A pair whose edges changed may keep its weight.
    """

    size: int
    epsilon: float
    exact: bool
    current: bool
    whole: Sparsifier | None
    sources: Ints
    targets: Ints
    weights: Floats
    sampled: Bools
    added: Bools

    def applied_to(self, before: Sparsifier) -> Sparsifier:
        """The sparsifier after this step, in new arrays unless the step has a `whole`."""
        if self.whole is not None:
            return self.whole
        size = len(before) + len(self.sources)
        ends = np.empty((2, size), np.int64)
        out = ends[0], ends[1], np.empty(size), np.empty(size, np.bool_)
        old = before.sources, before.targets, before.weights, before.sampled
        size = _merge(old, (self.sources, self.targets, self.weights, self.sampled), out)
        return Sparsifier(
            out[0][:size], out[1][:size], out[2][:size], out[3][:size], self.exact, self.epsilon
        )


_Columns = tuple[Ints, Ints, Floats, Bools]


@kernel
def _merge(old: _Columns, new: _Columns, out: _Columns) -> int:
    """Lay one sorted list of pairs over another, without those of weight 0. Returns the length."""
    i = j = size = 0
    end = (2**62, 0)
    while i < len(old[0]) or j < len(new[0]):
        mine = (old[0][i], old[1][i]) if i < len(old[0]) else end
        theirs = (new[0][j], new[1][j]) if j < len(new[0]) else end
        weight, sampled = 0.0, False
        if mine <= theirs:
            weight, sampled, i = old[2][i], old[3][i], i + 1
        if theirs <= mine:
            weight, sampled, j = new[2][j], new[3][j], j + 1
        out[0][size], out[1][size] = mine if mine <= theirs else theirs
        out[2][size], out[3][size] = weight, sampled
        size += weight > 0
    return size
