"""`Connectivity`: what `GraphSketch.keep` returns."""

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.analysis import Components
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.kept import worst
from livecut_core.kept.cut.carried import CutDecode
from livecut_core.kept.facts import checked_facts
from livecut_core.kept.forest.links import pair_weights
from livecut_core.kept.forest.ranking import LARGEST_TREE
from livecut_core.kept.forest.records import BRIDGE, DOWN, NONE, ROOT, TREES
from livecut_core.kept.forest.trees import subtrees, top_of, tops_of
from livecut_core.kept.forest.upkeep import Upkeep
from livecut_core.kept.pairs import failure_pairs
from livecut_core.kept.results import (
    FailurePairs,
    KnownCut,
    Links,
    Redundancies,
    RedundancyChanges,
    Totals,
)
from livecut_core.kept.tracking import Tracking
from livecut_core.live.decode.crossing import read_crossing
from livecut_core.live.snapshot import Snapshot
from livecut_core.live.update.batch import node_ids

__all__ = ["Connectivity", "CutDecode"]


class Connectivity:
    """A sketch's components, bridges, redundancies and minimum cut, kept current as it changes.

    A node's *redundancy* is its number of link-disjoint paths to the supply, up to 2: at 0 it is
    *cut off*, and at 1 *exposed*. The supply is all roots that are up or, in a graph that is not
    `rooted`, the largest component; a node is then exposed if it is on the smaller side of a
    bridge. A tie leaves the supply where it was.

    Every call first works in the changes since the last one, each at the cost of a path in a
    spanning tree, or after a large batch in one pass. It raises `StreamError` if it meets a delete
    without its insert, and `InputError` for a node that does not exist. Answers are exact, on
    dense graphs too, unless 64-bit hashes collide. All methods are thread-safe.

    >>> from livecut_core.sketch import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2, 3], [1, 2, 0, 3, 4])
    >>> kept = sketch.keep(rooted=True)
    >>> kept.set_nodes([0], root=True)
    >>> kept.redundancies().tolist()
    [2, 2, 2, 1, 1]
    >>> sketch.delete([2], [3])
    >>> kept.component_count, kept.totals().cut_off_nodes
    (2, 2)
    """

    def __init__(self, tracking: Tracking) -> None:
        self._tracking = tracking

    def set_nodes(
        self,
        nodes: ArrayLike,
        root: ArrayLike | None = None,
        impact: ArrayLike | None = None,
        down: ArrayLike | None = None,
    ) -> None:
        """Say which nodes are roots, what their loss counts, and which are down.

        Each is one value, or one for each node; None leaves it as it is. A node starts as no root,
        up, and with impact 1. Impacts run from 0 to below 1e15 and are kept to ten decimals.
        The nodes exist from now on. Delete the links of a node that is down: they would count.
        """
        facts = checked_facts(nodes, root, impact, down)
        with self._tracking.locked():
            self._tracking.describe(facts)

    @property
    def component_count(self) -> int:
        with self._current() as upkeep:
            return int(upkeep.forest.figures[TREES])

    @property
    def passes(self) -> int:
        """How often everything was worked out afresh, the first time included."""
        return self._tracking.upkeep.passes

    def totals(self) -> Totals:
        """The counts of nodes, components and bridges, and all that is cut off or exposed."""
        with self._tracking.locked():
            return self._tracking.totals()

    def components(self) -> Components:
        """Every node's component, numbered from the largest. It visits every node."""
        with self._current() as upkeep:
            nodes = upkeep.store.nodes
            tops = tops_of(upkeep.forest, nodes)
            labels = np.empty(upkeep.id_count, np.int64)
            labels[tops[::-1]] = nodes[::-1]
            distinct = tops[labels[tops] == nodes]
            sizes = upkeep.forest.records["count"][distinct].astype(np.int64)
            order = np.argsort(-sizes, kind="stable")
            labels[distinct[order]] = np.arange(len(order))
            return Components(nodes, labels[tops], sizes[order])

    def component_of(self, node: int) -> Ints:
        """The sorted nodes that `node` is connected to, itself included."""
        with self._current() as upkeep:
            tops = tops_of(upkeep.forest, self._existing([node]))
            return np.sort(subtrees(upkeep.forest, tops, NONE))

    def largest_component(self) -> Ints:
        """Its sorted nodes."""
        with self._current() as upkeep:
            tops, _ = upkeep.rankings.best(LARGEST_TREE, 1, upkeep.id_count)
            return np.sort(subtrees(upkeep.forest, tops, NONE))

    @property
    def largest_size(self) -> int:
        """The nodes of the largest component, with no visit to them."""
        with self._current() as upkeep:
            return int(upkeep.rankings.best(LARGEST_TREE, 1, upkeep.id_count)[1].sum())

    def connected(self, a: ArrayLike, b: ArrayLike) -> Bools:
        """Whether a path joins two nodes or, given two arrays, each pair."""
        if np.ndim(a) and np.ndim(b) and np.shape(a) != np.shape(b):
            raise InputError(f"There are {np.size(a)} nodes in `a` but {np.size(b)} in `b`.")
        ends = np.stack(np.broadcast_arrays(a, b))
        with self._current() as upkeep:
            tops = tops_of(upkeep.forest, self._existing(ends.ravel())).reshape(ends.shape)
        same: Bools = tops[0] == tops[1]
        return same

    def redundancy(self, nodes: ArrayLike) -> Redundancies:
        """Of these nodes: 0, 1 or 2, and -1 for one that does not exist."""
        ids = node_ids(nodes)
        with self._current() as upkeep:
            found, known = np.full(len(ids), NONE, np.int8), ids < upkeep.id_count
            found[known] = upkeep.forest.records["redundancy"][ids[known]]
            return found

    def redundancies(self) -> Redundancies:
        """`redundancy` of every id up to the largest."""
        with self._current() as upkeep:
            return np.array(upkeep.forest.records["redundancy"][: upkeep.id_count])

    def impacts(self, nodes: ArrayLike) -> Floats:
        """As `set_nodes` has them."""
        with self._current() as upkeep:
            return upkeep.forest.impacts[self._existing(nodes)]

    def is_root(self, nodes: ArrayLike) -> Bools:
        """As `set_nodes` has them, whether they are up or down."""
        return self._flagged(nodes, ROOT)

    def is_down(self, nodes: ArrayLike) -> Bools:
        """As `set_nodes` has them."""
        return self._flagged(nodes, DOWN)

    def single_links(self, limit: int | None = None) -> Links:
        """The links whose loss alone would cut off nodes that are supplied now, by their impact.

        Ties go by the target, which is the end that would be cut off. The cost follows `limit`.
        """
        with self._current() as upkeep:
            return worst.single_links(upkeep, _checked_limit(limit, upkeep))

    def bridges(self, limit: int | None = None) -> Links:
        """The bridges of all components, whatever the roots, by the nodes of the smaller side.

        Ties go by the target, which is the end on that side. The cost follows `limit`.
        """
        with self._current() as upkeep:
            return worst.bridges(upkeep, _checked_limit(limit, upkeep))

    def behind(self, source: int, target: int) -> Ints:
        """The sorted nodes on the target's side of a bridge. `InputError` if it is none."""
        with self._current() as upkeep:
            forest, (source, target) = upkeep.forest, self._existing([source, target]).tolist()
            for low, high in ((target, source), (source, target)):
                if forest.parent[low] == high and forest.records["flags"][low] & BRIDGE:
                    head = low if low == target else top_of(forest.parent, low)
                    return np.sort(subtrees(forest, np.array([head]), NONE if head == low else low))
        raise InputError(f"No bridge joins the nodes {source} and {target}.")

    def link_weights(self, sources: ArrayLike, targets: ArrayLike) -> Floats:
        """The total weight of each pair. NaN if both ends have tables, unless it is a bridge."""
        with self._current() as upkeep:
            store, ends = upkeep.store, (self._existing(sources), self._existing(targets))
            if len(ends[0]) != len(ends[1]):
                raise InputError(f"There are {len(ends[0])} sources but {len(ends[1])} targets.")
            weights, forest = pair_weights(store.address, store.layout, *ends), upkeep.forest
            for place in np.flatnonzero(np.isnan(weights)).tolist():
                for low, high in (
                    (ends[0][place], ends[1][place]),
                    (ends[1][place], ends[0][place]),
                ):
                    if forest.parent[low] == high and forest.records["flags"][low] & BRIDGE:
                        side = np.sort(subtrees(forest, np.array([low]), NONE))
                        if (crossing := read_crossing(store, side)) is not None:
                            weights[place] = crossing.weights.sum()
            return weights

    def failure_pairs(self, limit: int | None = None) -> FailurePairs:
        """Two links, neither a single point, whose joint loss would cut nodes off, by its impact.

        Links fall into classes in which any two are such a pair, as those of a ring do. Each class
        comes once, by its worst pair. It visits every node.
        """
        with self._current() as upkeep:
            return failure_pairs(upkeep, _checked_limit(limit, upkeep))

    def take_changes(self) -> RedundancyChanges:
        """What has changed since the last call, at a cost that follows it. For one caller.

        The first call gives every node, as new, and no loose parts.
        """
        with self._current():
            return self._tracking.take_changes()

    def min_cut(self, side_limit: int | None = None) -> KnownCut | None:
        """The minimum cut if it can be had without a decode, or else None: see `start_decode`.

        Its side is left out if it has more than `side_limit` nodes, so that nothing has to visit
        them. Raises `TooFewNodesError` below two nodes.
        """
        with self._current() as upkeep:
            return self._tracking.cut.answer(upkeep, np.inf if side_limit is None else side_limit)

    def start_decode(self, snapshot: Snapshot | None = None) -> CutDecode:
        """Begin a decode of the minimum cut: `run` it on any thread, then `adopt` it.

        It copies the sketch, unless it is given a snapshot that equals the sketch at this moment.
        """
        with self._tracking.locked():
            return self._tracking.start_decode(snapshot)

    def adopt(self, decode: CutDecode) -> None:
        """Carry the minimum cut on from a decode that has run, through the changes since."""
        with self._tracking.locked():
            self._tracking.adopt(decode)

    @contextmanager
    def _current(self) -> Iterator[Upkeep]:
        with self._tracking.locked():
            self._tracking.upkeep.catch_up()
            yield self._tracking.upkeep

    def _existing(self, nodes: ArrayLike) -> Ints:
        return self._tracking.upkeep.store.existing(node_ids(nodes))

    def _flagged(self, nodes: ArrayLike, flag: int) -> Bools:
        with self._current() as upkeep:
            flagged: Bools = upkeep.forest.records["flags"][self._existing(nodes)] & flag != 0
            return flagged


def _checked_limit(limit: object, upkeep: Upkeep) -> int:
    most = upkeep.id_count + 1
    if limit is None:
        return most
    if not isinstance(limit, Integral) or int(limit) < 1:
        raise InputError(f"limit must be a whole number from 1, or None, not {limit!r}.")
    return min(int(limit), most)
