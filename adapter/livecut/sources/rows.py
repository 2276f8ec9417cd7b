"""Raw changes as packed rows, in commit order, and their net effect.

Relationship rows cover every selected type, whatever the labels and the status of their ends. A
change of weight or status is a deleted row and then an inserted one. A change of a node's state
is likewise a `WAS` row and then an `IS` row.
"""

from enum import IntEnum
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from livecut.sources.ids import IdSet
from livecut.sources.selection import Selection
from livecut.sources.values import NodeStates, Relationships
from livecut_core.arrays import Bools, Ints
from livecut_core.stream import valid_weights

ROW = np.dtype(
    [
        ("id", "<i8"),
        ("source", "<i8"),
        ("target", "<i8"),
        ("value", "<f8"),  # a weight or an impact
        ("kind", "u1"),
        ("flags", "u1"),
        ("spare", "V6"),
    ]
)
"""The plugin's layout in protocol 2."""

DOWN = 1
"""The flag of a relationship or node whose own status says down."""
ROOT = 2
OWN = 4
"""The flag of a relationship with one of livecut's nodes at an end."""
END = 8
MIDDLE = 16

MAX_IMPACT = 1e15
"""Impacts must stay below this, so that their sums can be kept exactly."""

Rows: TypeAlias = NDArray[np.void]
NO_ROWS: Rows = np.empty(0, ROW)


class Kind(IntEnum):
    INSERTED = 0
    DELETED = 1
    CREATED = 2
    """A new node with a selected label. In a scan, any node with one."""
    JOINED = 3
    LEFT = 4
    DESTROYED = 5
    VOID = 6
    """Withdrawn by the plugin."""
    WAS = 7
    IS = 8
    """A scan has none for a plain node: one that has no flag and no impact."""


def build(
    kind: ArrayLike,
    ids: ArrayLike,
    sources: ArrayLike = 0,
    targets: ArrayLike = 0,
    values: ArrayLike = np.nan,
    flags: ArrayLike = 0,
) -> Rows:
    rows = np.zeros(np.size(ids), ROW)
    rows["id"], rows["source"], rows["target"] = ids, sources, targets
    rows["value"], rows["kind"], rows["flags"] = values, kind, flags
    return rows


def as_kind(rows: Rows, kind: Kind) -> Rows:
    changed = join(rows).copy()
    changed["kind"] = kind
    return changed


def ids_of(rows: Rows) -> Ints:
    return rows["id"].copy()


def flagged(rows: Rows, flag: int) -> Bools:
    found: Bools = rows["flags"] & flag != 0
    return found


def is_kind(rows: Rows, *kinds: Kind) -> Bools:
    found: Bools = rows["kind"] == kinds[0].value
    for kind in kinds[1:]:
        found |= rows["kind"] == kind.value
    return found


def of_kind(rows: Rows, *kinds: Kind) -> Rows:
    return select(rows, is_kind(rows, *kinds)) if len(rows) else rows


def select(rows: Rows, mask: Bools) -> Rows:
    return rows if mask.all() else rows.compress(mask)


def without(rows: Rows, others: Rows) -> Rows:
    """The rows whose ids `others` lack."""
    return select(rows, ~IdSet(ids_of(others)).has(rows["id"])) if len(others) else rows


def join(*parts: Rows) -> Rows:
    # As bytes: numpy copies structured arrays field by field.
    return np.frombuffer(b"".join(part.data for part in parts if len(part)), ROW)


def relationship_rows(rows: Rows) -> Rows:
    return of_kind(rows, Kind.INSERTED, Kind.DELETED)


def membership_rows(rows: Rows) -> Rows:
    return of_kind(rows, Kind.CREATED, Kind.JOINED, Kind.LEFT, Kind.DESTROYED)


def state_rows(rows: Rows) -> Rows:
    return of_kind(rows, Kind.WAS, Kind.IS)


def first_of_each(rows: Rows) -> Rows:
    """The first row of each id, by id. Node and relationship ids overlap, so pass only one sort."""
    return rows.take(np.unique(rows["id"], return_index=True)[1]) if len(rows) > 1 else rows


def last_of_each(rows: Rows) -> Rows:
    if len(rows) < 2:
        return rows
    return rows.take(len(rows) - 1 - np.unique(rows["id"][::-1], return_index=True)[1])


def before(changes: Rows) -> Rows:
    """What these changes, all of one sort, touch, as it was before the first."""
    return of_kind(first_of_each(changes), Kind.DELETED, Kind.WAS)


def after(changes: Rows) -> Rows:
    """What these changes, all of one sort, touch, as it is after the last."""
    return of_kind(last_of_each(changes), Kind.INSERTED, Kind.IS)


def looked_up(rows: Rows, ids: Ints) -> tuple[Rows, Bools]:
    """Each id's row among `rows`, which go by id, or a plain row; and whether it was there."""
    if not len(rows):
        return build(Kind.IS, ids), np.zeros(len(ids), np.bool_)
    found = rows.take(np.searchsorted(rows["id"], ids), mode="clip")
    present: Bools = found["id"] == ids
    found[~present] = build(Kind.IS, ids[~present])
    return found, present


def usable(rows: Rows) -> tuple[Rows, int]:
    """The relationships that a graph takes, and how many it leaves out for their weight."""
    rows = select(rows, ~flagged(rows, OWN))
    good = select(rows, valid_weights(rows["value"]))
    return good, len(rows) - len(good)


def relationships(rows: Rows, at_down_node: Bools | None = None) -> Relationships:
    """From usable rows. Those that are down, or `at_down_node`, get weight 0."""
    down = flagged(rows, DOWN) if at_down_node is None else flagged(rows, DOWN) | at_down_node
    # Adding 0 turns -0.0, which equals 0 but has other bits, into 0.0.
    weights = rows["value"] + 0.0
    weights[down] = 0.0
    return Relationships(ids_of(rows), rows["source"].copy(), rows["target"].copy(), weights)


def node_states(rows: Rows, selection: Selection) -> NodeStates:
    impact = rows["value"] + 0.0 if selection.impact else np.ones(len(rows))
    missing = ~((impact >= 0) & (impact < MAX_IMPACT))
    impact[missing] = 0.0
    down, root, middle = (flagged(rows, flag) for flag in (DOWN, ROOT, MIDDLE))
    end = flagged(rows, END) | (not selection.through)
    return NodeStates(ids_of(rows), down, root, impact, missing, end, middle)
