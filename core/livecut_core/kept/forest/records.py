"""The forest's memory: a record of 64 bytes a node, and no edge but the one to its parent.

A node's record describes the link to its parent and the subtree below that link:

    label          the signed sum of the labels of all other edges that leave the subtree
    own, copies    the link's own label, if it is partial, and how many parallel edges it is
    count, roots   the nodes of the subtree, and the roots among them that are up
    whole, part    their impact in units and ten-billionths: integers, so that sums never drift

So a link whose label is 0 is the only way out of its subtree (Pritchard and Thurimella, "Fast
computation of small cuts via cycle space sampling", 2011). The node with no parent is a *top*.
Counts grow strictly on the way up, and so stand in for depths.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Floats, Ints
from livecut_core.jit import inlined, kernel

Records: TypeAlias = Any
Nodes: TypeAlias = NDArray[np.int32]

RECORD = np.dtype(
    [(name, np.int64) for name in ("label", "own", "whole", "part")]
    + [(name, np.int32) for name in ("count", "roots", "copies", "mark", "child", "next", "last")]
    + [("flags", np.uint8), ("redundancy", np.int8), ("reported", np.int8)],
    align=True,
)
"""`child` is the first child; `next` and `last` are the siblings on either side."""

NONE = -1
PRESENT, ROOT, DOWN, BRIDGE, PARTIAL, DIRTY, CHANGED = (1 << bit for bit in range(7))
"""PARTIAL: both ends have tables, so more copies of the link may hide there, and in `label`.
DIRTY and CHANGED say that a node is in the list of that name."""

(
    MERGED,
    ROOTED,
    CENTRE,
    NODES,
    TREES,
    BRIDGES,
    DIRTY_SIZE,
    CHANGED_SIZE,
    STAMP,
    WORK,
    HEAVIEST,
    LONGEST,
    BY_REDUNDANCY,
) = range(13)
"""Places in `figures`. Without roots, CENTRE is the top of the supply. HEAVIEST bounds the count
of its children, and LONGEST is the longest climb so far. From BY_REDUNDANCY on, each redundancy
has its nodes, whole impact and part."""
_FIGURES = BY_REDUNDANCY + 9

PARTS = 10**10
BLOCK_BITS = 8
ALL_STALE = 255
_CACHE_LINE = 64


class Forest(NamedTuple):
    """Arrays by node, with room to spare. What is never touched takes no memory."""

    parent: Nodes
    """Apart from the records, so that a climb can run ahead of their cache misses."""
    records: Records
    impacts: Floats
    queue: Nodes
    dirty: Nodes
    """The nodes whose link or tree has changed, until their redundancy has been looked at."""
    changed: Nodes
    """The nodes whose redundancy may differ from what was last reported."""
    stale: NDArray[np.uint8]
    """By block of nodes, a bit for each ranking that has to look at it again."""
    figures: Ints


def new_forest(capacity: int) -> Forest:
    memory = np.zeros(capacity * RECORD.itemsize + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    records = memory[start : start + capacity * RECORD.itemsize].view(RECORD)
    parent, queue, dirty, changed = (np.zeros(capacity, np.int32) for _ in range(4))
    stale = np.full((capacity >> BLOCK_BITS) + 1, ALL_STALE, np.uint8)
    figures = np.zeros(_FIGURES, np.int64)
    return Forest(parent, records, np.zeros(capacity), queue, dirty, changed, stale, figures)


@kernel
def open_ids(forest: Forest, first: int, last: int) -> None:
    """Prepare the records of ids that no node has had yet."""
    for node in range(first, last):
        record = forest.records[node]
        forest.parent[node] = record["child"] = record["redundancy"] = record["reported"] = NONE
        forest.impacts[node] = 1.0


@inlined
def split_impact(impact: float) -> tuple[int, int]:
    whole = int(impact)
    return whole, int((impact - whole) * PARTS + 0.5)


@kernel
def join_impact(whole: int, part: int) -> float:
    whole, part = whole + part // PARTS, part % PARTS
    # One rounding where the sum allows it, so that 0.1 and 0.2 make 0.3.
    return (whole * PARTS + part) / PARTS if whole < 2**53 // PARTS else whole + part / PARTS


def split_impacts(impacts: Floats) -> tuple[Ints, Ints]:
    whole = impacts.astype(np.int64)
    return whole, ((impacts - whole) * PARTS + 0.5).astype(np.int64)


@kernel
def join_impacts(wholes: Ints, parts: Ints) -> Floats:
    impacts = np.empty(len(wholes))
    for place in range(len(wholes)):
        impacts[place] = join_impact(wholes[place], parts[place])
    return impacts


@inlined
def is_live_root(record: Any) -> bool:
    return bool(record["flags"] & (ROOT | DOWN) == ROOT)


@inlined
def make_single(record: Any, impact: float) -> None:
    """Make a record that of a tree of one node."""
    record["label"] = record["own"] = record["copies"] = 0
    record["count"], record["roots"], record["child"] = 1, is_live_root(record), NONE
    record["whole"], record["part"] = split_impact(impact)


@inlined
def touch(record: Any, node: int, dirty: Nodes, figures: Ints) -> None:
    if not record["flags"] & DIRTY:
        record["flags"] |= DIRTY
        dirty[figures[DIRTY_SIZE]] = node
        figures[DIRTY_SIZE] += 1


@inlined
def tally(figures: Ints, redundancy: int, impact: float, sign: int) -> None:
    """Count a node into the totals of a redundancy, or out of them."""
    if redundancy >= 0:
        whole, part = split_impact(impact)
        at = BY_REDUNDANCY + 3 * redundancy
        figures[at] += sign
        figures[at + 1] += sign * whole
        figures[at + 2] += sign * part


@inlined
def set_redundancy(
    record: Any, node: int, redundancy: int, impact: float, changed: Nodes, figures: Ints
) -> None:
    tally(figures, record["redundancy"], impact, -1)
    tally(figures, redundancy, impact, 1)
    record["redundancy"] = redundancy
    if not record["flags"] & CHANGED:
        record["flags"] |= CHANGED
        changed[figures[CHANGED_SIZE]] = node
        figures[CHANGED_SIZE] += 1
