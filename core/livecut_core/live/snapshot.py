"""A sketch as it stood at one moment, to be decoded while the live one moves on."""

import threading
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.arrays import Ints
from livecut_core.hashing import salted
from livecut_core.live.decode.crossing import Crossing, read_crossing
from livecut_core.live.decode.estimate import Estimate, estimate
from livecut_core.live.decode.recover import decode
from livecut_core.live.decode.sample import Sample
from livecut_core.live.parameters import exact_below
from livecut_core.live.store import Store
from livecut_core.live.thin.thinning import Thinning, thinned
from livecut_core.live.update.batch import node_ids
from livecut_core.results import Sparsifier


class Decoding:
    """What is worked out from one snapshot. It can outlive the snapshot's copy of the sketch."""

    def __init__(self, epsilon: float, salt: int) -> None:
        self._epsilon, self._salt = epsilon, salt
        self._lock = threading.Lock()
        self._estimate: Estimate | None = None
        self._thinning: Thinning | None = None

    def estimate(self, source: Callable[[], "Snapshot"]) -> Estimate:
        """`source` is called only if a decode is needed. Its snapshot is let go once it is read."""
        with self._lock:
            if self._estimate is None:
                snapshot = source()
                decoded, nodes = decode(snapshot.store), snapshot.nodes
                del snapshot
                self._estimate = estimate(decoded, nodes, self._epsilon, self._salt)
            return self._estimate

    def thinning(self, source: Callable[[], "Snapshot"]) -> Thinning:
        # Not under the lock: thinning must not hold up a question about the sample.
        if self._thinning is None:
            self._thinning = thinned(self.estimate(source), self._epsilon, self._salt)
        return self._thinning


class Snapshot:
    """Immutable and thread-safe. Each stage of decoding runs once, when it is first needed."""

    def __init__(self, store: Store, epsilon: float, drop_isolated: bool = False) -> None:
        self.epsilon = epsilon
        self.k = exact_below(epsilon)
        self.edge_count = store.edge_count
        self._store = store
        self._drop_isolated = drop_isolated
        self._lock = threading.Lock()
        self._nodes: Ints | None = None
        self.decoding = Decoding(epsilon, salted(store.layout.level_salt, store.layout.cell_salt))
        """Before it is first used, it may be replaced by that of an equal snapshot."""

    @property
    def nodes(self) -> Ints:
        """The nodes that exist, sorted."""
        return self._settled()[1]

    @property
    def store(self) -> Store:
        """Settled, and only to be read."""
        return self._settled()[0]

    @property
    def sample(self) -> Sample:
        return self.estimate().sample

    def sparsifier(self) -> Sparsifier:
        return self.thinning().sparsifier

    def estimate(self) -> Estimate:
        return self.decoding.estimate(lambda: self)

    def thinning(self) -> Thinning:
        return self.decoding.thinning(lambda: self)

    def crossing(self, side: ArrayLike) -> Crossing | None:
        """The edges that leave `side`, or None if some level has too many to peel."""
        store, _ = self._settled()
        members = np.unique(node_ids(side, "side"))
        return read_crossing(store, members[members < store.node_count])

    def _settled(self) -> tuple[Store, Ints]:
        if self._nodes is None:
            with self._lock:
                if self._nodes is None:
                    self._store.settle()
                    self._nodes = self._store.occupied if self._drop_isolated else self._store.nodes
        return self._store, self._nodes
