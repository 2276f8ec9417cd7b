"""One followed graph: the wiring of its stages, its five threads, and what can be asked of it."""

import time
from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from threading import Thread
from typing import TypeVar

from livecut.service.answer.answerer import Answerer
from livecut.service.answer.collector import Collector
from livecut.service.answer.decoder import Decoder, rebuild_for
from livecut.service.answer.frozen import Freezer
from livecut.service.answer.spool import PathSpool, Spool
from livecut.service.definition import GraphDefinition
from livecut.service.ingest.access import Access
from livecut.service.ingest.follower import Follower
from livecut.service.ingest.owner import StateOwner, Step
from livecut.service.ingest.pairs import counts_pairs
from livecut.service.ingest.replica import Replica
from livecut.service.ingest.state import Applied, GraphState
from livecut.service.ingest.warnings import NameCheck
from livecut.service.publish.mender import Mender
from livecut.service.publish.outputs import Outputs
from livecut.service.publish.publisher import Publisher
from livecut.service.recovery.audit import Auditor
from livecut.service.recovery.saver import Saver
from livecut.service.recovery.upkeep import Upkeep
from livecut.service.runtime.context import Context, log
from livecut.service.runtime.deadline import NO_DEADLINE, Deadline
from livecut.service.runtime.tracker import Tracker
from livecut.service.values.answer import Answer
from livecut.service.values.result import Result
from livecut.service.values.status import AuditReport, RebuildReason, State, Status
from livecut.sources.contract import Selection
from livecut.writeback.difference import Rows
from livecut.writeback.fence import Fence
from livecut.writeback.layouts import Kind, Output
from livecut.writeback.touched import Touched
from livecut_core.errors import DecodeError, StreamError

T = TypeVar("T")

_JOIN_SECONDS = _STORE_SECONDS = 10.0


