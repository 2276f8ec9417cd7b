"""The keys of a graph's configuration, each with the check of its value."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from livecut.db.names import check_name
from livecut.sources.selection import StatusValue, status_text
from livecut_core.errors import InputError
from livecut_core.live.parameters import MIN_EPSILON
from livecut_core.stream import MAX_WEIGHT, MIN_WEIGHT


def _listed(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else [value]


def _names(value: Any, key: str) -> tuple[str, ...]:
    checked = {check_name(name, f"name in {key}") for name in _listed(value)}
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


def _group_size(value: Any, key: str) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not 2 <= value < 2**31:
        raise InputError(f"{key} must be a whole number from 2 to 2^31 - 1, not {value!r}.")
    return value


def _flag(value: Any, key: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, not {value!r}.")
    return value


def _some_labels(value: Any, key: str) -> tuple[str, ...]:
    if "*" in _listed(value):
        raise InputError(f"{key} cannot be '*': it must set some nodes apart from others.")
    return _names(value, key)


def _coordinates(value: Any, key: str) -> tuple[str, ...]:
    names = tuple(check_name(name, f"name in {key}") for name in _listed(value))
    if len(names) > 2:
        raise InputError(f"{key} takes x and y, or one property that holds a point, not {value!r}.")
    return names


def _status_values(value: Any, key: str) -> tuple[StatusValue, ...]:
    values = _listed(value)
    for one in values:
        if not isinstance(one, str | int | float) or not (
            isinstance(one, str) or abs(one) <= 2**53
        ):
            raise InputError(
                f"{key} must list text, true, false or numbers up to 2^53, not {one!r}."
            )
    # A list in Neo4j holds one type, and a status matches by its spelling anyway.
    if len(set(map(type, values))) > 1:
        values = list(map(status_text, values))
    return tuple(sorted(set(values)))


_epsilon = _number(lambda value: MIN_EPSILON <= value <= 1, f"from {MIN_EPSILON} to 1")
_positive = _number(lambda value: 0 < value < math.inf, "above 0")
_not_negative = _number(lambda value: 0 <= value < math.inf, "from 0 up")
_weight = _number(
    lambda value: value == 0 or MIN_WEIGHT <= value < MAX_WEIGHT,
    f"that is 0, or from {MIN_WEIGHT:.3g} to below {MAX_WEIGHT:.3g}",
)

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
    "rootLabels": ("root_labels", _some_labels),
    "impactProperty": ("impact_property", _name),
    "statusProperty": ("status_property", _name),
    "downValues": ("down_values", _status_values),
    "upValues": ("up_values", _status_values),
    "defaultWeight": ("default_weight", _weight),
    "throughLabels": ("through_labels", _some_labels),
    "maxGroupSize": ("max_group_size", _group_size),
    "mergeParallel": ("merge_parallel", _flag),
    "alertCutOff": ("alert_cut_off", _not_negative),
    "alertExposed": ("alert_exposed", _not_negative),
    "alertHoldSeconds": ("alert_hold_seconds", _not_negative),
    "writeRedundancyProperty": ("write_redundancy_property", _name),
    "nodeCoordinateProperties": ("coordinate_properties", _coordinates),
}
"""Each configuration key, with its field and the function that checks its value."""
