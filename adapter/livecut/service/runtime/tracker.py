"""Where one followed graph stands. Its threads report here, and wait here for each other."""

import itertools
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Condition, Event
from typing import Any

from livecut.service.definition import GraphDefinition
from livecut.service.runtime.context import log
from livecut.service.runtime.deadline import CHECK_SECONDS, Deadline
from livecut.service.values.answer import Answer
from livecut.service.values.status import RebuildReason, State, Status
from livecut.sources.contract import Cursor
from livecut_core.errors import LivecutError

_BUSY_SECONDS = 1.0
_SILENCE_SECONDS = 3.0
"""A healthy source answers a poll well within this, even when nothing happens."""

_VERSIONS = itertools.count(1)


class UnavailableError(LivecutError):
    """The graph has failed, or is no longer followed."""


@dataclass(frozen=True)
class Position:
    generation: int = 0
    """Grows with each rebuild."""
    version: int = 0
    """Grows with each change to the graph, and never repeats within one process."""
    cursor: Cursor = ""
    following: bool = False
    """Whether the replica has caught up since the last start, rebuild or lost connection."""
    as_of: float = 0.0
    """The replica holds every commit from before this time."""


class Tracker:
    """Attributes may be read without the lock. Each is replaced whole."""

    def __init__(self, definition: GraphDefinition, stale_seconds: float) -> None:
        self.definition = definition
        self.position = Position()
        self.answer: Answer | None = None
        self.interruptions = 0
        """How often the graph stopped following. The stored state may have changed meanwhile."""
        self.revision = 0
        """Grows whenever there may be something new to store."""
        self.stored_revision = 0
        self.waiting = 0
        """How many callers wait for an answer."""
        self.database_id = ""
        """Of the database that the source last reached."""
        self.source_lag = 0.0
        """By how much the source's news may trail the database when all is well."""
        self.stopping = Event()
        self._changed = Condition()
        self._status = Status(definition.name, definition)
        self._stale_seconds = stale_seconds
        self._ready_from = 0
        self._busy_until = 0.0
        self._caught_up = False
        self._current_at = time.time()

    def status(self) -> Status:
        with self._changed:
            status, lag = self._status, max(0.0, time.time() - self._current_at)
            if self._is_current() and lag < _SILENCE_SECONDS:
                lag = 0.0
        if status.state is State.READY and lag > self.stale_seconds:
            status = replace(status, state=State.STALE, error=self.too_late())
        return replace(status, definition=self.definition, lag_seconds=lag)

    @property
    def stale_seconds(self) -> float:
        return self._stale_seconds + self.source_lag

    def connected(self, source: str, database_id: str) -> None:
        self.database_id = database_id
        self.update(connected=True, source=source)

    def is_busy(self) -> bool:
        """Whether users have just been writing to the graph."""
        return time.monotonic() < self._busy_until

    def too_late(self) -> str:
        return f"the result is more than {self.stale_seconds:g} s behind the database."

    def usable_answer(self) -> Answer | None:
        """The latest answer, unless it is from before an interruption."""
        with self._changed:
            return self.answer if self._status.state is State.READY else None

    def update(self, **fields: Any) -> None:
        """Set fields of the status."""
        with self._changed:
            self._status = replace(self._status, **fields)
            if "state" in fields or "connected" in fields:
                self._changed.notify_all()

    def wake(self) -> None:
        """Make all who pause or wait look at their conditions again."""
        with self._changed:
            self._changed.notify_all()

    def revise(self) -> None:
        with self._changed:
            self.revision += 1
            self._changed.notify_all()

    def redefine(self, definition: GraphDefinition) -> None:
        self.definition = definition
        self.revise()

    def count(self, **steps: int) -> None:
        with self._changed:
            self.update(**{key: getattr(self._status, key) + n for key, n in steps.items()})

    def advance(
        self, generation: int, cursor: Cursor, changed: bool, as_of: float | None = None
    ) -> None:
        """The replica has moved. `as_of` is given if that brought it up to date."""
        with self._changed:
            old = self.position
            if generation != old.generation:
                return
            if self._is_current():
                self._current_at = time.time()
            self._caught_up = as_of is not None
            following = old.following or self._caught_up
            version = next(_VERSIONS) if changed else old.version
            if not old.following:
                self._ready_from = version
            elif changed:
                self._busy_until = time.monotonic() + _BUSY_SECONDS
            self.position = Position(generation, version, cursor, following, as_of or old.as_of)
            self._settle()

    def answered(self, answer: Answer, tell: Callable[[Answer], None]) -> None:
        """Whoever is told of the answer finds it here, and whoever finds it knows it was told."""
        with self._changed:
            tell(answer)
            self.answer = answer
            self.revision += 1
            self._current_at = max(self._current_at, answer.as_of)
            self._settle()

    def stored(self, revision: int) -> None:
        """A write has succeeded, and the result of `revision` is whole in the database."""
        with self._changed:
            self.stored_revision = max(self.stored_revision, revision)
            self.update(write_error=None)
            self._changed.notify_all()

    def interrupt(self, state: State, error: str | None) -> None:
        """Nothing is current from now until the replica has caught up and has an answer."""
        with self._changed:
            if self._status.state is State.STOPPED:
                return
            if error and (state, error) != (self._status.state, self._status.error):
                log.warning("graph %r is %s: %s", self.definition.name, state, error)
            self.position = replace(self.position, following=False)
            self._caught_up = False
            self.interruptions += 1
            self.update(state=state, error=error)

    def start_rebuild(self, reason: RebuildReason, why: str, generation: int | None = None) -> None:
        """Give up the replica, unless the one of `generation` is gone already."""
        with self._changed:
            position = self.position
            if generation in (None, position.generation):
                self.position = Position(position.generation + 1, next(_VERSIONS))
                self.report_rebuild(reason, why)

    def report_rebuild(self, reason: RebuildReason, why: str) -> None:
        with self._changed:
            rebuilds = self._status.rebuilds
            self.update(rebuilds={**rebuilds, reason: rebuilds.get(reason, 0) + 1})
            self.interrupt(State.REBUILDING, why)

    def stop(self) -> None:
        self.stopping.set()
        self.interrupt(State.STOPPED, None)

    def pause(self, seconds: float, until: Callable[[], object] = lambda: False) -> None:
        """For the graph's own threads: ends early if it stops."""
        with self._changed:
            self._changed.wait_for(lambda: self.stopping.is_set() or until(), seconds)

    def wait(self, until: Callable[[], object], deadline: Deadline) -> None:
        """For callers: raises if the wait is in vain."""
        name = self.definition.name
        with self._changed:
            while True:
                state, error = self._status.state, self._status.error
                if state is State.FAILED:
                    raise UnavailableError(f"graph {name!r} has failed: {error}")
                if state is State.STOPPED:
                    raise UnavailableError(f"graph {name!r} was dropped, redefined or stopped.")
                if until():
                    return
                doing = "catching up" if state is State.READY else state
                deadline.check(f"while graph {name!r} was {doing}")
                self._changed.wait(CHECK_SECONDS)

    def await_answer(self, version: int, deadline: Deadline) -> Answer:
        """A usable answer of at least this version."""
        with self._changed:
            self.waiting += 1
            self._changed.notify_all()
            try:
                while (answer := self.usable_answer()) is None or answer.version < version:
                    self.wait(lambda: self.usable_answer() not in (None, answer), deadline)
                return answer
            finally:
                self.waiting -= 1

    def _is_current(self) -> bool:
        answer = self.answer
        return self._caught_up and answer is not None and answer.version == self.position.version

    def _settle(self) -> None:
        if self._is_current():
            self._current_at = time.time()
        answered = self.answer is not None and self.answer.version >= self._ready_from
        waiting = self._status.state not in (State.READY, State.STOPPED)
        if self.position.following and answered and waiting:
            log.info("graph %r is current", self.definition.name)
            self.update(state=State.READY, error=None)
        self._changed.notify_all()