class FollowedGraph:
    def __init__(
        self,
        context: Context,
        definition: GraphDefinition,
        selection: Selection,
        token: str,
        steps: Sequence[Step] = (),
    ) -> None:
        self.name = definition.name
        self.selection = selection
        self.token = token
        """The `writer` on the summary node for as long as this object may write."""
        options = context.options
        self._context = context
        self._tracker = tracker = Tracker(definition, options.stale_seconds)
        running = Deadline(cancelled=tracker.stopping.is_set)

        self._collector = collector = Collector(tracker)
        answerer = Answerer(tracker, context.listeners, collector)
        in_turn: list[Step] = [answerer.step, *(partial(_run_guest, step) for step in steps)]

        self._saver = saver = Saver(context, tracker, selection)
        self._owner = owner = StateOwner(tracker, in_turn, answerer.retire)
        names = NameCheck(context.database, self.name, selection)
        self._follower = follower = Follower(context, tracker, selection, owner, saver, names)
        self._access = Access(tracker, owner, follower, options.state_dir)

        self._freezer = Freezer(tracker, owner)
        decoder = Decoder(tracker, owner, self._freezer, answerer, collector)

        fence = Fence(context.database, self.name, token, running.check, tracker.is_busy)
        self._outputs = outputs = Outputs(fence, selection)
        catch_up = partial(follower.catch_up, running)
        self._publisher = Publisher(tracker, fence, outputs, self._collect, catch_up)

        self._auditor = auditor = Auditor(tracker, self._access, self._survey)
        self._upkeep = Upkeep(
            options,
            tracker,
            owner,
            self._freezer,
            saver,
            auditor,
            (self._survey, names.recheck),
            lambda: outputs.written,
        )
        jobs = {
            "ingest": follower.run,
            "decode": decoder.run,
            "publish": self._publisher.run,
            "mend": Mender(tracker, Touched(context.database, self.name), self._survey).run,
            "upkeep": self._upkeep.run,
        }
        self._threads = [
            Thread(target=run, name=f"livecut-{job}", daemon=True) for job, run in jobs.items()
        ]

    @property
    def definition(self) -> GraphDefinition:
        return self._tracker.definition

    @property
    def answer(self) -> Answer | None:
        """The latest answer. `status` says whether it is current."""
        return self._tracker.answer

    @property
    def outputs(self) -> frozenset[Output]:
        """What this graph is known to have written."""
        return self._outputs.written

    @property
    def database_id(self) -> str:
        """Of the database in which `outputs` were written."""
        return self._publisher.database_id

    def status(self) -> Status:
        return self._tracker.status()

    def current(self, deadline: Deadline = NO_DEADLINE) -> Answer:
        """An answer that holds every commit from before this call.

        It waits for no write, and for a decode only if the minimum cut takes one.
        """
        position, _ = self._follower.catch_up(deadline)
        return self._tracker.await_answer(position.version, deadline)

    def settled_status(self, deadline: Deadline = NO_DEADLINE) -> Status:
        """The status once the current answer is stored: `ready` only if the database says so too.

        If storing takes long, or fails, the state is `writing` and `error` says why.
        """
        self.current(deadline)
        tracker, revision = self._tracker, self._tracker.revision

        def is_stored() -> bool:
            return tracker.stored_revision >= revision

        tracker.pause(
            min(_STORE_SECONDS, deadline.seconds_left / 2),
            lambda: is_stored() or tracker.status().write_error,
        )
        if (status := self.status()).state is State.READY and not is_stored():
            return replace(status, state=State.WRITING, error=status.write_error)
        return status

    def ask(
        self,
        read: Callable[[GraphState], T],
        deadline: Deadline = NO_DEADLINE,
        current: bool = True,
    ) -> T:
        """Run `read` on the live state, on this thread, while ingest waits its turn.

        So `read` must be quick, call no database, return copies, and undo what it changes.
        Unless `current` is false, the state holds every commit from before this call.
        """
        return self._access.ask(read, deadline, current)

    def frozen(self, deadline: Deadline = NO_DEADLINE, current: bool = True) -> GraphState:
        """A copy of the state for long work. Others may share it, so it is only to be read."""
        freeze = partial(self._freezer.freeze, deadline, lambda live, frozen: frozen)
        state: GraphState = self._access.attempt(freeze, deadline, current)
        _ = state.snapshot.nodes  # Settles the copy, before two threads can read it.
        return state

    def copy(self, deadline: Deadline = NO_DEADLINE) -> GraphState:
        """A private copy that holds every commit from before this call. It may be changed."""
        return self._access.copy(deadline)

    def replica(self, deadline: Deadline = NO_DEADLINE) -> Replica:
        return self.copy(deadline).replica

    @contextmanager
    def spool(self, deadline: Deadline = NO_DEADLINE) -> Iterator[Spool]:
        """The graph, read from the database as it is at one moment."""
        with self._access.scan(deadline) as scan:
            if self.definition.through_labels:
                yield PathSpool(scan, deadline, self.definition.max_group_size)
            else:
                yield Spool(scan, deadline, counts_pairs(self.definition))

    def rebuild(self, reason: RebuildReason = RebuildReason.REQUEST, why: str = "") -> None:
        """Give up the sketch and read the graph again. `current` waits for the outcome."""
        self._tracker.start_rebuild(reason, why or "a rebuild was asked for.")

    def would_not_decode(self, error: Exception) -> None:
        """A copy failed in an asker's hands. Rebuild, if a new sketch mends that."""
        rebuild_for(error, self._tracker, self._tracker.position.generation)

    def audit(self, deadline: Deadline = NO_DEADLINE) -> AuditReport:
        """Compare the sketch with the database, rebuild on drift, and mend what is stored."""
        return self._auditor.audit(deadline)

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def redefine(self, definition: GraphDefinition) -> None:
        """Take a definition that differs in nothing that shapes the sketch."""
        self._tracker.redefine(definition)

    def distrust(self, why: str) -> None:
        """Count as stale until ingest has heard from the database again."""
        if self.status().state is State.READY:
            self._tracker.interrupt(State.STALE, why)

    def ask_to_stop(self) -> None:
        self._tracker.stop()

    def stop(self, keep_checkpoint: bool = True) -> None:
        self.ask_to_stop()
        end = time.monotonic() + _JOIN_SECONDS
        for thread in self._threads:
            # One that is still in a long kernel can no longer change anything.
            thread.join(max(0.0, end - time.monotonic()))
        if keep_checkpoint and not self._follower.is_outdated():
            self._upkeep.save(NO_DEADLINE)
        else:
            self._saver.end()
        self._owner.close()
        self._context.memory.release(self.name)

    def _collect(self, kinds: Set[Kind], afresh: Set[Kind]) -> Result | None:
        with self._owner.turn() as state:
            if state is None:
                return None
            try:
                return self._collector.collect(state, kinds, afresh)
            except (DecodeError, StreamError) as error:
                rebuild_for(error, self._tracker, state.generation)
                return None

    def _survey(self, places: Rows | None = None) -> int:
        """The rows to mend, or 0 if users' writes to the graph itself may account for them."""
        tracker, version = self._tracker, self._tracker.position.version
        answered = (answer := tracker.answer) is not None and answer.version == version
        was_stored = answered and tracker.stored_revision == tracker.revision
        if not (count := self._outputs.survey(places)):
            return 0
        tracker.revise()
        position, _ = self._follower.catch_up(Deadline(cancelled=tracker.stopping.is_set))
        if not was_stored or position.version != version:
            return 0
        log.warning("graph %r mends %d stored rows that others changed", self.name, count)
        tracker.count(mended=count)
        return count


def _run_guest(step: Step, state: GraphState, applied: Applied | None) -> None:
    """An extension's step, whose failure is not the graph's."""
    if applied is None or applied.changed:
        try:
            step(state, None if applied and len(applied.unlisted) else applied)
        except Exception:
            log.exception("graph %r: an extension failed on a batch", state.name)
