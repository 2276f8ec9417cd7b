"""Notice, in constant memory, that edges are listed from both of their ends."""

import numpy as np

from livecut.files.identity import combine
from livecut_core.arrays import Bools, Ints

_SAMPLED_PAIRS = 2**15


class Directions:
    """Adds up hashes of the rows, with a sign for the direction, so that opposite rows cancel."""

    def __init__(self) -> None:
        self._sum = 0
        self.count = 0
        """The rows that are not loops."""

    def add(self, sources: Ints, targets: Ints, weight_bits: Ints | None) -> None:
        hashes = combine(np.minimum(sources, targets), np.maximum(sources, targets))
        if weight_bits is not None:
            hashes = combine(hashes, weight_bits)
        self._sum += int((hashes * np.sign(targets - sources)).sum())
        self.count += int((sources != targets).sum())

    @property
    def paired(self) -> bool:
        return self._sum % 2**64 == 0


class BothWays:
    """Tells what share of the pairs is listed in both directions, from a sample of the pairs."""

    def __init__(self) -> None:
        self._arcs: Ints = np.empty(0, np.int64)
        """A pair's hash, with the direction for its last bit."""
        self._mask = 0
        """A pair is in the sample if its hash has none of these bits."""

    def add(self, sources: Ints, targets: Ints) -> None:
        hashes = combine(np.minimum(sources, targets), np.maximum(sources, targets))
        arcs = hashes << 1 | (sources < targets)
        self._arcs = np.concatenate([self._arcs, arcs[(sources != targets) & self._wanted(arcs)]])
        if len(self._arcs) > 2 * _SAMPLED_PAIRS:
            self._arcs = _distinct(self._arcs)
            while len(self._arcs) > _SAMPLED_PAIRS:
                self._mask = 2 * self._mask + 2
                self._arcs = self._arcs[self._wanted(self._arcs)]

    def share(self) -> float:
        arcs = _distinct(self._arcs)
        pairs = len(_distinct(arcs >> 1))
        return (len(arcs) - pairs) / max(pairs, 1)

    def _wanted(self, arcs: Ints) -> Bools:
        return np.asarray(arcs & self._mask == 0)


def _distinct(values: Ints) -> Ints:
    """Faster than `np.unique`, which hashes."""
    values = np.sort(values)
    return np.asarray(values[np.diff(values, prepend=values[:1] - 1) != 0])
