"""The ingest thread: it reads the source, and has the owner apply each commit.

It never waits for a decode or a write.
"""

import time
from collections.abc import Iterator
from typing import Protocol

from livecut.db.errors import DatabaseError, TransientError
from livecut.service.ingest.loader import load
from livecut.service.ingest.owner import StateOwner
from livecut.service.ingest.replica import Replica
from livecut.service.ingest.state import Start
from livecut.service.ingest.warnings import Findings, NameCheck, OverwriteCheck
from livecut.service.runtime.context import Context, explain
from livecut.service.runtime.deadline import Backoff, Deadline, DeadlineError
from livecut.service.runtime.tracker import Position, Tracker
from livecut.service.values.status import RebuildReason, State
from livecut.sources.choose import open_source
from livecut.sources.contract import Cursor, Delta, HistoryGoneError, Selection, Source
from livecut_core.errors import MemoryLimitError, StreamError
from livecut_core.live.storage.machine import release_freed_memory

POLL_SECONDS = 0.5
"""The longest wait for a commit. One that comes ends it at once."""
_REFUSED_SECONDS = 300.0
_CALM_SECONDS = 60.0
"""Rebuilds that come closer together than this are spaced out."""


class SavedReplica(Protocol):
    def restore(self) -> Replica | None: ...

    def discard(self) -> None: ...


class Follower:
    def __init__(
        self,
        context: Context,
        tracker: Tracker,
        selection: Selection,
        owner: StateOwner,
        saved: SavedReplica,
        names: NameCheck,
    ) -> None:
        self._context = context
        self._tracker = tracker
        self._selection = selection
        self._owner = owner
        self._saved = saved
        self._names = names
        self._overwrites = OverwriteCheck(context.database, selection)
        self._replica: Replica | None = None
        self._source: Source | None = None
        self._seed = tracker.definition.seed
        self._collisions = 0
        self._generation = 0
        self._connected = False
        self._retries = Backoff(longest=5.0)
        self._failures = Backoff(longest=60.0, first=1.0)
        self._rebuilds = Backoff(longest=30.0, first=0.01)
        self._rebuilt_at = 0.0

    def run(self) -> None:
        tracker = self._tracker
        while not tracker.stopping.is_set():
            try:
                self._step()
            except Exception as error:
                tracker.pause(self._recover(error), self.is_outdated)
        if self._source is not None:
            self._source.close()

    def is_outdated(self) -> bool:
        """Whether a rebuild has been called for and not begun."""
        return self._generation != self._tracker.position.generation

    def catch_up(self, deadline: Deadline, mark: Cursor | None = None) -> tuple[Position, Source]:
        """Wait until the replica holds every commit up to `mark`, or else up to now."""
        tracker = self._tracker
        marked = tracker.position.generation
        tried: Position | None = None

        def has_moved() -> bool:
            return tracker.position.following and tracker.position != tried

        while True:
            tracker.wait(has_moved, deadline)
            tried = position = tracker.position
            if not position.following or (source := self._source) is None:
                continue
            try:
                if mark is None or marked != position.generation:
                    marked, mark = position.generation, source.now()
                if source.reached(position.cursor, mark):
                    return position, source
            except (TransientError, HistoryGoneError):
                pass  # The ingest thread meets the same fault, and deals with it.
            deadline.check(f"while graph {tracker.definition.name!r} was catching up")

    def _step(self) -> None:
        tracker = self._tracker
        if self.is_outdated():
            self._start_over()
        if not self._connected or self._source is None:
            self._source = self._connect()
        source = self._source
        replica = self._replica or self._build(source)
        tracker.source_lag = source.lag
        self._context.listeners.keep_pace()
        began, wait = time.time(), POLL_SECONDS if tracker.position.following else 0.0
        for delta in source.commits(replica.cursor, replica.follows, wait, replica.are_down):
            faults, advice = self._names.findings(delta, replica)
            faults += _caveats(source) + self._overwrites.warnings(tracker.definition)
            as_of = (delta.scanned_at or began) if delta.caught_up else None
            if self._owner.apply(delta, as_of, Findings(faults, advice)).changed:
                self._account(replica)
            if tracker.stopping.is_set() or self.is_outdated():
                return
        self._retries.reset()
        if tracker.position.following:
            self._failures.reset()

    def _connect(self) -> Source:
        context, options = self._context, self._context.options
        source = open_source(
            context.database,
            self._selection,
            options.source,
            options.poll_seconds,
            options.state_dir,
            reuse=self._source,
        )
        self._tracker.connected(source.name, context.database_id())
        self._connected = True
        return source

    def _start_over(self) -> None:
        tracker = self._tracker
        self._give_up_replica()
        self._generation = tracker.position.generation
        self._saved.discard()
        collisions = tracker.status().rebuilds.get(RebuildReason.DECODE, 0)
        if collisions > self._collisions:
            self._collisions, self._seed = collisions, (self._seed + 1) % 2**63
        if time.monotonic() - self._rebuilt_at > _CALM_SECONDS:
            self._rebuilds.reset()
        tracker.pause(self._rebuilds.pause())
        self._rebuilt_at = time.monotonic()

    def _give_up_replica(self) -> None:
        self._replica = None
        self._owner.give_up()
        self._context.memory.release(self._tracker.definition.name)
        self._tracker.update(sketch_bytes=0)

    def _build(self, source: Source) -> Replica:
        tracker = self._tracker
        if tracker.status().state in (State.STALE, State.FAILED):
            tracker.interrupt(State.REBUILDING if self._generation else State.LOADING, None)
        wanted = Deadline(cancelled=lambda: tracker.stopping.is_set() or self.is_outdated())
        if (replica := self._saved.restore()) is not None:
            start = self._replay(source, replica, wanted)
        else:
            start = Start.SCAN
            replica = load(
                self._context, tracker, source, self._selection, self._seed, wanted.check
            )
        self._seed = replica.sketch.seed
        self._names.forget()
        self._account(replica)
        self._owner.install(replica, self._generation, start)
        self._replica = replica
        self._account(replica)
        release_freed_memory()
        return replica

    def _replay(self, source: Source, replica: Replica, wanted: Deadline) -> Start:
        """Apply, unjudged, the commits that the listeners heard of before the restart."""
        listeners = self._context.listeners
        listeners.flush()
        mark = listeners.judged_through(self._tracker.definition.name)
        try:
            if mark is None or source.reached(replica.cursor, mark):
                return Start.CHECKPOINT
        except HistoryGoneError:
            return Start.CHECKPOINT  # The mark is of another source or an earlier definition.
        try:
            for delta in _until(source, replica, mark):
                replica.apply(delta)
                wanted.check()
        except HistoryGoneError:
            return Start.OLD_CHECKPOINT
        return Start.CHECKPOINT

    def _account(self, replica: Replica) -> None:
        size, nbytes = replica.size, replica.nbytes
        self._tracker.update(sketch_bytes=nbytes)
        self._context.memory.reserve(self._tracker.definition, size, nbytes)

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


def _until(source: Source, replica: Replica, mark: Cursor) -> Iterator[Delta]:
    """The changes up to `mark`, in few batches. Each is to be applied before the next."""
    while True:
        members, down = replica.follows, replica.are_down
        for delta in source.commits(replica.cursor, members, down=down, most=1, until=mark):
            yield delta
            if delta.caught_up:
                return


def _caveats(source: Source) -> tuple[str, ...]:
    return (source.caveat,) if source.caveat else ()
