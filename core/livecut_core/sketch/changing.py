"""The part of `GraphSketch` that takes changes."""

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.errors import InputError
from livecut_core.live.update.batch import Batch, make_batch, node_ids
from livecut_core.sketch.content import Content
from livecut_core.stream import Updates


class Changing(Content):
    def insert(
        self,
        sources: ArrayLike,
        targets: ArrayLike,
        ids: ArrayLike | None = None,
        weights: ArrayLike | None = None,
    ) -> None:
        """Add a batch of edges, and any of their ends that are new.

        Parameters
        ----------
        sources, targets
            Arrays with the two ends of each edge, in either order.
        ids
            An integer of its own for each edge. Without `ids` an edge is identified by its ends,
            so a pair must not repeat: a later answer would warn of that, or refuse.
        weights
            Each is 0, or from 2**-64 up to 2**64, and is kept exactly. By default 1.

        Raises
        ------
        InputError
            For a value out of range, or arrays of unequal length. Nothing is changed then.

        Notes
        -----
        Cost: about constant for each edge. Large batches are much quicker than single edges.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 0], [1, 1], ids=[10, 11], weights=[2, 0.5])
        >>> sketch.edge_count, sketch.min_cut().value
        (2, 2.5)
        """
        self._apply(make_batch((sources, targets), ids, weights, 1))

    def delete(
        self,
        sources: ArrayLike,
        targets: ArrayLike,
        ids: ArrayLike | None = None,
        weights: ArrayLike | None = None,
    ) -> None:
        """Remove a batch of edges. Their ends stay in the graph.

        A delete may come before its insert, or go to another sketch that is merged later. So one
        that matches no insert is not refused here: a question that meets it raises `StreamError`.

        Parameters
        ----------
        sources, targets, ids, weights
            What the edges were inserted with.

        Raises
        ------
        InputError
            As `insert` does.

        Notes
        -----
        Cost: that of `insert`.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 0], [1, 1], ids=[10, 11], weights=[2, 0.5])
        >>> sketch.delete([0], [1], ids=[10], weights=[2])
        >>> sketch.min_cut().value
        0.5
        """
        self._apply(make_batch((sources, targets), ids, weights, -1))

    def apply(self, updates: Updates) -> None:
        """Insert and delete edges in one batch, so that no question sees only some of them.

        Parameters
        ----------
        updates
            The edges, with a sign for each.

        Raises
        ------
        InputError
            As `insert` does, and for a sign other than +1 or -1.

        Notes
        -----
        Cost: that of `insert`.

        Examples
        --------
        >>> from livecut_core.stream import Updates
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.apply(Updates([1, 0], [2, 2], signs=[-1, 1]))
        >>> sketch.degrees().tolist()
        [2.0, 1.0, 1.0]
        """
        signs = 1 if updates.signs is None else updates.signs
        ends = updates.sources, updates.targets
        self._apply(make_batch(ends, updates.ids, updates.weights, signs))

    def add_nodes(self, nodes: ArrayLike) -> None:
        """Add nodes, with no edges. While a node has none, the minimum cut is 0.

        Parameters
        ----------
        nodes
            An array of node ids. Those that exist already are ignored.

        Notes
        -----
        Cost: constant for each, and memory for every id up to the largest.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.add_nodes([7])
        >>> sketch.nodes.tolist(), sketch.min_cut().value
        ([0, 1, 2, 7], 0.0)
        """
        added = node_ids(nodes)
        with self._locked() as store:
            self._followers.note_added(store.add_nodes(added))

    def remove_nodes(self, nodes: ArrayLike) -> None:
        """Remove nodes whose edges have been deleted.

        Parameters
        ----------
        nodes
            An array of node ids. Those that do not exist are ignored.

        Raises
        ------
        InputError
            If one still has an edge. None is removed then.

        Notes
        -----
        Cost: that of sorting `nodes`.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.delete([1], [2])
        >>> sketch.remove_nodes([2])
        >>> sketch.nodes.tolist()
        [0, 1]
        """
        removed = node_ids(nodes)
        with self._locked() as store:
            store.remove(removed := np.unique(removed[store.exists(removed)]))
            self._followers.note_removed(removed)

    def merge(self, other: "Content") -> None:
        """Add another sketch's nodes and edges to this one.

        Parameters
        ----------
        other
            A `GraphSketch` with the same `epsilon`, `seed` and node numbering. It is not changed.

        Raises
        ------
        InputError
            If it is no `GraphSketch`, or its `epsilon` or `seed` differs.

        Notes
        -----
        Guarantee: the result equals one sketch that was given the changes of both.

        Cost: a pass over `other`. What `keep` holds is worked out afresh at its next use.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> other = GraphSketch()
        >>> other.insert([2], [0])
        >>> sketch.merge(other)
        >>> sketch.min_cut().value
        2.0
        """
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
