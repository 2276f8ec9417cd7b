"""Each node's redundancy.

A tree that is supplied has a root as its top, or without roots a node in the middle of the
largest tree. A node is then exposed just if a bridge above it has no root below it.
"""

from typing import Any

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.jit import inlined, kernel
from livecut_core.kept.forest.records import (
    ALL_STALE,
    BLOCK_BITS,
    BRIDGE,
    BRIDGES,
    CENTRE,
    CHANGED,
    CHANGED_SIZE,
    DIRTY,
    DIRTY_SIZE,
    DOWN,
    HEAVIEST,
    MERGED,
    NONE,
    PRESENT,
    ROOTED,
    TREES,
    Forest,
    is_live_root,
    set_redundancy,
    touch,
)
from livecut_core.kept.forest.trees import make_top, top_of
from livecut_core.kept.results import Redundancies
from livecut_core.prefetch import AHEAD, prefetch


@kernel
def put_roots_on_top(forest: Forest) -> None:
    records = forest.records
    for place in range(forest.figures[DIRTY_SIZE]):
        node = forest.dirty[place] + 0
        if forest.parent[node] < 0 and records[node]["roots"] and not is_live_root(records[node]):
            while not is_live_root(records[node]):
                node = records[node]["child"]
                while records[node]["roots"] == 0:
                    node = records[node]["next"]
            make_top(forest, node)


@kernel
def keep_centre(forest: Forest, node_count: int) -> bool:
    """`centre_on` the present centre, if its tree is surely as large as any other."""
    centre = forest.figures[CENTRE]
    size = forest.records[top_of(forest.parent, centre)]["count"] if centre >= 0 else 0
    # Every other tree has at least one node.
    stays = size > 1 and 2 * size + forest.figures[TREES] - 2 >= node_count
    if stays:
        centre_on(forest, centre)
    return bool(stays)


@kernel
def centre_on(forest: Forest, node: int) -> None:
    """Make the tree of `node` the supply, with no more than half of it below any link.

    The top stays as near to `node` as that allows, so a tie never moves the supply.
    """
    records, figures = forest.records, forest.figures
    old = figures[CENTRE]
    if node >= 0:
        if forest.parent[node] >= 0:
            make_top(forest, node)
        total = records[node]["count"]
        if node != old or 2 * figures[HEAVIEST] > total:
            child, heaviest = records[node]["child"], 0
            while child >= 0:
                if 2 * records[child]["count"] > total:
                    node, child, heaviest = child, records[child]["child"], 0
                else:
                    heaviest, child = max(heaviest, records[child]["count"]), records[child]["next"]
            figures[HEAVIEST] = heaviest
            make_top(forest, node)
    if old >= 0 and old != node:
        touch(records[old], old, forest.dirty, figures)
    figures[CENTRE] = node


@inlined
def is_bridge(record: Any, merged: int) -> bool:
    """Of a node that has a parent."""
    return bool(record["label"] == 0 and (merged != 0 or record["copies"] == 1))


@inlined
def redundancy_below(record: Any, above: int, rooted: int) -> int:
    """The redundancy of a node whose parent has `above`."""
    single = record["flags"] & BRIDGE != 0 and not (rooted and record["roots"])
    return min(above, 2 - single)


@kernel
def _wanted(parent: Any, records: Any, figures: Ints, node: int) -> int:
    record = records[node]
    if not record["flags"] & PRESENT:
        return NONE
    if parent[node] >= 0:
        return redundancy_below(record, records[parent[node]]["redundancy"] + 0, figures[ROOTED])
    if figures[ROOTED]:
        return 2 * is_live_root(record)
    return 2 * int(node == figures[CENTRE] and not record["flags"] & DOWN)


@kernel
def review(forest: Forest) -> Ints:
    """Empty the dirty list. Returns the nodes whose redundancy does not follow from their link.

    Each comes in the low half of a word that sorts ancestors first.
    """
    parent, records, _, _, dirty, _, stale, figures = forest
    wrong, size = np.empty(figures[DIRTY_SIZE], np.int64), 0
    for place in range(len(wrong)):
        node = dirty[place] + 0
        record = records[node]
        bridge = parent[node] >= 0 and is_bridge(record, figures[MERGED])
        figures[BRIDGES] += int(bridge) - int(record["flags"] & BRIDGE != 0)
        record["flags"] = record["flags"] & ~(DIRTY | BRIDGE) | BRIDGE * bridge
        stale[node >> BLOCK_BITS] = ALL_STALE
        if _wanted(parent, records, figures, node) != record["redundancy"]:
            wrong[size], size = node - (record["count"] << 32), size + 1
    figures[DIRTY_SIZE] = 0
    return wrong[:size]


@kernel
def spread(forest: Forest, starts: Ints) -> None:
    """Put the redundancy right from each start down, as far as it changes."""
    parent, records, impacts, queue, _, changed, stale, figures = forest
    for start in starts:
        node = start & 0xFFFFFFFF
        wanted = _wanted(parent, records, figures, node)
        if wanted == records[node]["redundancy"]:
            continue
        set_redundancy(records[node], node, wanted, impacts[node], changed, figures)
        queue[0], head, size = node, 0, 1
        while head < size:
            node, head = queue[head] + 0, head + 1
            following = records[queue[min(head + AHEAD, size - 1)]]["child"] + 0
            prefetch(records, following)
            prefetch(impacts, following)
            stale[node >> BLOCK_BITS] = ALL_STALE
            child, above = records[node]["child"] + 0, records[node]["redundancy"] + 0
            while child >= 0:
                record = records[child]
                wanted = redundancy_below(record, above, figures[ROOTED])
                if wanted != record["redundancy"]:
                    set_redundancy(record, child, wanted, impacts[child], changed, figures)
                    queue[size], size = child, size + 1
                child = record["next"] + 0


@kernel
def report(forest: Forest, nodes: Ints) -> tuple[Ints, Redundancies, Redundancies, Floats]:
    """Empty the changed list, given a sorted copy. Returns those that differ, and how."""
    before, after = np.empty(len(nodes), np.int8), np.empty(len(nodes), np.int8)
    impacts, size = np.empty(len(nodes)), 0
    records, own = forest.records, forest.impacts
    for node in nodes:
        record = records[node]
        record["flags"] &= ~CHANGED
        if record["reported"] != record["redundancy"]:
            nodes[size], before[size], after[size] = node, record["reported"], record["redundancy"]
            impacts[size], size = own[node] * (record["redundancy"] >= 0), size + 1
            record["reported"] = record["redundancy"]
    forest.figures[CHANGED_SIZE] = 0
    return nodes[:size], before[:size], after[:size], impacts[:size]
