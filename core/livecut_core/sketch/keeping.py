"""The part of `GraphSketch` that keeps answers current, and tries failures on them."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.kept.connectivity import Connectivity
from livecut_core.kept.results import Loss
from livecut_core.kept.tracking import Tracking
from livecut_core.kept.what_if import Removal, checked_pairs
from livecut_core.live.update.batch import node_ids
from livecut_core.resample import KeptSparsifier
from livecut_core.sketch.changing import Changing
from livecut_core.sketch.followers import Followers
from livecut_core.sketch.locking import Locked
from livecut_core.stream import Updates


class Keeping(Changing):
    @property
    def kept(self) -> Connectivity | None:
        """What `keep` last returned, or None."""
        return self._followers.kept

    def keep(self, rooted: bool = False, merge_parallel: bool = False) -> Connectivity:
        """Keep components, bridges, redundancies and the minimum cut current from now on.

        Parameters
        ----------
        rooted
            Whether the supply, which nodes need a path to, is the roots that
            `Connectivity.set_nodes` names. Otherwise it is the largest component.
        merge_parallel
            Whether all edges between two nodes are one link, which fails as a whole.

        Returns
        -------
        Connectivity
            The object to ask. The same options give the same one again, and others end the
            earlier one. It is neither saved nor copied with the sketch.

        Notes
        -----
        Cost: 88 bytes a node. See `Connectivity` for the time that a change takes.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> kept = sketch.keep()
        >>> sketch.delete([1], [2])
        >>> kept.component_count
        2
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

    def keep_sparsifier(self, pairs: bool = True) -> KeptSparsifier:
        """Keep a sparsifier current from now on, and learn which of its edges change.

        Parameters
        ----------
        pairs
            With False, only its size and its ε are kept.

        Returns
        -------
        KeptSparsifier
            Its `advance` gives the whole sparsifier at first, and then the differences. It
            replaces any earlier one.

        Notes
        -----
        Guarantee: that of `sparsifier(reuse=True)`.

        Cost: in proportion to the changes. Dense parts need a decode now and then.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> kept = sketch.keep_sparsifier()
        >>> kept.advance().whole
        Sparsifier(2 edges, exact)
        >>> sketch.delete([1], [2])
        >>> step = kept.advance()
        >>> step.sources.tolist(), step.targets.tolist(), step.weights.tolist()
        ([1], [2], [0.0])
        """
        with self._lock:
            kept = KeptSparsifier(self._locked, self._epsilon, pairs)
            self._followers.sparsifier = kept
            return kept

    @contextmanager
    def without(
        self, nodes: ArrayLike = (), pairs: ArrayLike = (), links: Updates | None = None
    ) -> Iterator[Loss | None]:
        """Take some of the graph away for the length of a `with` block.

        Inside, ask the sketch and `kept` anything, but do not change them. Other threads wait.

        Parameters
        ----------
        nodes
            Node ids. They go with all their edges.
        pairs
            Rows of two nodes. All edges between the two go.
        links
            Single edges, with the ids and weights of their inserts.

        Yields
        ------
        Loss or None
            The nodes that are newly `cut_off` and `exposed`, with their `cut_off_impact` and
            `exposed_impact`. None if `keep` has not been called.

        Raises
        ------
        InputError
            If a node is not in the graph.
        HiddenEdgesError
            If edges between two dense nodes must go and are not among `links`.
        StreamError
            If one of `links` is not in the graph. After any error the sketch is as it was.

        Notes
        -----
        Guarantee: answers are those of the graph without that part.

        Cost: that of deleting and inserting those edges, with no copy and no decode. To find the
        edges of a dense node, it reads the lists of all other nodes.

        Examples
        --------
        >>> from livecut import GraphSketch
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
