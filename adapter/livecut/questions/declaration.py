"""What is declared of a procedure, and of a question, which is a procedure on files too."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from livecut.questions.options import Asked, Front, Kind, Option, kebab_case, snake_case
from livecut.questions.shared import CACHED, PROVENANCE, WHAT_IF
from livecut_core.methods.registry import find_method

if TYPE_CHECKING:
    from livecut.questions.result import Result
    from livecut.questions.subject import Subject


class Column(NamedTuple):
    name: str
    type: str
    """As Cypher writes it: INTEGER, LIST<NODE>."""
    nullable: bool


@dataclass(frozen=True, eq=False)
class Procedure:
    """Something that the service does for `CALL livecut.NAME`, a request node or the client."""

    name: str
    description: str
    _: KW_ONLY
    columns: str
    """Such as "node: NODE, minCut: FLOAT?". A question mark allows null."""
    options: tuple[Option, ...] = ()
    more_keys: str = ""
    """Where further keys are listed, as "module:NAME". The handler checks their values."""
    arguments: tuple[str, ...] = ("graphName",)
    """Those before `configuration`. "graphName?" may be left out. The others are options."""
    writes: bool = False
    """Whether the service writes to the database for it."""
    admin: bool = False
    """Whether it is for administrators although it does not write."""
    handler: str = ""
    """As "module:function", from a `livecut.requests.call.Call` to a table."""

    @cached_property
    def yields(self) -> tuple[Column, ...]:
        entries = (entry.strip().partition(": ") for entry in self.columns.split(","))
        return tuple(Column(name, kind.rstrip("?"), kind[-1] == "?") for name, _, kind in entries)

    def options_at(self, front: Front) -> list[Option]:
        more = pkgutil.resolve_name(self.more_keys) if self.more_keys else ()
        options = (*(Option(key, Kind.ANY, "") for key in more), *self.options)
        return [option.at(front) for option in options if front in option.fronts]

    def ask(self, front: Front, given: Mapping[str, Any]) -> Asked:
        """Check a caller's options, which go by their keys in Cypher."""
        return Asked(self.options_at(front), front, given)


@dataclass(frozen=True, eq=False, kw_only=True)
class Question(Procedure):
    """Something asked of a graph. It takes a what-if, and says how current its answer is.

    Modes are questions of their own, such as "minCut.stream" and "minCut.stats". The one that is
    neither `stats` nor `write` is also a command and a Python function.
    """

    answer: Callable[["Subject", Asked], "Result"]
    check: Callable[[Asked], None] = lambda asked: None
    """Refuses options that do not go together."""
    task: str = ""
    """Its name in the registry of methods, if they can answer it."""
    first_rows_are_cheap: bool = False
    """Whether a small `limit` saves work, so that Cypher's LIMIT should too."""
    notes: str = ""
    guarantee: str = ""
    cost: str = ""
    """Sentences for the help, the reference and the docstring: see `details`."""
    returns: str = ""
    """For the Python function's docstring: each column and attribute of its result."""
    flags: tuple[str, ...] = ("",)
    """Examples of what may follow a file on the command line."""
    example: str = ""
    """For the Python function's docstring. `nx` and `livecut` are imported."""
    released_as: str = ""
    """Its command, where that was released under a name that does not follow from its own."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", (*self.options, *WHAT_IF, CACHED))
        if PROVENANCE not in self.columns:
            object.__setattr__(self, "columns", f"{self.columns}, {PROVENANCE}")

    @property
    def details(self) -> str:
        """What it means, how far its answer can be trusted, and what it takes."""
        return " ".join(filter(None, (self.notes, self.guarantee, self.cost)))

    @property
    def on_files(self) -> bool:
        return not self.name.endswith((".stats", ".write"))

    @property
    def command(self) -> str:
        return self.released_as or kebab_case(self.name.removesuffix(".stream"))

    @property
    def function(self) -> str:
        return snake_case(self.name.removesuffix(".stream"))

    def ask(self, front: Front, given: Mapping[str, Any]) -> Asked:
        asked = super().ask(front, given)
        if self.task:
            find_method(self.task, asked["method"])
        self.check(asked)
        return asked
