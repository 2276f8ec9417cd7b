"""The changes to a graph on their way from the ingest thread to its watches."""

import math
import threading
from collections import deque
from typing import NamedTuple

import numpy as np

from livecut.service.ingest.state import Applied, GraphState
from livecut_core.arrays import Floats, Ints

_MOST_CHANGES = 2**20
"""Beyond this many, starting again from a snapshot is cheaper than catching up."""


class Turn(NamedTuple):
    """One batch: its edges as `StandingCuts.apply` takes them."""

    version: int
    as_of: float
    sources: Ints
    targets: Ints
    amounts: Floats
    moved: Ints
    """Neo4j's ids of the nodes that came, went or were deleted."""


class Backlog:
    def __init__(self) -> None:
        self._turns: deque[Turn] = deque()
        self._size = 0
        self._broken = False
        self._lock = threading.Lock()

    def add(self, state: GraphState, applied: Applied | None) -> None:
        """None stands for a state that was built anew."""
        with self._lock:
            if applied is not None:
                self._size += 1 + len(applied.deleted) + len(applied.inserted)
            if applied is None or self._size > _MOST_CHANGES:
                self._turns.clear()
                self._size, self._broken = 0, True
            else:
                self._turns.append(_turn(state, applied))

    def take(self, through: float = math.inf) -> list[Turn] | None:
        """The turns up to a version. None, once, if changes have been lost."""
        with self._lock:
            if self._broken:
                self._broken = False
                return None
            taken = []
            while self._turns and self._turns[0].version <= through:
                taken.append(self._turns.popleft())
                self._size -= 1 + len(taken[-1].amounts)
            return taken


def _turn(state: GraphState, applied: Applied) -> Turn:
    gone, new, ids = applied.deleted, applied.inserted, state.numbering.ids
    return Turn(
        state.version,
        state.as_of,
        np.concatenate([gone.sources, new.sources]),
        np.concatenate([gone.targets, new.targets]),
        np.concatenate([-gone.weights, new.weights]),
        np.concatenate([ids[applied.departed], ids[applied.arrived], applied.destroyed]),
    )
