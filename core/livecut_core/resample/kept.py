"""A sparsifier that follows a sketch, and tells how it has changed."""

from collections.abc import Callable
from contextlib import AbstractContextManager

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.live.parameters import exact_below
from livecut_core.live.snapshot import Snapshot
from livecut_core.live.storage.entries import Layout
from livecut_core.live.store import Store
from livecut_core.live.update.batch import Batch
from livecut_core.live.update.changes import Changes
from livecut_core.resample import sparse
from livecut_core.resample.backlog import Backlog
from livecut_core.resample.dense import CountedPart, HeldNodes, StoredPart
from livecut_core.resample.refresh import Refresh
from livecut_core.resample.step import Pairs, SparsifierStep
from livecut_core.results import Sparsifier

_MOST_GROWTH = 1 / 20
"""Of the size, in pairs that a fresh decode might thin."""
_NO_NODES = np.empty(0, np.int64)


class KeptSparsifier:
    """A sketch's sparsifier, kept up to date at the cost of the changes.

    Get one from `GraphSketch.keep_sparsifier`. Where the graph is sparse it is its own sparsifier,
    and nothing is stored. Dense parts are amended until their bound needs a fresh decode, which
    `wants_refresh` tells ahead of time. With `pairs=False` only size and ε are kept, and those of
    dense parts are of the last decode. All methods are thread-safe.

    An amended sparsifier has the same bound as a decoded one, and each of its degrees is checked
    against the true one. It depends on the order of the changes, which a decoded one does not.

    Examples
    --------
    >>> from livecut_core.sketch import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1], [1, 2])
    >>> kept = sketch.keep_sparsifier()
    >>> kept.advance().whole
    Sparsifier(2 edges, exact)
    >>> sketch.delete([1], [2])
    >>> step = kept.advance()
    >>> step.size, step.sources.tolist(), step.targets.tolist(), step.weights.tolist()
    (1, [1], [2], [0.0])
    """

    def __init__(
        self, locked: Callable[[], AbstractContextManager[Store]], epsilon: float, pairs: bool
    ) -> None:
        self._locked, self._epsilon, self._pairs = locked, epsilon, pairs
        self._backlog = Backlog()
        self._removed: list[Ints] = []
        self._part = CountedPart(HeldNodes(_NO_NODES))
        self._following = False
        """Whether the last step, with the backlog, tells the whole graph."""
        self._needs_decode = False
        self._listed = self._room = 0
        """The pairs outside the part, and how many more may come that could be thinned."""
        self._running: Refresh | None = None
        self._finished: Refresh | None = None

    @property
    def wants_refresh(self) -> bool:
        """Whether the last `advance` found a fresh decode due, and none is under way."""
        idle = self._running is None and self._finished is None
        return idle and (self._needs_decode or self._part.worn)

    def advance(self, whole: bool = False) -> SparsifierStep | None:
        """Take in the changes since the last call.

        Parameters
        ----------
        whole
            Give the whole sparsifier and not a difference, at the cost of a pass over it.

        Returns
        -------
        The step, or None if nothing can be said before a refresh. The first step is whole, and so
        is one after a merge, after some 260,000 changes, or when new nodes have become dense.
        """
        with self._locked() as store:
            following, self._following = self._following, False
            changes, removed = self._backlog.take(), np.concatenate([_NO_NODES, *self._removed])
            job, self._finished, self._removed = self._finished, None, []
            changes = changes if following else None
            if job is not None:
                return self._take_over(store, job, changes, removed, whole)
            if changes is None or (listed := self._read(store, changes)) is None:
                return self._start(store)
            size = self._part.size
            amended = self._part.amend(self._part.held.split(changes)[0])
            difference = Pairs.joined(listed, amended, self._part.withdraw(removed))
            self._spend(store, self._part.size - size)
            return self._whole(store) if whole and self._pairs else self._step(difference)

    def begin_refresh(self, snapshot: Snapshot | None = None) -> Refresh:
        """Start a fresh decode of a copy of the sketch, or of a `snapshot` of it as it is now."""
        with self._locked() as store:
            store.settle()
            snapshot = snapshot or Snapshot(store.copy(), self._epsilon)
            self._running = Refresh(snapshot, self._part, self._pairs)
            return self._running

    def finish_refresh(self, job: Refresh) -> None:
        """Hand back a job that has run. The next `advance` moves on to its result."""
        if job.found is None:
            raise ValueError("Run the refresh before finishing it.")
        with self._locked():
            if job is self._running:
                self._running, self._finished = None, job

    def cancel_refresh(self) -> None:
        """Give up the job under way, as after it has failed."""
        self._running = None

    def refresh(self) -> None:
        """Begin, run and finish a fresh decode on this thread."""
        job = self.begin_refresh()
        try:
            job.run()
            self.finish_refresh(job)
        finally:
            self.cancel_refresh()

    def note(self, batch: Batch, layout: Layout) -> bool:
        """For the sketch, under its lock: a batch was applied. False if too many have been."""
        for job in filter(None, (self._running, self._finished)):
            job.since.note(batch, layout)
        return self._backlog.note(batch, layout)

    def note_removed(self, nodes: Ints) -> None:
        """For the sketch: these nodes are gone, and their numbers may be used again."""
        for job in filter(None, (self._running, self._finished)):
            job.removed.append(nodes.copy())
        if len(held := nodes[self._part.held.has(nodes)]):
            self._removed.append(held)

    def forget(self) -> None:
        """For the sketch: it has changed in a way that was not noted."""
        for job in filter(None, (self._running, self._finished)):
            job.since.forget()
        self._backlog.forget()

    def _read(self, store: Store, changes: Changes) -> Pairs | None:
        """The changed pairs outside the part."""
        pairs = sparse.changed_pairs(store, self._part.held.split(changes)[1])
        if pairs is not None and len(pairs.sources):
            k = exact_below(self._epsilon)
            busy = sparse.crowded(store, pairs.sources, k) & sparse.crowded(store, pairs.targets, k)
            self._listed += pairs.growth
            self._room -= pairs.where(busy).growth
        return pairs

    def _spend(self, store: Store, growth: int) -> None:
        self._room -= growth
        if self._room < 0 and not self._needs_decode:
            self._needs_decode = not self._is_sparse(store)
            self._renew_room()

    def _is_sparse(self, store: Store) -> bool:
        k = exact_below(self._epsilon)
        return not self._part.epsilon and sparse.is_own_sparsifier(store, k)

    def _renew_room(self) -> None:
        self._room = 64 + int(_MOST_GROWTH * (self._listed + self._part.size))

    def _start(self, store: Store) -> SparsifierStep | None:
        """With no earlier step to go on from."""
        if self._needs_decode or not sparse.is_own_sparsifier(store, exact_below(self._epsilon)):
            self._needs_decode = True
            return None
        self._part = CountedPart(HeldNodes(_NO_NODES))
        step = self._whole(store)
        self._renew_room()
        return step

    def _take_over(
        self, store: Store, job: Refresh, changes: Changes | None, removed: Ints, whole: bool
    ) -> SparsifierStep | None:
        assert job.found is not None
        earlier, (part, decoded), since = self._part, job.found, job.since.take()
        gone = np.concatenate([_NO_NODES, *job.removed])
        self._part, self._needs_decode = part, False
        if since is None:
            return self._as_decoded(decoded, gone)
        size = part.size
        part.amend(part.held.split(since)[0])
        part.withdraw(gone)
        step = None
        if changes is not None and part.held is earlier.held and not (whole or len(removed)):
            step = self._difference(store, earlier, changes)
        if step is None and (step := self._whole(store)) is None:
            return self._as_decoded(decoded, gone)
        self._renew_room()
        # All that came meanwhile is unthinned, unless it is in the part.
        self._spend(store, part.size - size + self._arrived(store, since))
        return step

    def _arrived(self, store: Store, changes: Changes) -> int:
        """About how many pairs that could be thinned these changes added outside the part."""
        outside, k = self._part.held.split(changes)[1], exact_below(self._epsilon)
        busy = sparse.crowded(store, outside.sources, k) & sparse.crowded(store, outside.targets, k)
        return int(outside.copies[busy].sum())

    def _difference(
        self, store: Store, earlier: CountedPart, changes: Changes
    ) -> SparsifierStep | None:
        if (difference := self._read(store, changes)) is None:
            return None
        if self._pairs and isinstance(part := self._part, StoredPart):
            replaced = part.difference_from(earlier.pairs(), part.held.split(changes)[0])
            difference = Pairs.joined(difference, replaced)
        return self._step(difference)

    def _as_decoded(self, found: Sparsifier, gone: Ints) -> SparsifierStep:
        """The graph changes too fast to catch up with, so give it as it was."""
        self._needs_decode = True
        stay = ~(np.isin(found.sources, gone) | np.isin(found.targets, gone))
        pairs = Pairs(found.sources, found.targets, found.weights, found.sampled, stay).where(stay)
        whole = pairs.as_sparsifier(found.epsilon) if self._pairs else None
        size = len(pairs.sources)
        return SparsifierStep(size, found.epsilon, found.exact, False, whole, *Pairs.none())

    def _whole(self, store: Store) -> SparsifierStep | None:
        part = self._part
        if (listed := sparse.listed_pairs(store, part.held.nodes)) is None:
            self._needs_decode = True
            return None
        self._listed = len(listed.sources)
        if not self._pairs:
            return self._step(Pairs.none())
        pairs = Pairs.joined(listed, part.pairs())
        return self._step(Pairs.none(), pairs.as_sparsifier(part.epsilon))

    def _step(self, difference: Pairs, whole: Sparsifier | None = None) -> SparsifierStep:
        self._following, part = True, self._part
        size, pairs = self._listed + part.size, difference if self._pairs else Pairs.none()
        return SparsifierStep(size, part.epsilon, not part.epsilon, not part.stale, whole, *pairs)
