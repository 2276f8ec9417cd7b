"""The change log that livecut's plugin keeps, in any edition of Neo4j."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import neo4j
import numpy as np

from livecut.db.database import Database
from livecut.sources import rows as raw
from livecut.sources.contract import Cursor, HistoryGoneError, Selection
from livecut.sources.log import (
    SETTLE_SECONDS,
    Author,
    Commit,
    CursorFormat,
    Page,
    StalledCommitError,
    common_author,
)
from livecut.sources.rows import ROW, Rows
from livecut_core.arrays import Ints

CHUNKS_IN_FLIGHT = 32

_NARROW_ROW = np.dtype([("tag", "<i8"), ("source", "<i8"), ("target", "<i8"), ("weight", "<f8")])
_NARROW_ID_BITS = 56


class FeedLog:
    """A `CommitLog`. A position is `epoch:sequence`, with a new epoch at each start of Neo4j."""

    name = "feed"
    protocol = 2
    _read, _scan = "changes", "rows"

    def __init__(self, database: Database, selection: Selection) -> None:
        self._database = database
        self._cursors = CursorFormat(self.name, selection)
        self._selection: dict[str, Any] = {
            "types": selection.types,
            "ignoredTypes": selection.ignored_types,
            "labels": selection.member_labels,
            "weight": selection.weight,
            "defaultWeight": selection.default_weight,
            "roots": selection.roots,
            "ends": selection.end_labels,
            "middles": selection.through,
            "impact": selection.impact,
        }
        if status := selection.status:
            self._selection |= {
                "status": status.key,
                "statusTexts": status.values,
                "statusNumbers": status.numbers(),
                "listedAreDown": status.listed_are_down,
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
        end_epoch, end = (epoch, None) if until is None else self._position(until)
        if until is not None and end_epoch != epoch:
            # After a restore the same number means other commits, and this says so.
            self.page(until, until=until)
        chunks = self._database.run(
            f"CALL livecut.feed.{self._read}($selection, $epoch, $after, $until, $wait)",
            selection=self._selection,
            epoch=epoch,
            after=sequence,
            until=end,
            wait=round(1000 * wait),
        )
        last = chunks[-1]
        if last["gone"]:
            raise HistoryGoneError(last["gone"])
        page = self._page(self._rows(b"".join(chunk["rows"] for chunk in chunks)), last)
        return replace(page, cursor=until) if until and last["position"] == end else page

    def scan(self, nodes: Ints | None = None) -> Iterator[Rows]:
        return self._chunks(self._scan, nodes)

    def states(self, nodes: Ints) -> Iterator[Rows]:
        return self._chunks("states", nodes)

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

    def _rows(self, packed: bytes) -> Rows:
        return np.frombuffer(packed, ROW)

    def _page(self, rows: Rows, last: neo4j.Record) -> Page:
        table, authors = np.frombuffer(last["commits"], "<i8").reshape(-1, 4), last["authors"]

        def commits() -> Iterator[Commit]:
            for sequence, count, millis, author in table.tolist():
                cursor = self._cursor(last["epoch"], sequence)
                yield Commit(count, cursor, millis / 1000, Author(*authors[author]))

        return Page(
            rows=rows,
            cursor=self._cursor(last["epoch"], last["position"]),
            transactions=len(table),
            committed_at=int(table[-1, 2]) / 1000 if len(table) else None,
            caught_up=last["caughtUp"],
            author=common_author(authors),
            commits=commits,
        )

    def _chunks(self, procedure: str, nodes: Ints | None) -> Iterator[Rows]:
        for chunk in self._database.stream(
            f"CALL livecut.feed.{procedure}($selection, $nodes)",
            fetch_size=CHUNKS_IN_FLIGHT,
            selection=self._selection,
            nodes=None if nodes is None else nodes.tolist(),
        ):
            yield self._rows(chunk["rows"])

    def _cursor(self, epoch: str, sequence: int) -> Cursor:
        return self._cursors.wrap(f"{epoch}:{sequence}")

    def _position(self, cursor: Cursor) -> tuple[str, int]:
        epoch, _, sequence = self._cursors.unwrap(cursor).rpartition(":")
        if not sequence.isdecimal():
            raise HistoryGoneError("the cursor is damaged")
        return epoch, int(sequence)


class FirstProtocolFeedLog(FeedLog):
    """For a plugin that speaks only protocol 1. Its cursors are those of the later protocol.

    It knows only types, labels and weights, and tells neither where a commit ends nor who made it.
    """

    protocol = 1
    _read, _scan = "read", "scan"

    def _rows(self, packed: bytes) -> Rows:
        rows = np.frombuffer(packed, _NARROW_ROW)
        kinds, ids = np.divmod(rows["tag"], 2**_NARROW_ID_BITS)
        return raw.build(kinds, ids, rows["source"], rows["target"], rows["weight"])

    def _page(self, rows: Rows, last: neo4j.Record) -> Page:
        return Page(
            rows=rows,
            cursor=self._cursor(last["epoch"], last["position"]),
            transactions=last["transactions"],
            committed_at=last["committedAt"] / 1000 if last["transactions"] else None,
            caught_up=last["caughtUp"],
        )
