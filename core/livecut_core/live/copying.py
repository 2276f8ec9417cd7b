"""Copy a sketch a slice at a time, so that its writer never waits long."""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from typing import Generic, Self, TypeVar

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.jit import kernel
from livecut_core.live.storage import ranges
from livecut_core.live.storage.heap import cutting, release
from livecut_core.live.storage.nodes import LIST, TABLES, row_of
from livecut_core.live.store import Store

T = TypeVar("T")

_SLICE_ITEMS = 2**16
"""Nodes and ends of edges in one slice, which then takes about a millisecond."""
_SPARE_ROWS = 1024
"""So that a few new nodes do not make the copy move all its rows."""


class SlicedCopy(Generic[T]):
    """A copy in the making. Use it in a `with`: `step` until that is false, then `finish`.

    The sketch may change between the calls. `finish` is told at which nodes it did, and copies
    those again, so the result is the sketch as it stands then.
    """

    def __init__(
        self, locked: Callable[[], AbstractContextManager[Store]], wrap: Callable[[Store], T]
    ) -> None:
        self._locked, self._wrap = locked, wrap
        self._slabs = ExitStack()
        self._done = 0
        with locked() as store:
            self._begin(store)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._slabs.close()

    def step(self) -> bool:
        """Copy the next slice. Returns whether more remain."""
        with self._locked() as store:
            if store.layout.width != self._twin.layout.width:
                self._begin(store)
            items = store.node_count + 2 * abs(store.edge_count)
            size = max(1, _SLICE_ITEMS * store.node_count // max(1, items))
            first, self._done = self._done, min(self._done + size, store.node_count)
            self._copy(store, first, self._done)
            return self._done < store.node_count

    def finish(self, changed: Ints) -> T:
        """The copy, given every node that has changed, come or gone since it was begun."""
        with self._locked() as store:
            while self.step():
                pass
            twin = self._twin
            for first, last in _runs(np.unique(changed[changed < store.node_count])):
                _release_rows(twin.address, first, last)
                twin.rows[first:last] = 0
                self._copy(store, first, last)
            twin.edge_count = store.edge_count
        return self._wrap(twin)

    def _begin(self, store: Store) -> None:
        self._slabs.close()
        self._layout = self._slabs.enter_context(cutting(store.layout, abs(store.edge_count)))
        self._twin = Store(store.layout, store.threads, store.node_count + _SPARE_ROWS)
        self._twin.node_count = self._done = 0

    def _copy(self, store: Store, first: int, last: int) -> None:
        twin, layout = self._twin, self._layout
        twin.grow(store.node_count)
        ranges.copy_rows(twin.address, store.address, layout, layout.width, first, last)


@kernel
def _release_rows(rows: int, first: int, last: int) -> None:
    for node in range(first, last):
        release(row_of(rows, node)[LIST])
        release(row_of(rows, node)[TABLES])


def _runs(nodes: Ints) -> list[tuple[int, int]]:
    """Sorted nodes as ranges."""
    if not len(nodes):
        return []
    breaks = np.flatnonzero(np.diff(nodes) > 1)
    firsts, lasts = nodes[np.append(0, breaks + 1)], nodes[np.append(breaks, -1)] + 1
    return list(zip(firsts.tolist(), lasts.tolist(), strict=True))
