"""Native CDC's events as raw rows. Neo4j reduces each to six numbers, and numpy does the rest.

The numbers are a code, the ids of the entity and its ends, and its value before and after. The code
holds the flags before, those after, and whether the entity is a node.
"""

import itertools
from typing import Any

import numpy as np

from livecut.db.errors import DatabaseError
from livecut.db.names import quote
from livecut.sources import cypher
from livecut.sources import rows as raw
from livecut.sources.contract import OWN_LABELS, Selection
from livecut.sources.cypher_scan import flags, impact, number, roles
from livecut.sources.rows import DOWN, OWN, Kind, Rows
from livecut_core.arrays import Ints

VALUE_UNTOLD = 32
"""In DIFF mode an update leaves out what it does not change. This flags a row that needs it."""
STATUS_UNTOLD = 64
_EXISTS = 128
_ADMITTED = 256
"""The node's labels allow it in the graph."""
_SIDE = 512


def selectors(selection: Selection) -> list[dict[str, Any]]:
    types: list[dict[str, Any]] = [{"type": name} for name in selection.types] or [{}]
    operations = "cud" if selection.weight or selection.status else "cd"
    links = [{"select": "r", "operation": op, **type_} for type_ in types for op in operations]
    if selection.describes_nodes:
        # Also those outside the graph: what they once were may have to be worked out later.
        return [*links, {"select": "n"}]
    members = ({"select": "n", "labels": [label]} for label in selection.labels)
    return [*links, *members, {"select": "n", "operation": "d"}]


def parameters(selection: Selection) -> dict[str, Any]:
    return {
        "ignored": selection.ignored_types,
        "labels": selection.member_labels,
        **{f"role{flag}": labels for flag, labels in roles(selection).items()},
        "own": OWN_LABELS,
        **cypher.parameters(selection),
    }


def reduction(selection: Selection) -> str:
    """Cypher that takes `event` and `metadata`, and adds `change`: the numbers, or null."""

    def has(labels: str, wanted: str) -> str:
        return f"any(label IN {labels} WHERE label IN {wanted})"

    def untold(key: str | None) -> str:
        absent = f"old.{quote(key)} IS NULL AND new.{quote(key)} IS NULL" if key else "false"
        return f"(partial AND {absent})"

    def side(properties: str, labels: str, exists: str) -> str:
        followed = has(labels, "$labels") if selection.labels else "true"
        tests = {
            _EXISTS: exists,
            DOWN: cypher.is_down(selection, properties),
            **{flag: has(labels, f"$role{flag}") for flag in roles(selection)},
            OWN: "NOT node AND own",
            _ADMITTED: f"node AND {exists} AND {followed} AND NOT {has(labels, '$own')}",
            VALUE_UNTOLD: f"""CASE WHEN node THEN {untold(selection.impact)}
                ELSE {untold(selection.weight)} END""",
            STATUS_UNTOLD: untold(selection.status.key if selection.status else None),
        }
        weight = number(cypher.weight(selection, properties))
        value = f"CASE WHEN node THEN {impact(selection, properties)} ELSE {weight} END"
        return f"[{flags(tests)}, {value}]"

    ids = ", ".join(
        f"coalesce(toInteger(last(split(coalesce({entity}.elementId, '0'), ':'))), -1)"
        for entity in ("event", "event.start", "event.end")
    )
    end_labels = "coalesce(event.start.labels, []) + coalesce(event.end.labels, [])"
    # Either side lists all labels, or in DIFF mode only those that changed.
    return f"""
        WITH *, event.eventType = 'n' AS node, event.operation AS operation,
            event.state.before.properties AS old, event.state.after.properties AS new,
            coalesce(event.state.before.labels, []) AS had,
            coalesce(event.state.after.labels, []) AS has, coalesce(event.labels, []) AS labels
        WITH *, operation = 'u' AND coalesce(metadata.captureMode, '') <> 'FULL' AS partial,
            had + [label IN labels WHERE NOT label IN has] AS labelsBefore,
            has + [label IN labels WHERE NOT label IN had] AS labelsAfter,
            {has(end_labels, "$own")} AS own
        WITH *, {side("old", "labelsBefore", "operation <> 'c'")} AS before,
            {side("new", "labelsAfter", "operation <> 'd'")} AS after
        WITH *, CASE
            WHEN before = after OR event.type IN $ignored THEN null
            WHEN node AND operation = 'c' AND after[0] / {_ADMITTED} = 0 THEN null
            WHEN node AND operation = 'u' AND {has("labelsBefore", "$own")}
                AND {has("labelsAfter", "$own")} THEN null
            ELSE [before[0] + {_SIDE} * after[0] + CASE WHEN node THEN {_SIDE**2} ELSE 0 END,
                {ids}, before[1], after[1]]
        END AS change"""


def rows_of(changes: list[list[list[float]]], selection: Selection) -> tuple[Rows, Ints]:
    """The rows of each transaction's changes, and how many each transaction has."""
    table = np.array(list(itertools.chain.from_iterable(changes)), object).reshape(-1, 6)
    codes, ids, sources, targets = table[:, :4].astype(np.int64).T
    if min(ids.min(initial=0), sources.min(initial=0), targets.min(initial=0)) < 0:
        raise DatabaseError(
            "livecut cannot read this server's element ids: they do not end in the number that "
            "id() gives. Use --source poll."
        )
    node, sides = codes >= _SIDE**2, np.stack([codes % _SIDE, codes // _SIDE % _SIDE])
    (existed, exists), (was_in, is_in) = sides & _EXISTS > 0, sides & _ADMITTED > 0
    # Each event may give a row of membership, one for before and one for after.
    kinds = (
        np.select(
            [~exists, ~existed, is_in], [Kind.DESTROYED, Kind.CREATED, Kind.JOINED], Kind.LEFT
        ),
        np.where(node, Kind.WAS, Kind.DELETED),
        np.where(node, Kind.IS, Kind.INSERTED),
    )
    described = ~node | selection.describes_nodes
    moved = node & (~exists | (was_in != is_in) & bool(selection.labels))
    event, place = np.nonzero(np.column_stack([moved, described & existed, described & exists]))
    side = np.maximum(place - 1, 0)
    rows = raw.build(
        np.column_stack(kinds)[event, place],
        ids[event],
        sources[event],
        targets[event],
        table[:, 4:].astype(np.float64)[event, side],
        np.where(place > 0, sides[side, event] % _EXISTS, 0),
    )
    ends = np.cumsum(np.fromiter(map(len, changes), np.int64))
    return rows, np.diff(np.searchsorted(event, ends), prepend=0)
