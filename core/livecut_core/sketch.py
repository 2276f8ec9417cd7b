"""The live sketch: the one object through which a stream is fed and asked."""

import io
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from typing import Any, BinaryIO, Self

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.analysis import min_cut
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError, StreamError
from livecut_core.kept.connectivity import Connectivity
from livecut_core.kept.cut.carried import DENSE_FROM, cut_of_largest
from livecut_core.kept.regions import read_region
from livecut_core.kept.results import Loss, Region
from livecut_core.kept.tracking import Tracking
from livecut_core.kept.what_if import Removal, checked_pairs
from livecut_core.live.copying import SlicedCopy
from livecut_core.live.format import read_sketch, write_sketch
from livecut_core.live.parameters import DEFAULT_EPSILON, checked_epsilon, checked_seed, exact_below
from livecut_core.live.snapshot import Snapshot
from livecut_core.live.storage.entries import Layout
from livecut_core.live.store import Store, layout_for
from livecut_core.live.update.batch import Batch, make_batch, node_ids
from livecut_core.live.update.changes import ChangeLog
from livecut_core.recheck import LastCut
from livecut_core.resample import KeptSparsifier, LastSparsifier
from livecut_core.results import Cut, Sparsifier
from livecut_core.stream import Updates
from livecut_core.threads import default_threads

_FOLLOWERS = "_last_cut", "_last_sparsifier", "_kept_sparsifier", "_since_snapshot"
"""What hears of changes, and must not hear of a what-if."""


