"""The thread that turns the replica into answers. It holds the replica only to copy it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from livecut.service.answer import Answer
from livecut.service.context import Context, explain, log
from livecut.service.deadline import Backoff
from livecut.service.follower import Follower
from livecut.service.status import RebuildReason, State
from livecut.service.tracker import Tracker
from livecut_core import analysis
from livecut_core.errors import DecodeError, StreamError

_LONGEST_REST_SECONDS = 0.2


class Decoder:
    def __init__(self, context: Context, tracker: Tracker, follower: Follower) -> None:
        self._context = context
        self._tracker = tracker
        self._follower = follower
        self._waiting: list[None] = []
        self._failures = Backoff(longest=60.0, first=1.0)
        self._skipped = 0

    def run(self) -> None:
        tracker = self._tracker
        while not tracker.stopping.is_set():
            tracker.pause(60.0, self._is_due)
            generation = tracker.position.generation
            try:
                answer = self._decode()
            except Exception as error:
                tracker.pause(self._recover(error, generation))
                continue
            if answer is not None and generation == tracker.position.generation:
                self._announce(answer)
                # Under steady writes, leave some of the processor to others.
                rest = min(answer.decode_seconds, _LONGEST_REST_SECONDS)
                tracker.pause(rest, lambda: self._waiting)

    @contextmanager
    def hurried(self) -> Iterator[None]:
        """Someone is waiting for an answer, so do not rest."""
        self._waiting.append(None)
        self._tracker.update()
        try:
            yield
        finally:
            self._waiting.pop()

    def _is_due(self) -> bool:
        position, answer = self._tracker.position, self._tracker.answer
        return position.following and (answer is None or answer.version != position.version)

    def _decode(self) -> Answer | None:
        began, follower = time.monotonic(), self._follower
        with follower.lock:
            replica, position = follower.replica, self._tracker.position
            if replica is None or not self._is_due():
                return None
            snapshot, numbering = replica.sketch.snapshot(), replica.numbering
            count, skipped, warnings = (
                replica.relationship_count,
                replica.skipped,
                follower.warnings,
            )
        return Answer(
            name=self._tracker.definition.name,
            version=position.version,
            snapshot=snapshot,
            numbering=numbering,
            min_cut=analysis.min_cut(snapshot) if len(snapshot.nodes) > 1 else None,
            component_count=analysis.components(snapshot).count,
            relationship_count=count,
            skipped_relationships=skipped,
            warnings=(*warnings, self._skip_warning(skipped)) if skipped else warnings,
            as_of=position.as_of,
            decode_seconds=time.monotonic() - began,
        )

    def _skip_warning(self, skipped: int) -> str:
        some = "1 relationship is" if skipped == 1 else f"{skipped:,} relationships are"
        return (
            f"{some} left out because the weight {self._tracker.definition.weight!r} is missing, "
            "negative, not a number or out of range. Set it to 0, or to a number from 2^-64 to "
            "below 2^64."
        )

    def _announce(self, answer: Answer) -> None:
        if self._tracker.stopping.is_set():
            return
        if answer.skipped_relationships and not self._skipped:
            log.warning("graph %r: %s", answer.name, answer.warnings[-1])
        self._skipped = answer.skipped_relationships
        self._failures.reset()
        self._tracker.answered(answer)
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
