"""One followed graph: its threads, and what can be asked of it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock, Thread

from livecut.db.errors import TransientError
from livecut.service.answer.decoder import Decoder
from livecut.service.answer.spool import Spool
from livecut.service.definition import GraphDefinition
from livecut.service.ingest.follower import Follower
from livecut.service.ingest.replica import Replica
from livecut.service.publish.publisher import Publisher
from livecut.service.recovery import audit
from livecut.service.runtime.context import Context, explain, log
from livecut.service.runtime.deadline import NO_DEADLINE, Deadline, DeadlineError
from livecut.service.runtime.tracker import Position, Tracker, UnavailableError
from livecut.service.values.answer import Answer
from livecut.service.values.status import AuditReport, RebuildReason, State, Status
from livecut.sources.contract import Cursor, HistoryGoneError, Scan, Selection
from livecut.writeback.layouts import Output

_IDLE_CHECKPOINTS = 20
"""While only the cursor moves, this many checkpoints are left out."""
_AUDIT_TRIES = 3
_AUDIT_RETRY_SECONDS = 60.0
_JOIN_SECONDS = 10.0


class FollowedGraph:
    def __init__(
        self, context: Context, definition: GraphDefinition, selection: Selection, token: str
    ) -> None:
        self.name = definition.name
        self.selection = selection
        self.token = token
        """The `writer` on the summary node for as long as this object may write."""
        self._context = context
        self._tracker = tracker = Tracker(definition, context.options.stale_seconds)
        self._follower = follower = Follower(context, tracker, selection)
        self._decoder = Decoder(context, tracker, follower)
        self._publisher = Publisher(context, tracker, follower, selection, token)
        self._auditing = Lock()
        self._saved = Position()
        self._threads: list[Thread] = []

    @property
    def definition(self) -> GraphDefinition:
        return self._tracker.definition

    @property
    def answer(self) -> Answer | None:
        """The latest answer. `status` says whether it is current."""
        return self._tracker.answer

    @property
    def outputs(self) -> set[Output]:
        return self._publisher.outputs

    @property
    def database_id(self) -> str:
        """Of the database in which `outputs` were written."""
        return self._publisher.database_id

    def status(self) -> Status:
        return self._tracker.status()

    def current(self, deadline: Deadline = NO_DEADLINE) -> Answer:
        """An answer that holds every commit from before this call. It waits for no write."""
        tracker = self._tracker
        with self._decoder.hurried():
            version = self._follower.catch_up(deadline).version
            while (answer := tracker.usable_answer()) is None or answer.version < version:
                tracker.wait(lambda: tracker.usable_answer() not in (None, answer), deadline)
        return answer

    def replica(self, deadline: Deadline = NO_DEADLINE) -> Replica:
        """A private copy that holds every commit from before this call."""
        return self._copy(deadline)[0]

    @contextmanager
    def spool(self, deadline: Deadline = NO_DEADLINE) -> Iterator[Spool]:
        """The graph, read from the database as it is at one moment."""
        with self._scan(deadline) as snapshot:
            yield Spool(snapshot, deadline)

    def rebuild(self, reason: RebuildReason = RebuildReason.REQUEST, why: str = "") -> None:
        """Give up the sketch and read the graph again. `current` waits for the outcome."""
        self._tracker.start_rebuild(reason, why or "a rebuild was asked for.")

    def audit(self, deadline: Deadline = NO_DEADLINE) -> AuditReport:
        """Compare the sketch with the database, rebuild on drift, and mend what is stored."""
        with deadline.holding(self._auditing, "while another audit was running"):
            tries = (self._try_audit(deadline) for _ in range(_AUDIT_TRIES))
            if (report := next(filter(None, tries), None)) is None:
                raise TransientError(
                    f"the source lost its history during each of {_AUDIT_TRIES} tries to audit "
                    f"graph {self.name!r}. Let it keep more changes, or try at a quieter time."
                )
        self._tracker.update(last_audit=report)
        self._publisher.recheck()
        return report

    def start(self) -> None:
        jobs: dict[str, Callable[[], None]] = {
            "follow": self._follower.run,
            "decode": self._decoder.run,
            "finish": self._decoder.finish_carried,
            "publish": self._publisher.run,
        }
        if self._context.folder is not None:
            jobs["checkpoint"] = self._keep_checkpoints
        if self._context.options.audit_seconds:
            jobs["audit"] = self._keep_auditing
        for job, target in jobs.items():
            self._threads.append(Thread(target=target, name=f"livecut-{job}", daemon=True))
            self._threads[-1].start()

    def redefine(self, definition: GraphDefinition) -> None:
        """Take a definition that differs in nothing that shapes the sketch."""
        self._tracker.definition = definition
        self._tracker.update()

    def distrust(self, why: str) -> None:
        """Count as stale until the follower has heard from the database again."""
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
        if keep_checkpoint and self._context.folder is not None:
            self._checkpoint()
        if not keep_checkpoint or self._follower.is_outdated():
            self._follower.keeper.discard()
        self._context.memory.release(self.name)

    def _copy(self, deadline: Deadline, mark: Cursor | None = None) -> tuple[Replica, Position]:
        while True:
            reached = self._follower.catch_up(deadline, mark)
            copy = self._follower.copy()
            if copy is not None and copy[1].generation == reached.generation:
                return copy
            mark = None

    def _scan(self, deadline: Deadline) -> Scan:
        follower = self._follower
        follower.catch_up(deadline)
        assert follower.source is not None
        return follower.source.snapshot(
            lambda count: deadline.check("while the graph was being read"),
            self._context.options.state_dir,
        )

    def _try_audit(self, deadline: Deadline) -> AuditReport | None:
        """None if a gap or a rebuild got in the way."""
        began, generation = time.time(), self._tracker.position.generation
        try:
            with self._scan(deadline) as snapshot:
                replica, position = self._copy(deadline, snapshot.cursor)
                if position.generation != generation:
                    return None
                labelled = bool(self.selection.labels)
                report = audit.compare(
                    replica, snapshot, labelled, began, lambda _: deadline.check("during an audit")
                )
        except HistoryGoneError:
            return None
        if report.matches:
            log.info("graph %r passed an audit in %.1f s", self.name, report.seconds)
        else:
            why = f"an audit found that the sketch had drifted, at {report.drifted_nodes:,} nodes."
            self._tracker.start_rebuild(RebuildReason.DRIFT, why, generation)
        return report

    def _keep_auditing(self) -> None:
        tracker, interval = self._tracker, self._context.options.audit_seconds
        pause = interval
        while not tracker.stopping.wait(pause):
            pause = interval
            try:
                self.audit(Deadline(cancelled=tracker.stopping.is_set))
            except (DeadlineError, UnavailableError):
                pass
            except Exception as error:
                log.warning("graph %r could not be audited: %s", self.name, explain(error))
                if isinstance(error, TransientError):
                    pause = min(interval, _AUDIT_RETRY_SECONDS)

    def _keep_checkpoints(self) -> None:
        tracker, interval = self._tracker, self._context.options.checkpoint_seconds
        tried, idle = None, 0

        def stage() -> tuple[int, set[Output]]:
            return tracker.position.generation, self.outputs

        def is_new() -> bool:
            return tracker.position.following and stage() != tried

        while True:
            tracker.pause(interval, is_new)
            if tracker.stopping.is_set():
                return
            idle = idle + 1 if tracker.position.version == self._saved.version else 0
            if is_new():
                tried, self._saved, idle = stage(), Position(), 0
            if idle % _IDLE_CHECKPOINTS == 0:
                self._checkpoint()

    def _checkpoint(self) -> None:
        now, saved = self._tracker.position, self._saved
        if (now.version, now.cursor) != (saved.version, saved.cursor):
            copy = self._follower.copy()
            if copy and self._follower.keeper.save(copy[0], copy[1].generation, self.outputs):
                self._saved = copy[1]
