"""What a user says about a graph, under the keys that Cypher and the summary node use."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from livecut.db.names import suggestion
from livecut.service.definition_keys import KEYS as KEYS
from livecut.sources.selection import (
    OWN_LABELS,
    OWNER_PROPERTY,
    Selection,
    StatusRule,
    StatusValue,
    status_text,
)
from livecut.writeback.layouts import Kind, Output
from livecut.writeback.summary import Summary
from livecut_core.errors import InputError
from livecut_core.live.parameters import DEFAULT_EPSILON

MAX_NAME_LENGTH = 200
DEFAULT_MAX_GROUP_SIZE = 10_000


def config_in(stored: Summary) -> dict[str, Any]:
    """The configuration among a summary node's properties, which may not be valid."""
    return {key: stored.properties.get(key) for key in KEYS}


@dataclass(frozen=True)
class GraphDefinition:
    """Always valid. `selection`, `epsilon`, `seed` and `merge_parallel` shape what is kept."""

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
    root_labels: tuple[str, ...] = ()
    impact_property: str | None = None
    status_property: str | None = None
    down_values: tuple[StatusValue, ...] | None = None
    up_values: tuple[StatusValue, ...] | None = None
    default_weight: float | None = None
    merge_parallel: bool = False
    alert_cut_off: float | None = None
    """The least impact that fires; 0 for any node."""
    alert_exposed: float | None = None
    alert_hold_seconds: float = 0.0
    write_redundancy_property: str | None = None
    coordinate_properties: tuple[str, ...] = ()
    """The node properties for x and y, or one that holds a point."""
    through_labels: tuple[str, ...] = ()
    """Makes the graph implied: two nodes are joined once for each such node that links both."""
    max_group_size: int = DEFAULT_MAX_GROUP_SIZE

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not 0 < len(self.name) <= MAX_NAME_LENGTH:
            raise InputError(
                f"a graph's name must be text of 1 to {MAX_NAME_LENGTH} characters, "
                f"not {self.name!r}."
            )
        for key, (field, check) in KEYS.items():
            if (value := getattr(self, field)) is not None:
                object.__setattr__(self, field, check(value, key))
        for label in set(OWN_LABELS).intersection(
            self.labels + self.root_labels + self.through_labels
        ):
            raise InputError(f"the label {label!r} is livecut's own and cannot be followed.")
        self._check_status()
        self._check_through()
        if self.write_property and self.write_property == self.write_redundancy_property:
            raise InputError(
                f"writeProperty and writeRedundancyProperty are both {self.write_property!r}. "
                "Give each a name of its own."
            )
        for output in self.outputs:
            self.check_unread(output)

    def _check_status(self) -> None:
        if self.down_values and self.up_values:
            raise InputError("give downValues or upValues, not both: each implies the other.")
        if self.status_property and not (self.down_values or self.up_values):
            raise InputError(
                f"statusProperty {self.status_property!r} needs downValues, such as ['down'], "
                "or upValues, such as [true]."
            )
        if not self.status_property and (self.down_values or self.up_values):
            key = "downValues" if self.down_values else "upValues"
            raise InputError(f"{key} needs statusProperty, the property that holds such values.")

    def _check_through(self) -> None:
        if not self.through_labels:
            if self.max_group_size != DEFAULT_MAX_GROUP_SIZE:
                raise InputError("maxGroupSize needs throughLabels, whose nodes make the groups.")
            return
        if not self.labels:
            raise InputError("throughLabels needs nodeLabels, the labels of the nodes to join.")
        for key in ("mergeParallel", "writeRelationshipProperty"):
            if getattr(self, KEYS[key][0]):
                raise InputError(
                    f"{key} does not go with throughLabels: an implied graph's links are no "
                    "relationships in the database."
                )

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
        status = None
        if self.status_property:
            values = tuple(map(status_text, self.down_values or self.up_values or ()))
            status = StatusRule(self.status_property, values, bool(self.down_values))
        return Selection(
            self.types,
            self.labels,
            self.weight,
            (*own, *ignored_types),
            self.root_labels,
            self.impact_property,
            status,
            self.default_weight,
            self.through_labels,
        )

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
        if self.write_redundancy_property:
            outputs.append(Output(Kind.REDUNDANCY, self.write_redundancy_property))
        return tuple(outputs)

    def check_unread(self, output: Output) -> None:
        """Refuse an output that would change what this graph reads."""
        on_nodes = self.name_property, self.impact_property, self.status_property
        read = {
            Kind.RELATIONSHIPS: self.types,
            Kind.RELATIONSHIP_PROPERTY: (self.weight, self.status_property, OWNER_PROPERTY),
        }
        if output.name in read.get(output.kind, (*on_nodes, *self.coordinate_properties)):
            raise InputError(
                f"{output} is a name that graph {self.name!r} reads, and livecut does not "
                "follow its own writes. Choose another name."
            )

    def check_unwritten(self, output: Output) -> None:
        """Refuse an output that this graph keeps current."""
        if any(_place(own) == _place(output) for own in self.outputs):
            raise InputError(
                f"{output} is kept current for graph {self.name!r} already. Choose another name."
            )

    def check_beside(self, other: "GraphDefinition") -> None:
        """Refuse to be followed together with a graph that it would disturb, or be disturbed by."""
        for writer, reader in ((self, other), (other, self)):
            for output in writer.outputs:
                reader.check_unread(output)
                reader.check_unwritten(output)


def _place(output: Output) -> tuple[Kind, str]:
    """Equal for outputs that would overwrite each other, as all kinds on nodes can."""
    on_nodes = output.kind not in (Kind.RELATIONSHIPS, Kind.RELATIONSHIP_PROPERTY)
    return Kind.SIDES if on_nodes else output.kind, output.name
