"""Neo4j's own change log, `db.cdc.*`, in Enterprise Edition and Aura. It needs no plugin."""

import itertools
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import neo4j
import numpy as np

from livecut.db.database import Database
from livecut.db.errors import DatabaseError
from livecut.db.names import any_of, quote
from livecut.sources import cdc_events
from livecut.sources.contract import Cursor, HistoryGoneError, Selection
from livecut.sources.log import SETTLE_SECONDS, CursorFormat, Page, StalledCommitError
from livecut.sources.rows import ROW, Kind, Rows
from livecut_core.arrays import Ints

T = TypeVar("T")

POLL_SECONDS = 0.1
PAGE_EVENTS = 20_000
SCAN_ROWS = 8192
MAX_TRANSACTION_BYTES = 256 * 2**20

GONE = {
    "Neo.ClientError.ChangeDataCapture.InvalidIdentifier": (
        "CDC does not know the cursor: the database was restored or replaced, or its log pruned"
    ),
    "Neo.DatabaseError.ChangeDataCapture.ScanFailure": (
        "the transaction log no longer holds the cursor; db.tx_log.rotation.retention_policy "
        "sets how much it keeps"
    ),
    "Neo.DatabaseError.ChangeDataCapture.Disabled": "CDC was turned off",
}

CURRENT = "CALL db.cdc.current() YIELD id RETURN id"
EVENTS = f"""
CALL db.cdc.query($after, $selectors) YIELD id, txId, metadata, event
RETURN id, txId, metadata.txCommitTime.epochMillis, [{cdc_events.FIELDS}]
"""
NEXT_TRANSACTION = "CALL db.cdc.query($after, $selectors) YIELD txId RETURN txId LIMIT 1"
COMMITTING = """
SHOW TRANSACTIONS YIELD transactionId, database, status
WHERE status = 'Closing' AND database = $database RETURN transactionId
"""


@dataclass(frozen=True)
class _Transaction:
    number: int
    last_event: str
    committed_at: float
    rows: bytearray


