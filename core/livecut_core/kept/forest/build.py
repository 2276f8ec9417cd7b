"""Grow the whole forest in one breadth-first pass over a settled sketch."""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.jit import kernel
from livecut_core.kept.forest.labels import (
    entry_label,
    is_possible,
    least_weight,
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
    NODES,
    NONE,
    PARTIAL,
    PRESENT,
    ROOT,
    ROOTED,
    STAMP,
    TREES,
    Forest,
    make_single,
    set_redundancy,
    tally,
    touch,
)
from livecut_core.kept.forest.supply import is_bridge, redundancy_below
from livecut_core.kept.forest.trees import add_sums, attach, set_link, sums_of
from livecut_core.live.storage.entries import (
    COPIES_SHIFT,
    NODE_MASK,
    Layout,
    entry_at,
    level_of,
)
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, STATE, TABLE_COUNT, has_table, row_of
from livecut_core.live.store import Store
from livecut_core.prefetch import AHEAD, prefetch

_UNREACHED = -2


class Crowded(NamedTuple):
    """The nodes with tables, and those of their edges that only the far end lists."""

    has_tables: Bools
    arcs: Ints
    """Sorted, each as the node with tables * 2**32 + the far end."""
    starts: Ints
    """Where each node's arcs start. Empty if no node has tables."""


def find_crowded(store: Store) -> Crowded:
    has_tables, none = store.rows[:, TABLE_COUNT] != 0, np.empty(0, np.int64)
    if not has_tables.any():
        return Crowded(has_tables, none, none)
    arcs = np.sort(_arcs_from_tables(store.address, store.layout.width, has_tables))
    sizes = np.bincount(arcs >> 32, minlength=store.node_count)
    return Crowded(has_tables, arcs, np.append(0, np.cumsum(sizes)))


@kernel
def _arcs_from_tables(rows: int, width: int, has_tables: Bools) -> Ints:
    arcs, size = np.empty(0, np.int64), 0
    for turn in range(2):
        arcs, size = np.empty(size, np.int64), 0
        for node in range(len(has_tables)):
            row = row_of(rows, node)
            for index in range(row[SIZE]):
                entry = words_at(row[LIST])[index * width]
                other = entry & NODE_MASK
                if has_tables[other] and has_table(row_of(rows, other), level_of(entry)):
                    if turn:
                        arcs[size] = other << 32 | node
                    size += 1
    return arcs


@kernel
def clear(forest: Forest, rows: int, node_count: int) -> None:
    """Make each node a tree of its own. Its redundancy stays until a new one is spread."""
    parent, records, impacts, _, _, changed, _, figures = forest
    figures[TREES] = figures[BRIDGES] = figures[DIRTY_SIZE] = figures[STAMP] = 0
    for place in range(BY_REDUNDANCY, len(figures)):
        figures[place] = 0
    for node in range(node_count):
        record = records[node]
        record["flags"] &= ROOT | DOWN | CHANGED
        make_single(record, impacts[node])
        record["mark"], parent[node] = 0, _UNREACHED
        tally(figures, record["redundancy"], impacts[node], 1)
        if row_of(rows, node)[STATE]:
            record["flags"] |= PRESENT
        else:
            record["count"], record["roots"], parent[node] = 0, 0, NONE
            if record["redundancy"] != NONE:
                set_redundancy(record, node, NONE, impacts[node], changed, figures)


@kernel
def grow(
    forest: Forest, rows: int, layout: Layout, firsts: Ints, crowded: Crowded
) -> tuple[int, float, int]:
    """Reach every node, from `firsts` if it can, and give it the labels of its own edges.

    Returns the height, a weight that each listed edge reaches, and a node whose list is that of
    no graph, or -1.
    """
    parent, records, _, queue, _, _, _, figures = forest
    has_tables, arcs, starts = crowded
    head, tail, height, lightest = 0, 0, 0, np.inf
    for place in range(len(firsts) + len(has_tables)):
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
            soon, later = queue[min(head + AHEAD, tail - 1)], queue[min(head + 2 * AHEAD, tail - 1)]
            prefetch(row_of(rows, later + 0), 0)
            prefetch(words_at(row_of(rows, soon + 0)[LIST]), 0)
            prefetch(records, soon + 0)
            prefetch(parent, soon + 0)
            row, above, label, copies = row_of(rows, node), parent[node] + 0, 0, 0
            for index in range(row[SIZE]):
                entry, fraction = entry_at(words_at(row[LIST]), layout.width, index)
                if not is_possible(entry, fraction):
                    return height, lightest, node
                lightest, other = min(lightest, least_weight(entry, fraction)), entry & NODE_MASK
                if parent[other] == _UNREACHED:
                    parent[other], queue[tail], tail = node, other, tail + 1
                copies += (other == above) * (entry >> COPIES_SHIFT)
                # Links are most edges, and both ends can leave one out unless a table has it.
                is_link = other == above or parent[other] == node
                if not is_link or has_tables[node] or has_tables[other]:
                    label += outward(node, other, entry_label(node, entry, layout))
            own, partial = 0, False
            if has_tables[node]:
                label += tables_label(row, layout)
                for index in range(starts[node], starts[node + 1]):
                    other = arcs[index] & NODE_MASK
                    if parent[other] == _UNREACHED:
                        parent[other], queue[tail], tail = node, other, tail + 1
            if above >= 0 and (has_tables[node] or has_tables[above]):
                own, copies, _, partial = read_pair(rows, layout, node, above)
            records[node]["label"] = label
            set_link(records[node], (own, copies, partial))
        height = max(height, depth)
    figures[NODES] = tail
    return height, lightest, NONE


@kernel
def sum_up(forest: Forest) -> None:
    """From the leaves up, in the order that `grow` left.

    Tops and partial links become dirty, and so do nodes whose redundancy no longer fits.
    """
    parent, records, _, queue, dirty, _, _, figures = forest
    for place in range(figures[NODES] - 1, -1, -1):
        node = queue[place] + 0
        prefetch(records, queue[max(place - 2 * AHEAD, 0)] + 0)
        prefetch(parent, queue[max(place - 2 * AHEAD, 0)] + 0)
        prefetch(records, parent[queue[max(place - AHEAD, 0)]] + 0)
        record, above, fits = records[node], parent[node] + 0, False
        if above >= 0:
            add_sums(records[above], sums_of(record, 1))
            attach(parent, records, node, above)
            record["label"] -= outward(node, above, record["own"])
            if is_bridge(record, figures[MERGED]):
                record["flags"] |= BRIDGE
                figures[BRIDGES] += 1
            wanted = redundancy_below(record, records[above]["redundancy"] + 0, figures[ROOTED])
            fits = wanted == record["redundancy"]
        if not fits or record["flags"] & PARTIAL:
            touch(record, node, dirty, figures)
