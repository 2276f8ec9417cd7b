"""The decode thread: the fallback for when the cut or the sparsifier cannot be carried forward.

It works on a frozen copy. Ingest goes on meanwhile, and so does every answer that needs no decode.
"""

import time
from dataclasses import dataclass

from livecut.service.answer.answerer import Answerer, draft_of, with_cut
from livecut.service.answer.collector import Collector
from livecut.service.answer.frozen import Freezer
from livecut.service.ingest.owner import StateOwner
from livecut.service.ingest.state import GraphState
from livecut.service.runtime.context import explain
from livecut.service.runtime.deadline import Backoff, Deadline, DeadlineError
from livecut.service.runtime.tracker import Tracker
from livecut.service.values.answer import Answer
from livecut.service.values.status import RebuildReason, State
from livecut_core.errors import DecodeError, StreamError
from livecut_core.kept.connectivity import CutDecode
from livecut_core.live.storage.machine import release_freed_memory
from livecut_core.resample import KeptSparsifier, Refresh
from livecut_core.sketch import GraphSketch

_LONGEST_REST_SECONDS = 0.2
_TIDY_SECONDS = 1.0


@dataclass(frozen=True)
class _Job:
    """What is to be decoded from one moment."""

    sketch: GraphSketch
    """The live one, only to tell whether it still is."""
    answer: Answer
    """A draft if there is a `cut` to find."""
    cut: CutDecode | None
    refresh: tuple[KeptSparsifier, Refresh] | None


class Decoder:
    def __init__(
        self,
        tracker: Tracker,
        owner: StateOwner,
        freezer: Freezer,
        answerer: Answerer,
        collector: Collector,
    ) -> None:
        self._tracker = tracker
        self._owner = owner
        self._freezer = freezer
        self._answerer = answerer
        self._collector = collector
        self._running = Deadline(cancelled=tracker.stopping.is_set)
        self._failures = Backoff(longest=60.0, first=1.0)

    def run(self) -> None:
        tracker = self._tracker
        while not tracker.stopping.is_set():
            tracker.pause(_TIDY_SECONDS, self._is_due)
            if not self._is_due():
                self._freezer.tidy()
                continue
            began, generation = time.monotonic(), tracker.position.generation
            try:
                self._decode(began)
            except DeadlineError:
                return
            except Exception as error:
                tracker.pause(self._recover(error, generation))
            else:
                self._failures.reset()
                if self._is_due():
                    # Under steady writes, leave some of the processor to others.
                    rest = min(time.monotonic() - began, _LONGEST_REST_SECONDS)
                    tracker.pause(rest, lambda: tracker.waiting)

    def _is_due(self) -> bool:
        needed = self._answerer.needs_decode or self._collector.needs_decode
        return needed and self._tracker.position.following

    def _decode(self, began: float) -> None:
        if (job := self._freezer.freeze(self._running, self._begin)) is None:
            self._tracker.pause(_LONGEST_REST_SECONDS, lambda: not self._is_due())
            return
        self._tracker.count(decodes=1)
        refresh = job.refresh
        try:
            answer = job.answer if job.cut is None else self._find_cut(job, job.cut, began)
            del job  # It holds the copy, which the refresh is about to free.
            if refresh is not None:
                self._refresh(*refresh, answer)
        except BaseException:
            if refresh is not None:
                with self._owner.turn():
                    refresh[0].cancel_refresh()
            raise

    def _begin(self, live: GraphState, frozen: GraphState) -> _Job | None:
        latest, sparsifier = self._tracker.answer, self._collector.sparsifier
        if not self._is_due():
            return None
        refresh = None
        if self._collector.needs_decode and sparsifier is not None:
            refresh = sparsifier, sparsifier.begin_refresh(frozen.snapshot)
        if latest is not None and latest.version == live.version:
            return _Job(live.sketch, latest, None, refresh)
        return _Job(live.sketch, draft_of(live), live.kept.start_decode(frozen.snapshot), refresh)

    def _find_cut(self, job: _Job, decode: CutDecode, began: float) -> Answer:
        answer = with_cut(job.answer, decode.run(), began)
        with self._owner.turn() as state:
            if state is not None and state.sketch is job.sketch:
                state.kept.adopt(decode)
                self._answerer.announce(answer)
                self._answerer.carry(state)
        return answer

    def _refresh(self, sparsifier: KeptSparsifier, refresh: Refresh, answer: Answer) -> None:
        # So that the copy is freed as soon as it has been read.
        self._freezer.set_aside()
        with self._freezer.alone():
            refresh.run()
            release_freed_memory()
        with self._owner.turn() as state:
            if state is not None and sparsifier is self._collector.sparsifier:
                sparsifier.finish_refresh(refresh)
                self._collector.refreshed(answer)

    def _recover(self, error: Exception, generation: int) -> float:
        if not rebuild_for(error, self._tracker, generation):
            self._tracker.interrupt(State.FAILED, explain(error))
            return self._failures.pause()
        return 0.0


def rebuild_for(error: Exception, tracker: Tracker, generation: int) -> bool:
    """Start a rebuild, if the error is one that a new sketch mends."""
    if isinstance(error, DecodeError):
        why = "the sketch would not decode, so it is made again with the next seed."
        tracker.start_rebuild(RebuildReason.DECODE, why, generation)
    elif isinstance(error, StreamError):
        why = f"the sketch is no graph, so changes were missed: {error}"
        tracker.start_rebuild(RebuildReason.DRIFT, why, generation)
    return isinstance(error, DecodeError | StreamError)
