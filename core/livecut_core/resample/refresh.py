"""A fresh decode for a kept sparsifier, which can run while the sketch moves on."""

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.live.snapshot import Snapshot
from livecut_core.live.store import Store
from livecut_core.resample.backlog import Backlog
from livecut_core.resample.dense import CountedPart, HeldNodes, StoredPart
from livecut_core.resample.regions import region_labels
from livecut_core.resample.sparse import crowded
from livecut_core.results import Sparsifier


class Refresh:
    """The work between `KeptSparsifier.begin_refresh` and `finish_refresh`.

    Other questions may share the snapshot's decode. Unless they hold it too, its copy of the
    sketch is freed as soon as it has been read, before the steps that take the most memory.
    """

    def __init__(self, snapshot: Snapshot, earlier: CountedPart, pairs: bool) -> None:
        self.since = Backlog()
        self.removed: list[Ints] = []
        self.found: tuple[CountedPart, Sparsifier] | None = None
        """The dense part, and the whole sparsifier as it was at the beginning."""
        self._unread = [snapshot]
        self._held, self._earlier, self._pairs = earlier.held, earlier.pairs(), pairs

    def run(self) -> None:
        """Decode and thin, once, on any thread. May raise `DecodeError` or `StreamError`."""
        decoding, (busy, counts) = self._unread[0].decoding, self._survey(self._unread[0].store)
        estimate = decoding.estimate(self._unread.pop)
        self._unread.clear()
        thinning = decoding.thinning(self._unread.pop)
        labels, sparsifier = region_labels(estimate.sample, thinning), thinning.sparsifier
        held = self._held_for(np.flatnonzero((labels >= 0) | busy))
        if self._pairs or sparsifier.exact:
            part = StoredPart(estimate, thinning, labels, held)
            if len(self._earlier.sources):
                part.adopt(self._earlier)
            self.found = part, sparsifier
        else:
            size = int((held.has(sparsifier.sources) & held.has(sparsifier.targets)).sum())
            edges = int(counts[held.nodes].sum()) // 2
            self.found = CountedPart(held, size, sparsifier.epsilon, edges), sparsifier

    def _survey(self, store: Store) -> tuple[Bools, Ints]:
        """By node, whether it must be held whatever is sampled and, for figures, its edges."""
        nodes = np.arange(store.node_count)
        # From half the size at which a level becomes a table, so that few get one unheld.
        busy = crowded(store, nodes, store.layout.cells)
        return busy, store.measure(nodes[:0] if self._pairs else nodes)[0]

    def _held_for(self, needed: Ints) -> HeldNodes:
        """The same nodes as before if they will do, since other ones take a whole sparsifier."""
        if len(self._held) <= 2 * len(needed) and self._held.has(needed).all():
            return self._held
        return HeldNodes(needed)
