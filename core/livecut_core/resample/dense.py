"""The part of a kept sparsifier that is stored: the pairs between two held nodes.

A node is held if it lies in a sampled region, or has so many edges that its list may not name them
all. Within this module nodes go by their places among the held ones.
"""

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.live.decode.estimate import Estimate
from livecut_core.live.storage.entries import NODE_BITS, NODE_MASK
from livecut_core.live.thin.thinning import Thinning
from livecut_core.live.update.changes import Changes
from livecut_core.resample import rows as row
from livecut_core.resample.index import KeyIndex
from livecut_core.resample.regions import Regions
from livecut_core.resample.step import Pairs

_MOST_NEW_ROWS = 2
"""For each decoded row. Rows of pairs that came and went are cleared only by a fresh decode."""
_TRAILING = 1 / 4
"""The share of the held nodes' edges that may change while only figures are kept."""


class HeldNodes:
    def __init__(self, nodes: Ints) -> None:
        self.nodes = nodes
        """Sorted."""

    def __len__(self) -> int:
        return len(self.nodes)

    def places(self, nodes: Ints) -> Ints:
        return np.searchsorted(self.nodes, nodes)

    def has(self, nodes: Ints) -> Bools:
        if not len(self):
            return np.zeros(len(nodes), np.bool_)
        found: Bools = self.nodes.take(self.places(nodes), mode="clip") == nodes
        return found

    def split(self, changes: Changes) -> tuple[Changes, Changes]:
        """The changes between two held nodes, and the others."""
        if not len(self):
            return Changes._make(column[:0] for column in changes), changes
        both = self.has(changes.sources) & self.has(changes.targets)
        return changes.where(both), changes.where(~both)


class CountedPart:
    """Only the figures of the last thinning. Also stands for no part at all."""

    def __init__(self, held: HeldNodes, size: int = 0, epsilon: float = 0, edges: int = 0) -> None:
        self.held, self.size, self.epsilon = held, size, epsilon
        self.stale = False
        """The bound needs a fresh decode, so the pairs stay as they were."""
        self.worn = False
        """A fresh decode is due, though the bound may still hold."""
        self._changes_left = _TRAILING * edges

    def amend(self, changes: Changes) -> Pairs:
        """Take in changes between held nodes. Returns the pairs to set."""
        self._changes_left -= len(changes.copies)
        self.worn = self._changes_left < 0
        return Pairs.none()

    def withdraw(self, nodes: Ints) -> Pairs:
        """Take out the pairs that a stale part still has at nodes that are gone."""
        return Pairs.none()

    def pairs(self) -> Pairs:
        return Pairs.none()


