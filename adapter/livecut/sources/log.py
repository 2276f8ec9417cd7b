"""What the plugin's feed and native CDC have in common: a log of raw changes, and a scan."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from livecut.db.errors import TransientError
from livecut.sources.contract import Cursor, HistoryGoneError, Selection
from livecut.sources.rows import Rows
from livecut_core.arrays import Ints

SETTLE_SECONDS = 30
"""How long `CommitLog.settle` waits for the commits that are under way."""


class StalledCommitError(TransientError):
    def __init__(self) -> None:
        super().__init__(
            f"a transaction has been committing for over {SETTLE_SECONDS} seconds, and livecut "
            "must wait for it. SHOW TRANSACTIONS tells whose lock it waits for."
        )


@dataclass(frozen=True, eq=False)
class Page:
    """Whole transactions, up to `cursor`."""

    rows: Rows
    cursor: Cursor
    transactions: int
    committed_at: float | None
    caught_up: bool


class CommitLog(Protocol):
    @property
    def name(self) -> str: ...

    def settle(self) -> Cursor:
        """A cursor between what earlier reads of the store could see and later ones must see."""

    def page(self, after: Cursor, wait: float = 0.0, until: Cursor | None = None) -> Page:
        """The next transactions, of bounded size. With `until`, caught up means to be there."""

    def scan(self, nodes: Ints | None = None) -> Iterator[Rows]:
        """The store's rows, or only the relationships at `nodes`, with no isolation."""

    def now(self) -> Cursor: ...

    def reached(self, cursor: Cursor, mark: Cursor) -> bool: ...


def pages(log: CommitLog, after: Cursor, until: Cursor) -> Iterator[Page]:
    """All changes between two settled cursors."""
    while True:
        page = log.page(after, until=until)
        yield page
        if page.caught_up:
            return
        after = page.cursor


class CursorFormat:
    """A cursor is `source:selection:position`, so that none is ever read as another's."""

    def __init__(self, source: str, selection: Selection) -> None:
        shape = selection.shape()
        # The first four go without their names, as in the cursors that are stored already.
        fields = [*list(shape.values())[:4], *list(shape.items())[4:]]
        fingerprint = hashlib.sha256(json.dumps(fields).encode()).hexdigest()[:12]
        self._prefix = f"{source}:{fingerprint}:"

    def wrap(self, position: str) -> Cursor:
        return self._prefix + position

    def unwrap(self, cursor: Cursor) -> str:
        position = cursor.removeprefix(self._prefix)
        # CDC would take an empty position for "now", and skip history without a word.
        if position in ("", cursor):
            raise HistoryGoneError("the cursor is of another source or another selection")
        return position
