"""The part of `GraphSketch` that gives edges back, directly or through a snapshot."""

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.kept.regions import read_region
from livecut_core.kept.results import Region
from livecut_core.live.decode.crossing import Crossing, read_crossing
from livecut_core.live.snapshot import Snapshot
from livecut_core.live.update.batch import node_ids
from livecut_core.live.update.changes import ChangeLog
from livecut_core.sketch.content import Content


class Reading(Content):
    def neighbours(self, nodes: ArrayLike) -> Region:
        """Return the edges at these nodes, with parallel ones added up.

        Parameters
        ----------
        nodes
            An array of node ids. One that is not in the graph has no edges.

        Returns
        -------
        Region
            The arrays `sources` (among `nodes`), `targets`, `weights` and `copies` (how many
            edges), with each pair once.

        Notes
        -----
        Guarantee: exact if the result is `complete`. Of a dense node it has only some edges.

        Cost: in proportion to those edges, with no decode.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.neighbours([1]).targets.tolist()
        [0, 2]
        """
        ids = np.unique(node_ids(nodes))
        with self._locked() as store:
            return read_region(store, ids[store.exists(ids)])

    def crossing(self, side: ArrayLike) -> Crossing | None:
        """Return the edges that leave a set of nodes, with parallel ones added up.

        Parameters
        ----------
        side
            An array of node ids.

        Returns
        -------
        Crossing or None
            The arrays `sources` (inside), `targets`, `weights` and `copies` (how many edges).
            None if too many edges cross between dense nodes for the sketch to list them.

        Notes
        -----
        Guarantee: exact. A narrow cut can be listed even if its nodes are dense.

        Cost: a pass over the node ids and over what the sketch holds for `side`, with no decode.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.crossing([0, 1]).targets.tolist()
        [2]
        """
        members = np.unique(node_ids(side, "side"))
        with self._locked() as store:
            store.settle()
            return read_crossing(store, members[members < store.node_count])

    def snapshot(self, drop_isolated: bool = False) -> Snapshot:
        """Return a frozen copy, of which `livecut_core.analysis` can ask several questions.

        Parameters
        ----------
        drop_isolated
            Leave out the nodes that have no edge.

        Returns
        -------
        Snapshot
            It is decoded once, at the first question, and does not hold up the sketch.

        Notes
        -----
        Cost: that of `copy`.

        Examples
        --------
        >>> from livecut_core import analysis
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> before = sketch.snapshot()
        >>> sketch.delete([0], [1])
        >>> analysis.min_cut(before).value
        1.0
        """
        with self._locked() as store:
            store.settle()
            return Snapshot(store.copy(), self._epsilon, drop_isolated)

    def as_snapshot(self) -> Snapshot:
        """Return a `snapshot` that is no copy. The sketch must never change again.

        Returns
        -------
        Snapshot
            It shares the sketch's memory.

        Notes
        -----
        Cost: constant.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.as_snapshot().edge_count
        2
        """
        with self._locked() as store:
            return Snapshot(store, self._epsilon)

    def next_snapshot(self) -> tuple[Snapshot, ChangeLog | None]:
        """Return a `snapshot`, and the changes since the last call. It serves one caller.

        Returns
        -------
        Snapshot
            The graph as it is now.
        ChangeLog or None
            None at the first call, after many changes, and after `merge` or `remove_nodes`.

        Notes
        -----
        Cost: that of `copy`.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> snapshot, changes = sketch.next_snapshot()
        >>> snapshot.edge_count, changes
        (2, None)
        """
        with self._lock:
            snapshot, changes = self.snapshot(), self._followers.since_snapshot
            self._followers.since_snapshot = ChangeLog()
            return snapshot, changes
