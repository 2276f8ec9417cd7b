"""The source contract on top of any change log."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from livecut.db.database import Database
from livecut.sources import catalog
from livecut.sources import rows as raw
from livecut.sources.batches import NetBatch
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
from livecut.sources.log import CommitLog, Page, common_author
from livecut.sources.rows import Kind
from livecut.sources.snapshot import SpooledSnapshot

REWINDING_BATCH_ROWS = 2**21


class LogSource:
    """A `Source`."""

    def __init__(self, database: Database, selection: Selection, log: CommitLog) -> None:
        self.name = log.name
        self.selection = selection
        self._database = database
        self._log = log
        self._database_part = ""

    @property
    def caveat(self) -> str | None:
        return None

    @property
    def lag(self) -> float:
        return 0.0

    def size(self) -> Size:
        return catalog.size(self._database, self.selection)

    def snapshot(self, progress: Progress | None = None, folder: Path | None = None) -> Scan:
        self._database_part = catalog.element_id_part(self._database)
        return SpooledSnapshot(self._log, self.selection, progress, folder)

    def read(
        self, cursor: Cursor, members: Members, wait: float = 0.0, down: Members | None = None
    ) -> Delta:
        return next(self.commits(cursor, members, wait, down, most=0))

    def commits(
        self,
        cursor: Cursor,
        members: Members,
        wait: float = 0.0,
        down: Members | None = None,
        most: int = MOST_COMMITS,
        until: Cursor | None = None,
    ) -> Iterator[Delta]:
        if down is None and self.selection.status:
            raise ValueError("a selection with a status needs to be told which members are down")
        down = down or (lambda ids: np.zeros(len(ids), np.bool_))
        page = self._log.page(cursor, wait, until)
        if not page.caught_up and len(raw.of_kind(page.rows, Kind.JOINED, Kind.LEFT, Kind.WAS)):
            page = self._extended(page, until)
        for part in page.by_commit() if 1 < page.transactions <= most else (page,):
            yield NetBatch(self._log, self.selection, part, members, down).delta(self._element_part)

    def now(self) -> Cursor:
        return self._log.now()

    def reached(self, cursor: Cursor, mark: Cursor) -> bool:
        return self._log.reached(cursor, mark)

    def close(self) -> None:
        """The history is in Neo4j, so there is nothing to free."""

    def _element_part(self) -> str:
        self._database_part = self._database_part or catalog.element_id_part(self._database)
        return self._database_part

    def _extended(self, page: Page, until: Cursor | None) -> Page:
        """A batch that has to be wound back reads the whole backlog, so make such batches few."""
        while not page.caught_up and len(page.rows) < REWINDING_BATCH_ROWS:
            more = self._log.page(page.cursor, until=until)
            if not more.transactions:
                break
            page = replace(
                more,
                rows=raw.join(page.rows, more.rows),
                transactions=page.transactions + more.transactions,
                author=common_author([page.author, more.author]),
                commits=None,
            )
        return page
