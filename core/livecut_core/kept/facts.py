"""Check what a caller says of nodes: which are roots, which are down, and their impacts."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError
from livecut_core.kept.forest.records import DOWN, ROOT
from livecut_core.live.update.batch import node_ids

MAX_IMPACT = 1e15
MAX_TOTAL_IMPACT = 9e18


class Facts(NamedTuple):
    nodes: Ints
    mask: int
    """The flags that are given."""
    flags: Ints
    impacts: Floats
    """Empty if none are given."""

    @classmethod
    def defaults(cls, nodes: Ints) -> "Facts":
        return cls(nodes, ROOT | DOWN, np.zeros(len(nodes), np.int64), np.ones(len(nodes)))


def checked_facts(
    nodes: ArrayLike, root: ArrayLike | None, impact: ArrayLike | None, down: ArrayLike | None
) -> Facts:
    ids = node_ids(nodes).copy()
    mask, flags, impacts = 0, np.zeros(len(ids), np.int64), np.empty(0)
    for name, flag, given in (("root", ROOT, root), ("down", DOWN, down)):
        if given is not None:
            mask |= flag
            flags |= flag * _column(given, name, len(ids), "b", "True or False").astype(np.int64)
    if impact is not None:
        impacts = _column(impact, "impact", len(ids), "iuf", "numbers").astype(np.float64)
        if len(bad := np.flatnonzero(~((impacts >= 0) & (impacts < MAX_IMPACT)))):
            raise InputError(
                f"The impact of node {ids[bad[0]]} is {impacts[bad[0]]}, but an impact must be "
                "from 0 to below 1e15."
            )
    return Facts(ids, mask, flags, impacts)


def _column(values: ArrayLike, name: str, count: int, kinds: str, wanted: str) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in kinds and array.size:
        raise InputError(f"{name} must be {wanted}, not {array.dtype}.")
    if array.shape not in ((), (count,)):
        raise InputError(f"{name} must be one value, or one for each of the {count} nodes.")
    return np.broadcast_to(array, count)
