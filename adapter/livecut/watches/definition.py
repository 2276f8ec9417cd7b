"""What a user says about a watch, under the keys that Cypher and the config file use."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from livecut.db.names import check_name, suggestion
from livecut_core.errors import InputError

MAX_NAME_LENGTH = 200
ROLES = ("source", "target")
KEYS = (*(role + kind for role in ROLES for kind in ("Nodes", "Labels", "Names")), "alertBelow")


@dataclass(frozen=True)
class End:
    """One of a watch's two sets: all the nodes that any of the fields gives."""

    nodes: tuple[int | str, ...] = ()
    """Ids or element ids."""
    labels: tuple[str, ...] = ()
    names: tuple[int | str, ...] = ()
    """Values of the graph's `nodeNameProperty`."""

    def config(self, role: str) -> dict[str, Any]:
        given = {"Nodes": self.nodes, "Labels": self.labels, "Names": self.names}
        return {role + kind: list(values) for kind, values in given.items() if values}


@dataclass(frozen=True)
class WatchDefinition:
    name: str
    source: End
    target: End
    alert_below: float | None = None

    @classmethod
    def from_config(cls, name: str, config: Mapping[str, Any]) -> "WatchDefinition":
        """From a map of `KEYS`, in which a null counts as absent. Raises `InputError`."""
        if not isinstance(name, str) or not 0 < len(name) <= MAX_NAME_LENGTH:
            raise InputError(
                f"a watch's name must be text of 1 to {MAX_NAME_LENGTH} characters, not {name!r}."
            )
        for key in config:
            if key not in KEYS:
                raise InputError(f"watch {name!r} has no key {key!r}.{suggestion(key, KEYS)}")
        source, target = (_end(name, role, config) for role in ROLES)
        for kind, ours in vars(source).items():
            for shared in set(ours).intersection(getattr(target, kind)):
                raise InputError(
                    f"watch {name!r} has {shared!r} among both its source and its target {kind}, "
                    "and no cut parts a node from itself."
                )
        return cls(name, source, target, _threshold(config.get("alertBelow")))

    @property
    def ends(self) -> tuple[End, End]:
        return self.source, self.target

    def config(self) -> dict[str, Any]:
        """Those of `KEYS` that are set."""
        threshold = {} if self.alert_below is None else {"alertBelow": self.alert_below}
        return {**self.source.config("source"), **self.target.config("target"), **threshold}


def _end(name: str, role: str, config: Mapping[str, Any]) -> End:
    def given(kind: str) -> tuple[Any, ...]:
        value = config.get(role + kind)
        items = value if isinstance(value, list | tuple) else [] if value is None else [value]
        for item in items:
            if type(item) is not str and not (type(item) is int and 0 <= item < 2**63):
                raise InputError(f"{role}{kind} of watch {name!r} cannot hold {item!r}.")
        return tuple(dict.fromkeys(items))

    labels = tuple(check_name(label, f"label in {role}Labels") for label in given("Labels"))
    end = End(given("Nodes"), labels, given("Names"))
    if end == End():
        raise InputError(
            f"watch {name!r} needs at least one of {role}Nodes, {role}Labels and {role}Names."
        )
    return end


def _threshold(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < math.inf:
        raise InputError(f"alertBelow must be a number above 0, not {value!r}.")
    return float(value)
