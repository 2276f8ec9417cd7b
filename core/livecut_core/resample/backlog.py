"""The updates that a kept sparsifier has not looked at yet."""

import numpy as np

from livecut_core.live.storage.entries import Layout
from livecut_core.live.update.batch import Batch
from livecut_core.live.update.changes import Changes, table_of_changes

_MOST_CHANGES = 2**18
"""Ten megabytes. After more, one pass over the graph is about as cheap."""


class Backlog:
    def __init__(self) -> None:
        self._parts = [np.empty((5, 0))]
        self._count = 0

    def note(self, batch: Batch, layout: Layout) -> bool:
        """Remember a batch. False once there are too many changes."""
        self._count += len(batch.sources)
        if self._count > _MOST_CHANGES:
            self.forget()
        elif len(batch.sources):
            self._parts.append(table_of_changes(layout, batch))
        return self._count <= _MOST_CHANGES

    def forget(self) -> None:
        """The graph has changed in a way that is not listed."""
        self._parts, self._count = [np.empty((5, 0))], _MOST_CHANGES + 1

    def take(self) -> Changes | None:
        """The changes since the last call, inserts first, or None if they are not all known."""
        rows, complete = np.hstack(self._parts), self._count <= _MOST_CHANGES
        self._parts, self._count = [np.empty((5, 0))], 0
        if not complete:
            return None
        order = np.concatenate([np.flatnonzero(rows[4] > 0), np.flatnonzero(rows[4] < 0)])
        rows = rows.take(order, axis=1)
        sources, targets, levels = rows[:3].astype(np.int64)
        return Changes(sources, targets, levels, rows[3], rows[4].astype(np.int64))
