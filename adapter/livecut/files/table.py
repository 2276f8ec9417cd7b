"""What every format is read as: named columns, in batches that know their lines."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.columns import Columns
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError


class LineError(InputError):
    """A fault at a known place in a file."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line, self.cause = int(line), cause

    def __str__(self) -> str:
        return f"line {self.line}: {self.cause}"


@dataclass(frozen=True)
class Batch:
    cells: dict[int, Array]
    """The columns that were asked for, by position."""
    lines: Ints

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, keep: Bools) -> "Batch":
        if keep.all():
            return self
        cells = {at: arrow.take(column, keep) for at, column in self.cells.items()}
        return Batch(cells, self.lines[keep])


@dataclass(frozen=True)
class NodeTable:
    """The nodes that a file declares, with a column of text for each attribute."""

    ids: Array = field(default_factory=lambda: arrow.texts([]))
    columns: dict[str, Array] = field(default_factory=dict)
    former_ids: Array | None = None
    """What the file calls them, if `ids` are taken from an attribute."""
    is_named: bool = False
    """Whether the reader has done what `node_names` asks."""

    def renamed_like(self, other: "NodeTable") -> "NodeTable":
        """With the names that `other` gave its nodes, if these are its former ids."""
        if other.former_ids is None or (arrow.positions(self.ids, other.ids) >= 0).all():
            return self
        places = arrow.positions(self.ids, other.former_ids)
        own = len(other.ids) + np.arange(len(places))
        both = pa.concat_arrays([other.ids, self.ids])
        return replace(self, ids=arrow.take(both, np.where(places < 0, own, places)))


@dataclass(frozen=True)
class Table:
    kind: str
    """The format, as the user is told it."""
    names: list[str]
    """"" for a column without a name. No columns at all means an empty file."""
    batches: Callable[[Columns], Iterator[Batch]]
    nodes: Callable[[], NodeTable] = NodeTable
    """The nodes that the file declares. Call it after the last batch."""
    defaults: dict[str, str] = field(default_factory=dict)
    """Options that the format settles, unless the user gives them."""
    possible_deletes: dict[int, frozenset[str]] = field(default_factory=dict)
    """By column that looks like ops, the values that would be deletes."""
    spaces: tuple[str, str] | None = None
    """The id spaces of the first two columns, if the format has any."""
    samples: list[list[str]] = field(default_factory=list)
    """By column, its cells in the first rows. Only a format that leaves the ends open has them."""
    unit: str = "line"
    """What a batch's `lines` count."""


GRAPH_DEFAULTS = {"source": "1", "target": "2", "op": "none", "id": "none"}
"""For formats that describe one graph and not a stream of changes."""


def empty_table() -> Table:
    return Table("empty", [], lambda _: iter(()))


def refuse(bad: Bools, lines: Ints, cells: Array, cause: str) -> None:
    """Raise for the first bad cell. Its text takes the place of {} in `cause`."""
    if (at := arrow.first(bad)) is not None:
        raise LineError(lines[at], cause.replace("{}", shown(str(cells[at].as_py()))))


def shown(text: str) -> str:
    """A user's text, short and without control characters, for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
