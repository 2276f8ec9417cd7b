"""A sparse sketch's own lists as a graph, which saves a decode where weights do not matter."""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.graph.splits import Neighbours
from livecut_core.jit import kernel
from livecut_core.live.storage.entries import COPIES_SHIFT, NODE_MASK, entry_at
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, TABLE_COUNT, row_of
from livecut_core.live.store import Store


def listed_neighbours(store: Store) -> Neighbours | None:
    """Of a settled store. None if it has a table, or a delete without its insert."""
    offsets = np.zeros(store.node_count + 1, np.int64)
    if not _count(store.address, offsets):
        return None
    nodes = np.empty(offsets[-1], np.int64)
    whole = _copy(store.address, store.layout.width, offsets, nodes)
    return Neighbours(offsets, nodes) if whole else None


@kernel
def _count(rows: int, offsets: Ints) -> bool:
    for node in range(len(offsets) - 1):
        row = row_of(rows, node)
        if row[TABLE_COUNT]:
            return False
        offsets[node + 1] = offsets[node] + row[SIZE]
    return True


@kernel
def _copy(rows: int, width: int, offsets: Ints, nodes: Ints) -> bool:
    for node in range(len(offsets) - 1):
        row = row_of(rows, node)
        for index in range(row[SIZE]):
            entry, _ = entry_at(words_at(row[LIST]), width, index)
            if entry >> COPIES_SHIFT <= 0:
                return False
            nodes[offsets[node] + index] = entry & NODE_MASK
    return True
