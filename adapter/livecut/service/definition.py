"""What a user says about a graph, under the keys that Cypher and the summary node use."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from livecut.db.names import check_name, suggestion
from livecut.sources.contract import OWNER_PROPERTY, Selection
from livecut.writeback.fence import GRAPH_LABEL, SERVICE_LABEL
from livecut.writeback.layouts import Kind, Output
from livecut.writeback.summary import Summary
from livecut_core.errors import InputError
from livecut_core.live.parameters import DEFAULT_EPSILON, MIN_EPSILON

MAX_NAME_LENGTH = 200


def _names(value: Any, key: str) -> tuple[str, ...]:
    names = value if isinstance(value, list | tuple) else [value]
    checked = {check_name(name, f"name in {key}") for name in names}
    return () if "*" in checked else tuple(sorted(checked))


def _name(value: Any, key: str) -> str:
    return check_name(value, f"name for {key}")


def _number(accept: Callable[[float], bool], wanted: str) -> Callable[[Any, str], float]:
    def check(value: Any, key: str) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float) or not accept(value):
            raise InputError(f"{key} must be a number {wanted}, not {value!r}.")
        return float(value)

    return check


def _seed(value: Any, key: str) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not 0 <= value < 2**63:
        raise InputError(f"{key} must be a whole number from 0 to 2^63 - 1, not {value!r}.")
    return value


def _flag(value: Any, key: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, not {value!r}.")
    return value


_epsilon = _number(lambda value: MIN_EPSILON <= value <= 1, f"from {MIN_EPSILON} to 1")
_positive = _number(lambda value: 0 < value < math.inf, "above 0")

KEYS: Mapping[str, tuple[str, Callable[[Any, str], Any]]] = {
    "relationshipTypes": ("types", _names),
    "nodeLabels": ("labels", _names),
    "relationshipWeightProperty": ("weight", _name),
    "epsilon": ("epsilon", _epsilon),
    "seed": ("seed", _seed),
    "writeRelationshipType": ("write_type", _name),
    "writeRelationshipProperty": ("write_relationship_property", _name),
    "writeProperty": ("write_property", _name),
    "nodeNameProperty": ("name_property", _name),
    "alertBelow": ("alert_below", _positive),
    "alertDrop": ("alert_drop", _number(lambda value: 0 < value < 1, "between 0 and 1")),
    "alertWindowSeconds": ("alert_window_seconds", _positive),
    "alertOnSplit": ("alert_on_split", _flag),
    "alertStaleSeconds": ("alert_stale_seconds", _positive),
}
"""Each configuration key, with its field and the function that checks its value."""


def config_in(stored: Summary) -> dict[str, Any]:
    """The configuration among a summary node's properties, which may not be valid."""
    return {key: stored.properties.get(key) for key in KEYS}


@dataclass(frozen=True)
class GraphDefinition:
    """Always valid. Only the fields from `types` to `seed` shape the sketch."""

    name: str
    types: tuple[str, ...] = ()
    """Empty for every type that livecut does not write."""
    labels: tuple[str, ...] = ()
    weight: str | None = None
    epsilon: float = DEFAULT_EPSILON
    seed: int = 0
    write_type: str | None = None
    write_relationship_property: str | None = None
    write_property: str | None = None
    name_property: str | None = None
    alert_below: float | None = None
    alert_drop: float | None = None
    alert_window_seconds: float = 3600.0
    alert_on_split: bool = False
    alert_stale_seconds: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not 0 < len(self.name) <= MAX_NAME_LENGTH:
            raise InputError(
                f"a graph's name must be text of 1 to {MAX_NAME_LENGTH} characters, "
                f"not {self.name!r}."
            )
        for key, (field, check) in KEYS.items():
            if (value := getattr(self, field)) is not None:
                object.__setattr__(self, field, check(value, key))
        for label in {GRAPH_LABEL, SERVICE_LABEL}.intersection(self.labels):
            raise InputError(f"the label {label!r} is livecut's own and cannot be followed.")
        for output in self.outputs:
            self.check_unread(output)

    @classmethod
    def from_config(cls, name: str, config: Mapping[str, Any]) -> "GraphDefinition":
        """From a map of `KEYS`. A null stands for the default."""
        for key in config:
            if key not in KEYS:
                raise InputError(f"unknown configuration key {key!r}.{suggestion(key, KEYS)}")
        fields = {KEYS[key][0]: value for key, value in config.items() if value is not None}
        return cls(name, **fields)

    @classmethod
    def from_summary(cls, stored: Summary) -> "GraphDefinition":
        return cls.from_config(stored.name, config_in(stored))

    def config(self) -> dict[str, Any]:
        """Every one of `KEYS`, with None for those that are not set."""
        values = {key: getattr(self, field) for key, (field, _) in KEYS.items()}
        return {key: list(v) if isinstance(v, tuple) else v for key, v in values.items()}

    def selection(self, ignored_types: Iterable[str] = ()) -> Selection:
        own = [self.write_type] if self.write_type else []
        return Selection(self.types, self.labels, self.weight, (*own, *ignored_types))

    @property
    def outputs(self) -> tuple[Output, ...]:
        """What the service keeps current, beside the summary node."""
        outputs = []
        if self.write_type:
            outputs.append(Output(Kind.RELATIONSHIPS, self.write_type))
        if name := self.write_relationship_property:
            outputs.append(Output(Kind.RELATIONSHIP_PROPERTY, name, self.types))
        if self.write_property:
            outputs.append(Output(Kind.SIDES, self.write_property))
        return tuple(outputs)

    def check_unread(self, output: Output) -> None:
        """Refuse an output that would change what this graph reads."""
        read = {
            Kind.RELATIONSHIPS: self.types,
            Kind.RELATIONSHIP_PROPERTY: (self.weight, OWNER_PROPERTY),
            Kind.SIDES: (self.name_property,),
        }
        if output.name in read[output.kind]:
            raise InputError(
                f"{output} is a name that graph {self.name!r} reads, and livecut does not "
                "follow its own writes. Choose another name."
            )

    def check_unwritten(self, output: Output) -> None:
        """Refuse an output that this graph keeps current."""
        if any((own.kind, own.name) == (output.kind, output.name) for own in self.outputs):
            raise InputError(
                f"{output} is kept current for graph {self.name!r} already. Choose another name."
            )

    def check_beside(self, other: "GraphDefinition") -> None:
        """Refuse to be followed together with a graph that it would disturb, or be disturbed by."""
        for writer, reader in ((self, other), (other, self)):
            for output in writer.outputs:
                reader.check_unread(output)
                reader.check_unwritten(output)
