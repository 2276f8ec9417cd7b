"""The owner of a sketch's memory. Not thread-safe: `GraphSketch` holds the lock."""

import weakref
from collections.abc import Callable

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.hashing import salt_for
from livecut_core.jit import kernel
from livecut_core.live.parameters import table_cells
from livecut_core.live.storage import ranges
from livecut_core.live.storage.entries import Layout
from livecut_core.live.storage.heap import cutting
from livecut_core.live.storage.machine import lend, release_freed_memory
from livecut_core.live.storage.nodes import (
    ABSENT,
    CHANGED,
    LIST,
    ROW_WORDS,
    SIZE,
    STATE,
    TABLE_COUNT,
    row_of,
)
from livecut_core.live.storage.packing import pack
from livecut_core.live.update.batch import Batch, node_ids, refuse, survey
from livecut_core.live.update.ingest import (
    fill_short_lists,
    fits_short_lists,
    ingest,
    repeats_a_pair,
)
from livecut_core.threads import Result, in_parallel

_THREADS_FROM = 2**15
_TIDY_FROM = 100_000
_WATCHED_UP_TO = 4096
_MEASURED_BELOW, _NODES_A_CHANGE = 2**13, 64


def layout_for(epsilon: float, seed: int) -> Layout:
    return Layout(salt_for(seed, 0), salt_for(seed, 1), table_cells(epsilon), 1)


