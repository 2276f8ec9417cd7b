"""The publish thread: it stores a graph's state and newest result. Those between are skipped."""

import time
from collections.abc import Callable, Set
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from livecut.db.errors import DatabaseError, UnreachableError
from livecut.service.publish.outputs import Outputs
from livecut.service.publish.rows import figures
from livecut.service.runtime.context import explain, log
from livecut.service.runtime.deadline import Backoff, DeadlineError
from livecut.service.runtime.tracker import Tracker, UnavailableError
from livecut.service.values.result import Result
from livecut.service.values.status import State
from livecut.writeback import summary
from livecut.writeback.difference import Difference, Rows
from livecut.writeback.fence import Fence, FencedError, Run
from livecut.writeback.layouts import Kind
from livecut.writeback.mirror import Mirror
from livecut_core.live.storage.machine import release_freed_memory

_LONGEST_REST_SECONDS = 0.1
_TICK_SECONDS = 1.0
_LONG_WRITE_SECONDS = 2.0
"""After a write this long, much memory lies free in the heap."""
_QUICK_DECODE_SECONDS = 0.05
"""A decode this quick is awaited, since storing part of the result first would take as long."""

Collect: TypeAlias = Callable[[Set[Kind], Set[Kind]], Result | None]
"""Is given the kinds of output, and those of them for which all rows are needed."""


class _Label(NamedTuple):
    """What the summary node says of its result."""

    state: State
    error: str | None
    interruptions: int

    def properties(self) -> dict[str, Any]:
        return {"state": self.state.value, "error": self.error}


