"""Read a few nodes' edges from their lists, with no decode."""

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import totals
from livecut_core.jit import kernel
from livecut_core.kept.forest.labels import entry_weight
from livecut_core.kept.results import Region
from livecut_core.live.storage import ranges
from livecut_core.live.storage.entries import COPIES_SHIFT, NODE_MASK, entry_at, level_of
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, TABLE_COUNT, has_table, row_of
from livecut_core.live.store import Store


def among(members: Ints, nodes: Ints) -> Bools:
    """Which of `nodes` are in the sorted `members`, at a cost that does not grow with those."""
    if not len(members):
        return np.zeros(nodes.shape, np.bool_)
    return np.equal(members.take(members.searchsorted(nodes), mode="clip"), nodes)


def listed(store: Store, nodes: Ints) -> tuple[Ints, Floats]:
    """For each entry of these nodes' lists, a column, and its weight.

    The column has the node, the entry, its fraction, and whether the far end lists it too.
    """
    ranges.settle_nodes(store.address, store.layout, nodes)
    return _listed(store.address, store.layout.width, nodes)


def read_region(store: Store, nodes: Ints) -> Region:
    """The pairs at these sorted and distinct nodes."""
    (near, entries, _, twice), weights = listed(store, nodes)
    far = entries & NODE_MASK
    turned = (far < near) & among(nodes, far)
    once = ~(turned & (twice == 1))
    keys = np.where(turned, far << 32 | near, near << 32 | far)[once]
    pairs, pair = np.unique(keys, return_inverse=True)
    return Region(
        pairs >> 32,
        pairs & NODE_MASK,
        totals(pair, weights[once], len(pairs)),
        np.bincount(pair, entries[once] >> COPIES_SHIFT, len(pairs)).astype(np.int64),
        not store.rows[nodes, TABLE_COUNT].any(),
    )


@kernel
def _listed(rows: int, width: int, nodes: Ints) -> tuple[Ints, Floats]:
    size = 0
    for node in nodes:
        size += row_of(rows, node)[SIZE]
    columns, weights, at = np.empty((4, size), np.int64), np.empty(size), 0
    for node in nodes:
        row = row_of(rows, node)
        for index in range(row[SIZE]):
            entry, fraction = entry_at(words_at(row[LIST]), width, index)
            columns[0, at], columns[1, at], columns[2, at] = node, entry, fraction
            columns[3, at] = not has_table(row_of(rows, entry & NODE_MASK), level_of(entry))
            weights[at], at = entry_weight(entry, fraction), at + 1
    return columns, weights