class Store:
    """A row for each node id up to the largest, and the heap blocks that the rows point to."""

    def __init__(self, layout: Layout, threads: int, node_count: int = 0) -> None:
        self.layout = layout
        self.threads = threads
        self.node_count = node_count
        self.edge_count = 0
        self.whole = True
        """False once an update was cut short."""
        self.lightest = 0.0
        """No edge weighs less. It is known only if every edge has come through `apply`."""
        self._short_lists = False
        """Whether all that it holds is one batch that `fits_short_lists`, with repeats added up."""
        self._changes_since_packing = self._changes_since_release = 0
        self._present: int | None = None
        self._heap: tuple[int, int] | None = None
        """The heap's bytes when they were last measured, and the edges then."""
        self._changes_since_measuring = 0
        self._own(np.zeros((node_count, ROW_WORDS), np.int64))

    def _own(self, table: Ints) -> None:
        self._table = table
        self.address: int = lend(table)
        self._finalizer = weakref.finalize(self, _free, table)
        self._finalizer.atexit = False

    @property
    def rows(self) -> Ints:
        return self._table[: self.node_count]

    @property
    def nodes(self) -> Ints:
        return np.flatnonzero(self.rows[:, STATE])

    @property
    def occupied(self) -> Ints:
        """The nodes that hold anything. After `settle`, those that have an edge."""
        return np.flatnonzero(self.rows[:, SIZE] | self.rows[:, TABLE_COUNT])

    @property
    def nbytes(self) -> int:
        """Measuring visits every node, so a large store does it only after as many changes."""
        due = max(_MEASURED_BELOW, _NODES_A_CHANGE * self._changes_since_measuring)
        if self._heap is None or self.node_count < due:
            self._heap = ranges.heap_bytes(self.address, self.node_count), self.edge_count
            self._changes_since_measuring = 0
        heap, edges = self._heap
        return self.rows.nbytes + heap + 16 * self.layout.width * (self.edge_count - edges)

    @property
    def present_count(self) -> int:
        """How many nodes exist. They are counted again only after a large batch."""
        if self._present is None:
            self._present = int(np.count_nonzero(self.rows[:, STATE]))
        return self._present

    def exists(self, nodes: Ints) -> Bools:
        found = nodes < self.node_count
        found[found] = self.rows[nodes[found], STATE] != ABSENT
        return found

    def existing(self, nodes: Ints) -> Ints:
        """A copy of `nodes`, or an error if one does not exist."""
        if not (found := self.exists(nodes)).all():
            raise InputError(f"Node {nodes[~found][0]} is not in the graph.")
        return nodes.copy()

    def add_nodes(self, nodes: Ints) -> Ints:
        """Returns those that are new."""
        self.grow(int(nodes.max(initial=-1)) + 1)
        nodes = node_ids(nodes)
        return self._admit(nodes, nodes[:0])

    def _admit(self, some: Ints, more: Ints) -> Ints:
        new = _admit(self.address, some, more)
        if self._present is not None:
            self._present += len(new)
        return new

    def grow(self, node_count: int) -> None:
        if node_count > len(self._table):
            # Spare rows are never touched, so they take address space but no memory.
            table = np.zeros((max(node_count, 2 * len(self._table)), ROW_WORDS), np.int64)
            table[: self.node_count] = self.rows
            self._finalizer.detach()
            self._own(table)
        self.node_count = max(self.node_count, node_count)

    def apply(self, batch: Batch) -> Ints | None:
        """Returns the nodes that are new, or None for a large batch."""
        size = len(batch.sources)
        if size < 8 * _THREADS_FROM:
            valid, largest, wide = survey(batch)
        else:
            parts = self._split(size, size, lambda start, stop: survey(batch.part(start, stop)))
            valid, wide = all(part[0] for part in parts), any(part[2] for part in parts)
            largest = max(part[1] for part in parts)
        if not valid:
            raise refuse(batch)
        self.grow(largest + 1)
        if wide:
            self.widen()
        new = self._admit(batch.sources, batch.targets) if size <= _WATCHED_UP_TO else None
        if new is None:
            self._present = None
        if size and self.lightest:
            self.lightest = min(self.lightest, _least_weight(batch.weights))
        self.whole = False
        inserts, deletes = self._ingest(batch)
        self.edge_count += inserts - deletes
        self.whole = True
        self._give_back(inserts + deletes)
        return new

    def _ingest(self, batch: Batch) -> tuple[int, int]:
        self._short_lists = (
            self.edge_count == 0
            and fits_short_lists(self.node_count, self.layout, batch)
            and self._is_bare()
        )
        if not self._short_lists:
            return ingest(self.address, self.node_count, self.layout, batch, self.threads)
        counts = fill_short_lists(self.address, self.layout, batch)
        if repeats_a_pair(self.node_count, batch):
            ranges.add_up_short_lists(self.address, self.layout, self.nodes)
        return counts

    def _is_bare(self) -> bool:
        """Whether no node has a list or a table."""
        return not (self.rows[:, LIST].any() or self.rows[:, TABLE_COUNT].any())

    def _give_back(self, changes: int) -> None:
        """Each step waits for changes in proportion to what it has to visit."""
        self._changes_since_measuring += changes
        self._changes_since_packing += changes
        self._changes_since_release += changes
        if self._changes_since_packing <= max(_TIDY_FROM, self.node_count):
            return
        release = self._changes_since_release > self.edge_count // 8
        self._changes_since_packing = 0
        self._each(lambda layout, a, b: pack(self.address, layout, release, a, b))
        if release:
            self._changes_since_release = 0
            release_freed_memory()

    def widen(self) -> None:
        """Make room for weights that are not powers of two."""
        if self.layout.width == 1 and self._is_bare():
            self.layout = self.layout._replace(width=2)
        elif self.layout.width == 1:
            wide = self.copy(width=2)
            wide._finalizer.detach()
            self._finalizer()
            self.layout = wide.layout
            self._own(wide._table)
            self._heap = None

    def copy(self, width: int = 1) -> "Store":
        """A copy that is at least `width` wide."""
        width = max(width, self.layout.width)
        twin = Store(self.layout._replace(width=width), self.threads, self.node_count)
        twin.edge_count, twin.lightest = self.edge_count, self.lightest
        twin._short_lists = self._short_lists
        self._each(
            lambda layout, a, b: ranges.copy_rows(twin.address, self.address, layout, width, a, b)
        )
        return twin

    def add(self, other: "Store", sign: int) -> None:
        if other.layout.width == 2:
            self.widen()
        if other.layout.width < self.layout.width or other is self:
            other = other.copy(self.layout.width)
        self.grow(other.node_count)
        self._present, self.lightest = None, min(self.lightest, other.lightest)
        self.whole = self._short_lists = False
        other._each(
            lambda layout, a, b: ranges.add_rows(self.address, other.address, layout, sign, a, b)
        )
        self.edge_count += sign * other.edge_count
        self.whole = True
        self._give_back(abs(other.edge_count))

    def renumbered(self, numbers: Ints) -> "Store | None":
        old = self.copy()
        old.settle()
        nodes = old.nodes
        if old.rows[:, TABLE_COUNT].any():
            return None
        if not ranges.renumber_lists(old.address, old.layout.width, nodes, numbers):
            return None
        new = Store(old.layout, old.threads, int(numbers[nodes].max(initial=-1)) + 1)
        new.rows[numbers[nodes]], old.rows[:] = old.rows[nodes], 0
        new.edge_count = old.edge_count
        return new

    def remove(self, nodes: Ints) -> None:
        """Of distinct nodes that exist."""
        ranges.settle_nodes(self.address, self.layout, nodes)
        if len(busy := nodes[(self.rows[nodes, SIZE] | self.rows[nodes, TABLE_COUNT]) > 0]):
            raise InputError(f"Node {busy[0]} still has edges. Delete them before removing it.")
        self.rows[nodes, STATE] = ABSENT
        if self._present is not None:
            self._present -= len(nodes)

    def settle(self) -> None:
        """Cancel all that can be cancelled, and sort each list by level."""
        changed = np.flatnonzero(self.rows[:, STATE] == CHANGED)
        work = abs(self.edge_count) * len(changed) // max(1, self.node_count)
        self._changes_since_measuring += len(changed)
        settle = ranges.settle_short_lists if self._short_lists else ranges.settle_nodes
        self._split(
            len(changed), work, lambda a, b: settle(self.address, self.layout, changed[a:b])
        )

    def is_plausible(self, nodes: Ints) -> bool:
        return ranges.lists_are_plausible(self.address, self.layout.width, nodes)

    def measure(self, nodes: Ints) -> tuple[Ints, Floats]:
        """The edge counts and weighted degrees of `nodes`."""
        return ranges.measure_rows(self.address, self.layout, nodes)

    def _each(self, visit: Callable[[Layout, int, int], object]) -> None:
        """Share all the nodes out among the threads, each with a source of memory of its own."""

        def share(first: int, last: int) -> None:
            with cutting(self.layout, abs(self.edge_count) // self.threads) as layout:
                visit(layout, first, last)

        self._split(self.node_count, abs(self.edge_count), share)

    def _split(self, count: int, work: int, visit: Callable[[int, int], Result]) -> list[Result]:
        parts = self.threads if work >= _THREADS_FROM else 1
        return in_parallel(lambda p: visit(count * p // parts, count * (p + 1) // parts), parts)


def _least_weight(weights: Floats) -> float:
    if not len(weights):
        return 1.0
    return float(weights.min() or weights.min(where=weights > 0, initial=np.inf))


@kernel
def _admit(rows: int, some: Ints, more: Ints) -> Ints:
    new, size = np.empty(len(some) + len(more), np.int64), 0
    for nodes in (some, more):
        for node in nodes:
            if row_of(rows, node)[STATE] == ABSENT:
                row_of(rows, node)[STATE], new[size], size = CHANGED, node, size + 1
    return new[:size]


def _free(table: Ints) -> None:
    ranges.free_rows(table.ctypes.data, len(table))
