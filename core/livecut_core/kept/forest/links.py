"""Follow inserts and deletes.

The sketch has a whole batch before the forest sees any of it. So all labels are brought up to
date first, while links that have lost their last edge stay in the trees. Then each such *dead*
link is replaced by an edge from the sketch's lists, or its tree is parted.
"""

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.jit import kernel
from livecut_core.kept.forest.labels import (
    key_label,
    outward,
    read_pair,
)
from livecut_core.kept.forest.records import (
    DIRTY_SIZE,
    NONE,
    PARTIAL,
    STAMP,
    WORK,
    Forest,
    touch,
)
from livecut_core.kept.forest.trees import Link, add_upward, hang, meet, take_off
from livecut_core.live.storage.entries import NODE_MASK, Layout, split_key
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, row_of


@kernel
def relabel(
    forest: Forest, layout: Layout, keys: Ints, copies: Ints, budget: int
) -> tuple[Ints, bool]:
    """Take in changes that are sorted by key. Returns the dead links, and whether it finished."""
    parent, records, figures = forest.parent, forest.records, forest.figures
    dead, size, net = np.empty((len(keys), 2), np.int64), 0, 0
    for index in range(len(keys)):
        net += copies[index]
        if net == 0 or (index + 1 < len(keys) and keys[index + 1] == keys[index]):
            continue
        a, b, _ = split_key(keys[index])
        label = net * key_label(keys[index], layout)
        if parent[a] == b or parent[b] == a:
            node = a if parent[a] == b else b
            records[node]["own"] += label
            records[node]["copies"] += net
            touch(records[node], node, forest.dirty, figures)
            if records[node]["copies"] <= 0:
                dead[size, 0], dead[size, 1], size = a, b, size + 1
        else:
            stop, a_hangs = meet(forest, a, b)
            if figures[WORK] > budget or (stop < 0 and net < 0):
                return dead[:size], False
            if stop >= 0:
                add_upward(forest, a, stop, (label, 0, 0, 0, 0))
                add_upward(forest, b, stop, (-label, 0, 0, 0, 0))
            else:
                node = a if a_hangs else b
                hang(forest, node, a + b - node, NONE, (label, net, False), False)
        net = 0
    return dead[:size], True


@kernel
def mend(
    forest: Forest, rows: int, layout: Layout, dead: Ints, budget: int
) -> tuple[int, int, int]:
    """Replace or remove dead links. Returns how many it has done, and how many trees it parted.

    It stops early over its budget, and at a subtree whose way out is in no list. That is the
    third result.
    """
    parent, records, parted = forest.parent, forest.records, 0
    for index in range(len(dead)):
        a, b = dead[index, 0], dead[index, 1]
        node = a if parent[a] == b else b
        record, above = records[node], a + b - node
        if parent[node] != above or record["copies"] > 0:
            continue
        if forest.figures[WORK] > budget:
            return index, parted, NONE
        if record["flags"] & PARTIAL:
            record["label"] += outward(node, above, record["own"])
            record["own"] = 0
        if record["label"] == 0:
            take_off(forest, node, NONE)
            parted += 1
            continue
        inner, outer = way_out(forest, rows, layout.width, node, NONE)
        if inner < 0:
            return index, parted, node
        own, copies, _, partial = read_pair(rows, layout, inner, outer)
        move(forest, node, inner, outer, (own, copies, partial))
    return len(dead), parted, NONE


@kernel
def move(forest: Forest, node: int, inner: int, outer: int, link: Link) -> None:
    """Hang the subtree of `node`, whose link is dead or absent, on an edge that leaves it."""
    stop = NONE
    if forest.parent[node] >= 0:
        stop = meet(forest, forest.parent[node] + 0, outer)[0]
        take_off(forest, node, stop)
    hang(forest, inner, outer, stop, link, True)


@kernel
def way_out(forest: Forest, rows: int, width: int, node: int, skipped: int) -> tuple[int, int]:
    """A listed edge that leaves a subtree, near its head, other than from `node` to `skipped`."""
    parent, records, _, queue, _, _, _, figures = forest
    figures[STAMP] += 1
    stamp, size = figures[STAMP], records[node]["count"]
    queue[0], records[node]["mark"], head, tail = node, stamp, 0, 1
    while head < tail:
        inner, head = queue[head] + 0, head + 1
        row = row_of(rows, inner)
        for index in range(row[SIZE]):
            outer = reached = words_at(row[LIST])[index * width] & NODE_MASK
            while records[reached]["mark"] != stamp and records[reached]["count"] < size:
                if parent[reached] < 0:
                    break
                reached = parent[reached]
            if records[reached]["mark"] != stamp:
                if inner != node or outer != skipped:
                    figures[WORK] += head + index
                    return inner, outer
                continue
            while outer != reached:
                records[outer]["mark"], outer = stamp, parent[outer]
        figures[WORK] += row[SIZE]
        child = records[inner]["child"]
        while child >= 0:
            if records[child]["label"] != 0:
                queue[tail], tail = child, tail + 1
            child = records[child]["next"]
    return NONE, NONE


@kernel
def doubtful_links(forest: Forest, rows: int, width: int) -> Ints:
    """The changed partial links that no listed edge bypasses: their label may be their own."""
    found, size = np.empty(forest.figures[DIRTY_SIZE], np.int64), 0
    for place in range(len(found)):
        node = forest.dirty[place] + 0
        record, above = forest.records[node], forest.parent[node] + 0
        unsure = record["flags"] & PARTIAL and record["label"] != 0
        if unsure and way_out(forest, rows, width, node, above)[0] < 0:
            found[size], size = node, size + 1
    return found[:size]


@kernel
def pair_weights(rows: int, layout: Layout, sources: Ints, targets: Ints) -> Floats:
    """NaN where a part of it may be in tables."""
    weights = np.empty(len(sources))
    for index in range(len(sources)):
        _, _, weight, partial = read_pair(rows, layout, sources[index], targets[index])
        weights[index] = np.nan if partial else weight
    return weights
