"""The updates since an answer, kept while they are few enough to carry it forward."""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.jit import kernel
from livecut_core.live.storage.entries import COPIES_SHIFT, Layout, kind_of, level_of, make_key
from livecut_core.live.storage.machine import STACK_WORDS, stack_words
from livecut_core.live.update.batch import Batch
from livecut_core.live.update.records import encode


class Changes(NamedTuple):
    """Edges with `sources` < `targets`, and how many copies of each came or, if negative, went."""

    sources: Ints
    targets: Ints
    levels: Ints
    weights: Floats
    copies: Ints

    @property
    def amounts(self) -> Floats:
        return self.copies * self.weights

    def across(self, side: Ints) -> Bools:
        return np.not_equal(np.isin(self.sources, side), np.isin(self.targets, side))

    def where(self, chosen: Bools) -> "Changes":
        return Changes._make(np.compress(chosen, column) for column in self)


class ChangeLog:
    MOST = 4096

    def __init__(self) -> None:
        self._parts = [np.empty((5, 0))]
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def note(self, batch: Batch, layout: Layout) -> bool:
        """Remember a batch. False once there are too many changes to be worth it."""
        self._count += len(batch.sources)
        if len(batch.sources) and self._count <= self.MOST:
            self._parts.append(table_of_changes(layout, batch))
        return self._count <= self.MOST

    def touched(self) -> Ints:
        return np.unique(np.hstack(self._parts)[:2]).astype(np.int64)

    def net(self) -> Changes:
        """What does not cancel, sorted by pair. The sketch, too, tells edges apart no further."""
        rows = np.hstack(self._parts)
        edges, which = np.unique(rows[:4], axis=1, return_inverse=True)
        copies = np.bincount(which.ravel(), rows[4], edges.shape[1]).astype(np.int64)
        sources, targets, levels = edges[:3].astype(np.int64)
        return Changes(sources, targets, levels, edges[3], copies).where(copies != 0)


@kernel
def table_of_changes(layout: Layout, batch: Batch) -> Floats:
    """A row for each field of `Changes`. The integers are small enough for floats."""
    rows, entries, fractions = np.ones((5, len(batch.sources))), stack_words(), stack_words()
    for start in range(0, len(batch.sources), STACK_WORDS):
        for i in range(encode(layout, batch, start, entries, fractions)):
            at, u, v = start + i, batch.sources[start + i], batch.targets[start + i]
            rows[0, at], rows[1, at], rows[2, at] = min(u, v), max(u, v), level_of(entries[i])
            rows[4, at] = entries[i] >> COPIES_SHIFT
            if len(batch.weights):
                rows[3, at] = batch.weights[at]
    return rows


@kernel
def keys_of(layout: Layout, batch: Batch) -> tuple[Ints, Ints, Ints, float]:
    """Each update's key and signed copies; all the ends; and the least weight that counts."""
    size, entries, fractions = len(batch.sources), stack_words(), stack_words()
    keys, copies = np.empty(size, np.int64), np.empty(size, np.int64)
    ends, lightest = np.empty(2 * size, np.int64), np.inf
    for start in range(0, size, STACK_WORDS):
        for i in range(encode(layout, batch, start, entries, fractions)):
            at, u, v = start + i, batch.sources[start + i], batch.targets[start + i]
            keys[at], copies[at] = make_key(u, v, kind_of(entries[i])), entries[i] >> COPIES_SHIFT
            ends[2 * at], ends[2 * at + 1] = u, v
            if copies[at]:
                lightest = min(lightest, batch.weights[at] if len(batch.weights) else 1.0)
    return keys, copies, ends, lightest
