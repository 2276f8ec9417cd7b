"""What every source gives: a snapshot, batches after a cursor, or word that history is gone.

Nodes and relationships go by Neo4j's integer ids, which `id()` returns and which Neo4j reuses.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, Self, TypeAlias

from livecut.sources.cause import NO_CAUSE
from livecut.sources.cause import Cause as Cause
from livecut.sources.cause import Loss as Loss
from livecut.sources.selection import OWN_LABELS as OWN_LABELS
from livecut.sources.selection import OWNER_PROPERTY as OWNER_PROPERTY
from livecut.sources.selection import Selection as Selection
from livecut.sources.selection import StatusRule as StatusRule
from livecut.sources.values import NO_STATES
from livecut.sources.values import NodeStates as NodeStates
from livecut.sources.values import Relationships as Relationships
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import LivecutError

MOST_COMMITS = 256
"""A reader with more commits than this waiting is behind, and gets them as one batch."""


class HistoryGoneError(LivecutError):
    """The changes after a cursor cannot be had. Start again from a snapshot."""


Cursor: TypeAlias = str
"""A place between two transactions, as text to store. Only its source can read it."""

Members: TypeAlias = Callable[[Ints], Bools]
"""Which of these node ids are in the graph at the cursor being read from."""

Progress: TypeAlias = Callable[[int], None]
"""Is told how many relationships were scanned so far. It may raise to cancel the scan."""


@dataclass(frozen=True, eq=False)
class Delta:
    """The net effect of whole transactions. Apply the fields in their order here.

    A relationship that changed its weight, went down or came up, or whose id was reused, is in
    `deleted` and in `inserted`. `left` and `joined` are empty for a selection without labels.
    """

    cursor: Cursor
    """Where the graph stands after this batch. It moves on even when nothing else does."""
    deleted: Relationships
    left: Ints
    joined: Ints
    inserted: Relationships
    destroyed: Ints
    """Members that were deleted from Neo4j. Their ids may name new nodes by now.

    Without labels it has other deleted nodes too, since one may have left with its last link."""
    skipped: int
    """The change in the number of relationships left out for a missing or bad weight."""
    transactions: int
    committed_at: float | None
    """When the last of them committed, in seconds since 1970 on the database's clock."""
    caught_up: bool
    """Whether it reaches every commit that had been acknowledged when the read began.

    For `poll`, whether it reaches the newest scan."""
    states: NodeStates = NO_STATES
    """Of each node that enters the graph and each member whose state changed. Empty unless the
    selection describes nodes. Without labels it may name a node that this batch takes out."""
    cause: Cause = NO_CAUSE
    scanned_at: float | None = None
    """For `poll`, when the scan behind this batch began, on this machine's clock."""

    def __len__(self) -> int:
        nodes = len(self.left) + len(self.joined) + len(self.states)
        return len(self.deleted) + len(self.inserted) + nodes


@dataclass(frozen=True)
class Size:
    """Upper bounds from Neo4j's counters, which cost nothing to read."""

    nodes: int
    relationships: int


class Scan(Protocol):
    """The selection exactly as it was at `cursor`, kept in a temporary file until closed."""

    @property
    def cursor(self) -> Cursor: ...

    @property
    def nodes(self) -> Ints:
        """Sorted: the nodes with a selected label or, without labels, the relationships' ends."""

    @property
    def states(self) -> NodeStates:
        """One for each of `nodes`, in their order. Empty unless the selection describes nodes."""

    @property
    def relationship_count(self) -> int: ...

    @property
    def skipped(self) -> int:
        """How many relationships are left out for a missing or bad weight."""

    def __iter__(self) -> Iterator[Relationships]:
        """One pass in pieces of bounded size. It can be repeated."""

    def advance(self, cursor: Cursor) -> None:
        """Move on to a cursor that has reached this one, to compare with a sketch that is there."""

    def close(self) -> None: ...

    def __enter__(self) -> Self: ...

    def __exit__(self, *_: object) -> None: ...


class Source(Protocol):
    """One selection in one database. It keeps no position, and threads may share it.

    Methods raise `HistoryGoneError`, or the errors of `livecut.db.errors`.
    """

    @property
    def name(self) -> str:
        """`feed`, `cdc` or `poll`."""

    @property
    def selection(self) -> Selection: ...

    @property
    def caveat(self) -> str | None:
        """A sentence that results must carry, if they are less than one moment's truth."""

    @property
    def lag(self) -> float:
        """By how many seconds its news may trail the database when all is well."""

    def size(self) -> Size: ...

    def snapshot(self, progress: Progress | None = None, folder: Path | None = None) -> Scan:
        """Scan the selection while others write, into a temporary file in `folder`."""

    def read(
        self, cursor: Cursor, members: Members, wait: float = 0.0, down: Members | None = None
    ) -> Delta:
        """The next changes after `cursor` as one batch, waiting up to `wait` seconds for the first.

        `down` says which members are down at `cursor`. A selection with a status needs it.
        """

    def commits(
        self,
        cursor: Cursor,
        members: Members,
        wait: float = 0.0,
        down: Members | None = None,
        most: int = MOST_COMMITS,
        until: Cursor | None = None,
    ) -> Iterator[Delta]:
        """Like `read`, but a batch for each commit unless more than `most` wait. At least one.

        Apply each before asking for the next, for which `members` and `down` are called again.
        With `until`, a cursor that this source gave, nothing past it is read, and the batch that
        is `caught_up` has exactly that cursor.
        """

    def now(self) -> Cursor:
        """A mark after every commit acknowledged so far, for `reached`."""

    def reached(self, cursor: Cursor, mark: Cursor) -> bool:
        """Whether a graph at `cursor` holds every change up to `mark`."""

    def close(self) -> None:
        """Free what it keeps on disk."""
