"""The frozen copy of a graph's state, which decodes and long questions share."""

import time
from collections.abc import Callable
from dataclasses import replace
from threading import Lock
from typing import TypeVar

from livecut.service.ingest.owner import StateOwner
from livecut.service.ingest.state import GraphState
from livecut.service.runtime.deadline import Deadline
from livecut.service.runtime.tracker import Tracker
from livecut_core.live.storage.machine import release_freed_memory

T = TypeVar("T")

KEPT_SECONDS = 60.0
"""A copy that no one has asked for in this time is let go, even if it is still current."""


class Freezer:
    def __init__(self, tracker: Tracker, owner: StateOwner) -> None:
        self._tracker = tracker
        self._owner = owner
        self._copying = Lock()
        """So that callers who come together share one copy."""
        self._frozen: GraphState | None = None
        self._used_at = 0.0

    def freeze(self, deadline: Deadline, use: Callable[[GraphState, GraphState], T]) -> T | None:
        """`use` gets the live state and an equal frozen one, in a turn. None during a rebuild."""

        def finish(live: GraphState, copy: GraphState) -> T:
            self._frozen = frozen = replace(copy, frozen_snapshot=copy.sketch.as_snapshot())
            return use(live, frozen)

        with deadline.holding(self._copying, "while the graph was being copied"):
            self._used_at, frozen = time.monotonic(), self._frozen
            with self._owner.turn(deadline) as live:
                if live is not None and frozen is not None and frozen.version == live.version:
                    return use(live, replace(frozen, definition=live.definition))
            self._frozen = frozen = None
            return self._owner.copy(deadline, finish)

    def tidy(self) -> None:
        """Let go of a copy that is out of date or unused."""
        if self._frozen is None or not self._copying.acquire(blocking=False):
            return
        try:
            unused = time.monotonic() - self._used_at > KEPT_SECONDS
            if self._frozen and (unused or self._frozen.version != self._tracker.position.version):
                self._frozen = None
                release_freed_memory()
        finally:
            self._copying.release()
