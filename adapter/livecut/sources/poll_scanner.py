"""Scan after scan, each a step at a time, and never for more than a share of the time."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from livecut.sources import rows as raw
from livecut.sources.cypher_scan import CypherScan
from livecut.sources.held_scan import HeldScan
from livecut.sources.ids import IdSet
from livecut.sources.rows import Kind, Rows
from livecut.sources.values import NO_IDS
from livecut_core.arrays import Ints

SHARE = 0.1
"""Of the time, the most that one graph's scans keep a query open."""
MAX_CHANGED_ROWS = 2**19
"""A larger difference between two scans costs a load, which needs no memory for it."""


@dataclass(frozen=True, eq=False)
class Polled:
    scan: HeldScan
    changes: Rows | None
    """Since the scan before. None if there was none, or if they are too many."""
    began_at: float


class Scanner:
    """Not thread-safe."""

    def __init__(self, store: CypherScan, interval: float, folder: Path | None) -> None:
        self.query_seconds = 0.0
        """How long the last scan had a query open."""
        self._store, self._interval, self._folder = store, interval, folder
        self._steps: Iterator[Polled | None] | None = None
        self._last: HeldScan | None = None
        self._spent = 0.0
        self._began = self._rested = -np.inf
        self._paced = False
        self._unlinked = NO_IDS

    @property
    def busy(self) -> bool:
        return self._steps is not None

    @property
    def period(self) -> float:
        """The seconds from one scan to the next."""
        return max(self._interval, self.query_seconds / SHARE)

    def seconds_to_rest(self, hurry: bool) -> float:
        """A hurry shortens the interval, but not the rest that the share calls for."""
        if self.busy:
            return 0.0
        due = self._rested if hurry else max(self._rested, self._began + self._interval)
        return due - time.monotonic()

    def step(self) -> Polled | None:
        """One query's worth of a scan, and its result once it is done."""
        if self._steps is None:
            self._steps, self._began, self._spent = self._scan(), time.monotonic(), 0.0
        try:
            polled = next(self._steps)
        except BaseException:
            self._finish()
            raise
        if polled is not None:
            self._finish()
        return polled

    def _finish(self) -> None:
        self._steps, self.query_seconds = None, self._spent
        # The first scan is the load, which no source paces, and Neo4j plans its queries then.
        self._rested = time.monotonic() + self._spent * (1 / SHARE - 1) * self._paced
        self._paced = True

    def _scan(self) -> Iterator[Polled | None]:
        began_at, scan, chunks = time.time(), HeldScan(self._folder), self._store.collected()
        while True:
            asked = time.monotonic()
            chunk = next(chunks, None)
            self._spent += time.monotonic() - asked
            if chunk is None:
                break
            scan.add(chunk)
            yield None
        changes = self._changes(scan)
        self._last = scan
        yield Polled(scan, changes, began_at)

    def _changes(self, scan: HeldScan) -> Rows | None:
        if self._last is None:
            return None
        pieces = []
        for piece in scan.changes_since(self._last):
            pieces.append(piece)
            if sum(map(len, pieces)) > MAX_CHANGED_ROWS:
                return None
        changes = raw.join(*pieces)
        return raw.join(changes, raw.build(Kind.DESTROYED, self._destroyed(scan, changes)))

    def _destroyed(self, scan: HeldScan, changes: Rows) -> Ints:
        """A scan does not tell a deleted node from one that lost its label or its last link."""
        suspects = [self._unlinked, raw.of_kind(changes, Kind.LEFT)["id"]]
        if not self._store.labelled:
            deleted = raw.of_kind(changes, Kind.DELETED)
            suspects += deleted["source"], deleted["target"]
        unlinked = IdSet(*suspects).ids
        for piece in scan if len(changes) and len(unlinked) else ():
            links = raw.relationship_rows(piece)
            unlinked = unlinked[~IdSet(links["source"], links["target"]).has(unlinked)]
        asked = time.monotonic()
        exists = IdSet(self._store.existing(unlinked)).has(unlinked)
        self._spent += time.monotonic() - asked
        # Without labels such a node counts as cut off until it is deleted or linked again.
        self._unlinked = NO_IDS if self._store.labelled else unlinked[exists]
        return unlinked[~exists]