class GraphSketch:
    """A linear sketch of an undirected multigraph, from which its cuts can be recovered.

    Its content depends only on the set of live edges: deletes cancel inserts in any order, and
    sketches with the same `epsilon` and `seed` add up. A node of degree d takes about
    min(d, log2(d·ε²)/ε²) words. All methods are thread-safe.

    Cuts come out within a factor 1 ± `epsilon`, a measured bound and not a proved one. In an
    unweighted graph, cuts of fewer than `k` edges are exact. The structure is that of Ahn, Guha
    and McGregor, "Graph sketches: sparsification, spanners, and subgraphs" (2012), section 3.
    """

    def __init__(
        self, epsilon: float = DEFAULT_EPSILON, seed: int = 0, threads: int | None = None
    ) -> None:
        if threads is not None and not (isinstance(threads, int) and 1 <= threads <= 64):
            raise InputError(f"threads must be a whole number from 1 to 64, not {threads!r}.")
        self._epsilon, self._seed = checked_epsilon(epsilon), checked_seed(seed)
        self._lock = threading.RLock()
        self._store = Store(layout_for(self._epsilon, self._seed), threads or default_threads())
        self._store.lightest = np.inf
        self._kept: tuple[Connectivity, Tracking] | None = None
        self._asked_for_cut = False
        self._last_cut: LastCut | None = None
        self._last_sparsifier: LastSparsifier | None = None
        self._kept_sparsifier: KeptSparsifier | None = None
        self._since_snapshot: ChangeLog | None = None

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
            return store.nbytes + (self._kept[1].nbytes if self._kept else 0)

    @property
    def kept(self) -> Connectivity | None:
        """What `keep` last returned."""
        return self._kept[0] if self._kept else None

    def exists(self, nodes: ArrayLike) -> Bools:
        """Which of these nodes exist."""
        with self._locked() as store:
            return store.exists(node_ids(nodes))

    def neighbours(self, nodes: ArrayLike) -> Region:
        """The pairs at these nodes, at the cost of their edges. A node that is absent has none.

        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1, 2], [1, 2, 3])
        >>> sketch.neighbours([1]).targets.tolist()
        [0, 2]
        """
        ids = np.unique(node_ids(nodes))
        with self._locked() as store:
            return read_region(store, ids[store.exists(ids)])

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
            new = store.add_nodes(added)
            if self._kept:
                self._kept[1].note_added(new)

    def remove_nodes(self, nodes: ArrayLike) -> None:
        """Forget nodes. Their edges must have been deleted first."""
        removed = node_ids(nodes)
        with self._locked() as store:
            self._last_cut = self._since_snapshot = None
            store.remove(removed := np.unique(removed[store.exists(removed)]))
            if self._kept:
                self._kept[1].note_removed(removed)
            if self._kept_sparsifier:
                self._kept_sparsifier.note_removed(removed)

    def merge(self, other: "GraphSketch") -> None:
        """Add another sketch's edges and nodes to this one."""
        if not isinstance(other, GraphSketch):
            raise InputError(f"Only a GraphSketch can be merged, not {type(other).__name__}.")
        if (self._epsilon, self._seed) != (other._epsilon, other._seed):
            raise InputError(
                "Sketches add up only if their epsilon and seed agree, but these have epsilon "
                f"{self._epsilon} and {other._epsilon}, and seed {self._seed} and {other._seed}."
            )
        # In a fixed order, so that two threads merging each into the other cannot deadlock.
        first, second = sorted((self, other), key=id)
        with first._lock, second._lock, other._locked() as theirs, self._locked() as mine:
            self._forget_answers()
            mine.add(theirs, 1)

    def copy(self) -> Self:
        with self._locked() as store:
            return self._holding(store.copy(), self._epsilon, self._seed)

    def copy_in_slices(self) -> SlicedCopy[Self]:
        """A copy that is made while the sketch goes on changing."""
        return SlicedCopy(
            self._locked, lambda store: self._holding(store, self._epsilon, self._seed)
        )

    def as_snapshot(self) -> Snapshot:
        """A snapshot with no copy, of a sketch that will never change again."""
        with self._locked() as store:
            return Snapshot(store, self._epsilon)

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

    def snapshot(self, drop_isolated: bool = False) -> Snapshot:
        """A copy to ask several questions of. `drop_isolated` leaves out nodes without an edge."""
        with self._locked() as store:
            store.settle()
            return Snapshot(store.copy(), self._epsilon, drop_isolated)

    def next_snapshot(self) -> tuple[Snapshot, ChangeLog | None]:
        """A snapshot and, if they are few, the changes since the last call. For one caller."""
        with self._lock:
            snapshot, changes = self.snapshot(), self._since_snapshot
            self._since_snapshot = ChangeLog()
            return snapshot, changes

    def sparsifier(self, reuse: bool = False) -> Sparsifier:
        """At most about 4n/ε² weighted pairs whose cuts are within ε of the graph's.

        Equal sketches give equal sparsifiers. With `reuse` that is traded for speed: the sketch
        keeps a copy of the result, and after a few changes amends it instead of decoding.
        """
        with self._locked() as store:
            if not reuse:
                return Snapshot(store, self._epsilon).sparsifier()
            last, self._last_sparsifier = self._last_sparsifier, None
            if last is None or (sparsifier := last.again(store)) is None:
                last = LastSparsifier(Snapshot(store, self._epsilon))
                sparsifier = last.first()
            self._last_sparsifier = last
            return sparsifier

    def keep_sparsifier(self, pairs: bool = True) -> KeptSparsifier:
        """Start keeping a sparsifier that tells how it changes. It replaces any earlier one.

        With `pairs=False` only its size and ε are kept. See `KeptSparsifier` for an example.
        """
        with self._lock:
            self._kept_sparsifier = KeptSparsifier(self._locked, self._epsilon, pairs)
            return self._kept_sparsifier

    def keep(self, rooted: bool = False, merge_parallel: bool = False) -> Connectivity:
        """Keep components, bridges, redundancies and the minimum cut current from now on.

        If `rooted`, the supply is the roots that `Connectivity.set_nodes` names, and otherwise the
        largest component. With `merge_parallel`, all edges of a pair are one link, which fails as
        a whole. The same options give the same object again; others end the earlier one.

        It takes 88 bytes a node, and is neither saved nor copied with the sketch. See
        `Connectivity` for the costs and an example.
        """
        options = bool(rooted), bool(merge_parallel)
        with self._locked() as store:
            if self._kept is None or self._kept[1].options != options:
                if self._kept:
                    self._kept[1].retired = True
                # Without `self`, so that no cycle delays the release of the sketch's memory.
                locked = partial(_Locked, self._lock, store)
                tracking = Tracking(locked, store, self._epsilon, options)
                self._kept, self._last_cut = (Connectivity(tracking), tracking), None
            return self._kept[0]

    @contextmanager
    def without(
        self, nodes: ArrayLike = (), pairs: ArrayLike = (), links: Updates | None = None
    ) -> Iterator[Loss | None]:
        """Take some of the graph away for the length of a `with`, with no copy and no decode.

        `nodes` go with all their edges, `pairs` are rows of two nodes whose edges all go, and
        `links` are single edges, with the ids and weights of their inserts. Inside, ask the sketch
        and `kept` anything, but do not change them. Other threads wait. It gives what was newly
        cut off and exposed, or None if `keep` has not been called.

        Raises `HiddenEdgesError` for edges that are in tables at both ends and not among `links`,
        and `StreamError` for `links` that the graph lacks. The sketch is then as it was.

        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1, 2, 2, 3], [1, 2, 0, 3, 4])
        >>> kept = sketch.keep()
        >>> with sketch.without(nodes=[3]) as loss:
        ...     loss.cut_off.tolist(), kept.component_count
        ([4], 2)
        """
        with self._locked() as store, ExitStack() as undo:
            failing, removal = store.existing(np.unique(node_ids(nodes))), Removal(store, self._apply)
            ends = checked_pairs(store, pairs)
            followers = {name: getattr(self, name) for name in _FOLLOWERS}
            undo.callback(vars(self).update, followers)
            vars(self).update(dict.fromkeys(_FOLLOWERS))
            undo.callback(setattr, self, "_kept", self._kept)
            loss = undo.enter_context(self._kept[1].supposing(failing)) if self._kept else None
            undo.callback(removal.undo)
            removal.take(links, ends, failing)
            self.remove_nodes(failing)
            undo.callback(self.add_nodes, failing)
            yield loss() if loss else None

    def min_cut(self, largest_component: bool = False) -> Cut:
        """The minimum cut, 0 if the graph is disconnected. It takes two nodes to have one.

        After a few changes the last answer is checked and carried forward, which is far quicker.
        For that, a sparse graph that is asked a second time calls `keep`.
        """
        with self._locked() as store:
            if not largest_component:
                sparse = store.edge_count <= DENSE_FROM * store.present_count
                if self._kept is None and self._asked_for_cut and sparse:
                    self.keep()
                self._asked_for_cut = True
                if self._kept:
                    return self._kept_cut(self._kept[0], store)
            elif self._kept:
                self._kept[1].upkeep.catch_up()
                if (cut := cut_of_largest(self._kept[1].upkeep)) is not None:
                    return cut
            last, self._last_cut = self._last_cut, None
            if last and not largest_component and (cut := last.again(store)):
                self._last_cut = last
                return cut
            # The lock is held throughout, so the store needs no copy.
            snapshot = Snapshot(store, self._epsilon)
            cut = min_cut(snapshot, largest_component)
            if not largest_component and len(snapshot.nodes) > 2:
                self._last_cut = LastCut(cut, snapshot.sample)
            return cut

    def write_to(self, file: BinaryIO) -> None:
        with self._locked() as store:
            write_sketch(file, store, self._epsilon, self._seed)

    @classmethod
    def read_from(cls, file: BinaryIO) -> Self:
        """Read what `write_to` wrote, and no further. Raises `FormatError` if it is not whole."""
        return cls._holding(*read_sketch(file, default_threads()))

    def __eq__(self, other: object) -> bool:
        """Whether ε, seed and edges are the same. Nodes without an edge do not count."""
        if not isinstance(other, GraphSketch):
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

    def _kept_cut(self, kept: Connectivity, store: Store) -> Cut:
        if (known := kept.min_cut()) is not None and known.side is not None:
            return Cut(known.value, known.exact, known.lower_bound, known.upper_bound, known.side)
        decode = kept.start_decode(Snapshot(store, self._epsilon))
        cut = decode.run()
        kept.adopt(decode)
        return cut

    def _apply(self, batch: Batch) -> None:
        with self._locked() as store:
            try:
                new_nodes = store.apply(batch)
                if self._kept:
                    self._kept[1].note(batch, new_nodes)
                self._note(batch, store.layout)
            except InputError:
                raise
            except BaseException:
                # The batch may be in the sketch and not in the logs.
                self._forget_answers()
                raise

    def _note(self, batch: Batch, layout: Layout) -> None:
        if self._kept_sparsifier:
            self._kept_sparsifier.note(batch, layout)
        if self._last_cut and not self._last_cut.log.note(batch, layout):
            self._last_cut = None
        if self._last_sparsifier and not self._last_sparsifier.log.note(batch, layout):
            self._last_sparsifier = None
        if self._since_snapshot is not None and not self._since_snapshot.note(batch, layout):
            self._since_snapshot = None

    def _forget_answers(self) -> None:
        if self._kept:
            self._kept[1].forget()
        if self._kept_sparsifier:
            self._kept_sparsifier.forget()
        self._last_cut = self._last_sparsifier = self._since_snapshot = None

    @classmethod
    def _from_bytes(cls, data: bytes) -> Self:
        return cls.read_from(io.BytesIO(data))

    @classmethod
    def _holding(cls, store: Store, epsilon: float, seed: int) -> Self:
        sketch = cls(epsilon, seed)
        sketch._store = store
        return sketch

    def _locked(self) -> AbstractContextManager[Store]:
        return _Locked(self._lock, self._store)


class _Locked:
    """Holds the lock of a store that is whole. A class, as it is entered for every small change."""

    def __init__(self, lock: "threading.RLock", store: Store) -> None:
        self._lock, self._store = lock, store

    def __enter__(self) -> Store:
        self._lock.acquire()
        if not self._store.whole:
            self._lock.release()
            raise StreamError(
                "An update of this sketch was cut short, by an interrupt or for lack of "
                "memory, so it holds part of a batch. Build it again."
            )
        return self._store

    def __exit__(self, *_: object) -> None:
        self._lock.release()
