"""Climb, turn, join and part trees. Each costs the length of one path."""

from typing import Any

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.jit import inlined, kernel
from livecut_core.kept.forest.labels import outward
from livecut_core.kept.forest.records import (
    ALL_STALE,
    BLOCK_BITS,
    BRIDGE,
    HEAVIEST,
    LONGEST,
    NONE,
    PARTIAL,
    STAMP,
    TREES,
    WORK,
    Forest,
    Nodes,
    Records,
    touch,
)

Sums = tuple[int, int, int, int, int]
"""Label, count, roots, whole and part."""
Link = tuple[int, int, bool]
"""A link's own label, its copies, and whether it is partial."""


@inlined
def sums_of(record: Any, sign: int) -> Sums:
    label, count, roots = record["label"], record["count"], record["roots"]
    return sign * label, sign * count, sign * roots, sign * record["whole"], sign * record["part"]


@inlined
def add_sums(record: Any, sums: Sums) -> None:
    record["label"] += sums[0]
    record["count"] += sums[1]
    record["roots"] += sums[2]
    record["whole"] += sums[3]
    record["part"] += sums[4]


@inlined
def _set_sums(record: Any, sums: Sums) -> None:
    record["label"], record["count"], record["roots"], record["whole"], record["part"] = sums


@inlined
def _link_of(record: Any) -> Link:
    return record["own"], record["copies"] + 0, record["flags"] & PARTIAL != 0


@inlined
def set_link(record: Any, link: Link) -> None:
    record["own"], record["copies"] = link[0], link[1]
    record["flags"] = record["flags"] & ~PARTIAL | PARTIAL * link[2]


@inlined
def attach(parent: Nodes, records: Records, node: int, above: int) -> None:
    first = records[above]["child"]
    parent[node], records[node]["next"], records[node]["last"] = above, first, NONE
    records[above]["child"] = node
    if first >= 0:
        records[first]["last"] = node


@inlined
def _detach(parent: Nodes, records: Records, node: int) -> None:
    last, following = records[node]["last"], records[node]["next"]
    if last >= 0:
        records[last]["next"] = following
    else:
        records[parent[node]]["child"] = following
    if following >= 0:
        records[following]["last"] = last
    parent[node] = NONE


@kernel
def top_of(parent: Nodes, node: int) -> int:
    while parent[node] >= 0:
        node = parent[node]
    return node


@kernel
def meet(forest: Forest, a: int, b: int) -> tuple[int, bool]:
    """The lowest common ancestor. If there is none, also whether a's tree is the smaller."""
    parent, records = forest.parent, forest.records
    while a != b:
        if records[a]["count"] <= records[b]["count"]:
            a = parent[a]
        else:
            b = parent[b]
        if a < 0 or b < 0:
            return NONE, a < 0
    return a, False


@kernel
def add_upward(forest: Forest, node: int, stop: int, sums: Sums) -> None:
    """Add to `node` and to its ancestors below `stop`."""
    parent, records, _, _, dirty, _, stale, figures = forest
    steps = heaviest = 0
    while node != stop:
        record, above = records[node], parent[node]
        was_alone = record["label"] == 0
        add_sums(record, sums)
        flags = record["flags"]
        if above < 0 or was_alone != (record["label"] == 0) or flags & PARTIAL:
            touch(record, node, dirty, figures)
        elif flags & BRIDGE:
            stale[node >> BLOCK_BITS] = ALL_STALE
            if sums[2]:
                touch(record, node, dirty, figures)
        if above >= 0:
            heaviest = record["count"]
        node, steps = above, steps + 1
    figures[WORK] += steps
    figures[HEAVIEST] = max(figures[HEAVIEST], heaviest)
    figures[LONGEST] = max(figures[LONGEST], steps)


@kernel
def make_top(forest: Forest, node: int) -> None:
    """Turn the path from `node` to its top around."""
    parent, records, _, _, dirty, _, _, figures = forest
    total = sums_of(records[top_of(parent, node)], 1)
    below, less, link = NONE, (0, 0, 0, 0, 0), (0, 0, False)
    while node >= 0:
        record, above = records[node], parent[node]
        next_less, next_link = sums_of(record, -1), _link_of(record)
        _set_sums(record, total)
        add_sums(record, less)
        set_link(record, link)
        touch(record, node, dirty, figures)
        if above >= 0:
            _detach(parent, records, node)
        if below >= 0:
            attach(parent, records, node, below)
            figures[HEAVIEST] = max(figures[HEAVIEST], record["count"])
        below, node, less, link = node, above, next_less, next_link
        figures[WORK] += 2


@kernel
def take_off(forest: Forest, node: int, stop: int) -> None:
    """Make a subtree a tree, and take it out of the sums of its ancestors below `stop`."""
    record, above = forest.records[node], forest.parent[node] + 0
    _detach(forest.parent, forest.records, node)
    set_link(record, (0, 0, False))
    touch(record, node, forest.dirty, forest.figures)
    add_upward(forest, above, stop, sums_of(record, -1))
    forest.figures[TREES] += 1


@kernel
def hang(forest: Forest, node: int, above: int, stop: int, link: Link, labelled: bool) -> None:
    """Hang node's tree on another, by a link that the labels hold already if `labelled`."""
    make_top(forest, node)
    record, figures = forest.records[node], forest.figures
    add_upward(forest, above, stop, sums_of(record, 1))
    attach(forest.parent, forest.records, node, above)
    set_link(record, link)
    if labelled:
        record["label"] -= outward(node, above, link[0])
    figures[HEAVIEST] = max(figures[HEAVIEST], record["count"])
    figures[TREES] -= 1


@kernel
def tops_of(forest: Forest, nodes: Ints) -> Ints:
    """No path is climbed twice."""
    parent, records, known = forest.parent, forest.records, forest.queue
    forest.figures[STAMP] += 1
    stamp, tops = forest.figures[STAMP], np.empty_like(nodes)
    for place in range(len(nodes)):
        node = reached = nodes[place]
        while parent[reached] >= 0 and records[reached]["mark"] != stamp:
            reached = parent[reached]
        tops[place] = known[reached] if parent[reached] >= 0 else reached
        while node != reached:
            records[node]["mark"], known[node] = stamp, tops[place]
            node = parent[node]
    return tops


@kernel
def subtrees(forest: Forest, nodes: Ints, without: int) -> Ints:
    """The subtrees of `nodes`, one after another, less that of `without`."""
    records, size = forest.records, 0
    for node in nodes:
        size += records[node]["count"]
    members = np.empty(size - (records[without]["count"] if without >= 0 else 0), np.int64)
    head = tail = 0
    for node in nodes:
        members[tail], tail = node, tail + 1
        while head < tail:
            child, head = records[members[head]]["child"], head + 1
            while child >= 0:
                if child != without:
                    members[tail], tail = child, tail + 1
                child = records[child]["next"]
    return members
