"""Native CDC's events, and rows that Cypher scans, in the packed form of the plugin's feed."""

import math
import struct
from collections.abc import Mapping, Sequence
from typing import Any

from livecut.db.errors import DatabaseError
from livecut.sources.contract import Selection
from livecut.sources.rows import ID_BITS, Kind

Event = Mapping[str, Any]

FIELDS = """event.eventType, event.operation, event.elementId,
    event.labels, event.state.before.labels, event.state.after.labels,
    event.type, event.start.elementId, event.end.elementId,
    event.state.before.properties[$weight], event.state.after.properties[$weight]"""
"""All that is read of an event. The driver takes far longer to decode the whole nested map."""

_pack = struct.Struct("<qqqd").pack


def selectors(selection: Selection) -> list[dict[str, Any]]:
    types: list[dict[str, Any]] = [{"type": name} for name in selection.types] or [{}]
    operations = "cud" if selection.weight else "cd"
    return [
        *({"select": "r", "operation": op, **type_} for type_ in types for op in operations),
        *({"select": "n", "labels": [label]} for label in selection.labels),
        {"select": "n", "operation": "d"},
    ]


def event_of(fields: Sequence[Any], weight_key: str) -> Event:
    """The values of `FIELDS`, back in the shape that CDC documents."""
    kind, operation, element_id, labels, had, has, type_, start, end, old, new = fields
    return {
        "eventType": kind,
        "operation": operation,
        "elementId": element_id,
        "labels": labels,
        "type": type_,
        "start": {"elementId": start},
        "end": {"elementId": end},
        "state": {
            "before": {"labels": had, "properties": {weight_key: old}},
            "after": {"labels": has, "properties": {weight_key: new}},
        },
    }


def event_rows(event: Event, selection: Selection) -> bytes:
    """The rows of one event: none, one or two. DIFF and FULL events give the same."""
    if event["eventType"] == "n":
        kind = _node_change(event, set(selection.labels))
        return b"" if kind is None else row(kind, _id(event))
    if event["type"] in selection.ignored_types:
        return b""
    operation = event["operation"]
    old, new = (_weight(event["state"].get(side), selection) for side in ("before", "after"))
    # In DIFF, an unchanged weight is missing on both sides.
    if operation == "u" and (old == new or (math.isnan(old) and math.isnan(new))):
        return b""
    place = _id(event), _id(event["start"]), _id(event["end"])
    deleted = b"" if operation == "c" else row(Kind.DELETED, *place, old)
    inserted = b"" if operation == "d" else row(Kind.INSERTED, *place, new)
    return deleted + inserted


def row(kind: Kind, id_: int, source: int = 0, target: int = 0, weight: object = 0.0) -> bytes:
    return _pack(kind << ID_BITS | id_, source, target, _number(weight))


def _node_change(event: Event, selected: set[str]) -> Kind | None:
    if event["operation"] == "d":
        return Kind.DESTROYED
    before, after = (
        set((event["state"].get(side) or {}).get("labels") or ()) for side in ("before", "after")
    )
    # In DIFF the two sides list only what changed, and the event itself has the rest.
    kept = set(event["labels"]) - (before ^ after)
    was, now = bool(selected & (kept | before)), bool(selected & (kept | after))
    if event["operation"] == "c":
        return Kind.CREATED if now else None
    return None if was == now else Kind.JOINED if now else Kind.LEFT


def _weight(state: Event | None, selection: Selection) -> float:
    if selection.weight is None:
        return 1.0
    return _number(((state or {}).get("properties") or {}).get(selection.weight))


def _number(value: object) -> float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(value) if is_number else math.nan  # type: ignore[arg-type]


def _id(entity: Event) -> int:
    """The integer that `id()` gives, which ends an element id."""
    number = entity["elementId"].rpartition(":")[2]
    if not number.isdecimal() or int(number) >> ID_BITS:
        raise DatabaseError(
            f"livecut cannot read this server's element ids, such as {entity['elementId']!r}."
        )
    return int(number)
