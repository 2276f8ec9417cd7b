"""Each pair's chance of being kept, and the cuts that the kept pairs are held against.

A pair's chance is its share of a node's degree, or of a cluster's boundary, times what that node
or cluster may spend. Any fixed chance lets some cut fail once there are enough of them, so the
parts that are unlucky spend more: a few in a hundred do, whatever the size of the graph.
"""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph, totals
from livecut_core.jit import kernel
from livecut_core.live.decode.calibrate import Known, cuts_around, worst_error
from livecut_core.live.parameters import kept_per_cluster, kept_per_node
from livecut_core.live.thin.clusters import heavy_components, modular_clusters

_BUDGET_GROWTH = 0.6
"""A cluster of s nodes may spend s**0.6 times what a node may: all clusters together cost O(n)."""
_BOTTLENECK = 0.5
"""A cluster is calibrated too if less than this share of its nodes' weight leaves it."""
_NODE_ERROR, _NARROW_ERROR, _CLUSTER_ERROR = 1 / 8, 1 / 6, 1 / 2
"""As shares of ε. A set's cut is the sum of its degrees less its inner pairs, so it inherits
their errors, and a cluster's cut is known only from the sample, which has an error of its own."""
_FAIR_SHARE, _MOST_DOUBLINGS = 0.5, 8
"""Coins that leave a part less than this of the weight that they decide on are too few to scale."""


@dataclass(frozen=True, eq=False)
class _Partition:
    """By part: its cut, how far off that may be, and its chance for a unit of weight."""

    labels: Ints
    cuts: Floats
    tolerances: Floats
    shares: Floats

    def cuts_in(self, graph: Graph) -> Floats:
        return cuts_around(graph, self.labels, graph.weights, len(self.cuts))


class Rates:
    """For the pairs of `graph`, whose nodes should come out with these `degrees`.

    `draws` has their raw weights and coins. A pair of weight 0 is left out.
    """

    def __init__(
        self,
        graph: Graph,
        degrees: Floats,
        draws: tuple[Floats, Floats],
        epsilon: float,
        salt: int,
    ) -> None:
        # First, since finding them takes the most memory.
        clusters = list(chain(heavy_components(graph), modular_clusters(graph, salt)))
        graph.drop_adjacency()
        self._graph, (self._raw, self._coins) = graph, draws
        self._rates = np.where(graph.weights > 0, 0, np.inf)
        self._partitions: list[_Partition] = []
        nodes, per_node = np.arange(graph.node_count), kept_per_node(epsilon)
        self._targets = [(nodes, degrees)]
        self._provide(nodes, degrees, per_node, _NODE_ERROR * epsilon)
        for labels, count in clusters:
            cuts = cuts_around(graph, labels, graph.weights, count)
            narrow = cuts < _BOTTLENECK * totals(labels, graph.degrees, count)
            budgets = per_node * np.bincount(labels, minlength=count) ** _BUDGET_GROWTH
            budgets = np.minimum(budgets, kept_per_cluster(epsilon, int(np.count_nonzero(cuts))))
            errors = epsilon * np.where(narrow, _NARROW_ERROR, _CLUSTER_ERROR)
            self._provide(labels, cuts, budgets, errors)
            if (narrow & (cuts > 0)).any():
                parts = np.where(narrow, np.arange(count), count)[labels]
                cuts = cuts_around(graph, parts, graph.weights, count + 1)
                self._targets.insert(0, (parts, cuts))

    @property
    def fitted(self) -> list[Ints]:
        """The partitions to calibrate to. The last is into single nodes."""
        return [parts for parts, _ in self._targets]

    def draw(self) -> tuple[Ints, Floats, list[Known]]:
        """The pairs that the coins keep, their chances, and the cuts to calibrate them to."""
        variance = 1 / self._rates
        variance -= self._raw
        np.maximum(variance, 0, out=variance)
        variance *= self._raw
        known = [
            Known(parts, cuts, cuts_around(self._graph, parts, variance, len(cuts)))
            for parts, cuts in self._targets
        ]
        del variance
        keep = np.flatnonzero((self._coins < self._raw * self._rates) & (self._graph.weights > 0))
        return keep, np.minimum(1, self._raw[keep] * self._rates[keep]), known

    def raise_where_off(self, kept: Graph, factor: float) -> bool:
        """Raise the chances around each cut that `kept` has wrong. False if there are none."""
        raised = False
        for partition in self._partitions:
            off = np.abs(partition.cuts_in(kept) - partition.cuts) > partition.tolerances
            if off.any():
                off &= self._raise(partition)[1] > 0
                partition.shares[off] *= factor
                self._raise(partition)
                raised |= bool(off.any())
        return raised

    def worst_cluster_error(self, kept: Graph) -> float:
        errors = (worst_error(each.cuts_in(kept), each.cuts) for each in self._partitions[1:])
        return max(errors, default=0.0)

    def _provide(
        self, labels: Ints, cuts: Floats, budgets: Floats | float, errors: Floats | float
    ) -> None:
        shares = np.divide(budgets, cuts, out=np.zeros(len(cuts)), where=cuts > 0)
        partition = _Partition(labels, cuts, errors * cuts, shares)
        self._partitions.append(partition)
        for _ in range(_MOST_DOUBLINGS):
            given, due = self._raise(partition)
            unlucky = (given < _FAIR_SHARE * due) & (due - given > partition.tolerances)
            if not unlucky.any():
                break
            shares[unlucky] *= 2

    def _raise(self, partition: _Partition) -> tuple[Floats, Floats]:
        pairs = self._graph.sources, self._graph.targets, self._raw, self._coins
        return _raise_rates(pairs, partition.labels, partition.shares, self._rates)


@kernel
def _raise_rates(
    pairs: tuple[Ints, Ints, Floats, Floats], labels: Ints, shares: Floats, rates: Floats
) -> tuple[Floats, Floats]:
    """Give each pair at least its two parts' shares.

    Returns by part, of the pairs that are left to chance, the weight that is kept and their own.
    """
    sources, targets, raw, coins = pairs
    given, due = np.zeros(len(shares)), np.zeros(len(shares))
    for pair in range(len(rates)):
        a, b = labels[sources[pair]], labels[targets[pair]]
        if a != b:
            rates[pair] = max(rates[pair], shares[a] + shares[b])
            chance = raw[pair] * rates[pair]
            if chance < 1:
                kept = (coins[pair] < chance) / rates[pair]
                for part in (a, b):
                    given[part] += kept
                    due[part] += raw[pair]
    return given, due
