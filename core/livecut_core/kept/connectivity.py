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
    bridge. A tie leaves the supply where it was. All methods are thread-safe.

    Parameters
    ----------
    tracking
        The sketch's own. Get a `Connectivity` from `GraphSketch.keep`.

    Raises
    ------
    StreamError
        From any method, if it meets a delete without its insert.
    InputError
        From any method, for a node that does not exist.

    Notes
    -----
    Guarantee: answers are exact, on dense graphs too, unless 64-bit hashes collide.

    Cost: every call first works in the changes since the last one, each at the cost of a path
    in a spanning tree, or after a large batch in one pass. The rest follows the size of the
    answer, unless a method says otherwise.

    Examples
    --------
    A triangle with a root at 0, and a tail of two nodes:

    >>> from livecut import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2, 3], [1, 2, 0, 3, 4])
    >>> kept = sketch.keep(rooted=True)
    >>> kept.set_nodes([0], root=True)
    >>> kept.is_root([0]).tolist(), kept.is_down([0]).tolist(), kept.impacts([0]).tolist()
    ([True], [False], [1.0])
    >>> kept.redundancies().tolist(), kept.redundancy([4]).tolist()
    ([2, 2, 2, 1, 1], [1])
    >>> kept.single_links(1).targets.tolist(), len(kept.bridges()), len(kept.failure_pairs())
    ([3], 2, 1)
    >>> kept.behind(2, 3).tolist(), kept.link_weights([2], [3]).tolist(), kept.min_cut().value
    ([3, 4], [1.0], 1.0)

    The tail comes loose:

    >>> _ = kept.take_changes()
    >>> sketch.delete([2], [3])
    >>> kept.take_changes().nodes.tolist(), kept.totals().cut_off_nodes
    ([3, 4], 2)
    >>> kept.components().sizes.tolist(), bool(kept.connected(0, 4))
    ([3, 2], False)
    >>> kept.largest_component().tolist(), kept.component_of(4).tolist()
    ([0, 1, 2], [3, 4])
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

        Each fact is one value, or one for each node; None leaves it as it is.

        Parameters
        ----------
        nodes
            Node ids. They exist from now on.
        root
            Whether they supply the others. A node starts as no root.
        impact
            From 0 to below 1e15, kept to ten decimals. A node starts with 1.
        down
            Whether they have failed. Delete the links of such a node: they would count.
        """
        facts = checked_facts(nodes, root, impact, down)
        with self._tracking.locked():
            self._tracking.describe(facts)

    @property
    def component_count(self) -> int:
        """The number of components."""
        with self._current() as upkeep:
            return int(upkeep.forest.figures[TREES])

    @property
    def passes(self) -> int:
        """How often everything was worked out afresh, the first time included."""
        return self._tracking.upkeep.passes

    def totals(self) -> Totals:
        """Count the whole graph.

        Returns
        -------
        Totals
            The nodes, components and bridges, and all that is cut off or exposed.
        """
        with self._tracking.locked():
            return self._tracking.totals()

    def components(self) -> Components:
        """Find every node's component.

        Returns
        -------
        Components
            Numbered from the largest.

        Notes
        -----
        Guarantee: exact.

        Cost: it visits every node.
        """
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
        """List the nodes that one node is connected to.

        Parameters
        ----------
        node
            A node id.

        Returns
        -------
        ndarray
            Sorted, and with `node` itself.
        """
        with self._current() as upkeep:
            tops = tops_of(upkeep.forest, self._existing([node]))
            return np.sort(subtrees(upkeep.forest, tops, NONE))

    def largest_component(self) -> Ints:
        """List the nodes of the largest component.

        Returns
        -------
        ndarray
            Sorted.
        """
        with self._current() as upkeep:
            tops, _ = upkeep.rankings.best(LARGEST_TREE, 1, upkeep.id_count)
            return np.sort(subtrees(upkeep.forest, tops, NONE))

    @property
    def largest_size(self) -> int:
        """The nodes of the largest component, with no visit to them."""
        with self._current() as upkeep:
            return int(upkeep.rankings.best(LARGEST_TREE, 1, upkeep.id_count)[1].sum())

    def connected(self, a: ArrayLike, b: ArrayLike) -> Bools:
        """Tell whether a path joins two nodes.

        Parameters
        ----------
        a, b
            Node ids, or arrays of them that are taken pair by pair.

        Returns
        -------
        ndarray
            A boolean for each pair.

        Raises
        ------
        InputError
            If the two arrays differ in length.
        """
        if np.ndim(a) and np.ndim(b) and np.shape(a) != np.shape(b):
            raise InputError(f"There are {np.size(a)} nodes in `a` but {np.size(b)} in `b`.")
        ends = np.stack(np.broadcast_arrays(a, b))
        with self._current() as upkeep:
            tops = tops_of(upkeep.forest, self._existing(ends.ravel())).reshape(ends.shape)
        same: Bools = tops[0] == tops[1]
        return same

    def redundancy(self, nodes: ArrayLike) -> Redundancies:
        """Look up the redundancy of some nodes.

        Parameters
        ----------
        nodes
            Node ids.

        Returns
        -------
        ndarray
            0, 1 or 2 for each, and -1 for one that does not exist.
        """
        ids = node_ids(nodes)
        with self._current() as upkeep:
            found, known = np.full(len(ids), NONE, np.int8), ids < upkeep.id_count
            found[known] = upkeep.forest.records["redundancy"][ids[known]]
            return found

    def redundancies(self) -> Redundancies:
        """Look up the redundancy of every node.

        Returns
        -------
        ndarray
            What `redundancy` gives for every id up to the largest.
        """
        with self._current() as upkeep:
            return np.array(upkeep.forest.records["redundancy"][: upkeep.id_count])

    def impacts(self, nodes: ArrayLike) -> Floats:
        """Look up the impacts that `set_nodes` gave.

        Parameters
        ----------
        nodes
            Node ids.

        Returns
        -------
        ndarray
            A number for each.
        """
        with self._current() as upkeep:
            return upkeep.forest.impacts[self._existing(nodes)]

    def is_root(self, nodes: ArrayLike) -> Bools:
        """Tell which nodes `set_nodes` made roots.

        Parameters
        ----------
        nodes
            Node ids.

        Returns
        -------
        ndarray
            A boolean for each, whether it is up or down.
        """
        return self._flagged(nodes, ROOT)

    def is_down(self, nodes: ArrayLike) -> Bools:
        """Tell which nodes `set_nodes` set down.

        Parameters
        ----------
        nodes
            Node ids.

        Returns
        -------
        ndarray
            A boolean for each.
        """
        return self._flagged(nodes, DOWN)

    def single_links(self, limit: int | None = None) -> Links:
        """Rank the links whose loss alone would cut off nodes that are supplied now.

        Parameters
        ----------
        limit
            The most to return. None returns all.

        Returns
        -------
        Links
            By impact. Ties go by the target, which is the end that would be cut off.
        """
        with self._current() as upkeep:
            return worst.single_links(upkeep, _checked_limit(limit, upkeep))

    def bridges(self, limit: int | None = None) -> Links:
        """Rank the bridges of all components, whatever the roots.

        Parameters
        ----------
        limit
            The most to return. None returns all.

        Returns
        -------
        Links
            By the nodes of the smaller side. Ties go by the target, the end on that side.
        """
        with self._current() as upkeep:
            return worst.bridges(upkeep, _checked_limit(limit, upkeep))

    def behind(self, source: int, target: int) -> Ints:
        """List the nodes on one side of a bridge.

        Parameters
        ----------
        source, target
            The bridge's ends.

        Returns
        -------
        ndarray
            The sorted nodes on the side of `target`.

        Raises
        ------
        InputError
            If no bridge joins the two.
        """
        with self._current() as upkeep:
            forest, (source, target) = upkeep.forest, self._existing([source, target]).tolist()
            for low, high in ((target, source), (source, target)):
                if forest.parent[low] == high and forest.records["flags"][low] & BRIDGE:
                    head = low if low == target else top_of(forest.parent, low)
                    return np.sort(subtrees(forest, np.array([head]), NONE if head == low else low))
        raise InputError(f"No bridge joins the nodes {source} and {target}.")

    def link_weights(self, sources: ArrayLike, targets: ArrayLike) -> Floats:
        """Look up the total weight between pairs of nodes.

        Parameters
        ----------
        sources, targets
            The ends of each pair.

        Returns
        -------
        ndarray
            NaN for a pair inside a dense part of the graph, unless it is a bridge.

        Raises
        ------
        InputError
            If the two arrays differ in length.
        """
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
        """Rank the pairs of links whose joint loss would cut nodes off, though neither's would.

        Parameters
        ----------
        limit
            The most to return. None returns all.

        Returns
        -------
        FailurePairs
            By impact. Links fall into classes in which any two are such a pair, as those of a
            ring do. Each class comes once, by its worst pair.

        Notes
        -----
        Guarantee: exact, unless the result says otherwise.

        Cost: it visits every node.
        """
        with self._current() as upkeep:
            return failure_pairs(upkeep, _checked_limit(limit, upkeep))

    def take_changes(self) -> RedundancyChanges:
        """Tell what has changed since the last call. It is for one caller.

        Returns
        -------
        RedundancyChanges
            The first call gives every node, as new, and no loose parts.
        """
        with self._current():
            return self._tracking.take_changes()

    def min_cut(self, side_limit: int | None = None) -> KnownCut | None:
        """Give the minimum cut, if that takes no decode.

        Parameters
        ----------
        side_limit
            A side of more nodes is left out, so that nothing has to visit them.

        Returns
        -------
        KnownCut or None
            None means that it takes a decode: see `start_decode`.

        Raises
        ------
        TooFewNodesError
            Below two nodes.

        Notes
        -----
        Guarantee: the true value lies between the result's bounds.

        Cost: it follows the changes since the last call.
        """
        with self._current() as upkeep:
            return self._tracking.cut.answer(upkeep, np.inf if side_limit is None else side_limit)

    def start_decode(self, snapshot: Snapshot | None = None) -> CutDecode:
        """Begin a decode of the minimum cut.

        Parameters
        ----------
        snapshot
            One that equals the sketch at this moment. Without it the sketch is copied.

        Returns
        -------
        CutDecode
            `run` it on any thread, and then `adopt` it.

        Notes
        -----
        Cost: a copy of the sketch now, and a pass over that copy in `run`.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1, 2], [1, 2, 0])
        >>> sketch.keep().start_decode().run().value
        2.0
        """
        with self._tracking.locked():
            return self._tracking.start_decode(snapshot)

    def adopt(self, decode: CutDecode) -> None:
        """Carry the minimum cut on from a decode, through the changes since it began.

        Parameters
        ----------
        decode
            From `start_decode`, after its `run`.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1, 2], [1, 2, 0])
        >>> decode = sketch.keep().start_decode()
        >>> _ = decode.run()
        >>> sketch.keep().adopt(decode)
        >>> sketch.keep().min_cut().value
        2.0
        """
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
