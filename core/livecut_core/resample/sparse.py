"""Where the graph is its own sparsifier: pairs are read from the sketch's lists, and not copied.

A node without tables lists all its edges, so a pair can be read if one of its ends is such a node.
"""

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import totals
from livecut_core.jit import kernel
from livecut_core.live.storage.entries import (
    COPIES_SHIFT,
    NODE_BITS,
    NODE_MASK,
    entry_at,
    key_weight,
    kind_of,
    make_key,
)
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, TABLE_COUNT, row_of
from livecut_core.live.storage.ranges import settle_nodes
from livecut_core.live.store import Store
from livecut_core.live.update.changes import Changes
from livecut_core.resample.step import Pairs


def changed_pairs(store: Store, changes: Changes) -> Pairs | None:
    """The pairs that these changes touched, or None if the lists do not tell their weights."""
    if not len(changes.copies):
        return Pairs.none()
    keys, which = np.unique(changes.sources << NODE_BITS | changes.targets, return_inverse=True)
    sources, targets = keys >> NODE_BITS, keys & NODE_MASK
    touched = np.unique(np.concatenate([sources, targets]))
    settle_nodes(store.address, store.layout, touched)
    copies, weights = np.zeros((2, len(keys)))
    found = _read(store.address, store.layout.width, sources, targets, copies, weights)
    if not found or not store.is_plausible(touched):
        return None
    before = copies - totals(which, changes.copies.astype(np.float64), len(keys))
    pairs = Pairs(sources, targets, weights, np.zeros(len(keys), np.bool_), before == 0)
    return pairs.where((before > 0) | (copies > 0))


def listed_pairs(store: Store, held: Ints) -> Pairs | None:
    """All pairs but those between two `held` nodes, or None if the lists do not tell them all."""
    store.settle()
    is_held = np.zeros(store.node_count, np.bool_)
    is_held[held] = True
    tabled = np.flatnonzero(store.rows[:, TABLE_COUNT])
    if len(tabled) > 1 and not is_held[tabled].all():
        return None
    if not store.is_plausible(np.arange(store.node_count)):
        return None
    where = store.address, store.layout.width, is_held
    keys, weights = _list_edges(*where, _count_edges(*where))
    if not len(keys):
        return Pairs.none()
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    firsts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    keys, weights = keys[firsts], np.add.reduceat(weights[order], firsts)
    sampled = np.zeros(len(keys), np.bool_)
    return Pairs(keys >> NODE_BITS, keys & NODE_MASK, weights, sampled, ~sampled)


def crowded(store: Store, nodes: Ints, least: int) -> Bools:
    """Which of these settled nodes have tables, or list at least so many edges."""
    found: Bools = (store.rows[nodes, SIZE] >= least) | (store.rows[nodes, TABLE_COUNT] > 0)
    return found


def is_own_sparsifier(store: Store, k: int) -> bool:
    """Whether the lists show that every subgraph has a node with fewer than k neighbours."""
    store.settle()
    if np.count_nonzero(store.rows[:, TABLE_COUNT]) > 1:
        return False
    if np.count_nonzero(store.rows[:, SIZE] >= k) < k:
        return True
    return _core_size(store.address, store.layout.width, store.node_count, k) <= 1


@kernel
def _weight(entry: int, fraction: int) -> float:
    return key_weight(make_key(0, 0, kind_of(entry)), entry >> COPIES_SHIFT, float(fraction))


@kernel
def _read(
    rows: int, width: int, sources: Ints, targets: Ints, copies: Floats, weights: Floats
) -> bool:
    """Each pair from the shorter list that has all of it. False if both ends have tables."""
    for pair in range(len(sources)):
        row, other = row_of(rows, sources[pair]), targets[pair]
        far = row_of(rows, other)
        if row[TABLE_COUNT] or (far[SIZE] < row[SIZE] and not far[TABLE_COUNT]):
            row, other = far, sources[pair]
        if row[TABLE_COUNT]:
            return False
        for index in range(row[SIZE]):
            entry, fraction = entry_at(words_at(row[LIST]), width, index)
            if entry & NODE_MASK == other:
                copies[pair] += entry >> COPIES_SHIFT
                weights[pair] += _weight(entry, fraction)
    return True


@kernel
def _lists_it(rows: int, held: Bools, node: int, other: int) -> bool:
    """Whether the pair is read at `node`, which has no tables: at its lower end if that can be."""
    if held[node] and held[other]:
        return False
    return node < other or bool(row_of(rows, other)[TABLE_COUNT] > 0)


@kernel
def _count_edges(rows: int, width: int, held: Bools) -> int:
    count = 0
    for node in range(len(held)):
        row = row_of(rows, node)
        for index in range(0 if row[TABLE_COUNT] else row[SIZE]):
            count += _lists_it(rows, held, node, words_at(row[LIST])[index * width] & NODE_MASK)
    return count


@kernel
def _list_edges(rows: int, width: int, held: Bools, count: int) -> tuple[Ints, Floats]:
    keys, weights, at = np.empty(count, np.int64), np.empty(count), 0
    for node in range(len(held)):
        row = row_of(rows, node)
        for index in range(0 if row[TABLE_COUNT] else row[SIZE]):
            entry, fraction = entry_at(words_at(row[LIST]), width, index)
            other = entry & NODE_MASK
            if _lists_it(rows, held, node, other):
                keys[at] = min(node, other) << NODE_BITS | max(node, other)
                weights[at], at = _weight(entry, fraction), at + 1
    return keys, weights


@kernel
def _core_size(rows: int, width: int, node_count: int, k: int) -> int:
    """The nodes left once those with under k entries have gone, repeatedly. Tables never go."""
    left, queue, size = np.empty(node_count, np.int64), np.empty(node_count, np.int64), 0
    for node in range(node_count):
        left[node] = 2**62 if row_of(rows, node)[TABLE_COUNT] else row_of(rows, node)[SIZE]
        queue[size] = node
        size += left[node] < k
    done = 0
    while done < size:
        row, done = row_of(rows, queue[done]), done + 1
        for index in range(row[SIZE]):
            other = words_at(row[LIST])[index * width] & NODE_MASK
            left[other] -= 1
            if left[other] == k - 1:
                queue[size], size = other, size + 1
    return node_count - size
