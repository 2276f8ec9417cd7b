"""The half of `GraphSketch` that holds the edges: feeding, merging, copying and saving."""

import io
import threading
from contextlib import AbstractContextManager
from typing import Any, BinaryIO, Self

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.live.copying import SlicedCopy
from livecut_core.live.format import read_sketch, write_sketch
from livecut_core.live.parameters import DEFAULT_EPSILON, checked_epsilon, checked_seed, exact_below
from livecut_core.live.store import Store, layout_for
from livecut_core.live.update.batch import Batch, make_batch, node_ids
from livecut_core.sketch.followers import Followers
from livecut_core.sketch.locking import Locked
from livecut_core.stream import Updates
from livecut_core.threads import default_threads


class Content:
    def __init__(
        self, epsilon: float = DEFAULT_EPSILON, seed: int = 0, threads: int | None = None
    ) -> None:
        if threads is not None and not (isinstance(threads, int) and 1 <= threads <= 64):
            raise InputError(f"threads must be a whole number from 1 to 64, not {threads!r}.")
        self._epsilon, self._seed = checked_epsilon(epsilon), checked_seed(seed)
        self._lock = threading.RLock()
        self._store = Store(layout_for(self._epsilon, self._seed), threads or default_threads())
        self._store.lightest = np.inf
        self._followers = Followers()

    @property
    def epsilon(self) -> float:
        return self._epsilon

    @property
    def seed(self) -> int:
        return self._seed

    @property
    def k(self) -> int:
        """Cuts of fewer edges than this are exact, in an unweighted graph."""
        return exact_below(self._epsilon)

    @property
    def edge_count(self) -> int:
        """Live edges, without loops and edges of weight 0."""
        return self._store.edge_count

    @property
    def nodes(self) -> Ints:
        """The nodes that exist, sorted: each from its first mention until it is removed."""
        with self._locked() as store:
            return store.nodes

    @property
    def node_count(self) -> int:
        """How many nodes exist, without a look at each."""
        with self._locked() as store:
            return store.present_count

    @property
    def nbytes(self) -> int:
        """With all that `keep` holds. On a large graph the last few changes are estimated."""
        with self._locked() as store:
            tracking = self._followers.tracking
            return store.nbytes + (tracking.nbytes if tracking else 0)

    def exists(self, nodes: ArrayLike) -> Bools:
        """Which of these nodes exist."""
        with self._locked() as store:
            return store.exists(node_ids(nodes))

    def degrees(self) -> Floats:
        """True weighted degrees, by node id."""
        with self._locked() as store:
            return store.measure(np.arange(store.node_count))[1]

    def edge_counts(self, nodes: ArrayLike | None = None) -> Ints:
        """The true number of edges at each of `nodes`, or at each node by id."""
        with self._locked() as store:
            if nodes is not None:
                return store.measure(store.existing(node_ids(nodes)))[0]
            return store.measure(np.arange(store.node_count))[0]

    def insert(
        self,
        sources: ArrayLike,
        targets: ArrayLike,
        ids: ArrayLike | None = None,
        weights: ArrayLike | None = None,
    ) -> None:
        """Add edges. A batch with a bad value raises `InputError` and changes nothing.

        Each edge needs an id of its own if a pair can repeat; without `ids` it is identified by
        its ends. Weights are kept exactly, and are 0 or from 2**-64 up to 2**64.
        """
        self._apply(make_batch((sources, targets), ids, weights, 1))

    def delete(
        self,
        sources: ArrayLike,
        targets: ArrayLike,
        ids: ArrayLike | None = None,
        weights: ArrayLike | None = None,
    ) -> None:
        """Remove edges, given the ids and weights that they were inserted with."""
        self._apply(make_batch((sources, targets), ids, weights, -1))

    def apply(self, updates: Updates) -> None:
        """Inserts and deletes in one batch."""
        signs = 1 if updates.signs is None else updates.signs
        ends = updates.sources, updates.targets
        self._apply(make_batch(ends, updates.ids, updates.weights, signs))

    def add_nodes(self, nodes: ArrayLike) -> None:
        """Make nodes exist. One without an edge makes the minimum cut 0."""
        added = node_ids(nodes)
        with self._locked() as store:
            self._followers.note_added(store.add_nodes(added))

    def remove_nodes(self, nodes: ArrayLike) -> None:
        """Forget nodes. Their edges must have been deleted first."""
        removed = node_ids(nodes)
        with self._locked() as store:
            store.remove(removed := np.unique(removed[store.exists(removed)]))
            self._followers.note_removed(removed)

    def merge(self, other: "Content") -> None:
        """Add another sketch's edges and nodes to this one."""
        if not isinstance(other, Content):
            raise InputError(f"Only a GraphSketch can be merged, not {type(other).__name__}.")
        if (self._epsilon, self._seed) != (other._epsilon, other._seed):
            raise InputError(
                "Sketches add up only if their epsilon and seed agree, but these have epsilon "
                f"{self._epsilon} and {other._epsilon}, and seed {self._seed} and {other._seed}."
            )
        # In a fixed order, so that two threads merging each into the other cannot deadlock.
        first, second = sorted((self, other), key=id)
        with first._lock, second._lock, other._locked() as theirs, self._locked() as mine:
            self._followers.forget()
            mine.add(theirs, 1)

    def copy(self) -> Self:
        with self._locked() as store:
            return self._holding(store.copy(), self._epsilon, self._seed)

    def copy_in_slices(self) -> SlicedCopy[Self]:
        """A copy that is made while the sketch goes on changing."""
        return SlicedCopy(
            self._locked, lambda store: self._holding(store, self._epsilon, self._seed)
        )

    def renumbered(self, numbers: ArrayLike) -> Self | None:
        """A copy in which node v is `numbers[v]`, or None if that cannot be done.

        Lists can be rewritten. Tables cannot, nor edges without ids: both have hashed the ends.
        """
        new = node_ids(numbers, "numbers")
        with self._locked() as store:
            nodes = store.nodes
            if nodes.max(initial=-1) >= len(new) or len(np.unique(new[nodes])) < len(nodes):
                raise InputError("numbers must give each node a number of its own.")
            moved = store.renumbered(new)
        return None if moved is None else self._holding(moved, self._epsilon, self._seed)

    def write_to(self, file: BinaryIO) -> None:
        with self._locked() as store:
            write_sketch(file, store, self._epsilon, self._seed)

    @classmethod
    def read_from(cls, file: BinaryIO) -> Self:
        """Read what `write_to` wrote, and no further. Raises `FormatError` if it is not whole."""
        return cls._holding(*read_sketch(file, default_threads()))

    def __eq__(self, other: object) -> bool:
        """Whether ε, seed and edges are the same. Nodes without an edge do not count."""
        if not isinstance(other, Content):
            return NotImplemented
        if (self._epsilon, self._seed) != (other._epsilon, other._seed):
            return False
        difference = self.copy()._store
        with other._locked() as theirs:
            difference.add(theirs, -1)
        difference.settle()
        return not len(difference.occupied)

    __hash__ = None  # type: ignore[assignment]

    def __reduce__(self) -> tuple[Any, ...]:
        buffer = io.BytesIO()
        self.write_to(buffer)
        return type(self)._from_bytes, (buffer.getvalue(),)

    def __repr__(self) -> str:
        return (
            f"GraphSketch(epsilon={self._epsilon}, seed={self._seed}: {self.node_count:,} nodes, "
            f"{self.edge_count:,} edges, {self.nbytes:,} bytes)"
        )

    def _apply(self, batch: Batch) -> None:
        with self._locked() as store:
            try:
                new_nodes = store.apply(batch)
                self._followers.note(batch, store.layout, new_nodes)
            except InputError:
                raise
            except BaseException:
                # The batch may be in the sketch and not in the logs.
                self._followers.forget()
                raise

    @classmethod
    def _from_bytes(cls, data: bytes) -> Self:
        return cls.read_from(io.BytesIO(data))

    @classmethod
    def _holding(cls, store: Store, epsilon: float, seed: int) -> Self:
        sketch = cls(epsilon, seed)
        sketch._store = store
        return sketch

    def _locked(self) -> AbstractContextManager[Store]:
        return Locked(self._lock, self._store)
