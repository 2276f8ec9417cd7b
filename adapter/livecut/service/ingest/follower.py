"""The thread that keeps a replica equal to the database. It never waits for a decode or a write."""

import time
from threading import Lock

import numpy as np

from livecut.db.errors import DatabaseError, TransientError
from livecut.service.ingest.doubts import Doubt, Doubts
from livecut.service.ingest.loader import load
from livecut.service.ingest.replica import Replica
from livecut.service.recovery.keeper import Keeper
from livecut.service.runtime.context import Context, explain, log
from livecut.service.runtime.deadline import Backoff, Deadline, DeadlineError
from livecut.service.runtime.tracker import Position, Tracker
from livecut.service.values.status import RebuildReason, State
from livecut.sources.catalog import unknown_names
from livecut.sources.choose import open_source
from livecut.sources.contract import Cursor, Delta, HistoryGoneError, Selection, Size, Source
from livecut_core.errors import MemoryLimitError, StreamError

POLL_SECONDS = 0.5
_REFUSED_SECONDS = 300.0
_NODES_A_CHANGE = 256
_CALM_SECONDS = 60.0
"""Rebuilds that come closer together than this are spaced out."""


class Follower:
    def __init__(self, context: Context, tracker: Tracker, selection: Selection) -> None:
        self.keeper = Keeper(context, tracker, selection)
        self.doubts = Doubts()
        self.lock = Lock()
        """While it is held, `replica` stays at the tracker's position."""
        self.replica: Replica | None = None
        self.source: Source | None = None
        self.seed = tracker.definition.seed
        self.warnings: tuple[str, ...] = ()
        self._context = context
        self._tracker = tracker
        self._selection = selection
        self._generation = 0
        self._connected = False
        self._names_checked = False
        self._retries = Backoff(longest=5.0)
        self._failures = Backoff(longest=60.0, first=1.0)
        self._rebuilds = Backoff(longest=30.0, first=0.01)
        self._rebuilt_at = 0.0
        self._unmeasured = 0

    def run(self) -> None:
        tracker = self._tracker
        while not tracker.stopping.is_set():
            try:
                self._step()
            except Exception as error:
                pause = self._recover(error)
                tracker.pause(pause, self.is_outdated)

    def is_outdated(self) -> bool:
        """Whether a rebuild has been called for and not begun."""
        return self._generation != self._tracker.position.generation

    def copy(self) -> tuple[Replica, Position] | None:
        with self.lock:
            position = self._tracker.position
            if self.replica is None or self.is_outdated():
                return None
            return self.replica.copy(), position

    def catch_up(self, deadline: Deadline, mark: Cursor | None = None) -> Position:
        """Wait until the replica holds every commit up to `mark`, or else up to now."""
        tracker = self._tracker
        marked = tracker.position.generation
        tried: Position | None = None

        def has_moved() -> bool:
            return tracker.position.following and tracker.position != tried

        while True:
            tracker.wait(has_moved, deadline)
            tried = position = tracker.position
            if not position.following or self.source is None:
                continue
            try:
                if mark is None or marked != position.generation:
                    marked, mark = position.generation, self.source.now()
                if self.source.reached(position.cursor, mark):
                    return position
            except (TransientError, HistoryGoneError):
                pass  # The follower meets the same fault, and deals with it.
            deadline.check(f"while graph {tracker.definition.name!r} was catching up")

    def _step(self) -> None:
        if self.is_outdated():
            self._start_over()
        if not self._connected or self.source is None:
            self.source = self._connect()
        replica = self.replica or self._build(self.source)
        began = time.time()
        wait = POLL_SECONDS if self._tracker.position.following else 0.0
        batch = self.source.read(replica.cursor, replica.members, wait)
        self._apply(replica, batch, began)
        self._retries.reset()
        if self._tracker.position.following:
            self._failures.reset()

    def _connect(self) -> Source:
        context = self._context
        source = open_source(context.database, self._selection, context.options.source)
        self.keeper.database_id = context.database_id()
        self._connected = True
        self._tracker.update(connected=True, source=source.name)
        return source

    def _start_over(self) -> None:
        self._give_up_replica()
        self.keeper.discard()
        self._generation = self._tracker.position.generation
        if time.monotonic() - self._rebuilt_at > _CALM_SECONDS:
            self._rebuilds.reset()
        self._tracker.pause(self._rebuilds.pause())
        self._rebuilt_at = time.monotonic()

    def _give_up_replica(self) -> None:
        with self.lock:
            self.replica = None
        self._context.memory.release(self._tracker.definition.name)
        self._tracker.update(sketch_bytes=0)

    def _build(self, source: Source) -> Replica:
        tracker = self._tracker
        if tracker.status().state in (State.STALE, State.FAILED):
            tracker.interrupt(State.REBUILDING if self._generation else State.LOADING, None)
        wanted = Deadline(cancelled=lambda: tracker.stopping.is_set() or self.is_outdated())
        replica = self.keeper.restore() or load(
            self._context, tracker, source, self._selection, self.seed, wanted.check
        )
        self.seed = replica.sketch.seed
        self._names_checked = False
        self._account(replica, replica.node_count)
        with self.lock:
            self.replica = replica
            self.doubts.add_everything(tracker.position.version + 1)
            tracker.advance(self._generation, replica.cursor, changed=True)
        return replica

    def _apply(self, replica: Replica, batch: Delta, began: float) -> None:
        tracker = self._tracker
        changed = bool(len(batch) or batch.skipped or len(batch.destroyed))
        # An unknown name may be one that these writes bring. But looking for a weight takes a
        # scan, so not while every relationship still comes without it.
        hopeful = changed and (len(batch.inserted) or not replica.skipped)
        recheck = not self._names_checked or (hopeful and self.warnings)
        warnings = self._check_names() if recheck else self.warnings
        with self.lock:
            self.warnings = warnings
            try:
                departed = replica.apply(batch)
            except BaseException:
                self.replica = None
                raise
            nodes = np.concatenate([departed, batch.destroyed])
            self.doubts.add(Doubt(tracker.position.version + 1, nodes, batch.deleted.ids))
            if changed:
                self._count(batch)
            as_of = began if batch.caught_up else None
            tracker.advance(self._generation, batch.cursor, changed, as_of)
        if changed:
            self._account(replica, len(batch))

    def _count(self, batch: Delta) -> None:
        self._tracker.update(last_event_at=batch.committed_at or time.time())
        self._tracker.count(
            transactions=batch.transactions, inserts=len(batch.inserted), deletes=len(batch.deleted)
        )

    def _account(self, replica: Replica, changes: int) -> None:
        size = Size(replica.node_count, replica.relationship_count)
        nbytes = self._tracker.status().sketch_bytes
        # Measuring visits every node, so on a large graph it waits for some changes.
        self._unmeasured += changes
        if self._unmeasured >= size.nodes // _NODES_A_CHANGE:
            self._unmeasured, nbytes = 0, replica.sketch.nbytes
        self._tracker.update(
            node_count=size.nodes,
            relationship_count=size.relationships,
            skipped_relationships=replica.skipped,
            sketch_bytes=nbytes,
        )
        self._context.memory.reserve(self._tracker.definition, size, nbytes)

    def _check_names(self) -> tuple[str, ...]:
        warnings = tuple(unknown_names(self._context.database, self._selection))
        for warning in warnings:
            if warning not in self.warnings:
                log.warning("graph %r: %s", self._tracker.definition.name, warning)
        self._names_checked = True
        return warnings

    def _recover(self, error: Exception) -> float:
        """Report a failure, and return the pause before the next try."""
        tracker = self._tracker
        if isinstance(error, DeadlineError) or tracker.stopping.is_set():
            return 0.0
        if isinstance(error, HistoryGoneError | StreamError):
            gap = isinstance(error, HistoryGoneError)
            reason = RebuildReason.GAP if gap else RebuildReason.DRIFT
            tracker.start_rebuild(reason, str(error), self._generation)
            self._connected = False
            return 0.0
        if isinstance(error, DatabaseError):
            self._connected = False
            tracker.update(connected=False)
        if isinstance(error, TransientError):
            tracker.interrupt(State.STALE, str(error))
            return self._retries.pause()
        tracker.interrupt(State.FAILED, explain(error))
        if not isinstance(error, DatabaseError):
            self._give_up_replica()
        return _REFUSED_SECONDS if isinstance(error, MemoryLimitError) else self._failures.pause()