class StoredPart(CountedPart):
    def __init__(
        self, estimate: Estimate, thinning: Thinning, labels: Ints, held: HeldNodes
    ) -> None:
        first, sample, self._salt = thinning.sparsifier, estimate.sample, thinning.salt
        places = np.full(len(labels), -1)
        places[held.nodes] = np.arange(len(held))
        mine = np.flatnonzero((places[first.sources] >= 0) & (places[first.targets] >= 0))
        super().__init__(held, len(mine), first.epsilon)
        ends, kept = (places[first.sources[mine]], places[first.targets[mine]]), thinning.kept[mine]
        self._pairs, self._edges = KeyIndex(), KeyIndex()
        self._pairs.numbers(ends[0] << NODE_BITS | ends[1])
        self._inserted = np.zeros(0, np.int64)
        self._most_rows = 2**16 + (1 + _MOST_NEW_ROWS) * len(mine)
        self._rows = rows = np.zeros((len(mine), row.COLUMNS))
        weights = first.weights[mine]
        rows[:, row.DECODED] = rows[:, row.FRESH] = rows[:, row.PUBLISHED] = weights
        rows[:, row.RAW] = rows[:, row.FIRST_RAW] = estimate.raw[kept]
        rows[:, row.COPIES], rows[:, row.FLOOR] = sample.copies[kept], estimate.floors[kept]
        rows[:, row.SAMPLED] = first.sampled[mine]
        self._regions = None
        if not first.exact:
            stored = Graph(len(held), *ends, weights)
            self._regions = Regions(sample, thinning, labels, held.nodes, stored)

    def adopt(self, earlier: Pairs) -> None:
        """Before any change: keep the weights of an earlier part where they are close enough."""
        if self._regions is not None:
            self._regions.adopt(self._rows, self._by_row(earlier)[0])
            self._rows[:, row.PUBLISHED] = self._rows[:, row.DECODED]

    def pairs(self) -> Pairs:
        weights = self._rows[: len(self._pairs), row.PUBLISHED]
        there = np.flatnonzero(weights)
        return self._named(there, weights[there], np.ones(len(there), np.bool_))

    def difference_from(self, earlier: Pairs, touched: Changes) -> Pairs:
        """What turns an earlier part with the same nodes into this one."""
        before, unknown = self._by_row(earlier)
        weights = self._rows[: len(before), row.PUBLISHED]
        differs = weights != before
        again = self._pairs.numbers(self._keys(touched.sources, touched.targets), add=False)
        differs[again[again >= 0]] = True
        changed = np.flatnonzero(differs & (weights + before > 0))
        gone = earlier.where(unknown)
        gone = gone._replace(weights=0 * gone.weights, added=np.zeros_like(gone.added))
        return Pairs.joined(self._named(changed, weights[changed], before[changed] == 0), gone)

    def amend(self, changes: Changes) -> Pairs:
        if self.stale or not len(changes.copies):
            return Pairs.none()
        if (touched := self._amend(changes)) is None:
            self.stale = self.worn = True
            return Pairs.none()
        self.worn |= max(len(self._pairs), len(self._edges)) > self._most_rows
        return self._publish(touched, row.weights_of(self._rows[touched]))

    def withdraw(self, nodes: Ints) -> Pairs:
        places = self.held.places(nodes[self.held.has(nodes)])
        if not self.stale or not len(places):
            return Pairs.none()
        keys = self._pairs.keys
        at = np.flatnonzero(np.isin(keys >> NODE_BITS, places) | np.isin(keys & NODE_MASK, places))
        return self._publish(at, np.zeros(len(at)))

    def _amend(self, changes: Changes) -> Ints | None:
        """The rows that were touched, or None if the bound does not survive."""
        regions, count = self._regions, len(changes.copies)
        ends = self.held.places(changes.sources), self.held.places(changes.targets)
        places = self._pairs.numbers(ends[0] << NODE_BITS | ends[1])
        edges = self._edges.numbers(row.edge_keys(changes))
        self._rows = rows = row.with_room(self._rows, len(self._pairs))
        self._inserted = row.with_room(self._inserted, len(self._edges))
        rough, drawn, lost = np.zeros(count, np.bool_), np.zeros(count), np.zeros(count)
        if regions is not None:
            rough = regions.within(*ends)
            drawn = row.drawn_weights(changes, regions.rates(*ends), self._salt)
        touched, firsts = np.unique(places, return_index=True)
        before = rows[touched]
        if not row.take_in(rows, self._inserted, changes, (places, edges, rough), drawn, lost):
            return None
        if regions is None:
            return touched
        after, (gained, dropped) = rows[touched], np.zeros((2, count))
        gained[firsts] = row.weights_of(after) - row.weights_of(before)
        dropped[firsts] = (before[:, row.DECODED] - after[:, row.DECODED]) * after[:, row.SAMPLED]
        if not regions.can_lose(*ends, lost, dropped):
            return None
        regions.enter(*ends, changes.amounts, gained)
        moved = regions.mend(rows, np.unique(np.concatenate(ends)))
        self.worn |= regions.worn
        return None if moved is None else np.union1d(touched, moved)

    def _publish(self, places: Ints, weights: Floats) -> Pairs:
        before = self._rows[places, row.PUBLISHED]
        self._rows[places, row.PUBLISHED] = weights
        real = before + weights > 0
        pairs = self._named(places[real], weights[real], before[real] == 0)
        self.size += pairs.growth
        return pairs

    def _named(self, places: Ints, weights: Floats, added: Bools) -> Pairs:
        keys, nodes = self._pairs.keys[places], self.held.nodes
        sampled = self._rows[places, row.SAMPLED] > 0
        return Pairs(nodes[keys >> NODE_BITS], nodes[keys & NODE_MASK], weights, sampled, added)

    def _keys(self, sources: Ints, targets: Ints) -> Ints:
        return self.held.places(sources) << NODE_BITS | self.held.places(targets)

    def _by_row(self, pairs: Pairs) -> tuple[Floats, Bools]:
        """The weights of other pairs by this part's rows, and which of them have no row."""
        held = self.held.has(pairs.sources) & self.held.has(pairs.targets)
        places = self._pairs.numbers(self._keys(pairs.sources, pairs.targets), add=False)
        known, weights = held & (places >= 0), np.zeros(len(self._pairs))
        weights[places[known]] = pairs.weights[known]
        return weights, ~known