class Publisher:
    def __init__(
        self,
        tracker: Tracker,
        fence: Fence,
        outputs: Outputs,
        collect: Collect,
        catch_up: Callable[[], object],
    ) -> None:
        self.database_id = ""
        """Of the database in which the outputs were written."""
        self._tracker = tracker
        self._fence = fence
        self._outputs = outputs
        self._collect = collect
        self._catch_up = catch_up
        self._claimed_at: int | None = None
        """The tracker's interruptions when the outputs were last claimed."""
        self._revision: int | None = None
        self._incomplete = True
        self._label: _Label | None = None
        self._stored: dict[str, Any] = {}
        """The summary node's properties, as far as they are known."""
        self._version: int | None = None
        """Of the answer that was stored last."""
        self._repeat_at = np.inf
        self._failures = Backoff(longest=15.0)

    def run(self) -> None:
        tracker = self._tracker
        while not tracker.stopping.is_set():
            tracker.pause(_TICK_SECONDS, lambda: self._is_due() or self._is_mislabelled())
            try:
                if self._is_due():
                    began, is_whole = time.monotonic(), self._publish()
                    if time.monotonic() - began > _LONG_WRITE_SECONDS:
                        release_freed_memory()
                    if is_whole and self._is_due():
                        # Under steady writes, leave some of the database's time to others.
                        tracker.pause(min(time.monotonic() - began, _LONGEST_REST_SECONDS))
                elif self._is_mislabelled():
                    label = self._label_now()
                    # `ready` may have come with an answer that is not stored yet.
                    if label.state is not State.READY or not self._is_due():
                        self._set(label.properties())
                        self._label = label
            except (DeadlineError, UnavailableError, FencedError):
                # The graph is ending, or the service will see that it must.
                self._outputs.forget()
                self._revision = self._label = self._claimed_at = None
                tracker.pause(_TICK_SECONDS)
            except Exception as error:
                self._recover(error)

    def _is_due(self) -> bool:
        is_new = self._revision != self._tracker.revision or time.monotonic() >= self._repeat_at
        return is_new and self._tracker.usable_answer() is not None

    def _is_mislabelled(self) -> bool:
        label = self._label_now()
        return label != self._label and not (label.state is State.READY and self._incomplete)

    def _label_now(self) -> _Label:
        interruptions, status = self._tracker.interruptions, self._tracker.status()
        return _Label(status.state, status.error, interruptions)

    def _publish(self) -> bool:
        """Returns whether a whole result was stored."""
        tracker, outputs = self._tracker, self._outputs
        self._repeat_at, revision = np.inf, tracker.revision
        self._claim()
        if (result := self._collect(outputs.kinds, outputs.lacking)) is None:
            tracker.pause(_LONGEST_REST_SECONDS, lambda: tracker.revision != revision)
            return False
        outputs.take(result)
        # A new definition may have come between the claim and the result.
        self._revision = result.revision if outputs.are(tracker.definition.outputs) else None
        self._incomplete = not result.complete
        if not result.complete and not self._is_worth_storing_in_part(result):
            return False
        plans = outputs.plans()
        size = sum(len(plan) for _, plan in plans)
        written = self._write(result, plans, size)
        for (mirror, _), rows in zip(plans, written, strict=True):
            mirror.settle(rows)
        self._failures.reset()
        tracker.count(writes=size)
        tracker.stored(result.revision if result.complete and self._revision else 0)
        for (mirror, plan), rows in zip(plans, written, strict=True):
            self._follow_up(mirror, plan, rows)
        return result.complete

    def _claim(self) -> None:
        tracker, wanted = self._tracker, self._tracker.definition.outputs
        if self._claimed_at != (interruptions := tracker.interruptions) or not self._outputs.are(
            wanted
        ):
            self.database_id = tracker.database_id
            self._stored = dict(self._outputs.claim(wanted, self._mark_writing).properties)
            self._claimed_at = interruptions

    def _is_worth_storing_in_part(self, result: Result) -> bool:
        redundancy = result.outputs.get(Kind.REDUNDANCY)
        if self._has(figures(result)) and not (redundancy and len(redundancy.rows)):
            return False
        tracker = self._tracker
        if result.first:
            return True
        if result.answer.decode_seconds < _QUICK_DECODE_SECONDS:
            tracker.pause(_QUICK_DECODE_SECONDS, lambda: tracker.answer is not result.answer)
        return tracker.answer is result.answer

    def _has(self, properties: dict[str, Any]) -> bool:
        return all(self._stored.get(key) == value for key, value in properties.items())

    def _write(
        self, result: Result, plans: list[tuple[Mirror, Difference]], size: int
    ) -> list[Rows]:
        fence, answer = self._fence, result.answer
        wanted = figures(result)
        # After a restart with no changes, and after a survey, the result is there already.
        is_new = size or not self._has(wanted) or self._version not in (None, answer.version)
        stamp = {"asOf": datetime.fromtimestamp(answer.as_of, UTC)} if result.has_cut else {}

        def write_all(run: Run) -> tuple[list[Rows], _Label]:
            written = [mirror.apply(run, plan) for mirror, plan in plans]
            label = self._label_of(result)
            if is_new:
                summary.store_result(run, fence.name, wanted | stamp | label.properties())
            elif label != self._label:
                summary.set_properties(run, fence.name, label.properties())
            return written, label

        if outcome := fence.persist(lambda: size <= fence.batch_size and fence.transact(write_all)):
            written, self._label = outcome
        else:
            self._mark_writing(wanted | stamp)
            try:
                written, self._label = write_all(fence.run)
            except BaseException:
                self._outputs.forget()
                raise
        self._stored |= wanted
        self._version = answer.version
        return written

    def _label_of(self, result: Result) -> _Label:
        """The label to store with `result`, which may have aged while it was being written."""
        tracker, answer, label = self._tracker, result.answer, self._label_now()
        if label.state is not State.READY:
            return label
        if not result.complete:
            return label._replace(state=State.WRITING)
        superseded = answer.version != tracker.position.version
        if superseded and time.time() - answer.as_of > tracker.stale_seconds:
            self._incomplete = True
            return label._replace(state=State.STALE, error=tracker.too_late())
        return label

    def _mark_writing(self, properties: dict[str, Any] | None = None) -> None:
        self._label = None
        self._set({**(properties or {}), "state": State.WRITING.value, "error": None})

    def _set(self, properties: dict[str, Any]) -> None:
        summary.set_properties(self._fence.run, self._fence.name, properties)

    def _follow_up(self, mirror: Mirror, plan: Difference, written: Rows) -> None:
        """A batch may be a net effect, so a change that is undone at once brings no new answer."""
        if (written.handles < 0).any():
            self._repeat_at = time.monotonic() + _TICK_SECONDS
        if mirror.output.kind is not Kind.RELATIONSHIP_PROPERTY:
            return
        picked = written[(written.handles >= 0) & ~np.isin(written.handles, plan.update.handles)]
        if len(picked):
            # We may have picked a relationship that comes and goes within one batch. Any that
            # is still there once ingest has passed it will be reported when it goes.
            self._catch_up()
            if len(lost := mirror.missing(picked)):
                mirror.mend(lost)
                self._repeat_at = 0.0

    def _recover(self, error: Exception) -> None:
        tracker = self._tracker
        self._revision = self._label = self._claimed_at = None
        if isinstance(error, UnreachableError):
            self._outputs.forget()
        elif not isinstance(error, DatabaseError):
            self._outputs.start_over()
        if tracker.stopping.is_set():
            return
        message = f"cannot store the result: {explain(error)}"
        if not isinstance(error, UnreachableError) and message != tracker.status().write_error:
            log.warning("graph %r: %s", self._fence.name, message)
        tracker.update(write_error=message)
        tracker.wake()
        state = State.STALE if isinstance(error, DatabaseError) else State.FAILED
        # If the database is away, the lease runs out and tells readers so.
        with suppress(DatabaseError, DeadlineError, FencedError):
            self._set({"state": state.value, "error": message})
        # The pause ends when a lost database is back, where a stored `ready` may be out of date.
        away = not tracker.status().connected
        tracker.pause(self._failures.pause(), lambda: away and tracker.status().connected)
