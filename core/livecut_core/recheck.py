"""Answer the minimum cut again after a few changes, without decoding.

Only a side and a number are remembered: a bound below which there is no other cut. Inserts cannot
lower that bound, and deletes lower it by at most their weight, or not at all if their ends are
still well connected. Where that settles nothing, the sketch is decoded afresh.
"""

from dataclasses import replace

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.graph.contraction import connected_groups
from livecut_core.live.decode.crossing import read_crossing
from livecut_core.live.decode.light_cut import LightCut
from livecut_core.live.decode.paths import all_connected
from livecut_core.live.decode.sample import Sample
from livecut_core.live.store import Store
from livecut_core.live.update.changes import ChangeLog, Changes
from livecut_core.results import Cut

_DRIFT = 0.25
"""An estimate is carried forward until it may have moved by this share of ε."""


class LastCut:
    """The last minimum cut, and the changes since."""

    def __init__(self, cut: Cut, source: Sample | LightCut) -> None:
        self._cut = replace(cut, side=cut.side.copy())
        self._node_count = len(source.nodes)
        if isinstance(source, LightCut):
            self._others, self._room = source.others, 0.0
        else:
            self._others = _bound_on_others(cut, source)
            self._room = _DRIFT * source.epsilon * cut.value
        self._ceiling = cut.value + self._room
        self.log = ChangeLog()

    def again(self, store: Store) -> Cut | None:
        """The minimum cut now, or None if it takes a decode, after which this object is spent."""
        if store.present_count != self._node_count:
            return None
        if len(self.log):
            changes, touched, self.log = self.log.net(), self.log.touched(), ChangeLog()
            touched = touched[store.exists(touched)]
            store.settle()
            if not store.is_plausible(touched):
                return None
            if not self._move_to_lightest(store, changes, touched):
                return None
            if not self._prove(store, changes.where(changes.copies < 0)):
                return None
        return replace(self._cut, side=self._cut.side.copy())

    def _move_to_lightest(self, store: Store, changes: Changes, touched: Ints) -> bool:
        """Weigh the old side and each changed node, and take the lightest."""
        cut = self._cut
        value, side = cut.value, cut.side
        if len(side) == 1:
            value = float(store.measure(side)[1][0])
        elif not cut.exact or changes.across(side).any():
            if (crossing := read_crossing(store, side)) is None:
                return False
            value = float(crossing.weights.sum())
        degrees = store.measure(touched)[1]
        if degrees.min(initial=np.inf) < value:
            self._others = min(self._others, value)
            value, side = float(degrees.min()), touched[[degrees.argmin()]]
        self._cut = replace(cut, value=value, upper_bound=value, side=side)
        return True

    def _prove(self, store: Store, gone: Changes) -> bool:
        """Show that no other cut is lighter, or for an estimate, that none can be much lighter."""
        value, lost = self._cut.value, -float(gone.amounts.sum())
        if not self._cut.exact:
            self._others, self._room = self._others - lost, self._room - lost
            self._cut = replace(self._cut, lower_bound=min(value, max(0.0, self._others)))
            return self._room >= 0 and value <= self._ceiling
        self._cut = replace(self._cut, lower_bound=value)
        if value == 0 or self._others - lost >= value:
            self._others = max(0.0, self._others - lost)
            return True
        # Paths across the bottleneck are slow to find, so its own losses come off the bound.
        across = gone.across(self._cut.side)
        if (left := self._others + float(gone.amounts[across].sum())) >= value:
            self._others, gone = left, gone.where(~across)
        return self._others >= value and self._reconnect(store, gone)

    def _reconnect(self, store: Store, gone: Changes) -> bool:
        """Lower the bound to what still joins each deleted edge's ends.

        Where it comes without a search, keep some room for the minimum to rise again.
        """
        value, pairs = self._cut.value, np.stack([gone.sources, gone.targets], axis=1)
        tries = (min(self._others, 2 * value), 0), (value, 10_000 + 8 * store.edge_count)
        for wanted, steps in tries:
            if all_connected(store.address, store.layout, store.node_count, pairs, wanted, steps):
                self._others = wanted
                return True
        return False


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
