"""A kept sparsifier for callers who want all of it each time."""

from contextlib import nullcontext
from dataclasses import replace

from livecut_core.live.snapshot import Snapshot
from livecut_core.live.store import Store
from livecut_core.resample.kept import KeptSparsifier
from livecut_core.results import Sparsifier


class LastSparsifier:
    """The last sparsifier that was given out, and the changes since. The caller holds the lock."""

    def __init__(self, snapshot: Snapshot) -> None:
        store = snapshot.store
        self.log = KeptSparsifier(lambda: nullcontext(store), snapshot.epsilon, pairs=True)
        job = self.log.begin_refresh(snapshot)
        job.run()
        self.log.finish_refresh(job)
        self.log.advance()
        self._last = snapshot.sparsifier()

    def first(self) -> Sparsifier:
        """The sparsifier as it was decoded, in arrays of its own."""
        return _copy(self._last)

    def again(self, store: Store) -> Sparsifier | None:
        """The sparsifier now, in arrays of its own, or None if it takes a decode."""
        step = self.log.advance()
        if step is None or self.log.wants_refresh:
            return None
        self._last = step.applied_to(self._last)
        return _copy(self._last)


def _copy(of: Sparsifier) -> Sparsifier:
    columns = {name: getattr(of, name).copy() for name in ("sources", "targets", "weights")}
    return replace(of, sampled=of.sampled.copy(), **columns)
