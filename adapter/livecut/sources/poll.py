"""A source that needs only a login: it scans again and again, and logs each scan's difference."""

import math
import secrets
import time
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from threading import Condition, Lock

from livecut.db.database import Database
from livecut.sources import poll_scanner
from livecut.sources import rows as raw
from livecut.sources.contract import (
    MOST_COMMITS,
    Cursor,
    Delta,
    HistoryGoneError,
    Members,
    Progress,
    Scan,
    Selection,
)
from livecut.sources.cypher_scan import CypherScan
from livecut.sources.held_scan import HeldScan
from livecut.sources.ids import IdSet
from livecut.sources.log import CursorFormat, Page
from livecut.sources.poll_scanner import Polled, Scanner
from livecut.sources.rows import Kind, Rows
from livecut.sources.source import LogSource
from livecut_core.arrays import Ints

DEFAULT_INTERVAL = 2.0
RECONSIDER_SECONDS = 60.0
"""How often it looks for a better source, if it was only a fallback."""
CAVEAT = (
    "the source 'poll' gives the graph as of its last scan, which is not one moment, and is blind "
    "to what came and went between two scans."
)
_CHECK_SECONDS = 0.2
_KEPT_DIFFERENCES = 1024


class PollLog:
    """A `CommitLog` whose store is the last scan, and whose transactions are the differences.

    A position is `epoch:number:digest` of a scan. The digest lets a later process go on from a
    cursor, if its first scan finds the same graph. Scans run on the threads that wait for them.
    """

    name = "poll"

    def __init__(
        self, database: Database, selection: Selection, interval: float, folder: Path | None
    ) -> None:
        self.scanner = Scanner(CypherScan(database, selection), interval, folder)
        self._cursors = CursorFormat(self.name, selection)
        self._epoch = secrets.token_hex(8)
        self._scanning = Lock()
        self._news = Condition()
        """Guards all that follows. It is taken after `_scanning`, or alone."""
        self._newest: Polled | None = None
        self._number = self._wanted = self._floor = 0
        self._first_digest = ""
        self._differences: deque[tuple[int, Rows]] = deque()

    def refresh(self, progress: Progress | None) -> None:
        """Wait for a scan that begins after this call."""
        wanted = self._want_next()
        while not self._work(lambda: self._number >= wanted, _CHECK_SECONDS):
            if progress:
                progress(0)

    def settle(self) -> Cursor:
        with self._news:
            return self._cursor(self._number, f"{self._held().digest:x}")

    def page(self, after: Cursor, wait: float = 0.0, until: Cursor | None = None) -> Page:
        start = self._number_of(after)
        end = math.inf if until is None else self._number_of(until)
        if until is None:
            self._work(lambda: self._number > start, wait)
        with self._news:
            if start < self._floor:
                raise HistoryGoneError(
                    f"over {poll_scanner.MAX_CHANGED_ROWS:,} rows changed between two reads"
                )
            found = [rows for number, rows in self._differences if start < number <= end]
            assert self._newest is not None
            return Page(
                rows=raw.join(*found),
                cursor=self.settle() if until is None else until if end >= start else after,
                transactions=len(found),
                committed_at=None,
                caught_up=True,
                scanned_at=self._newest.began_at if until is None else None,
            )

    def scan(self, nodes: Ints | None = None) -> Iterator[Rows]:
        wanted = None if nodes is None else IdSet(nodes)
        for rows in self._held():
            if wanted is not None:
                rows = raw.relationship_rows(rows)
                rows = raw.select(rows, wanted.has(rows["source"]) | wanted.has(rows["target"]))
            yield rows

    def states(self, nodes: Ints) -> Iterator[Rows]:
        wanted = IdSet(nodes)
        for rows in self._held():
            yield raw.select(rows, raw.is_kind(rows, Kind.IS) & wanted.has(rows["id"]))

    def now(self) -> Cursor:
        return self._cursor(self._want_next(), "")

    def reached(self, cursor: Cursor, mark: Cursor) -> bool:
        (epoch, number, _), (mark_epoch, mark_number, _) = map(self._position, (cursor, mark))
        return number >= mark_number if epoch == mark_epoch else epoch == self._epoch

    def _held(self) -> HeldScan:
        assert self._newest is not None, "a cursor or a snapshot comes first"
        return self._newest.scan

    def _want_next(self) -> int:
        # With both locks, no scan can be between its last step and being counted.
        with self._scanning, self._news:
            wanted = self._wanted = self._number + 1 + self.scanner.busy
            self._news.notify_all()
        return wanted

    def _work(self, done: Callable[[], bool], seconds: float) -> bool:
        """Rest and scan until `done`, or for about so many seconds."""
        began = time.monotonic()
        while True:
            with self._scanning:
                if not done() and self._rest() <= 0 and (polled := self.scanner.step()):
                    self._publish(polled)
            with self._news:
                # A reader that does not wait still lets a small scan run to its end.
                left = began + max(seconds, _CHECK_SECONDS * self.scanner.busy) - time.monotonic()
                if done() or left <= 0:
                    return done()
                # Also when no rest is due, so that another thread gets its turn at the lock.
                self._news.wait(max(0.001, min(left, self._rest())))

    def _rest(self) -> float:
        return self.scanner.seconds_to_rest(hurry=self._wanted > self._number)

    def _publish(self, polled: Polled) -> None:
        with self._news:
            self._newest, self._number = polled, self._number + 1
            self._first_digest = self._first_digest or f"{polled.scan.digest:x}"
            kept = self._differences
            if polled.changes is None:
                self._floor = self._number
                kept.clear()
            elif len(polled.changes):
                kept.append((self._number, polled.changes))
                while len(kept) > 1 and (
                    len(kept) > _KEPT_DIFFERENCES
                    or sum(len(rows) for _, rows in kept) > poll_scanner.MAX_CHANGED_ROWS
                ):
                    self._floor = kept.popleft()[0]
            self._news.notify_all()

    def _number_of(self, cursor: Cursor) -> int:
        epoch, number, digest = self._position(cursor)
        if epoch == self._epoch:
            return number
        self._work(lambda: self._number > 0, math.inf)
        if digest != self._first_digest:
            raise HistoryGoneError("the graph changed while no one was polling it")
        return 1

    def _cursor(self, number: int, digest: str) -> Cursor:
        return self._cursors.wrap(f"{self._epoch}:{number}:{digest}")

    def _position(self, cursor: Cursor) -> tuple[str, int, str]:
        match self._cursors.unwrap(cursor).split(":"):
            case [epoch, number, digest] if number.isdecimal():
                return epoch, int(number), digest
        raise HistoryGoneError("the cursor is damaged")


