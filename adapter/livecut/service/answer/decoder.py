"""The threads that turn the replica into answers. They hold the replica only to copy it.

After a few changes the minimum cut can often be carried forward, in a small part of the time of a
decode. Such an answer is given out at once if the cut has changed or someone is waiting.
Otherwise a second thread decodes it first, so that further questions on it are cheap.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from threading import RLock

from livecut.service.ingest.follower import Follower
from livecut.service.runtime.context import Context, explain, log
from livecut.service.runtime.deadline import Backoff
from livecut.service.runtime.tracker import Tracker
from livecut.service.values.answer import Answer
from livecut.service.values.status import RebuildReason, State
from livecut_core import analysis
from livecut_core.errors import DecodeError, StreamError
from livecut_core.live.update.changes import ChangeLog
from livecut_core.recheck import CutFollower
from livecut_core.results import Cut

_LONGEST_REST_SECONDS = 0.2


class Decoder:
    def __init__(self, context: Context, tracker: Tracker, follower: Follower) -> None:
        self._context = context
        self._tracker = tracker
        self._follower = follower
        self._waiting: list[None] = []
        self._failures = Backoff(longest=60.0, first=1.0)
        self._skipped = 0
        self._cuts = CutFollower()
        self._carried: tuple[Answer, int] | None = None
        """The latest answer that is still to be decoded, and its generation."""
        self._lock = RLock()

    def run(self) -> None:
        tracker = self._tracker
        while not tracker.stopping.is_set():
            tracker.pause(60.0, self._is_due)
            began, generation = time.monotonic(), tracker.position.generation
            try:
                self._answer(generation)
            except Exception as error:
                tracker.pause(self._recover(error, generation))
            else:
                self._rest(began, lambda: self._waiting)

    def finish_carried(self) -> None:
        """A sketch that will not decode is found out here too, and that leads to a rebuild."""
        tracker = self._tracker
        while not tracker.stopping.is_set():
            tracker.pause(60.0, lambda: self._carried)
            if (carried := self._carried) is None:
                continue
            began, (answer, generation) = time.monotonic(), carried
            try:
                answer.snapshot.estimate()
                self._announce(answer, generation)
            except Exception as error:
                tracker.pause(self._recover(error, generation))
            with self._lock:
                if self._carried is carried:
                    self._carried = None
            del answer, carried
            tracker.update()
            self._rest(began, lambda: False)

    @contextmanager
    def hurried(self) -> Iterator[None]:
        """Someone is waiting for an answer, so do not rest."""
        self._waiting.append(None)
        try:
            self._tracker.update()
            if (carried := self._carried) is not None:
                self._announce(*carried)
            yield
        finally:
            self._waiting.pop()

    def _rest(self, began: float, until: Callable[[], object]) -> None:
        """Under steady writes, leave some of the processor to others."""
        self._tracker.pause(min(time.monotonic() - began, _LONGEST_REST_SECONDS), until)

    def _is_due(self) -> bool:
        position, carried = self._tracker.position, self._carried
        answer = carried[0] if carried else self._tracker.answer
        return position.following and (answer is None or answer.version != position.version)

    def _answer(self, generation: int) -> None:
        began = time.monotonic()
        if (copied := self._copy()) is None:
            return
        answer, changes = copied
        snapshot, before = answer.snapshot, self._tracker.answer
        cut = self._cuts.carried(snapshot, changes)
        with self._lock:
            self._carried = None
            if cut is not None and cut.value > 0:
                answer = _solved(answer, cut, 1, began)
                self._carried = answer, generation
                known = before and before.min_cut and before.min_cut.value == cut.value
                if self._waiting or not known:
                    self._announce(answer, generation)
                self._tracker.update()
                return
        cut = analysis.min_cut(snapshot) if len(snapshot.nodes) > 1 else None
        self._announce(_solved(answer, cut, analysis.components(snapshot).count, began), generation)
        if cut is not None:
            self._cuts.start_from(cut, snapshot)

    def _copy(self) -> tuple[Answer, ChangeLog | None] | None:
        """An answer that lacks its cut, and the changes since the one before."""
        follower = self._follower
        with follower.lock:
            replica, position = follower.replica, self._tracker.position
            if replica is None or not self._is_due():
                return None
            snapshot, changes = replica.sketch.next_snapshot()
            skipped, warnings = replica.skipped, follower.warnings
            answer = Answer(
                name=self._tracker.definition.name,
                version=position.version,
                snapshot=snapshot,
                numbering=replica.numbering,
                min_cut=None,
                component_count=0,
                relationship_count=replica.relationship_count,
                skipped_relationships=skipped,
                warnings=(*warnings, self._skip_warning(skipped)) if skipped else warnings,
                as_of=position.as_of,
                decode_seconds=0.0,
            )
        return answer, changes

    def _skip_warning(self, skipped: int) -> str:
        some = "1 relationship is" if skipped == 1 else f"{skipped:,} relationships are"
        return (
            f"{some} left out because the weight {self._tracker.definition.weight!r} is missing, "
            "negative, not a number or out of range. Set it to 0, or to a number from 2^-64 to "
            "below 2^64."
        )

    def _announce(self, answer: Answer, generation: int) -> None:
        """Each answer once and in order, whichever thread has it."""
        tracker = self._tracker
        with self._lock:
            if tracker.stopping.is_set() or generation != tracker.position.generation:
                return
            if tracker.answer is not None and tracker.answer.version >= answer.version:
                return
            if answer.skipped_relationships and not self._skipped:
                log.warning("graph %r: %s", answer.name, answer.warnings[-1])
            self._skipped = answer.skipped_relationships
            self._failures.reset()
            tracker.answered(answer)
            for hook in self._context.answer_hooks:
                try:
                    hook(answer)
                except Exception:
                    log.exception("graph %r: a listener for answers failed", answer.name)

    def _recover(self, error: Exception, generation: int) -> float:
        tracker = self._tracker
        if isinstance(error, DecodeError):
            self._follower.seed = (self._follower.seed + 1) % 2**63
            why = (
                f"the sketch would not decode, so it is made again with seed {self._follower.seed}."
            )
            tracker.start_rebuild(RebuildReason.DECODE, why, generation)
        elif isinstance(error, StreamError):
            why = f"the sketch is no graph, so changes were missed: {error}"
            tracker.start_rebuild(RebuildReason.DRIFT, why, generation)
        else:
            tracker.interrupt(State.FAILED, explain(error))
            return self._failures.pause()
        return 0.0


def _solved(answer: Answer, cut: Cut | None, component_count: int, began: float) -> Answer:
    seconds = time.monotonic() - began
    return replace(answer, min_cut=cut, component_count=component_count, decode_seconds=seconds)
