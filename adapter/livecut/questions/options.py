"""A question's options: their names in each front end, their defaults and their checks."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from numbers import Integral, Real
from typing import Any

from livecut.db.names import check_name, suggestion
from livecut_core.errors import InputError

LARGEST = 2**63 - 1


class Front(Enum):
    CYPHER = "Cypher"
    """Also request nodes, the client and `livecut ask`."""
    COMMAND = "the command line"
    PYTHON = "Python"


ON_FILES = frozenset({Front.COMMAND, Front.PYTHON})
IN_CYPHER = frozenset({Front.CYPHER})


class Kind(Enum):
    FLAG = "true or false"
    INTEGER = "an integer"
    NUMBER = "a number"
    TEXT = "text"
    NAME = "a name"
    """Of a property or a relationship type."""
    NODES = "a list of nodes or their ids"
    RELATIONSHIPS = "a list of relationships or their ids"
    ANY = "any value"
    """Whoever uses it checks it."""


@dataclass(frozen=True)
class Option:
    key: str
    """Its name in Cypher. Those of the other front ends follow from it."""
    kind: Kind
    help: str
    default: Any = None
    required: bool = False
    low: int = 0
    high: int = LARGEST
    choices: tuple[str, ...] = ()
    fronts: frozenset[Front] = frozenset(Front)
    needs_edges: bool = False
    """With any but its default, a sketch will not do: the edges themselves are read."""
    name: str = ""
    """Set by `at`."""
    differs: Mapping[Front, Mapping[str, Any]] = field(default_factory=dict)
    """The stated exceptions: fields that have another value in some front end."""

    def at(self, front: Front) -> "Option":
        """As one front end has it."""
        name = self.key
        if front is Front.PYTHON:
            name = snake_case(name)
        elif front is Front.COMMAND:
            name = "--" + kebab_case(name.removesuffix("s") if self.names_entities else name)
        default = False if self.kind is Kind.FLAG and self.default is None else self.default
        return replace(self, **{"name": name, "default": default, **self.differs.get(front, {})})

    @property
    def names_entities(self) -> bool:
        return self.kind in (Kind.NODES, Kind.RELATIONSHIPS)

    @property
    def wanted(self) -> str:
        """What a value must be, in words."""
        if self.choices:
            return " or ".join(map(repr, self.choices))
        if self.kind is not Kind.INTEGER:
            return str(self.kind.value)
        if self.high == LARGEST:
            return f"an integer of at least {self.low}"
        return f"an integer from {self.low} to {self.high}"

    def checked(self, value: Any, front: Front) -> Any:
        """`value`, with nodes and relationships as a list. Raises InputError if it will not do."""
        items = [value] if self.names_entities and not isinstance(value, list) else value
        if not self._takes(items, front):
            shown = "null" if value is None else repr(value)
            raise InputError(f"{self.name} must be {self.wanted}, not {shown}.")
        if self.kind is Kind.NAME:
            check_name(value, f"name for {self.name}")
        return int(value) if self.kind is Kind.INTEGER else items

    def _takes(self, value: Any, front: Front) -> bool:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        match self.kind:
            case Kind.FLAG:
                return isinstance(value, bool) or (front is Front.PYTHON and value in (0, 1))
            case Kind.INTEGER:
                whole = is_number and isinstance(value, Integral)
                return whole and self.low <= int(value) <= self.high
            case Kind.NUMBER:
                return is_number and abs(value) < float("inf")
            case Kind.TEXT | Kind.NAME:
                return isinstance(value, str) and value in (self.choices or [value]) and value != ""
            case Kind.NODES | Kind.RELATIONSHIPS if front is Front.CYPHER:
                # A null is refused: it is a MATCH that missed.
                return all(type(v) is str or (type(v) is int and 0 <= v <= LARGEST) for v in value)
        return True


class Asked:
    """The checked options of one call, by their keys in Cypher. `in` tells if one was given."""

    def __init__(self, options: Iterable[Option], front: Front, given: Mapping[str, Any]) -> None:
        self.front = front
        self._declared = {option.key: option.at(front) for option in options}
        self._given = dict(given)
        self._values = {key: self._value(option) for key, option in self._declared.items()}

    def __contains__(self, key: str) -> bool:
        return key in self._given

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def get(self, key: str) -> Any:
        """None for an option that this question, or this front end, does not have."""
        return self._values.get(key)

    def as_given(self) -> dict[str, Any]:
        return dict(self._given)

    def with_value(self, key: str, value: Any) -> "Asked":
        return Asked(self._declared.values(), self.front, {**self._given, key: value})

    def name(self, key: str) -> str:
        """As the caller spells it."""
        return self._declared[key].name

    @property
    def needing_edges(self) -> list[str]:
        """The options, as the caller spells them, for which a sketch will not do."""
        return [
            option.name
            for key, option in self._declared.items()
            if option.needs_edges and self._values[key] != option.default
        ]

    def _value(self, option: Option) -> Any:
        if option.key in self._given:
            value = self._given[option.key]
            # A null stands for "none" where that is the default anyway.
            if value is not None or option.default is not None or not _may_be_null(option):
                return option.checked(value, self.front)
        if option.required:
            who = "the configuration" if self.front is Front.CYPHER else "this"
            raise InputError(f"{who} needs {option.name}: {option.wanted}.")
        return [] if option.names_entities else option.default


def refuse_unknown(given: Iterable[str], known: Iterable[str], complaint: str) -> None:
    known = list(known)
    for key in sorted(set(given) - set(known)):
        raise InputError(f"{complaint} {key!r}.{suggestion(key, known)}")


def snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", lambda capital: "_" + capital[0].lower(), name).replace(".", "_")


def kebab_case(name: str) -> str:
    return snake_case(name).replace("_", "-")


def _may_be_null(option: Option) -> bool:
    return not (option.required or option.names_entities)
