"""The sampled regions of a graph, and the checks that keep their bound as they change.

A region is a set of nodes whose pairs were sampled together. Its chances stay high enough while no
cut in it has lost much of its weight, which is proved by routing the deleted edges through the
sparsifier. Its known cuts are watched by a ledger. Pairs between regions are exact.
"""

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.routing import Router
from livecut_core.graph.unionfind import dense_labels, union_all
from livecut_core.live.decode.calibrate import cuts_around
from livecut_core.live.decode.sample import Sample, restricted
from livecut_core.live.parameters import kept_per_node
from livecut_core.live.thin.thinning import Thinning
from livecut_core.resample.ledger import enter, mend_degrees, open_ledger, strain
from livecut_core.resample.rows import DECODED, FRESH, SAMPLED

_FIRST_LOSS, _MOST_LOSS = 0.1, 0.15
"""Of any cut: where a fresh decode is asked for, and where the bound is given up."""
_KEPT_LOSS = 0.4
"""What weight counts for that leaves the sparsifier. Its very edges may be singled out."""
_WORN = 0.75
_ROUTING_STEPS = 200
"""For each pair. Beyond that a decode is cheaper."""


def region_labels(sample: Sample, thinning: Thinning) -> Ints:
    """By node, its region, or -1 if all its pairs are exact."""
    graph, count = sample.graph, sample.graph.node_count
    if thinning.sparsifier.exact:
        return np.full(count, -1)
    _, firsts, groups = np.unique(sample.groups, return_index=True, return_inverse=True)
    parent = np.arange(count)
    union_all(parent, np.arange(count), firsts[groups])
    union_all(parent, graph.sources[thinning.thinnable], graph.targets[thinning.thinnable])
    labels, _ = dense_labels(parent)
    inexact = np.ones(len(graph), np.bool_)
    inexact[thinning.kept] = thinning.sparsifier.sampled
    rough = np.zeros(count, np.bool_)
    rough[labels[graph.sources[inexact]]] = True
    rough[labels[np.bincount(groups)[groups] > 1]] = True
    return np.where(rough[labels], labels, -1)


class Regions:
    """Nodes go by their places in `held`, and pairs by their rows."""

    def __init__(
        self, sample: Sample, thinning: Thinning, labels: Ints, held: Ints, stored: Graph
    ) -> None:
        sparsifier, self._labels = thinning.sparsifier, labels[held]
        self._epsilon = sparsifier.epsilon
        self._rows = np.flatnonzero(self.within(stored.sources, stored.targets))
        self._graph = stored.part(self._rows)
        ends = (
            labels.astype(np.int32)[end] for end in (sample.graph.sources, sample.graph.targets)
        )
        inside, _ = restricted(sample.graph, np.equal(*ends) & (labels >= 0)[sample.graph.sources])
        kept = Graph(len(labels), sparsifier.sources, sparsifier.targets, sparsifier.weights)
        errors = np.where(labels >= 0, sample.degree_errors(kept), 0)[held]
        clusters = [
            (parts[held], cuts_around(inside, parts, inside.weights, int(parts.max()) + 1))
            for parts in (np.unique(labels, return_inverse=True)[1], *thinning.partitions[:-1])
        ]
        self._ledger = open_ledger(clusters, self._graph, errors, self._epsilon)
        self._shares = kept_per_node(self._epsilon) / np.maximum(inside.degrees[held], 2.0**-64)
        self._steps = self._epsilon / 2 / self.rates(self._graph.sources, self._graph.targets)
        self._router = Router(self._graph)
        self._router.allow(_FIRST_LOSS, 10**6 + _ROUTING_STEPS * len(self._graph))
        self._in_reserve = False
        self.worn = False
        """The bound holds, but may not for much longer."""

    def within(self, sources: Ints, targets: Ints) -> Bools:
        labels = self._labels[sources]
        inside: Bools = (labels == self._labels[targets]) & (labels >= 0)
        return inside

    def rates(self, sources: Ints, targets: Ints) -> Floats:
        """A new edge's chance for a unit of weight. One that leaves a cluster is always kept."""
        labels = self._ledger.labels[1:]
        inner = (labels[:, sources] == labels[:, targets]).all(axis=0)
        return np.where(inner, self._shares[sources] + self._shares[targets], np.inf)

    def enter(self, sources: Ints, targets: Ints, true: Floats, kept: Floats) -> None:
        """Note what pairs have gained in the graph and in the sparsifier."""
        inside = self.within(sources, targets)
        enter(self._ledger, sources[inside], targets[inside], true[inside], kept[inside])

    def can_lose(self, sources: Ints, targets: Ints, true: Floats, kept: Floats) -> bool:
        """Whether, with this weight gone as well, every cut has lost only a small share."""
        amounts = true + _KEPT_LOSS * kept
        lost = np.flatnonzero(self.within(sources, targets) & (amounts > 0))
        demands = sources[lost], targets[lost], amounts[lost]
        while not self._router.route(*demands):
            if self._in_reserve:
                return False
            self._in_reserve = self.worn = True
            self._router.allow(_MOST_LOSS - _FIRST_LOSS, _ROUTING_STEPS * len(self._graph))
        return True

    def mend(self, rows: Floats, nodes: Ints) -> Ints | None:
        """Hold the known cuts around `nodes`. Returns the rows rescaled, or None if it fails."""
        moved, load = self._mend(rows, nodes)
        self.worn |= load > _WORN
        return moved if load <= 1 else None

    def adopt(self, rows: Floats, earlier: Floats) -> None:
        """Keep the `earlier` weights, by row, that are close enough: they need no writing."""
        graph, old = self._graph, earlier[self._rows]
        # A pair that leaves a cluster has no step, and keeps its weight only if that is very close.
        limits = np.minimum(self._steps, graph.weights * self._epsilon / 2)
        limits = np.where(limits > 0, limits, graph.weights * self._epsilon / 20)
        close = (np.abs(old - graph.weights) <= limits) & (rows[self._rows, SAMPLED] > 0)
        fresh, weights = self._ledger.copy(), np.where(close, old, graph.weights)
        rows[self._rows, DECODED] = weights
        self.enter(graph.sources, graph.targets, np.zeros(len(graph)), weights - graph.weights)
        if self._mend(rows, np.arange(graph.node_count))[1] > _WORN:
            self._ledger, rows[:, DECODED] = fresh, rows[:, FRESH]

    def _mend(self, rows: Floats, nodes: Ints) -> tuple[Ints, float]:
        graph, pairs = self._graph, (self._rows, self._steps)
        moved = mend_degrees(self._ledger, graph.adjacency, pairs, rows, nodes, self._epsilon)
        nodes = np.concatenate([nodes, graph.sources[moved], graph.targets[moved]])
        return self._rows[moved], strain(self._ledger, nodes)
