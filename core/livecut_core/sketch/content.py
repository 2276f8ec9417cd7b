"""The part of `GraphSketch` that holds the graph, and counts what it holds."""

import threading
from contextlib import AbstractContextManager
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.live.parameters import DEFAULT_EPSILON, checked_epsilon, checked_seed, exact_below
from livecut_core.live.store import Store, layout_for
from livecut_core.live.update.batch import node_ids
from livecut_core.sketch.followers import Followers
from livecut_core.sketch.locking import Locked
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
        """The relative error allowed on the weight of a cut."""
        return self._epsilon

    @property
    def seed(self) -> int:
        """The integer that fixes the random choices."""
        return self._seed

    @property
    def k(self) -> int:
        """In an unweighted graph, cuts of fewer edges than this are exact. It is 4/ε²."""
        return exact_below(self._epsilon)

    @property
    def edge_count(self) -> int:
        """The exact number of edges, without loops and edges of weight 0."""
        return self._store.edge_count

    @property
    def nodes(self) -> Ints:
        """The nodes that exist, sorted: each from its first mention until it is removed."""
        with self._locked() as store:
            return store.nodes

    @property
    def node_count(self) -> int:
        """The number of `nodes`, without a pass over them."""
        with self._locked() as store:
            return store.present_count

    @property
    def nbytes(self) -> int:
        """The memory held, with that of `keep`. On a large graph, recent changes are estimated."""
        with self._locked() as store:
            tracking = self._followers.tracking
            return store.nbytes + (tracking.nbytes if tracking else 0)

    def exists(self, nodes: ArrayLike) -> Bools:
        """Tell which of these nodes are in the graph.

        Parameters
        ----------
        nodes
            An array of node ids.

        Returns
        -------
        numpy.ndarray
            True or False for each.

        Notes
        -----
        Cost: constant for each.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.exists([2, 3]).tolist()
        [True, False]
        """
        with self._locked() as store:
            return store.exists(node_ids(nodes))

    def degrees(self) -> Floats:
        """Return the total weight of the edges at each node.

        Returns
        -------
        numpy.ndarray
            Indexed by node id, with 0 for an id that is no node.

        Notes
        -----
        Cost: a pass over the sketch, with no decode.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 3], weights=[5, 2])
        >>> sketch.degrees().tolist()
        [5.0, 7.0, 0.0, 2.0]
        """
        with self._locked() as store:
            return store.measure(np.arange(store.node_count))[1]

    def edge_counts(self, nodes: ArrayLike | None = None) -> Ints:
        """Return the number of edges at each node, whatever they weigh.

        Parameters
        ----------
        nodes
            An array of node ids. By default every id up to the largest.

        Returns
        -------
        numpy.ndarray
            A count for each.

        Raises
        ------
        InputError
            If one of `nodes` is not in the graph.

        Notes
        -----
        Cost: a pass over what the sketch holds for those nodes.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.edge_counts([1]).tolist()
        [2]
        """
        with self._locked() as store:
            if nodes is not None:
                return store.measure(store.existing(node_ids(nodes)))[0]
            return store.measure(np.arange(store.node_count))[0]

    def __repr__(self) -> str:
        return (
            f"GraphSketch(epsilon={self._epsilon}, seed={self._seed}: {self.node_count:,} nodes, "
            f"{self.edge_count:,} edges, {self.nbytes:,} bytes)"
        )

    @classmethod
    def _holding(cls, store: Store, epsilon: float, seed: int) -> Self:
        sketch = cls(epsilon, seed)
        sketch._store = store
        return sketch

    def _locked(self) -> AbstractContextManager[Store]:
        return Locked(self._lock, self._store)
