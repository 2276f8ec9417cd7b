"""The part of a database that one graph follows, and how its status is read."""

import math
import re
from dataclasses import asdict, dataclass
from typing import Any, TypeAlias

from livecut.db.names import check_name

OWNER_PROPERTY = "livecutGraph"
"""Every relationship that livecut creates has this property, holding its graph's name."""
OWN_LABELS = ("LivecutGraph", "LivecutService", "LivecutRequest", "LivecutWatch")
"""A node with one of these belongs to no graph. The plugin has the same list."""

StatusValue: TypeAlias = str | int | float | bool

_RELEASED_FIELDS = ("types", "labels", "weight", "ignored_types")
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?(e[-+][0-9]+)?")


def status_text(value: StatusValue) -> str:
    """How a status is spelt: `false`, `0` for both 0 and 0.0, or the text itself."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


@dataclass(frozen=True)
class StatusRule:
    """Which nodes and relationships are down. One without the property is up.

    Values match by their spelling, so `"0"` and `0` are one value, and so are `"false"` and
    `false`. A command line cannot tell them apart, and `LOAD CSV` leaves both as text.
    """

    key: str
    values: tuple[str, ...]
    """Each as `status_text` spells it."""
    listed_are_down: bool = True
    """Otherwise the values are those that mean up, and any other means down."""

    def __post_init__(self) -> None:
        check_name(self.key, "status property")
        object.__setattr__(self, "values", tuple(sorted(set(map(status_text, self.values)))))

    def numbers(self) -> list[float]:
        """The values that spell a number."""
        spelt = (float(text) for text in self.values if _NUMBER.fullmatch(text))
        return [number for number in spelt if math.isfinite(number)]

    def stored_forms(self) -> list[StatusValue]:
        """Every property value that is listed."""
        flags = [text == "true" for text in self.values if text in ("true", "false")]
        return [*self.values, *self.numbers(), *flags]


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
    roots: tuple[str, ...] = ()
    """Labels that make a member a root. They make no node a member."""
    impact: str | None = None
    """The node property that says how much hangs on a node. Without it each counts 1."""
    status: StatusRule | None = None
    default_weight: float | None = None
    """The weight of a relationship that lacks the weight property."""
    through: tuple[str, ...] = ()
    """For an implied graph, labels of the nodes that join those of `labels`. Both are members."""

    def __post_init__(self) -> None:
        kinds = {"types": "relationship type", "ignored_types": "relationship type"}
        kinds |= {"labels": "label", "through": "label", "roots": "root label"}
        for field, kind in kinds.items():
            names = {check_name(name, kind) for name in getattr(self, field)}
            object.__setattr__(self, field, tuple(sorted(names)))
        if self.types:
            object.__setattr__(self, "ignored_types", ())
        if self.weight is not None:
            check_name(self.weight, "weight property")
        if self.impact is not None:
            check_name(self.impact, "impact property")
        if self.default_weight is not None:
            idle = self.weight is None and self.default_weight == 1
            object.__setattr__(self, "default_weight", None if idle else self.default_weight + 0.0)

    @property
    def describes_nodes(self) -> bool:
        """Whether one member can differ from another."""
        return bool(self.roots or self.impact or self.status or self.through)

    @property
    def member_labels(self) -> tuple[str, ...]:
        """A node needs one of these to be a member, unless there are none."""
        return tuple(sorted({*self.labels, *self.through}))

    @property
    def end_labels(self) -> tuple[str, ...]:
        """In an implied graph, the labels of the nodes that are joined. Otherwise none."""
        return self.labels if self.through else ()

    def shape(self) -> dict[str, Any]:
        """The fields as plain data, by which a checkpoint or a cursor knows its selection.

        Later fields appear only when set, so what earlier releases stored still matches.
        """
        fields = asdict(self).items()
        return {k: v for k, v in fields if k in _RELEASED_FIELDS or v not in (None, ())}