class CdcLog:
    """A `CommitLog`. A position is one of CDC's own change identifiers."""

    name = "cdc"

    def __init__(self, database: Database, selection: Selection) -> None:
        self._database = database
        self._selection = selection
        self._selectors = cdc_events.selectors(selection)
        self._cursors = CursorFormat(self.name, selection)

    def settle(self) -> Cursor:
        # A commit reaches the log and the store at different moments, in no documented order.
        self._await_commits()
        cursor = self.now()
        self._await_commits()
        return cursor

    def page(self, after: Cursor, wait: float = 0.0, until: Cursor | None = None) -> Page:
        deadline = time.monotonic() + wait
        while True:
            page = self._transact(lambda tx: self._page(tx, after, until))  # noqa: B023
            left = deadline - time.monotonic()
            if page.transactions or left <= 0:
                return page
            time.sleep(min(POLL_SECONDS, left))
            after = page.cursor

    def scan(self, nodes: Ints | None = None) -> Iterator[Rows]:
        selection = self._selection
        weight = f"r.{quote(selection.weight)}" if selection.weight else "1"
        rest = f"NOT type(r) IN $ignored RETURN id(r), id(a), id(b), {weight}"
        pattern = f"(a)-[r{any_of(selection.types)}]->(b)"
        if nodes is not None:
            for end in "ab":
                query = f"UNWIND $nodes AS n MATCH {pattern} WHERE id({end}) = n AND {rest}"
                yield from self._scan(Kind.INSERTED, query, nodes=nodes.tolist())
            return
        for label in selection.labels:
            yield from self._scan(Kind.CREATED, f"MATCH (n:{quote(label)}) RETURN id(n)")
        yield from self._scan(Kind.INSERTED, f"MATCH {pattern} WHERE {rest}")

    def now(self) -> Cursor:
        return self._transact(self._current)

    def reached(self, cursor: Cursor, mark: Cursor) -> bool:
        # Identifiers are opaque, but the transactions that follow them have numbers.
        unread = self._transact(lambda tx: self._next_transaction(tx, cursor))
        if unread is None:
            return True
        try:
            past_mark = self._transact(lambda tx: self._next_transaction(tx, mark))
        except HistoryGoneError:
            return True  # The cursor comes from a snapshot after the gap.
        return past_mark is not None and past_mark <= unread

    def _transact(self, work: Callable[[neo4j.ManagedTransaction], T]) -> T:
        """In one transaction, so that one member of a cluster gives all the answers."""
        try:
            return self._database.transact(work)
        except DatabaseError as error:
            if error.code in GONE:
                raise HistoryGoneError(GONE[error.code]) from error
            raise

    def _page(self, tx: neo4j.ManagedTransaction, after: Cursor, until: Cursor | None) -> Page:
        # Before the query: a commit between the two must not fall behind the cursor unread.
        current = self._current(tx)
        found, complete = self._transactions(tx, after)
        if until is not None and (end := self._next_transaction(tx, until)) is not None:
            complete = complete or found[-1].number >= end
            found = [transaction for transaction in found if transaction.number < end]
        # With nothing found the cursor still moves, or it would age out of the log.
        cursor = self._cursors.wrap(found[-1].last_event) if found else current
        return Page(
            rows=np.frombuffer(b"".join(transaction.rows for transaction in found), ROW),
            cursor=until if until is not None and complete else cursor,
            transactions=len(found),
            committed_at=found[-1].committed_at if found else None,
            caught_up=complete,
        )

    def _transactions(
        self, tx: neo4j.ManagedTransaction, after: Cursor
    ) -> tuple[list[_Transaction], bool]:
        """A page of whole transactions, and whether the log has no more."""
        position, weight = self._cursors.unwrap(after), self._selection.weight or ""
        result = tx.run(EVENTS, after=position, selectors=self._selectors, weight=weight)
        found: list[_Transaction] = []
        count = 0
        for number, records in itertools.groupby(result, key=lambda record: record[1]):
            if count >= PAGE_EVENTS:
                result.consume()
                return found, False
            rows = bytearray()
            for record in records:
                event = cdc_events.event_of(record[3], weight)
                rows += cdc_events.event_rows(event, self._selection)
                count += 1
                if len(rows) > MAX_TRANSACTION_BYTES:
                    raise HistoryGoneError("one transaction was too large to take as a batch")
            found.append(_Transaction(number, record[0], record[2] / 1000, rows))
        return found, True

    def _current(self, tx: neo4j.ManagedTransaction) -> Cursor:
        return self._cursors.wrap(tx.run(CURRENT).single(strict=True)[0])

    def _next_transaction(self, tx: neo4j.ManagedTransaction, after: Cursor) -> int | None:
        position = self._cursors.unwrap(after)
        record = tx.run(NEXT_TRANSACTION, after=position, selectors=self._selectors).single()
        return None if record is None else int(record[0])

    def _await_commits(self) -> None:
        name = self._database.name()

        def committing() -> set[str]:
            return {record[0] for record in self._database.run(COMMITTING, database=name)}

        deadline = time.monotonic() + SETTLE_SECONDS
        waiting = committing()
        while waiting and (waiting := waiting & committing()):
            if time.monotonic() > deadline:
                raise StalledCommitError
            time.sleep(POLL_SECONDS)

    def _scan(self, kind: Kind, query: str, nodes: list[int] | None = None) -> Iterator[Rows]:
        records = self._database.stream(
            query, fetch_size=SCAN_ROWS, ignored=self._selection.ignored_types, nodes=nodes
        )
        while chunk := list(itertools.islice(records, SCAN_ROWS)):
            yield np.frombuffer(b"".join(cdc_events.row(kind, *record) for record in chunk), ROW)