class PollSource(LogSource):
    """A `Source`. Its last scan is a temporary file, which goes when the source does.

    `better` names a source to change to, if there is one by now. A read then finds history gone,
    so that its caller opens a source anew.
    """

    def __init__(
        self,
        database: Database,
        selection: Selection,
        interval: float | None = None,
        folder: Path | None = None,
        better: Callable[[], str | None] | None = None,
    ) -> None:
        self._better, self._considered_at = better, time.monotonic()
        interval = DEFAULT_INTERVAL if interval is None else interval
        self._new_log = partial(PollLog, database, selection, interval, folder)
        self._poll = self._new_log()
        super().__init__(database, selection, self._poll)

    @property
    def caveat(self) -> str:
        return CAVEAT

    @property
    def lag(self) -> float:
        # A scan is dated by its start, and stands until the next one has ended.
        return self._poll.scanner.period + 2 * self._poll.scanner.query_seconds

    def snapshot(self, progress: Progress | None = None, folder: Path | None = None) -> Scan:
        self._poll.refresh(progress)
        return super().snapshot(progress, folder)

    def commits(
        self,
        cursor: Cursor,
        members: Members,
        wait: float = 0.0,
        down: Members | None = None,
        most: int = MOST_COMMITS,
        until: Cursor | None = None,
    ) -> Iterator[Delta]:
        if self._better and time.monotonic() - self._considered_at > RECONSIDER_SECONDS:
            self._considered_at = time.monotonic()
            if name := self._better():
                raise HistoryGoneError(f"the source {name!r} can be read now, so polling ends")
        return super().commits(cursor, members, wait, down, most, until)

    def close(self) -> None:
        self._log = self._poll = self._new_log()
