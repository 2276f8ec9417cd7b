"""Neo4j's node ids have holes; a sketch wants 0, 1, 2, ..."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Ints

UNKNOWN = -1
_RUN_RATIO = 16


class _Run(NamedTuple):
    """Sorted ids, and their numbers."""

    ids: Ints
    numbers: Ints


class Numbering:
    """An immutable two-way map between Neo4j's `id(node)` and the sketch's node numbers.

    An extension shares its arrays with the original, so a new node costs no pass over the others.
    """

    def __init__(self, ids: Ints | None = None) -> None:
        self.ids: Ints = np.empty(0, np.int64) if ids is None else ids
        """By number, the node's id. A node that has left the graph keeps its number."""
        order = np.argsort(self.ids, kind="stable")
        self._runs = [_Run(self.ids[order], order)] if len(order) else []
        """Each far shorter than the one before."""
        self._room: list[Ints] = []
        """A longer array that starts with `ids`. Only one extension may take it."""

    def __len__(self) -> int:
        return len(self.ids)

    def numbers(self, ids: Ints) -> Ints:
        """The number of each id, or `UNKNOWN`."""
        numbers = np.full(len(ids), UNKNOWN)
        for run in self._runs if len(ids) else ():
            places = np.minimum(run.ids.searchsorted(ids), len(run.ids) - 1)
            numbers = np.where(run.ids[places] == ids, run.numbers[places], numbers)
        return numbers

    def extended(self, ids: Ints) -> tuple["Numbering", Ints]:
        """A numbering that also knows `ids`, and their numbers in it."""
        numbers = self.numbers(ids)
        unknown = numbers == UNKNOWN
        if not unknown.any():
            return self, numbers
        new, ranks = np.unique(ids[unknown], return_inverse=True)
        numbers[unknown] = len(self) + ranks
        size = len(self) + len(new)
        room = self._take_room(size)
        room[len(self) : size] = new
        grown = Numbering()
        grown.ids, grown._room = room[:size], [room]
        grown._runs = _with_run(
            self._runs, _Run(room[len(self) : size], np.arange(len(self), size))
        )
        return grown, numbers

    def _take_room(self, size: int) -> Ints:
        with suppress(IndexError):
            if len(room := self._room.pop()) >= size:
                return room
        room = np.empty(2 * size, np.int64)
        room[: len(self)] = self.ids
        return room


def _with_run(runs: list[_Run], last: _Run) -> list[_Run]:
    runs = runs.copy()
    while runs and len(runs[-1].ids) < _RUN_RATIO * len(last.ids):
        ids, numbers = runs.pop()
        places = ids.searchsorted(last.ids)
        last = _Run(np.insert(ids, places, last.ids), np.insert(numbers, places, last.numbers))
    return [*runs, last]
