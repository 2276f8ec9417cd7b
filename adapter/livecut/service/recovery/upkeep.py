"""The upkeep thread: checkpoints, audits, and surveys of outputs and names, each in its time."""

import math
import time
from collections.abc import Callable, Sequence

from livecut.db.errors import DatabaseError, TransientError
from livecut.service.answer.frozen import Freezer
from livecut.service.ingest.owner import StateOwner
from livecut.service.options import ServiceOptions
from livecut.service.recovery.audit import Auditor
from livecut.service.recovery.saver import Saver
from livecut.service.runtime.context import explain, log
from livecut.service.runtime.deadline import Deadline, DeadlineError
from livecut.service.runtime.tracker import Position, Tracker, UnavailableError
from livecut.writeback.layouts import Output
from livecut_core.live.storage.machine import release_freed_memory

SURVEY_SECONDS = 3.0
"""The least time between two surveys."""
_SURVEY_SHARE = 0.01
"""Of all time, the most that goes into surveys."""
_IDLE_CHECKPOINTS = 20
"""While only the cursor moves, this many checkpoints are left out."""
_AUDIT_RETRY_SECONDS = 60.0


class Upkeep:
    def __init__(
        self,
        options: ServiceOptions,
        tracker: Tracker,
        owner: StateOwner,
        freezer: Freezer,
        saver: Saver,
        auditor: Auditor,
        surveys: Sequence[Callable[[], object]],
        written: Callable[[], frozenset[Output]],
    ) -> None:
        self._options = options
        self._tracker = tracker
        self._owner = owner
        self._freezer = freezer
        self._saver = saver
        self._auditor = auditor
        self._surveys = surveys
        self._written = written
        self._running = Deadline(cancelled=tracker.stopping.is_set)
        self._saved = Position()
        self._tried: tuple[int, frozenset[Output]] | None = None
        self._idle = 0

    def run(self) -> None:
        tracker, options, now = self._tracker, self._options, time.monotonic()
        due = {
            self._save_in_time: now + options.checkpoint_seconds,
            self._audit: now + (options.audit_seconds or math.inf),
            self._survey_in_time: now + SURVEY_SECONDS,
        }
        while True:
            tracker.pause(min(due.values()) - time.monotonic(), self._is_unsaved)
            if tracker.stopping.is_set():
                return
            job = self._save_in_time if self._is_unsaved() else min(due, key=due.__getitem__)
            try:
                pause = job()
            except (DeadlineError, UnavailableError):
                pause = SURVEY_SECONDS
            except Exception as error:
                log.warning("graph %r: %s", tracker.definition.name, explain(error))
                pause = _AUDIT_RETRY_SECONDS
            due[job] = time.monotonic() + pause

    def save(self, deadline: Deadline) -> None:
        """Write a checkpoint, unless the last one holds all there is."""
        now, saved = self._tracker.position, self._saved
        if self._saver.path is None or (now.version, now.cursor) == (saved.version, saved.cursor):
            return
        self._freezer.tidy(needs_room=True)
        copy = self._owner.copy(deadline, lambda live, copy: copy)
        if copy is not None and self._saver.save(copy, self._written()):
            self._saved = copy.position
        del copy
        release_freed_memory()

    def _stage(self) -> tuple[int, frozenset[Output]]:
        return self._tracker.position.generation, self._written()

    def _is_unsaved(self) -> bool:
        """Whether there is a new replica or a new output, which should not wait for the clock.

        It does wait for the replica's first answer, which its copying would hold up.
        """
        tracker = self._tracker
        is_new = tracker.position.following and self._stage() != self._tried
        return is_new and tracker.usable_answer() is not None

    def _save_in_time(self) -> float:
        self._idle = self._idle + 1 if self._tracker.position.version == self._saved.version else 0
        if self._is_unsaved():
            self._tried, self._saved, self._idle = self._stage(), Position(), 0
        if self._idle % _IDLE_CHECKPOINTS == 0 and self._saver.path is not None:
            with self._freezer.alone():
                self.save(self._running)
        return self._options.checkpoint_seconds

    def _audit(self) -> float:
        interval = self._options.audit_seconds
        if not self._tracker.position.following:
            return min(interval, SURVEY_SECONDS)
        try:
            self._auditor.audit(self._running)
        except DatabaseError as error:
            log.warning("graph %r could not be audited: %s", self._tracker.definition.name, error)
            if isinstance(error, TransientError):
                return min(interval, _AUDIT_RETRY_SECONDS)
        return interval

    def _survey_in_time(self) -> float:
        began = time.monotonic()
        if self._tracker.usable_answer() is not None:
            try:
                for survey in self._surveys:
                    survey()
            except DatabaseError as error:
                log.debug("graph %r: %s", self._tracker.definition.name, error)
        return max(SURVEY_SECONDS, (time.monotonic() - began) / _SURVEY_SHARE)
