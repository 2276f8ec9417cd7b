"""Bring a sparsifier up to date after a few changes, without decoding.

Inserted edges are added at their true weight. A deleted edge leaves the sample if it was in it,
and the rest keep the chances that they were drawn with, so what remains is a fair sample of the
edges that remain. Those chances are high enough while no cut has lost much of its weight, which
is proved by routing the deleted edges through the sparsifier. Otherwise the sketch is decoded.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import Graph, totals
from livecut_core.graph.routing import can_route
from livecut_core.jit import kernel
from livecut_core.live.decode.calibrate import Known, boundary_totals, calibrated
from livecut_core.live.snapshot import Snapshot
from livecut_core.live.storage.entries import CLASS_BIAS
from livecut_core.live.store import Store
from livecut_core.live.update.changes import ChangeLog, Changes
from livecut_core.results import Sparsifier

_MOST_LOST = 0.1
"""Of any cut. Sampling errors then grow by a twentieth at most."""
_MOST_ADDED = 1 / 16
_MOST_RESCALED = 0.25
_ROUNDING = 2.0**-48
_LEAST_LEFT = 2.0**-8
"""Of a pair's weight. Less would be mostly rounding."""


class _Edit(NamedTuple):
    """New weights, 0 for a pair that is gone, for the pairs at `places`."""

    places: Ints
    weights: Floats
    certain: Floats


class LastSparsifier:
    """The last sparsifier that was decoded, and the changes since."""

    def __init__(self, snapshot: Snapshot) -> None:
        estimate, thinning = snapshot.estimate(), snapshot.thinning()
        first, sample = thinning.sparsifier, estimate.sample
        self.log = ChangeLog()
        self._graph = Graph(sample.graph.node_count, first.sources, first.targets, first.weights)
        self._sampled, self._exact, self._epsilon = first.sampled, first.exact, first.epsilon
        self._partitions = thinning.partitions
        self._copies, self._floors = sample.copies[thinning.kept], estimate.floors[thinning.kept]
        self._certain, self._raw = sample.certain[thinning.kept], estimate.raw[thinning.kept]

    def first(self) -> Sparsifier:
        """The sparsifier as it was decoded, in arrays of its own."""
        return self._plus(self._graph.weights, ChangeLog().net(), self._graph.node_count)

    def again(self, store: Store) -> Sparsifier | None:
        """The sparsifier now, in arrays of its own, or None if it takes a decode."""
        changes = self.log.net()
        gone, new = changes.where(changes.copies < 0), changes.where(changes.copies > 0)
        store.settle()
        if len(new.copies) > 64 + _MOST_ADDED * len(self._graph):
            return None
        if not store.is_plausible(self.log.touched()) or (weights := self._without(gone)) is None:
            return None
        return self._plus(weights, new, store.node_count)

    def _plus(self, weights: Floats, new: Changes, node_count: int) -> Sparsifier:
        added = Graph.merged(node_count, new.sources, new.targets, new.amounts)
        old = self._graph.sources, self._graph.targets, weights, self._sampled
        size = len(weights) + len(added)
        ends = np.empty((2, size), np.int64)
        out = ends[0], ends[1], np.empty(size), np.empty(size, np.bool_)
        size = _merge(old, (added.sources, added.targets, added.weights), self._exact, out)
        return Sparsifier(
            out[0][:size], out[1][:size], out[2][:size], out[3][:size], self._exact, self._epsilon
        )

    def _without(self, gone: Changes) -> Floats | None:
        """The pairs' weights once these edges are deleted."""
        graph = self._graph
        if not len(gone.copies):
            return graph.weights
        places = _places(graph.sources, graph.targets, gone.sources, gone.targets)
        if gone.targets.max() >= graph.node_count or (self._exact and places.min() < 0):
            return None
        if (edit := self._take_out(gone.where(places >= 0), places[places >= 0])) is None:
            return None
        if not self._exact and not self._is_a_small_loss(gone, edit):
            return None
        weights = graph.weights.copy()
        weights[edit.places] = edit.weights
        if self._exact:
            return weights
        return self._recalibrated(weights, edit, gone.where((places < 0) | self._sampled[places]))

    def _is_a_small_loss(self, gone: Changes, edit: _Edit) -> bool:
        """Both to the graph and to the sparsifier, whose very edges may have been singled out."""
        graph, sampled = self._graph, self._sampled[edit.places]
        pairs = edit.places[sampled]
        sources = np.concatenate([graph.sources[pairs], gone.sources])
        targets = np.concatenate([graph.targets[pairs], gone.targets])
        lost = np.concatenate([graph.weights[pairs] - edit.weights[sampled], -gone.amounts])
        return can_route(graph, sources, targets, lost / _MOST_LOST, 10**6 + 30 * len(graph))

    def _take_out(self, gone: Changes, places: Ints) -> _Edit | None:
        """Subtract, as `estimate.py` added them, those deleted edges that the decoder had seen."""
        pairs, which = np.unique(places, return_inverse=True)
        floors, classes = self._floors[places], np.frexp(gone.weights)[1] - 1 + CLASS_BIAS
        seen = gone.copies * (gone.levels >= floors)
        scales = 2.0 ** np.maximum(floors - classes, 0)
        copies, certain, raw = (
            before[pairs] + totals(which, change, len(pairs))
            for before, change in (
                (self._copies, seen.astype(np.float64)),
                (self._certain, seen * gone.weights),
                (self._raw, seen * gone.weights * scales),
            )
        )
        left = raw / self._raw[pairs]
        unmatched = (copies < 0) | (copies == 0) & (np.abs(left) > _ROUNDING)
        if unmatched.any() or (left[copies > 0] < _LEAST_LEFT).any():
            return None
        weights = np.where(self._sampled[pairs], left * self._graph.weights[pairs], certain)
        return _Edit(pairs, np.maximum(weights, certain) * (copies > 0), certain)

    def _recalibrated(self, weights: Floats, edit: _Edit, gone: Changes) -> Floats | None:
        """Rescale sampled pairs so that each degree and cluster loses just what was deleted."""
        if not len(gone.copies):
            return weights
        certain = self._certain.copy()
        certain[edit.places] = edit.certain
        before = self._graph.part(np.flatnonzero(self._sampled))
        sources = np.concatenate([before.sources, gone.sources])
        targets = np.concatenate([before.targets, gone.targets])
        amounts, known = np.concatenate([before.weights, gone.amounts]), []
        for parts in self._partitions:
            cuts = boundary_totals(parts[sources], parts[targets], amounts, int(parts.max()) + 1)
            known.append(Known(parts, np.maximum(cuts, 0), np.zeros(len(cuts))))
        pairs = np.flatnonzero(self._sampled & (weights > 0))
        after, least = self._graph.reweighted(weights).part(pairs), certain[pairs]
        variance = after.weights * np.maximum(after.weights - least, 0)
        fitted = calibrated(after, variance, least, known)
        if (np.abs(fitted - after.weights) > _MOST_RESCALED * after.weights).any():
            return None
        weights[pairs] = fitted
        return weights


