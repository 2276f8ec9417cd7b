"""What every source gives: a snapshot, batches after a cursor, or word that history is gone.

Nodes and relationships go by Neo4j's integer ids, which `id()` returns and which Neo4j reuses.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, Self, TypeAlias

from livecut.db.names import check_name
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import LivecutError

OWNER_PROPERTY = "livecutGraph"
"""Every relationship that livecut creates has this property, holding its graph's name."""


class HistoryGoneError(LivecutError):
    """The changes after a cursor cannot be had. Start again from a snapshot."""


@dataclass(frozen=True)
class Selection:
    """The part of a database that one graph follows."""

    types: tuple[str, ...] = ()
    """Relationship types. Empty for all but `ignored_types`."""
    labels: tuple[str, ...] = ()
    """Nodes need one of these labels, and relationships need such a node at both ends."""
    weight: str | None = None
    """The relationship property that holds the weight. Without it every weight is 1."""
    ignored_types: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        kinds = {"types": "relationship type", "ignored_types": "relationship type"}
        for field, kind in {**kinds, "labels": "label"}.items():
            names = {check_name(name, kind) for name in getattr(self, field)}
            object.__setattr__(self, field, tuple(sorted(names)))
        if self.types:
            object.__setattr__(self, "ignored_types", ())
        if self.weight is not None:
            check_name(self.weight, "weight property")


Cursor: TypeAlias = str
"""A place between two transactions, as text to store. Only its source can read it."""

Members: TypeAlias = Callable[[Ints], Bools]
"""Which of these node ids are in the graph at the cursor being read from."""

Progress: TypeAlias = Callable[[int], None]
"""Is told how many relationships were scanned so far. It may raise to cancel the scan."""


@dataclass(frozen=True, eq=False)
class Relationships:
    """Relationships with valid weights. Loops and weight 0 are among them."""

    ids: Ints
    sources: Ints
    targets: Ints
    weights: Floats

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Delta:
    """The net effect of whole transactions. Apply `deleted`, `left`, `joined`, then `inserted`.

    A relationship that changed its weight, or whose id was reused, is in `deleted` and in
    `inserted`. `left` and `joined` are empty for a selection without labels.
    """

    cursor: Cursor
    """Where the graph stands after this batch. It moves on even when nothing else does."""
    deleted: Relationships
    left: Ints
    joined: Ints
    inserted: Relationships
    destroyed: Ints
    """Members that were deleted from Neo4j. Their ids may name new nodes by now."""
    skipped: int
    """The change in the number of relationships left out for a missing or bad weight."""
    transactions: int
    committed_at: float | None
    """When the last of them committed, in seconds since 1970 on the database's clock."""
    caught_up: bool
    """Whether it reaches every commit that had been acknowledged when the read began."""

    def __len__(self) -> int:
        return len(self.deleted) + len(self.left) + len(self.joined) + len(self.inserted)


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
        """`feed` or `cdc`."""

    def size(self) -> Size: ...

    def snapshot(self, progress: Progress | None = None, folder: Path | None = None) -> Scan:
        """Scan the selection while others write, into a temporary file in `folder`."""

    def read(self, cursor: Cursor, members: Members, wait: float = 0.0) -> Delta:
        """The next changes after `cursor`, waiting up to `wait` seconds for the first."""

    def now(self) -> Cursor:
        """A mark after every commit acknowledged so far, for `reached`."""

    def reached(self, cursor: Cursor, mark: Cursor) -> bool:
        """Whether a graph at `cursor` holds every change up to `mark`."""
