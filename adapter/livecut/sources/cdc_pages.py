"""Whole transactions from `db.cdc.query`, which knows only events."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import neo4j
import numpy as np

from livecut.sources import cdc_events
from livecut.sources import rows as raw
from livecut.sources.contract import Cursor, HistoryGoneError, Selection
from livecut.sources.log import Author, Commit, CursorFormat, Page
from livecut.sources.rows import Rows

PAGE_EVENTS = 20_000
MAX_TRANSACTION_ROWS = 2**23

_TRANSACTION = np.dtype(
    [
        ("number", "i8"),
        ("rows", "i8"),
        ("millis", "i8"),
        ("last_event", "O"),
        ("user", "O"),
        ("metadata", "O"),
    ]
)
_QUERY = """
    CALL db.cdc.query($after, $selectors) YIELD id, txId, seq, metadata, event
    WITH id, txId, seq, metadata, event LIMIT $limit
    {reduction}
    WITH txId, count(*) AS events, max([seq, id]) AS last, collect(metadata) AS metadata,
        collect(change) AS changes
    WITH txId, events, last[1] AS id, metadata[0] AS metadata, changes ORDER BY txId
    RETURN sum(events) AS events, collect(changes) AS changes, collect(txId) AS number,
        collect(metadata.txCommitTime.epochMillis) AS millis, collect(id) AS last_event,
        collect(coalesce(metadata.executingUser, '')) AS user,
        collect(coalesce(metadata.txMetadata, {{}})) AS metadata"""


@dataclass(frozen=True, eq=False)
class Transactions:
    """In commit order. Some may have no rows."""

    table: np.ndarray[Any, np.dtype[np.void]]
    rows: Rows
    complete: bool
    """Whether no more are wanted or to be had."""

    def before(self, number: int) -> "Transactions":
        kept = self.table[self.table["number"] < number]
        reaches = len(kept) < len(self.table)
        return Transactions(kept, self.rows[: kept["rows"].sum()], self.complete or reaches)

    def page(self, cursor: Cursor, cursors: CursorFormat) -> Page:
        table = self.table[self.table["rows"] > 0]

        def commits() -> Iterator[Commit]:
            for _, rows, millis, event, user, metadata in table.tolist():
                yield Commit(rows, cursors.wrap(event), millis / 1000, _author(user, metadata))

        def agreed(field: str) -> Any:
            values = table[field].tolist()
            return values[0] if values and values.count(values[0]) == len(values) else None

        return Page(
            rows=self.rows,
            cursor=cursor,
            transactions=len(table),
            committed_at=int(table["millis"][-1]) / 1000 if len(table) else None,
            caught_up=self.complete,
            author=_author(agreed("user") or "", agreed("metadata")),
            commits=commits,
        )


class TransactionReader:
    def __init__(self, selection: Selection) -> None:
        self.selectors = cdc_events.selectors(selection)
        self._selection = selection
        self._query = _QUERY.format(reduction=cdc_events.reduction(selection))
        self._parameters = {"selectors": self.selectors, **cdc_events.parameters(selection)}

    def read(self, tx: neo4j.ManagedTransaction, position: str) -> Transactions:
        """About a page of events, or one larger transaction."""
        piece = self._piece(tx, position)
        table, chunks = piece.table, [piece.rows]
        while not piece.complete and len(table) == 1:
            if table["rows"][0] > MAX_TRANSACTION_ROWS:
                raise HistoryGoneError("one transaction was too large to take as a batch")
            piece = self._piece(tx, table["last_event"][0])
            chunks.append(piece.rows)
            if len(piece.table) and piece.table["number"][0] == table["number"][0]:
                piece.table["rows"][0] += table["rows"][0]
                table = piece.table
            else:
                table = np.concatenate([table, piece.table])
        if not piece.complete:
            table = table[:-1]  # It may go on past the limit.
        return Transactions(table, raw.join(*chunks)[: table["rows"].sum()], piece.complete)

    def _piece(self, tx: neo4j.ManagedTransaction, position: str) -> Transactions:
        parameters = {**self._parameters, "after": position, "limit": PAGE_EVENTS}
        found = tx.run(self._query, parameters).single(strict=True)
        table = np.empty(len(found["number"]), _TRANSACTION)
        rows, table["rows"] = cdc_events.rows_of(found["changes"], self._selection)
        for field in ("number", "millis", "last_event", "user", "metadata"):
            table[field] = found[field]
        return Transactions(table, rows, found["events"] < PAGE_EVENTS)


def _author(user: str, metadata: dict[str, Any] | None) -> Author:
    return Author(user, json.dumps(metadata, default=str) if metadata else "")
