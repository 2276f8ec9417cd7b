"""The roles of a table's columns, and their names in options and messages."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from livecut_core.errors import InputError

_NEO4J_END = re.compile(r".*:(start|end)[ _]id\b.*", re.IGNORECASE)
_TYPE_SUFFIX = re.compile(
    r"(?i)(?<=.):(int|long|float|double|short|byte|char|boolean|string|(local)?(date|time)\w*"
    r"|duration|point|label|id(\(.*\))?)(\[\])?(\{.*\})?$"
)


@dataclass(frozen=True)
class Filter:
    column: int
    value: str
    equal: bool


@dataclass(frozen=True)
class Columns:
    """Positions from 0."""

    source: int
    target: int
    weight: int | None = None
    op: int | None = None
    id: int | None = None
    time: int | None = None
    status: int | None = None
    filters: tuple[Filter, ...] = ()
    extra: tuple[int, ...] = ()
    """Further columns to be read, which have no role."""

    @property
    def roles(self) -> dict[str, int]:
        roles = ("source", "target", "weight", "op", "id", "time", "status")
        return {role: at for role in roles if (at := getattr(self, role)) is not None}

    @property
    def used(self) -> list[int]:
        return sorted({*self.roles.values(), *(test.column for test in self.filters), *self.extra})


def find_column(names: Sequence[str], wanted: str, option: str, by_number: bool = True) -> int:
    """The position of the column with this name or number."""
    spellings = (str, lambda name: _plain(name).casefold(), lambda name: "".join(words_of(name)))
    for spell in spellings:
        found = [at for at, name in enumerate(names) if spell(name) == spell(wanted) != ""]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"several columns are named {wanted!r}; give {option} a number. {listing(names)}"
            )
    if by_number and re.fullmatch("[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(f"{option}: there is no column {wanted!r}. {listing(names)}")


def label(names: Sequence[str], at: int) -> str:
    return repr(names[at][:60]) if names[at] else f"column {at + 1}"


def listing(names: Sequence[str]) -> str:
    if not any(names):
        return f"There is no header; the columns are numbered 1 to {len(names)}."
    shown = ", ".join(f"{at + 1} {name[:60]!r}" for at, name in enumerate(names[:40]))
    return f"The columns are: {shown}{', ...' if len(names) > 40 else '.'}"


def describe(columns: Columns, names: Sequence[str]) -> str:
    """Which columns were taken, for the user to check."""
    text = ", ".join(f"{role} = {label(names, at)}" for role, at in columns.roles.items())
    if columns.weight is not None:
        return text
    unused = [
        label(names, at)
        for at in range(len(names))
        if at not in columns.used and (names[at] or not any(names))
    ]
    if not unused:
        return f"{text}; every edge weighs 1"
    shown = ", ".join(unused[:6]) + (", ..." if len(unused) > 6 else "")
    return f"{text}; every edge weighs 1 (--weight picks a column; not used: {shown})"


def plain_name(name: str) -> str:
    """Without the type that neo4j-admin and APOC write after it, as in `mw:int`."""
    return _TYPE_SUFFIX.sub("", name)


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip()


def words_of(name: str) -> tuple[str, ...]:
    """`FromNodeId`, `from_node_id` and `FROM NODE ID` all give from, node, id."""
    name = _NEO4J_END.sub(r"\1", _TYPE_SUFFIX.sub("", _plain(name[:200])))
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return tuple(re.findall(r"[^\W\d_]+|\d+", name.casefold()))
