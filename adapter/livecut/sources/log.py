"""What all sources have in common: a log of raw changes, and a scan."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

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


class Author(NamedTuple):
    """Who made a transaction. What is not known is empty."""

    user: str = ""
    metadata: str = ""
    """A JSON object."""


def common_author(authors: Sequence[Sequence[str]]) -> Author:
    """What all of them agree on."""
    fields = zip(*authors, strict=True)
    return Author(*(values[0] if len(set(values)) == 1 else "" for values in fields))


class Commit(NamedTuple):
    row_count: int
    cursor: Cursor
    committed_at: float
    author: Author


@dataclass(frozen=True, eq=False)
class Page:
    """Whole transactions, up to `cursor`."""

    rows: Rows
    cursor: Cursor
    transactions: int
    committed_at: float | None
    caught_up: bool
    author: Author = Author()  # noqa: RUF009
    commits: Callable[[], Iterator[Commit]] | None = None
    """None if the log cannot tell its transactions apart."""
    scanned_at: float | None = None

    def by_commit(self) -> Iterator["Page"]:
        if self.commits is None:
            yield self
            return
        start = 0
        for count, cursor, committed_at, author in self.commits():
            part = Page(self.rows[start : start + count], cursor, 1, committed_at, False, author)
            start += count
            last = start == len(self.rows)
            yield replace(part, cursor=self.cursor, caught_up=self.caught_up) if last else part


class CommitLog(Protocol):
    @property
    def name(self) -> str: ...

    def settle(self) -> Cursor:
        """A cursor between what earlier reads of the store could see and later ones must see."""

    def page(self, after: Cursor, wait: float = 0.0, until: Cursor | None = None) -> Page:
        """The next transactions, of bounded size. With `until`, caught up means to be there."""

    def scan(self, nodes: Ints | None = None) -> Iterator[Rows]:
        """The store's rows, or only the relationships at `nodes`, with no isolation."""

    def states(self, nodes: Ints) -> Iterator[Rows]:
        """The states of these nodes in the store, with no isolation. Plain ones may be missing."""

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
