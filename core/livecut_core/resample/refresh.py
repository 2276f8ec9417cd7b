"""A fresh decode for a kept sparsifier, which can run while the sketch moves on."""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.live.snapshot import Snapshot
from livecut_core.resample.backlog import Backlog
from livecut_core.resample.dense import CountedPart, HeldNodes, StoredPart
from livecut_core.resample.regions import region_labels
from livecut_core.resample.sparse import crowded


class Refresh:
    """The work between `KeptSparsifier.begin_refresh` and `finish_refresh`.

    Attributes
    ----------
    snapshot
        The sketch as it was at the beginning. Other questions may share its decode.
    """

    def __init__(self, snapshot: Snapshot, earlier: CountedPart, pairs: bool) -> None:
        self.snapshot = snapshot
        self.since = Backlog()
        self.removed: list[Ints] = []
        self.part: CountedPart | None = None
        self._held, self._earlier, self._pairs = earlier.held, earlier.pairs(), pairs

    def run(self) -> None:
        """Decode and thin, on any thread. May raise `DecodeError` or `StreamError`."""
        snapshot, store = self.snapshot, self.snapshot.store
        labels = region_labels(snapshot.sample, snapshot.thinning())
        # From half the size at which a level becomes a table, so that few get one unheld.
        needed = (labels >= 0) | crowded(store, np.arange(store.node_count), store.layout.cells)
        held = self._held_for(np.flatnonzero(needed))
        sparsifier = snapshot.sparsifier()
        if self._pairs or sparsifier.exact:
            part = StoredPart(snapshot, labels, held)
            if len(self._earlier.sources):
                part.adopt(self._earlier)
            self.part = part
        else:
            size = int((held.has(sparsifier.sources) & held.has(sparsifier.targets)).sum())
            edges = int(store.measure(held.nodes)[0].sum()) // 2
            self.part = CountedPart(held, size, sparsifier.epsilon, edges)

    def _held_for(self, needed: Ints) -> HeldNodes:
        """The same nodes as before if they will do, since other ones take a whole sparsifier."""
        if len(self._held) <= 2 * len(needed) and self._held.has(needed).all():
            return self._held
        return HeldNodes(needed)
