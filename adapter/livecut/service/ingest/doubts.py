"""What write-back must be told beside each answer: where the database may have lost its writes.

A node that is deleted takes livecut's relationships and properties with it. If its id comes back
with the same neighbours, two answers in a row can be equal while the database is not.
"""

from dataclasses import dataclass
from threading import Lock

import numpy as np

from livecut_core.arrays import Ints

MAX_IDS = 1_000_000
"""Beyond this, write-back reads what is stored instead."""
_ENTRY_COST = 32


@dataclass(frozen=True, eq=False)
class Doubt:
    version: int
    nodes: Ints
    relationships: Ints


class Doubts:
    def __init__(self) -> None:
        self._lock = Lock()
        self._entries: list[Doubt] = []
        self._held = 0
        self._all_until: int | None = None

    def add(self, doubt: Doubt) -> None:
        if not (len(doubt.nodes) or len(doubt.relationships)):
            return
        with self._lock:
            self._entries.append(doubt)
            self._held += _cost(doubt)
        if self._held > MAX_IDS:
            self.add_everything(doubt.version)

    def add_everything(self, version: int) -> None:
        with self._lock:
            self._remove(version)
            self._all_until = max(version, self._all_until or 0)

    def take(self, version: int) -> Doubt | None:
        """The doubts that arose up to `version`, or None if everything is in doubt."""
        with self._lock:
            due = self._remove(version)
            if self._all_until is not None:
                if self._all_until <= version:
                    self._all_until = None
                return None
        none = np.empty(0, np.int64)
        nodes = np.concatenate([none, *(entry.nodes for entry in due)])
        return Doubt(version, nodes, np.concatenate([none, *(d.relationships for d in due)]))

    def _remove(self, version: int) -> list[Doubt]:
        due = [entry for entry in self._entries if entry.version <= version]
        del self._entries[: len(due)]
        self._held -= sum(map(_cost, due))
        return due


def _cost(doubt: Doubt) -> int:
    return _ENTRY_COST + len(doubt.nodes) + len(doubt.relationships)
