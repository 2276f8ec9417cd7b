"""Grow the whole forest in one breadth-first pass over a settled sketch."""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.jit import kernel
from livecut_core.kept.forest.labels import (
    entry_label,
    entry_weight,
    is_possible,
    outward,
    read_pair,
    tables_label,
)
from livecut_core.kept.forest.records import (
    BRIDGE,
    BRIDGES,
    BY_REDUNDANCY,
    CHANGED,
    DIRTY_SIZE,
    DOWN,
    MERGED,
    NONE,
    PARTIAL,
    PRESENT,
    ROOT,
    STAMP,
    TREES,
    Forest,
    make_single,
    set_redundancy,
    tally,
    touch,
)
from livecut_core.kept.forest.supply import is_bridge
from livecut_core.kept.forest.trees import add_sums, attach, set_link, sums_of
from livecut_core.live.storage.entries import (
    COPIES_SHIFT,
    EDGE_MASK,
    NODE_MASK,
    Layout,
    entry_at,
    level_of,
)
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, STATE, TABLE_COUNT, has_table, row_of

_UNREACHED = -2


@kernel
def arcs_from_tables(rows: int, width: int, node_count: int) -> Ints:
    """The edges that only one end lists, each as the other end * 2**32 + that one."""
    arcs, size = np.empty(0, np.int64), 0
    for turn in range(2):
        arcs, size = np.empty(size, np.int64), 0
        for node in range(node_count):
            row = row_of(rows, node)
            for index in range(row[SIZE]):
                entry = words_at(row[LIST])[index * width]
                if has_table(row_of(rows, entry & NODE_MASK), level_of(entry)):
                    if turn:
                        arcs[size] = (entry & NODE_MASK) << 32 | node
                    size += 1
    return arcs


@kernel
def clear(forest: Forest, rows: int, layout: Layout, node_count: int) -> tuple[float, int]:
    """Make each node a tree, labelled by its own edges. Redundancies stay until they are spread.

    Returns a weight that each listed edge reaches, and a node with an impossible list, or -1.
    """
    parent, records, impacts, _, _, changed, _, figures = forest
    figures[TREES] = figures[BRIDGES] = figures[DIRTY_SIZE] = figures[STAMP] = 0
    for place in range(BY_REDUNDANCY, len(figures)):
        figures[place] = 0
    lightest = np.inf
    for node in range(node_count):
        record, row = records[node], row_of(rows, node)
        record["flags"] &= ROOT | DOWN | CHANGED
        make_single(record, impacts[node])
        record["mark"], parent[node] = 0, _UNREACHED
        tally(figures, record["redundancy"], impacts[node], 1)
        if not row[STATE]:
            record["count"], record["roots"], parent[node] = 0, 0, NONE
            if record["redundancy"] != NONE:
                set_redundancy(record, node, NONE, impacts[node], changed, figures)
            continue
        record["flags"] |= PRESENT
        label = tables_label(row, layout) if row[TABLE_COUNT] else 0
        for index in range(row[SIZE]):
            entry, fraction = entry_at(words_at(row[LIST]), layout.width, index)
            if not is_possible(entry, fraction):
                return lightest, node
            label += outward(node, entry & NODE_MASK, entry_label(node, entry, layout))
            # Of several copies only the sum is known, and the power of two that each reaches.
            one = entry & EDGE_MASK | 1 << COPIES_SHIFT
            lightest = min(lightest, entry_weight(one, fraction * (entry == one)))
        record["label"] = label
    return lightest, NONE


@kernel
def grow(
    forest: Forest, rows: int, layout: Layout, node_count: int, firsts: Ints, arcs: Ints, at: Ints
) -> tuple[int, int]:
    """Reach every node, from `firsts` if it can. Returns how many there are, and the height.

    Node v also has the arcs from `at[v]` to `at[v + 1]`, if it has tables.
    """
    parent, records, _, queue, _, _, _, figures = forest
    head = tail = height = 0
    for place in range(len(firsts) + node_count):
        top = firsts[place] if place < len(firsts) else place - len(firsts)
        if parent[top] != _UNREACHED:
            continue
        parent[top], queue[tail], tail = NONE, top, tail + 1
        figures[TREES] += 1
        depth, level_end = 0, tail
        while head < tail:
            if head == level_end:
                depth, level_end = depth + 1, tail
            node, head = queue[head] + 0, head + 1
            row, above, own, copies, partial = row_of(rows, node), parent[node] + 0, 0, 0, False
            for index in range(row[SIZE]):
                entry = words_at(row[LIST])[index * layout.width]
                other = entry & NODE_MASK
                if other == above:
                    own += entry_label(node, entry, layout)
                    copies += entry >> COPIES_SHIFT
                elif parent[other] == _UNREACHED:
                    parent[other], queue[tail], tail = node, other, tail + 1
            if row[TABLE_COUNT]:
                for index in range(at[node], at[node + 1]):
                    other = arcs[index] & NODE_MASK
                    if parent[other] == _UNREACHED:
                        parent[other], queue[tail], tail = node, other, tail + 1
                if above >= 0:
                    own, copies, _, partial = read_pair(rows, layout, node, above)
            set_link(records[node], (own, copies, partial))
        height = max(height, depth)
    return tail, height


@kernel
def sum_up(forest: Forest, size: int) -> None:
    """From the leaves up, in the order that `grow` left. Tops and partial links become dirty."""
    parent, records, _, queue, dirty, _, _, figures = forest
    for place in range(size - 1, -1, -1):
        node = queue[place] + 0
        record, above = records[node], parent[node] + 0
        if above < 0 or record["flags"] & PARTIAL:
            touch(record, node, dirty, figures)
        if above >= 0:
            add_sums(records[above], sums_of(record, 1))
            attach(parent, records, node, above)
            record["label"] -= outward(node, above, record["own"])
            if is_bridge(record, figures[MERGED]):
                record["flags"] |= BRIDGE
                figures[BRIDGES] += 1
