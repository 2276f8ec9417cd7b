"""The source contract on top of either change log."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from livecut.db.database import Database
from livecut.sources import catalog
from livecut.sources import rows as raw
from livecut.sources.batches import net_batch
from livecut.sources.contract import (
    MOST_COMMITS,
    Cursor,
    Delta,
    Members,
    Progress,
    Scan,
    Selection,
    Size,
)
from livecut.sources.log import CommitLog, Page
from livecut.sources.rows import Kind
from livecut.sources.snapshot import SpooledSnapshot

RELABEL_BATCH_ROWS = 2**21


class LogSource:
    """A `Source`."""

    def __init__(self, database: Database, selection: Selection, log: CommitLog) -> None:
        self.name = log.name
        self.caveat: str | None = None
        self.lag = 0.0
        self._database = database
        self._selection = selection
        self._log = log

    def size(self) -> Size:
        return catalog.size(self._database, self._selection)

    def snapshot(self, progress: Progress | None = None, folder: Path | None = None) -> Scan:
        return SpooledSnapshot(self._log, bool(self._selection.labels), progress, folder)

    def commits(
        self,
        cursor: Cursor,
        members: Members,
        wait: float = 0.0,
        down: Members | None = None,
        most: int = MOST_COMMITS,
        until: Cursor | None = None,
    ) -> Iterator[Delta]:
        yield self.read(cursor, members, wait, down)

    def close(self) -> None:
        pass

    def read(
        self, cursor: Cursor, members: Members, wait: float = 0.0, down: Members | None = None
    ) -> Delta:
        page = self._log.page(cursor, wait)
        if not page.caught_up and len(raw.of_kind(page.rows, Kind.JOINED, Kind.LEFT)):
            page = self._extended(page)
        return net_batch(self._log, page, members, bool(self._selection.labels))

    def now(self) -> Cursor:
        return self._log.now()

    def reached(self, cursor: Cursor, mark: Cursor) -> bool:
        return self._log.reached(cursor, mark)

    def _extended(self, page: Page) -> Page:
        """A batch with a label change reads the whole backlog, so make such batches few."""
        while not page.caught_up and len(page.rows) < RELABEL_BATCH_ROWS:
            more = self._log.page(page.cursor)
            if not more.transactions:
                break
            transactions = page.transactions + more.transactions
            page = replace(more, rows=raw.join(page.rows, more.rows), transactions=transactions)
        return page
