"""Failure pairs, from one pass over the forest.

Two links of a tree are crossed by the same other edges just if their labels are equal, up to the
sign, and then they are a cut. An edge outside the tree is a cut with each link whose label is its
own. Roots count as one node: each gets a made-up edge to its top.

A class parts its component into a ring of *pieces*. Its links of the tree lie on one or two
paths that lead away from the top, and two of its links cut off the pieces between them.
"""

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.hashing import salted
from livecut_core.jit import kernel
from livecut_core.kept.forest.hidden import only_other_way
from livecut_core.kept.forest.labels import read_pair
from livecut_core.kept.forest.links import way_out
from livecut_core.kept.forest.records import (
    MERGED,
    NONE,
    PARTIAL,
    ROOTED,
    Forest,
    Records,
    is_live_root,
    join_impact,
    join_impacts,
)
from livecut_core.kept.forest.trees import subtrees
from livecut_core.kept.forest.upkeep import Upkeep
from livecut_core.kept.results import FailurePairs
from livecut_core.live.storage.entries import NODE_MASK, Layout
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, TABLE_COUNT, row_of

_COUNT, _WHOLE, _PART, _CLASS_SIZE = range(4, 8)
"""Columns of a row, after the ends of its two links."""


def failure_pairs(upkeep: Upkeep, limit: int) -> FailurePairs:
    forest, store, count = upkeep.forest, upkeep.store, upkeep.id_count
    records, merged = forest.records[:count], bool(forest.figures[MERGED])
    tops = np.flatnonzero((forest.parent[:count] < 0) & (records["redundancy"] == 2))
    order = subtrees(forest, tops, NONE)
    labels = _with_roots_joined(forest, order, count, store.layout.cell_salt)
    hung = order[forest.parent[order] >= 0]
    single = hung if merged else hung[records["copies"][hung] == 1]
    links = single[labels[single] != 0]
    links = links[np.lexsort((-records["count"][links], np.abs(labels[links])))]
    chords = _chords(forest, store.address, store.layout, order)
    partial = records["flags"][hung] & PARTIAL != 0
    if dense := partial.any() or np.count_nonzero(store.rows[:, TABLE_COUNT]) > 1:
        chords = np.concatenate([chords, _hidden_chords(upkeep, links, labels, chords)])
    chords = chords[np.argsort(chords[:, 0], kind="stable")]
    total = tops[0] if len(tops) and not forest.figures[ROOTED] else NONE
    rows = _worst_of_classes(forest, links, labels, chords, total)
    if not merged:
        rows = np.concatenate([rows, _doubled(forest, hung, labels)])
    return _ranked(rows, limit, not (merged and dense))


def _doubled(forest: Forest, hung: Ints, labels: Ints) -> Ints:
    """The links of two parallel edges with no other way out."""
    nodes = hung[(labels[hung] == 0) & (forest.records["copies"][hung] == 2)]
    sums = (forest.records[name][nodes] for name in ("count", "whole", "part"))
    ends = nodes, forest.parent[nodes]
    return np.stack([*ends, *ends, *sums, np.full(len(nodes), 2)], axis=1)


def _hidden_chords(upkeep: Upkeep, links: Ints, labels: Ints, chords: Ints) -> Ints:
    """The edges in tables that are a class's member outside the tree."""
    forest, store = upkeep.forest, upkeep.store
    own = forest.records["label"][links] == labels[links]
    links = links[own & ~np.isin(np.abs(labels[links]), chords[:, 0])][::-1]
    links = links[np.unique(np.abs(labels[links]), return_index=True)[1]]
    found = [
        (abs(labels[node]), *ends)
        for node in links[_may_hide_one(forest, store.address, store.layout, links)]
        if (ends := only_other_way(forest, store, int(node))) is not None
    ]
    return np.array(found, np.int64).reshape(-1, 3)


def _ranked(rows: Ints, limit: int, exact: bool) -> FailurePairs:
    keys = np.sort(np.sort(rows[:, :4].reshape(-1, 2, 2)) @ [2**32, 1])
    impacts = join_impacts(rows[:, _WHOLE].copy(), rows[:, _PART].copy())
    order = np.lexsort((keys[:, 1], keys[:, 0], -rows[:, _COUNT], -impacts))[:limit]
    first, second = (np.stack(np.divmod(key, 2**32), axis=1) for key in keys[order].T)
    sizes = rows[order, _CLASS_SIZE]
    return FailurePairs(first, second, rows[order, _COUNT], impacts[order], sizes, exact)


@kernel
def _with_roots_joined(forest: Forest, order: Ints, id_count: int, salt: int) -> Ints:
    """The labels by node. `order` has parents first."""
    parent, records, labels = forest.parent, forest.records, np.zeros(id_count, np.int64)
    for place in range(len(order) - 1, -1, -1):
        node = order[place]
        if forest.figures[ROOTED] and is_live_root(records[node]):
            labels[node] += salted(node, salt)
        if parent[node] >= 0:
            labels[parent[node]] += labels[node]
        labels[node] += records[node]["label"]
    return labels


