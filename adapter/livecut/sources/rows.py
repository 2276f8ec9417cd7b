"""Raw changes as packed rows, in commit order, and their net effect.

Relationship rows cover every selected type, whatever the labels of their ends. A change of
weight is a deleted row and then an inserted one.
"""

from enum import IntEnum
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from livecut.sources.contract import Relationships
from livecut_core.arrays import Bools, Ints
from livecut_core.stream import valid_weights

ROW = np.dtype([("tag", "<i8"), ("source", "<i8"), ("target", "<i8"), ("weight", "<f8")])
"""The plugin's layout. A tag is a node's or relationship's id, with a `Kind` as its top byte."""
ID_BITS = 56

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


def ids_of(rows: Rows) -> Ints:
    ids: Ints = rows["tag"] & (2**ID_BITS - 1)
    return ids


def of_kind(rows: Rows, *kinds: Kind) -> Rows:
    wanted = np.zeros(len(Kind), np.bool_)
    wanted[list(kinds)] = True
    return select(rows, wanted[rows["tag"] >> ID_BITS])


def select(rows: Rows, mask: Bools) -> Rows:
    return rows if mask.all() else rows.compress(mask)


def join(*parts: Rows) -> Rows:
    # As bytes: numpy copies structured arrays field by field.
    return np.frombuffer(b"".join(part.data for part in parts if len(part)), ROW)


def relationship_rows(rows: Rows) -> Rows:
    return of_kind(rows, Kind.INSERTED, Kind.DELETED)


def node_rows(rows: Rows) -> Rows:
    return of_kind(rows, Kind.CREATED, Kind.JOINED, Kind.LEFT, Kind.DESTROYED)


def first_of_each(rows: Rows) -> Rows:
    """The first row of each id. Node and relationship ids overlap, so pass only one sort."""
    return rows.take(np.unique(ids_of(rows), return_index=True)[1])


def last_of_each(rows: Rows) -> Rows:
    return rows.take(len(rows) - 1 - np.unique(ids_of(rows)[::-1], return_index=True)[1])


def states_before(changes: Rows) -> Rows:
    """The relationships that these changes touch, as they were before the first."""
    return of_kind(first_of_each(relationship_rows(changes)), Kind.DELETED)


def states_after(changes: Rows) -> Rows:
    """The relationships that these changes touch, as they are after the last."""
    return of_kind(last_of_each(relationship_rows(changes)), Kind.INSERTED)


def usable(rows: Rows) -> tuple[Relationships, int]:
    """The relationships whose weight a sketch takes, and how many others there are."""
    good = select(rows, valid_weights(rows["weight"]))
    # Adding 0 turns -0.0, which equals 0 but has other bits, into 0.0.
    columns = ids_of(good), good["source"].copy(), good["target"].copy(), good["weight"] + 0.0
    return Relationships(*columns), len(rows) - len(good)
