"""The change log that livecut's plugin keeps, in any edition of Neo4j."""

from collections.abc import Iterator

import numpy as np

from livecut.db.database import Database
from livecut.sources.contract import Cursor, HistoryGoneError, Selection
from livecut.sources.log import SETTLE_SECONDS, CursorFormat, Page, StalledCommitError
from livecut.sources.rows import ROW, Rows
from livecut_core.arrays import Ints

PROTOCOL = 1
CHUNKS_IN_FLIGHT = 32


class FeedLog:
    """A `CommitLog`. A position is `epoch:sequence`, with a new epoch at each start of Neo4j."""

    name = "feed"

    def __init__(self, database: Database, selection: Selection) -> None:
        self._database = database
        self._cursors = CursorFormat(self.name, selection)
        self._selection = {
            "types": selection.types,
            "ignoredTypes": selection.ignored_types,
            "labels": selection.labels,
            "weight": selection.weight,
        }

    def settle(self) -> Cursor:
        found = self._database.run(
            "CALL livecut.feed.open($selection, $wait)",
            selection=self._selection,
            wait=1000 * SETTLE_SECONDS,
        )
        if not found:
            raise StalledCommitError
        return self._cursor(*found[0])

    def page(self, after: Cursor, wait: float = 0.0, until: Cursor | None = None) -> Page:
        epoch, sequence = self._position(after)
        chunks = self._database.run(
            "CALL livecut.feed.read($selection, $epoch, $after, $until, $wait)",
            selection=self._selection,
            epoch=epoch,
            after=sequence,
            until=None if until is None else self._position(until)[1],
            wait=round(1000 * wait),
        )
        last = chunks[-1]
        if last["gone"]:
            raise HistoryGoneError(last["gone"])
        return Page(
            rows=np.frombuffer(b"".join(chunk["rows"] for chunk in chunks), ROW),
            cursor=self._cursor(last["epoch"], last["position"]),
            transactions=last["transactions"],
            committed_at=last["committedAt"] / 1000 if last["transactions"] else None,
            caught_up=last["caughtUp"],
        )

    def scan(self, nodes: Ints | None = None) -> Iterator[Rows]:
        for chunk in self._database.stream(
            "CALL livecut.feed.scan($selection, $nodes)",
            fetch_size=CHUNKS_IN_FLIGHT,
            selection=self._selection,
            nodes=None if nodes is None else nodes.tolist(),
        ):
            yield np.frombuffer(chunk["rows"], ROW)

    def now(self) -> Cursor:
        query = "CALL livecut.feed.newest($selection)"
        return self._cursor(*self._database.run(query, selection=self._selection)[0])

    def reached(self, cursor: Cursor, mark: Cursor) -> bool:
        epoch, sequence = self._position(cursor)
        mark_epoch, mark_sequence = self._position(mark)
        if epoch != mark_epoch:
            # Neo4j restarted between the two. Sequences compare only if the feed lived through it.
            try:
                self.page(cursor, until=cursor)
            except HistoryGoneError:
                return False
            try:
                self.page(mark, until=mark)
            except HistoryGoneError:
                return True  # The cursor comes from a snapshot after the gap.
        return sequence >= mark_sequence

    def _cursor(self, epoch: str, sequence: int) -> Cursor:
        return self._cursors.wrap(f"{epoch}:{sequence}")

    def _position(self, cursor: Cursor) -> tuple[str, int]:
        epoch, _, sequence = self._cursors.unwrap(cursor).rpartition(":")
        if not sequence.isdecimal():
            raise HistoryGoneError("the cursor is damaged")
        return epoch, int(sequence)
