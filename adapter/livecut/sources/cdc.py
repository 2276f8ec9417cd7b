"""Neo4j's own change log, `db.cdc.*`, in Enterprise Edition and Aura. It needs no plugin."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import neo4j

from livecut.db.database import Database
from livecut.db.errors import DatabaseError
from livecut.sources.cdc_pages import TransactionReader
from livecut.sources.cdc_untold import completed
from livecut.sources.contract import Cursor, HistoryGoneError, Selection
from livecut.sources.cypher_scan import CypherScan
from livecut.sources.log import SETTLE_SECONDS, CursorFormat, Page, StalledCommitError
from livecut.sources.rows import NO_ROWS, Rows
from livecut_core.arrays import Ints

T = TypeVar("T")

POLL_SECONDS = 0.1
FUTURE_SECONDS = 60.0
"""A server that is behind the cursor for this long is taken to have been restored."""

GONE = {
    "Neo.ClientError.ChangeDataCapture.InvalidIdentifier": (
        "CDC does not know the cursor: the database was restored or replaced, or its log pruned"
    ),
    "Neo.DatabaseError.ChangeDataCapture.ScanFailure": (
        "the transaction log no longer holds the cursor; db.tx_log.rotation.retention_policy "
        "sets how much it keeps"
    ),
    "Neo.DatabaseError.ChangeDataCapture.Disabled": (
        "CDC was turned off, as Aura does after a pause, a clone or a restore"
    ),
}
FUTURE = "Neo.TransientError.ChangeDataCapture.FutureIdentifier"

CURRENT = "CALL db.cdc.current() YIELD id RETURN id"
NEXT_TRANSACTION = "CALL db.cdc.query($after, $selectors) YIELD txId RETURN txId LIMIT 1"
COMMITTING = """
SHOW TRANSACTIONS YIELD transactionId, database, status
WHERE status = 'Closing' AND database = $database RETURN transactionId
"""


class CdcLog:
    """A `CommitLog`. A position is one of CDC's own change identifiers."""

    name = "cdc"

    def __init__(self, database: Database, selection: Selection) -> None:
        self._database = database
        self._store = CypherScan(database, selection)
        self._reader = TransactionReader(selection)
        self._cursors = CursorFormat(self.name, selection)
        self._name = ""
        self._ahead_since: dict[Cursor, float] = {}

    def settle(self) -> Cursor:
        # A commit reaches the log and the store at different moments, in no documented order.
        self._await_commits()
        cursor = self.now()
        self._await_commits()
        return cursor

    def page(self, after: Cursor, wait: float = 0.0, until: Cursor | None = None) -> Page:
        deadline = time.monotonic() + wait
        page = self._told_page(after, until)
        while not page.transactions and until is None and time.monotonic() < deadline:
            if page.caught_up:
                time.sleep(max(0.0, min(POLL_SECONDS, deadline - time.monotonic())))
            page = self._told_page(page.cursor, None)
        rows = completed(page.rows, self._store, partial(self._told_rows, page.cursor))
        return replace(page, rows=rows)

    def scan(self, nodes: Ints | None = None) -> Iterator[Rows]:
        return self._store.streamed() if nodes is None else self._store.around(nodes)

    def states(self, nodes: Ints) -> Iterator[Rows]:
        return self._store.states(nodes)

    def now(self) -> Cursor:
        return self._transact(self._current)

    def reached(self, cursor: Cursor, mark: Cursor) -> bool:
        # Identifiers are opaque, but the transactions that follow them have numbers.
        unread = self._transact(partial(self._next_selected, after=cursor), cursor)
        if unread is None:
            return True
        try:
            past_mark = self._transact(partial(self._next_selected, after=mark), mark)
        except HistoryGoneError:
            return True  # The cursor comes from a snapshot after the gap.
        return past_mark is not None and past_mark <= unread

    def _transact(self, work: Callable[[neo4j.ManagedTransaction], T], cursor: Cursor = "") -> T:
        """In one transaction, so that one member of a cluster gives all the answers."""
        began = time.monotonic()
        try:
            result = self._database.transact(work)
        except DatabaseError as error:
            if error.code in GONE:
                raise HistoryGoneError(GONE[error.code]) from error
            if error.code != FUTURE:
                raise
            if time.monotonic() - self._ahead_since.setdefault(cursor, began) < FUTURE_SECONDS:
                raise
            raise HistoryGoneError(
                f"the database has been behind the cursor for {FUTURE_SECONDS:g} seconds, "
                "as it is after a restore"
            ) from error
        self._ahead_since.pop(cursor, None)
        return result

    def _told_page(self, after: Cursor, until: Cursor | None) -> Page:
        """With only what the events themselves tell."""
        return self._transact(partial(self._page, after=after, until=until), after)

    def _told_rows(self, after: Cursor) -> Iterator[Rows]:
        until, caught_up = self.settle(), False
        while not caught_up:
            page = self._told_page(after, until)
            after, caught_up = page.cursor, page.caught_up
            yield page.rows

    def _page(self, tx: neo4j.ManagedTransaction, after: Cursor, until: Cursor | None) -> Page:
        # `current` can be older than the cursor on a member that lags, and the two do not compare.
        # But a member that has any event at all after the cursor is past it.
        if until is None and self._next(tx, after, selectors=[]) is None:
            return Page(NO_ROWS, after, 0, None, caught_up=True)
        # Before the query: a commit between the two must not fall behind the cursor unread.
        goal = until or self._current(tx)
        found = self._reader.read(tx, self._cursors.unwrap(after))
        if until is not None and (end := self._next_selected(tx, until)) is not None:
            if not len(found.table) or found.table["number"][0] > end:
                goal = after  # `until` lies behind the cursor.
            found = found.before(end)
        # With nothing found the cursor still moves, or it would age out of the log.
        if len(found.table) and not (until and found.complete):
            goal = self._cursors.wrap(found.table["last_event"][-1])
        return found.page(goal, self._cursors)

    def _current(self, tx: neo4j.ManagedTransaction) -> Cursor:
        return self._cursors.wrap(tx.run(CURRENT).single(strict=True)[0])

    def _next_selected(self, tx: neo4j.ManagedTransaction, after: Cursor) -> int | None:
        return self._next(tx, after, self._reader.selectors)

    def _next(
        self, tx: neo4j.ManagedTransaction, after: Cursor, selectors: list[dict[str, Any]]
    ) -> int | None:
        position = self._cursors.unwrap(after)
        record = tx.run(NEXT_TRANSACTION, after=position, selectors=selectors).single()
        return None if record is None else int(record[0])

    def _await_commits(self) -> None:
        self._name = self._name or self._database.name()

        def committing() -> set[str]:
            return {record[0] for record in self._database.run(COMMITTING, database=self._name)}

        began = time.monotonic()
        waiting = committing()
        while waiting and (waiting := waiting & committing()):
            waited = time.monotonic() - began
            if waited > SETTLE_SECONDS:
                raise StalledCommitError
            time.sleep(min(POLL_SECONDS, waited / 2))
