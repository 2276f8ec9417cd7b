"""What a question answers: rows by column, with nodes by the subject's numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from livecut_core.arrays import Ints


@dataclass(frozen=True, eq=False)
class Nodes:
    """A column of nodes, or one value that is a list of them."""

    numbers: "Ints"

    def __len__(self) -> int:
        return len(self.numbers)


@dataclass(frozen=True, eq=False)
class Links:
    """One value: links by their ends, as rows of two. Parallel ones repeat their ends."""

    ends: "Ints"


@dataclass(frozen=True, eq=False)
class Crossing:
    """One value: the relationships that leave a side, which only a database can tell."""

    side: "Ints"


@dataclass(frozen=True, eq=False)
class CrossingWeight:
    """One value: their total weight."""

    side: "Ints"


@dataclass(frozen=True, eq=False)
class Result:
    """Without `columns` it is the one row `shared`. A column that may be null can be left out."""

    shared: Mapping[str, Any]
    """Values that are the same in every row."""
    columns: Mapping[str, Any] = field(default_factory=dict)
    """Each an array, `Nodes`, a list of values, or a dictionary of arrays for a column of maps.
    The first is no dictionary."""
    found: Any = None
    """The core's own result, for a front end that was released with a form of its own for it."""
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()))) if self.columns else 1