@kernel
def _may_hide_one(forest: Forest, rows: int, layout: Layout, links: Ints) -> Bools:
    """Whether all that leaves each subtree may be one edge between two nodes with tables."""
    unsure = np.zeros(len(links), np.bool_)
    for place in range(len(links)):
        node = links[place]
        label = abs(forest.records[node]["label"])
        inner, outer = way_out(forest, rows, layout.width, node, forest.parent[node] + 0)
        if inner < 0:
            unsure[place] = True
        else:
            unsure[place] = abs(read_pair(rows, layout, inner, outer)[0]) == label
    return unsure


@kernel
def _is_readable(rows: int, node: int) -> bool:
    return bool(row_of(rows, node)[TABLE_COUNT] == 0)


@kernel
def _chords(forest: Forest, rows: int, layout: Layout, nodes: Ints) -> Ints:
    """The listed links outside the tree that fail as one: the label without its sign, and ends."""
    parent, room = forest.parent, 0
    for node in nodes:
        room += row_of(rows, node)[SIZE] * _is_readable(rows, node)
    chords, size = np.empty((room, 3), np.int64), 0
    for node in nodes:
        row = row_of(rows, node)
        for index in range(row[SIZE] * _is_readable(rows, node)):
            other = words_at(row[LIST])[index * layout.width] & NODE_MASK
            if parent[node] == other or parent[other] == node:
                continue
            if node < other or not _is_readable(rows, other):
                label, copies, _, _ = read_pair(rows, layout, node, other)
                if copies == 1 or forest.figures[MERGED]:
                    chords[size, 0], chords[size, 1], chords[size, 2] = abs(label), node, other
                    size += 1
    return chords[:size]


@kernel
def _worst_of_classes(forest: Forest, links: Ints, labels: Ints, chords: Ints, top: int) -> Ints:
    """A row for each class. Its links come together, those with most below them first.

    Without roots, `top` is that of the supply, and the smaller side of a pair is the one cut off.
    """
    parent, records = forest.parent, forest.records
    rows, ring = np.empty((len(links), 8), np.int64), np.empty((len(links) + 1, 5), np.int64)
    start = size = chord = 0
    while start < len(links):
        label, stop = labels[links[start]], start
        while stop < len(links) and abs(labels[links[stop]]) == abs(label):
            stop += 1
        while chord < len(chords) and chords[chord, 0] < abs(label):
            chord += 1
        # Down one path, across, and up the other. A link has the sums of all pieces after it.
        length = 0
        for turn in range(3):
            if turn == 1 and chord < len(chords) and chords[chord, 0] == abs(label):
                ring[length, 0], ring[length, 1] = chords[chord, 1], chords[chord, 2]
                ring[length, 2] = ring[length, 3] = ring[length, 4] = 0
                length += 1
            for step in range(0 if turn == 1 else stop - start):
                node = links[start + step if turn == 0 else stop - 1 - step]
                if (labels[node] == label) == (turn == 0):
                    record, sign = records[node], 1 - turn
                    ring[length, 0], ring[length, 1] = node, parent[node]
                    ring[length, 2], ring[length, 3] = (
                        sign * record["count"],
                        sign * record["whole"],
                    )
                    ring[length, 4], length = sign * record["part"], length + 1
        if length > 1:
            _worst_pair(records, ring[:length], top, rows[size])
            size += 1
        start = stop
    return rows[:size]


@kernel
def _worst_pair(records: Records, ring: Ints, top: int, row: Ints) -> None:
    """Fill in the row. The pieces between two links weigh the difference of their sums."""
    last, best, far = len(ring) - 1, -1.0, 0
    total = records[top]["count"] if top >= 0 else 2**40
    for near in range(last if top >= 0 else 1):
        while far < last and 2 * (ring[near, 2] - ring[far + 1, 2]) <= total:
            far += 1
        # The longest run that is the smaller side, and the shortest that leaves the rest so.
        for other in range(max(far, near + 1), min(far + 1, last) + 1):
            count, whole = ring[near, 2] - ring[other, 2], ring[near, 3] - ring[other, 3]
            part = ring[near, 4] - ring[other, 4]
            if other > far:
                count, whole = total - count, records[top]["whole"] - whole
                part = records[top]["part"] - part
            impact = join_impact(whole, part)
            if impact > best or (impact == best and count > row[_COUNT]):
                best = impact
                row[0], row[1] = ring[near, 0], ring[near, 1]
                row[2], row[3] = ring[other, 0], ring[other, 1]
                row[_COUNT], row[_WHOLE], row[_PART] = count, whole, part
    row[_CLASS_SIZE] = len(ring)
