"""The thread that stores a graph's state and its newest answer. Answers in between are skipped."""

import time
from datetime import UTC, datetime
from typing import Any

import numpy as np

from livecut.db.errors import DatabaseError, UnreachableError
from livecut.service.ingest.follower import Follower
from livecut.service.publish.rows import figures, wanted_rows
from livecut.service.runtime.context import Context, explain, log
from livecut.service.runtime.deadline import Backoff, Deadline, DeadlineError
from livecut.service.runtime.tracker import Tracker, UnavailableError
from livecut.service.values.answer import Answer
from livecut.service.values.status import State
from livecut.sources.contract import Selection
from livecut.writeback import summary
from livecut.writeback.difference import Difference, Rows
from livecut.writeback.fence import Fence, FencedError, Run
from livecut.writeback.layouts import Kind, Output
from livecut.writeback.mirror import Mirror

_REST_SECONDS = 0.1
_TICK_SECONDS = 1.0


class Publisher:
    def __init__(
        self,
        context: Context,
        tracker: Tracker,
        follower: Follower,
        selection: Selection,
        token: str,
    ) -> None:
        self.outputs: set[Output] = set()
        """What this graph is known to have written."""
        self.database_id = ""
        self._tracker = tracker
        self._follower = follower
        self._selection = selection
        self._stale_seconds = context.options.stale_seconds
        self._running = Deadline(cancelled=tracker.stopping.is_set)
        self._fence = Fence(
            context.database, tracker.definition.name, token, self._running.check, tracker.is_busy
        )
        self._mirrors: dict[Output, Mirror] | None = None
        self._published: Answer | None = None
        self._state: tuple[State, str | None, int] | None = None
        self._first_figures: dict[str, Any] | None = None
        self._repeat_at: float | None = None
        self._failures = Backoff(longest=15.0)

    def run(self) -> None:
        tracker = self._tracker
        while not tracker.stopping.is_set():
            tracker.pause(_TICK_SECONDS, lambda: self._due() or self._now() != self._state)
            try:
                if answer := self._due():
                    self._publish(answer)
                    tracker.pause(_REST_SECONDS)
                elif (state := self._now()) != self._state:
                    self._store_state(state)
            except (DeadlineError, UnavailableError, FencedError):
                # The graph is ending, or the service will see that it must.
                self._forget()
                tracker.pause(_TICK_SECONDS)
            except Exception as error:
                self._recover(error)
                self._back_off()

    def recheck(self) -> None:
        """Read what is stored, and mend whatever someone else has changed."""
        self._follower.doubts.add_everything(0)
        self._repeat_at = 0.0
        self._tracker.update()

    def _due(self) -> Answer | None:
        answer = self._tracker.usable_answer()
        settled = (
            answer is self._published
            and set(self._mirrors or ()) == set(self._tracker.definition.outputs)
            and (self._repeat_at is None or time.monotonic() < self._repeat_at)
        )
        return None if settled else answer

    def _now(self) -> tuple[State, str | None, int]:
        interruptions, status = self._tracker.interruptions, self._tracker.status()
        return status.state, status.error, interruptions

    def _store_state(self, state: tuple[State, str | None, int]) -> None:
        # `ready` may have come with an answer that is not stored yet.
        if state[0] is not State.READY or not self._due():
            properties = {"state": state[0].value, "error": state[1]}
            summary.set_properties(self._fence.run, self._fence.name, properties)
            self._state = state

    def _publish(self, answer: Answer) -> None:
        self._repeat_at = None
        mirrors = self._prepare()
        doubt = self._follower.doubts.take(answer.version)
        for mirror in mirrors:
            if doubt is None:
                mirror.forget()
            else:
                mirror.doubt(doubt.nodes, doubt.relationships)
        plans = [(m, m.plan(*wanted_rows(answer, m.output.kind))) for m in mirrors]
        size = sum(len(plan) for _, plan in plans)
        written = self._write(answer, plans, size)
        self._published, self._first_figures = answer, {}
        self._failures.reset()
        self._tracker.count(writes=size)
        self._tracker.update(write_error=None)
        for (mirror, plan), rows in zip(plans, written, strict=True):
            mirror.stored = Rows.joined(plan.keep, rows)
            self._follow_up(mirror, plan, rows)

    def _write(
        self, answer: Answer, plans: list[tuple[Mirror, Difference]], size: int
    ) -> list[Rows]:
        fence, result = self._fence, _result(answer)
        # After a restart with no changes, and after an audit, the result is there already.
        unchanged = answer is self._published or figures(answer) == self._first_figures

        def write_all(run: Run) -> tuple[list[Rows], tuple[State, str | None, int]]:
            written = [mirror.apply(run, plan) for mirror, plan in plans]
            state = self._state_of(answer)
            properties = {"state": state[0].value, "error": state[1]}
            if size or not unchanged:
                summary.store_result(run, fence.name, result | properties)
            elif state != self._state:
                summary.set_properties(run, fence.name, properties)
            return written, state

        if size <= fence.batch_size:
            written, self._state = fence.transact(write_all)
        else:
            self._mark_writing(result)
            written, self._state = write_all(fence.run)
        return written

    def _mark_writing(self, result: dict[str, Any]) -> None:
        self._state = None
        properties = {**result, "state": State.WRITING.value, "error": None}
        summary.set_properties(self._fence.run, self._fence.name, properties)

    def _state_of(self, answer: Answer) -> tuple[State, str | None, int]:
        """The state to store with `answer`, which may have aged while it was being written."""
        state, error, interruptions = self._now()
        superseded = answer.version != self._tracker.position.version
        if state is State.READY and superseded and time.time() - answer.as_of > self._stale_seconds:
            return State.STALE, self._tracker.too_late(), interruptions
        return state, error, interruptions

    def _follow_up(self, mirror: Mirror, plan: Difference, written: Rows) -> None:
        """Batches are net effects, so a change that is undone at once brings no new answer."""
        if len(written) < len(plan.update) + len(plan.create):
            self._repeat_at = time.monotonic() + _TICK_SECONDS
        if mirror.output.kind is Kind.RELATIONSHIP_PROPERTY and len(written):
            # We may have picked a relationship that comes and goes within one batch. Any that
            # is still there once the follower has passed it will be reported when it goes.
            self._follower.catch_up(self._running)
            if len(lost := mirror.missing(written[~np.isin(written.handles, plan.update.handles)])):
                mirror.doubt(lost[:0], lost)
                self._repeat_at = 0.0

    def _prepare(self) -> list[Mirror]:
        """Make the outputs in the database those of the definition."""
        wanted, fence = self._tracker.definition.outputs, self._fence
        if self._mirrors is not None and set(self._mirrors) == set(wanted):
            return list(self._mirrors.values())
        stored = summary.read_summary(fence.database.run, fence.name)
        if self._first_figures is None and "updatedAt" in stored.properties:
            keys = figures(answer).keys() if (answer := self._tracker.answer) else ()
            self._first_figures = {key: stored.properties.get(key) for key in keys}
        if stored.properties.get("writer") != fence.token:
            raise FencedError(f"graph {fence.name!r} has another writer now.")
        self.outputs, self.database_id = stored.outputs(), self._follower.keeper.database_id
        kept = stored.outputs(summary.KEPT)
        for output in kept.difference(wanted):
            self._mark_writing({})
            Mirror(fence, output, self._selection).clear()
        mirrors = {output: Mirror(fence, output, self._selection) for output in wanted}
        for output in set(wanted) - stored.outputs():
            mirrors[output].check_free()
        if kept != set(wanted):
            summary.record_outputs(fence.run, fence.name, summary.KEPT, wanted)
        self.outputs = stored.outputs(summary.ONCE).union(wanted)
        self._mirrors = mirrors
        return list(mirrors.values())

    def _back_off(self) -> None:
        """Ends as soon as a lost database is back, where a stored `ready` may be out of date."""
        tracker = self._tracker
        away = not tracker.status().connected
        tracker.pause(self._failures.pause(), lambda: away and tracker.status().connected)

    def _forget(self) -> None:
        self._mirrors = self._published = self._state = None

    def _recover(self, error: Exception) -> None:
        self._forget()
        if self._tracker.stopping.is_set():
            return
        message = f"cannot store the result: {explain(error)}"
        if (
            not isinstance(error, UnreachableError)
            and message != self._tracker.status().write_error
        ):
            log.warning("graph %r: %s", self._fence.name, message)
        self._tracker.update(write_error=message)
        state = State.STALE if isinstance(error, DatabaseError) else State.FAILED
        try:
            properties = {"state": state.value, "error": message}
            summary.set_properties(self._fence.run, self._fence.name, properties)
        except (DatabaseError, DeadlineError, FencedError):
            pass  # If the database is away, the lease runs out and tells readers so.


def _result(answer: Answer) -> dict[str, Any]:
    return {**figures(answer), "asOf": datetime.fromtimestamp(answer.as_of, UTC)}
