"""Slide a window over timestamped edges. An edge that leaves it becomes a delete in the sketch."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from livecut.files.edges import EdgeFile
from livecut.files.network import joined, select
from livecut_core.arrays import Ints
from livecut_core.errors import InputError
from livecut_core.results import Cut
from livecut_core.sketch import GraphSketch

MAX_WINDOWS = 100_000
_TICKS = 10**6
"""Times are compared in whole microseconds, so that 0.1 + 0.2 is 0.3."""
_FOREVER = 2**61


@dataclass(frozen=True)
class Window:
    """The edges from `start` up to but not including `end`, and the nodes that they connect."""

    start: float
    end: float
    nodes: int = 0
    edges: int = 0
    components: int = 0
    largest_nodes: int = 0
    largest_cut: Cut | None = None
    """The minimum cut of the largest component. None if there are no edges."""

    @property
    def min_cut(self) -> Cut | None:
        if self.components > 1:
            return Cut(0.0, True, 0.0, 0.0, np.empty(0, np.int64))
        return self.largest_cut


class Replay:
    """Windows of `length` seconds. They start at the multiples of `step`."""

    def __init__(self, edges: EdgeFile, length: float, step: float) -> None:
        if not edges.update_count:
            raise InputError("there are no edges to replay.")
        self._edges = edges
        self._times = np.round(edges.times * _TICKS).astype(np.int64)
        span, stride = round(length * _TICKS), round(step * _TICKS)
        if not 0 < min(span, stride) <= max(span, stride) < _FOREVER // 2:
            raise InputError("a window and its step last from a microsecond to 36,000 years.")
        first = int(self._times.min()) // stride * stride
        count = max((int(self._times.max()) - first - span) // stride + 2, 1)
        if count > MAX_WINDOWS:
            raise InputError(
                f"this would give {count:,} windows, and the limit is {MAX_WINDOWS:,}; "
                "pass a longer --step, or check --time-unit."
            )
        self._starts = first + stride * np.arange(count)
        self._ends = self._starts + span

    def __len__(self) -> int:
        return len(self._starts)

    def windows(self, epsilon: float, seed: int) -> Iterator[Window]:
        sketch = GraphSketch(epsilon=epsilon, seed=seed)
        updates = joined(self._edges)
        kept, enters, leaves = self._lifetimes()
        changes = zip(self._grouped(kept, leaves), self._grouped(kept, enters), strict=True)
        window = Window(0, 0)
        for start, end, (old, new) in zip(self._starts, self._ends, changes, strict=True):
            for change, rows in ((sketch.delete, old), (sketch.insert, new)):
                if len(rows):
                    part = select(updates, rows)
                    change(part.sources, part.targets, part.ids, part.weights)
            if len(old) or len(new):
                rows = np.append(old, new)
                ends = np.unique([updates.sources[rows], updates.targets[rows]])
                sketch.remove_nodes(ends[sketch.edge_counts(ends) == 0])
                window = _measure(sketch)
            yield replace(window, start=int(start) / _TICKS, end=int(end) / _TICKS)

    def _lifetimes(self) -> tuple[Ints, Ints, Ints]:
        """The inserts that some window holds, their first window, and the one after their last."""
        deleted_at = np.full(len(self._times), 2 * _FOREVER)
        if (inserts := self._edges.inserts) is not None:
            deletes = inserts != np.arange(len(inserts))
            deleted_at[inserts[deletes]] = self._times[deletes]
            deleted_at[deletes] = -_FOREVER
        enters = np.searchsorted(self._ends, self._times, side="right")
        expires = np.searchsorted(self._starts, self._times, side="right")
        leaves = np.minimum(expires, np.searchsorted(self._ends, deleted_at, side="right"))
        kept = np.flatnonzero(enters < leaves)
        return kept, enters[kept], leaves[kept]

    def _grouped(self, rows: Ints, windows: Ints) -> list[Ints]:
        order = np.argsort(windows, kind="stable")
        return np.split(rows[order], np.searchsorted(windows[order], np.arange(len(self)) + 1))[:-1]


def _measure(sketch: GraphSketch) -> Window:
    if not sketch.edge_count:
        return Window(0, 0)
    kept = sketch.keep()
    count = kept.component_count
    cut = sketch.min_cut(largest_component=count > 1)
    sizes = (sketch.node_count, sketch.edge_count, count, kept.largest_size)
    return Window(0, 0, *sizes, replace(cut, side=cut.side[:0].copy()))
