"""The half of `GraphSketch` that answers questions, once or again and again."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.analysis import min_cut
from livecut_core.kept.connectivity import Connectivity
from livecut_core.kept.cut.carried import DENSE_FROM, cut_of_largest
from livecut_core.kept.regions import read_region
from livecut_core.kept.results import Loss, Region
from livecut_core.kept.tracking import Tracking
from livecut_core.kept.what_if import Removal, checked_pairs
from livecut_core.live.decode.crossing import Crossing, read_crossing
from livecut_core.live.snapshot import Snapshot
from livecut_core.live.update.batch import node_ids
from livecut_core.live.update.changes import ChangeLog
from livecut_core.recheck import LastCut
from livecut_core.resample import KeptSparsifier, LastSparsifier
from livecut_core.results import Cut, Sparsifier
from livecut_core.sketch.content import Content
from livecut_core.sketch.followers import Followers
from livecut_core.sketch.locking import Locked
from livecut_core.stream import Updates


class GraphSketch(Content):
    """A linear sketch of an undirected multigraph, from which its cuts can be recovered.

    Its content depends only on the set of live edges: deletes cancel inserts in any order, and
    sketches with the same `epsilon` and `seed` add up. A node of degree d takes about
    min(d, log2(d·ε²)/ε²) words. All methods are thread-safe.

    Cuts come out within a factor 1 ± `epsilon`, a measured bound and not a proved one. In an
    unweighted graph, cuts of fewer than `k` edges are exact. The structure is that of Ahn, Guha
    and McGregor, "Graph sketches: sparsification, spanners, and subgraphs" (2012), section 3.
    """

    @property
    def kept(self) -> Connectivity | None:
        """What `keep` last returned."""
        return self._followers.kept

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

    def crossing(self, side: ArrayLike) -> Crossing | None:
        """The pairs that leave `side`, with no decode, or None if they are too many to peel."""
        members = np.unique(node_ids(side, "side"))
        with self._locked() as store:
            store.settle()
            return read_crossing(store, members[members < store.node_count])

    def as_snapshot(self) -> Snapshot:
        """A snapshot with no copy, of a sketch that will never change again."""
        with self._locked() as store:
            return Snapshot(store, self._epsilon)

    def snapshot(self, drop_isolated: bool = False) -> Snapshot:
        """A copy to ask several questions of. `drop_isolated` leaves out nodes without an edge."""
        with self._locked() as store:
            store.settle()
            return Snapshot(store.copy(), self._epsilon, drop_isolated)

    def next_snapshot(self) -> tuple[Snapshot, ChangeLog | None]:
        """A snapshot and, if they are few, the changes since the last call. For one caller."""
        with self._lock:
            snapshot, changes = self.snapshot(), self._followers.since_snapshot
            self._followers.since_snapshot = ChangeLog()
            return snapshot, changes

    def sparsifier(self, reuse: bool = False) -> Sparsifier:
        """At most about 4n/ε² weighted pairs whose cuts are within ε of the graph's.

        Equal sketches give equal sparsifiers. With `reuse` that is traded for speed: the sketch
        keeps a copy of the result, and after a few changes amends it instead of decoding.
        """
        with self._locked() as store:
            if not reuse:
                return Snapshot(store, self._epsilon).sparsifier()
            last, self._followers.last_sparsifier = self._followers.last_sparsifier, None
            if last is None or (sparsifier := last.again(store)) is None:
                last = LastSparsifier(Snapshot(store, self._epsilon))
                sparsifier = last.first()
            self._followers.last_sparsifier = last
            return sparsifier

    def keep_sparsifier(self, pairs: bool = True) -> KeptSparsifier:
        """Start keeping a sparsifier that tells how it changes. It replaces any earlier one.

        With `pairs=False` only its size and ε are kept. See `KeptSparsifier` for an example.
        """
        with self._lock:
            kept = KeptSparsifier(self._locked, self._epsilon, pairs)
            self._followers.sparsifier = kept
            return kept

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
            followers = self._followers
            if followers.kept and followers.tracking and followers.tracking.options == options:
                return followers.kept
            if followers.tracking:
                followers.tracking.retired = True
            # Without `self`, so that no cycle delays the release of the sketch's memory.
            locked = partial(Locked, self._lock, store)
            followers.tracking = Tracking(locked, store, self._epsilon, options)
            followers.kept, followers.last_cut = Connectivity(followers.tracking), None
            return followers.kept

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
            failing, ends = store.existing(np.unique(node_ids(nodes))), checked_pairs(store, pairs)
            kept, tracking = self._followers.kept, self._followers.tracking
            undo.callback(setattr, self, "_followers", self._followers)
            self._followers = Followers(kept, tracking)
            loss = undo.enter_context(tracking.supposing(failing)) if tracking else None
            removal = Removal(store, self._apply)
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
            followers = self._followers
            # The lock is held throughout, so the store needs no copy.
            snapshot = Snapshot(store, self._epsilon)
            if largest_component:
                cut = cut_of_largest(followers.tracking.upkeep) if followers.tracking else None
                return cut or min_cut(snapshot, largest_component=True)
            sparse = store.edge_count <= DENSE_FROM * store.present_count
            if kept := followers.kept or (followers.asked_for_cut and sparse and self.keep()):
                return _kept_cut(kept, snapshot)
            last, followers.last_cut, followers.asked_for_cut = followers.last_cut, None, True
            if last is None or (cut := last.again(store)) is None:
                cut = min_cut(snapshot)
                last = LastCut(cut, snapshot.sample) if len(snapshot.nodes) > 2 else None
            followers.last_cut = last
            return cut


def _kept_cut(kept: Connectivity, snapshot: Snapshot) -> Cut:
    if (known := kept.min_cut()) is not None and known.side is not None:
        return Cut(known.value, known.exact, known.lower_bound, known.upper_bound, known.side)
    decode = kept.start_decode(snapshot)
    cut = decode.run()
    kept.adopt(decode)
    return cut
