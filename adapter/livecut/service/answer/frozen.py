"""The frozen copy of a graph's state, which decodes and long questions share."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from threading import Lock
from typing import TypeVar

from livecut.service.ingest.owner import StateOwner
from livecut.service.ingest.state import GraphState
from livecut.service.runtime.deadline import Deadline
from livecut.service.runtime.tracker import Tracker
from livecut_core.live.snapshot import Decoding
from livecut_core.live.storage.machine import release_freed_memory

T = TypeVar("T")

KEPT_SECONDS = 60.0
"""A copy that no one has asked for in this time is let go, even if it is still current."""
_LONGEST_WAIT_SECONDS = 15.0


class Freezer:
    def __init__(self, tracker: Tracker, owner: StateOwner) -> None:
        self._tracker = tracker
        self._owner = owner
        self._copying = Lock()
        """So that callers who come together share one copy."""
        self._frozen: GraphState | None = None
        self._decoding: tuple[int, Decoding] | None = None
        """Of the last copy, with its version. It is kept when the copy is set aside."""
        self._used_at = 0.0
        self._alone = Lock()

    def freeze(self, deadline: Deadline, use: Callable[[GraphState, GraphState], T]) -> T | None:
        """`use` gets the live state and an equal frozen one, in a turn. None during a rebuild."""

        def finish(live: GraphState, copy: GraphState) -> T:
            snapshot = copy.sketch.as_snapshot()
            if self._decoding is not None and self._decoding[0] == copy.version:
                snapshot.decoding = self._decoding[1]
            self._decoding = copy.version, snapshot.decoding
            self._frozen = frozen = replace(copy, frozen_snapshot=snapshot)
            return use(live, frozen)

        with deadline.holding(self._copying, "while the graph was being copied"):
            self._used_at, frozen = time.monotonic(), self._frozen
            with self._owner.turn(deadline) as live:
                if live is not None and frozen is not None and frozen.version == live.version:
                    return use(live, replace(frozen, definition=live.definition))
            self._frozen = frozen = None
            if self._is_outdated():
                self._decoding = None
            return self._owner.copy(deadline, finish)

    def set_aside(self) -> None:
        """Leave the copy to those who have it. The next one, if equal, shares its decode."""
        self._frozen = None

    @contextmanager
    def alone(self) -> Iterator[None]:
        """For work that takes much memory. It waits for other such work, but not for long."""
        acquired = self._alone.acquire(timeout=_LONGEST_WAIT_SECONDS)
        try:
            yield
        finally:
            if acquired:
                self._alone.release()

    def tidy(self, needs_room: bool = False) -> None:
        """Let go of a copy that is out of date or unused, or for room, of a decode set aside."""
        if self._decoding is None or not self._copying.acquire(blocking=False):
            return
        try:
            unused = time.monotonic() - self._used_at > KEPT_SECONDS
            if self._is_outdated() or unused or (needs_room and self._frozen is None):
                self._frozen = self._decoding = None
                release_freed_memory()
        finally:
            self._copying.release()

    def _is_outdated(self) -> bool:
        return self._decoding is not None and self._decoding[0] != self._tracker.position.version
