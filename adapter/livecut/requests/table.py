"""What a handler returns: rows, by column, that either transport can carry."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from numpy.typing import NDArray

from livecut_core.arrays import Ints


@dataclass(frozen=True, eq=False)
class Entities:
    """Nodes or relationships by Neo4j's ids: a column of them, or one value that is a list."""

    kind: Literal["node", "relationship"]
    ids: Ints

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, rows: Any) -> "Entities":
        return Entities(self.kind, self.ids[rows])


@dataclass(frozen=True, eq=False)
class Maps:
    """A column of maps whose values are integers, by key."""

    members: Mapping[str, Ints]

    def __len__(self) -> int:
        return len(next(iter(self.members.values())))

    def __getitem__(self, rows: Any) -> "Maps":
        return Maps({key: values[rows] for key, values in self.members.items()})

    def tolist(self) -> list[dict[str, int]]:
        rows = zip(*(values.tolist() for values in self.members.values()), strict=True)
        return [dict(zip(self.members, row, strict=True)) for row in rows]


Column: TypeAlias = NDArray[Any] | Entities | Maps | list[Any]


@dataclass(frozen=True, eq=False)
class Table:
    """Without `columns` it is the one row `shared`."""

    shared: Mapping[str, Any]
    """Values that are the same in every row."""
    columns: Mapping[str, Column] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()))) if self.columns else 1

    def lists_in_rows(self) -> list[Entities]:
        """The cells that hold nodes or relationships. They can make a single row large."""
        lists = (column for column in self.columns.values() if isinstance(column, list))
        return [cell for column in lists for cell in column if isinstance(cell, Entities)]


def nodes(ids: Ints) -> Entities:
    return Entities("node", ids)


def relationships(ids: Ints) -> Entities:
    return Entities("relationship", ids)