@kernel
def _places(sources: Ints, targets: Ints, lows: Ints, highs: Ints) -> Ints:
    """Where each pair is among the sorted ones, or -1."""
    places = np.empty(len(lows), np.int64)
    for i in range(len(lows)):
        first, last = 0, len(sources)
        while first < last:
            middle = (first + last) >> 1
            if (sources[middle], targets[middle]) < (lows[i], highs[i]):
                first = middle + 1
            else:
                last = middle
        found = first < len(sources) and sources[first] == lows[i] and targets[first] == highs[i]
        places[i] = first if found else -1
    return places


@kernel
def _merge(
    old: tuple[Ints, Ints, Floats, Bools],
    new: tuple[Ints, Ints, Floats],
    exact: bool,
    out: tuple[Ints, Ints, Floats, Bools],
) -> int:
    """Add up two sorted lists of pairs, leaving out those of weight 0. Returns the new length.

    Unless `old` is `exact`, a pair that it lacks may have had edges that were not kept.
    """
    i = j = size = 0
    end = (2**62, 0)
    while i < len(old[0]) or j < len(new[0]):
        mine = (old[0][i], old[1][i]) if i < len(old[0]) else end
        theirs = (new[0][j], new[1][j]) if j < len(new[0]) else end
        weight, sampled = 0.0, not exact
        if mine <= theirs:
            weight, sampled, i = old[2][i], old[3][i], i + 1
        if theirs <= mine:
            weight, j = weight + new[2][j], j + 1
        out[0][size], out[1][size] = mine if mine <= theirs else theirs
        out[2][size], out[3][size] = weight, sampled
        size += weight > 0
    return size
