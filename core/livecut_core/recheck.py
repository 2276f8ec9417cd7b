"""Answer the minimum cut again after a few changes, without decoding.

Only a side and a number are remembered: a bound below which there is no other cut. Inserts cannot
lower that bound, and deletes lower it by at most their weight, or not at all if their ends are
still well connected. Where that settles nothing, the sketch is decoded afresh.
"""

from dataclasses import replace

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.contraction import connected_groups
from livecut_core.live.batch import Batch
from livecut_core.live.crossing import read_crossing
from livecut_core.live.paths import all_connected
from livecut_core.live.sample import Sample
from livecut_core.live.store import Store
from livecut_core.results import Cut

_MOST_CHANGES = 4096
_DRIFT = 0.25
"""An estimate is carried forward until it may have moved by this share of ε."""


class LastCut:
    """The last minimum cut, and the changes since."""

    def __init__(self, cut: Cut, sample: Sample) -> None:
        self._cut = replace(cut, side=cut.side.copy())
        self._node_count = len(sample.nodes)
        self._others = _bound_on_others(cut, sample)
        self._room = _DRIFT * sample.epsilon * cut.value
        self._ceiling = cut.value + self._room
        self._changes: list[tuple[Ints, Ints, Floats]] = []
        self._change_count = 0

    def note(self, batch: Batch) -> bool:
        """Remember a batch. False once there are too many changes to be worth it."""
        count = len(batch.sources)
        self._change_count += count
        if self._change_count > _MOST_CHANGES:
            return False
        weights = batch.weights.copy() if len(batch.weights) else np.ones(count)
        weights *= batch.signs if len(batch.signs) else batch.sign
        if count:
            self._changes.append((batch.sources.copy(), batch.targets.copy(), weights))
        return True

    def again(self, store: Store) -> Cut | None:
        """The minimum cut now, or None if it takes a decode, after which this object is spent."""
        if len(store.nodes) != self._node_count:
            return None
        if self._changes:
            sources, targets, weights = map(np.concatenate, zip(*self._changes, strict=True))
            self._changes, self._change_count = [], 0
            deleted = (weights < 0) & (sources != targets)
            if not self._move_to_lightest(store, sources, targets):
                return None
            pairs = np.stack([sources[deleted], targets[deleted]], axis=1)
            if not self._prove(store, pairs, -float(weights[deleted].sum())):
                return None
        return replace(self._cut, side=self._cut.side.copy())

    def _move_to_lightest(self, store: Store, sources: Ints, targets: Ints) -> bool:
        """Weigh the old side and each changed node, and take the lightest."""
        cut, touched = self._cut, np.union1d(sources, targets)
        store.settle()
        if not store.is_plausible(touched):
            return False
        value, side = cut.value, cut.side
        if len(side) == 1:
            value = float(store.measure(side)[1][0])
        elif not cut.exact or (np.isin(sources, side) != np.isin(targets, side)).any():
            if (crossing := read_crossing(store, side)) is None:
                return False
            value = float(crossing.weights.sum())
        degrees = store.measure(touched)[1]
        if degrees.min() < value:
            self._others = min(self._others, value)
            value, side = float(degrees.min()), touched[[degrees.argmin()]]
        self._cut = replace(cut, value=value, upper_bound=value, side=side)
        return True

    def _prove(self, store: Store, deleted: Ints, lost: float) -> bool:
        """Show that no other cut is lighter, or for an estimate, that none can be much lighter."""
        value = self._cut.value
        if not self._cut.exact:
            self._others, self._room = self._others - lost, self._room - lost
            self._cut = replace(self._cut, lower_bound=min(value, max(0.0, self._others)))
            return self._room >= 0 and value <= self._ceiling
        self._cut = replace(self._cut, lower_bound=value)
        if value == 0 or self._others - lost >= value:
            self._others = max(0.0, self._others - lost)
            return True
        if self._others < value:
            return False
        self._others = value
        steps = 10_000 + 8 * store.edge_count
        return all_connected(store.address, store.layout, store.node_count, deleted, value, steps)


def _bound_on_others(cut: Cut, sample: Sample) -> float:
    """A weight that every cut but `cut` reaches. A bottleneck leaves much room, and cheaply."""
    graph = sample.graph
    if not cut.exact or len(cut.side) == 1:
        return cut.lower_bound
    seen = graph if sample.exact else graph.reweighted(sample.certain)
    hoped = 0.75 * float(seen.degrees[sample.nodes].min())
    if hoped > cut.value:
        groups, _ = connected_groups(seen, hoped)
        if len(np.unique(groups[sample.nodes])) == 2:
            return hoped
    return cut.value
