"""Neo4j's node ids have holes; a sketch wants 0, 1, 2, ..."""

import numpy as np

from livecut_core.arrays import Ints

UNKNOWN = -1


class Numbering:
    """An immutable two-way map between Neo4j's `id(node)` and the sketch's node numbers."""

    def __init__(self, ids: Ints | None = None) -> None:
        self.ids: Ints = np.empty(0, np.int64) if ids is None else ids
        """By number, the node's id. A node that has left the graph keeps its number."""
        self._order: Ints = np.argsort(self.ids, kind="stable")
        self._sorted: Ints = self.ids[self._order]

    def __len__(self) -> int:
        return len(self.ids)

    def numbers(self, ids: Ints) -> Ints:
        """The number of each id, or `UNKNOWN`."""
        if not len(self):
            return np.full(len(ids), UNKNOWN)
        places = np.minimum(np.searchsorted(self._sorted, ids), len(self) - 1)
        return np.where(self._sorted[places] == ids, self._order[places], UNKNOWN)

    def extended(self, ids: Ints) -> tuple["Numbering", Ints]:
        """A numbering that also knows `ids`, and their numbers in it."""
        numbers = self.numbers(ids)
        unknown = numbers == UNKNOWN
        if not unknown.any():
            return self, numbers
        new, ranks = np.unique(ids[unknown], return_inverse=True)
        numbers[unknown] = len(self) + ranks
        places = np.searchsorted(self._sorted, new)
        grown = Numbering()
        grown.ids = np.concatenate([self.ids, new])
        grown._order = np.insert(self._order, places, np.arange(len(self), len(grown)))
        grown._sorted = np.insert(self._sorted, places, new)
        return grown, numbers
