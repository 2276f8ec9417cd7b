"""Thin the recovered sample down to the sparsifier.

Levels halve the sample, and the decoder keeps all that its tables can hold, which is far more
than ε needs. Here each pair gets a chance of its own: its share of a node's degree, or of a
cluster's boundary, times what that node or cluster may spend.
"""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.contraction import connected_groups
from livecut_core.graph.graph import Graph, totals
from livecut_core.jit import kernel
from livecut_core.live.decode.calibrate import Known, boundary_totals, calibrated
from livecut_core.live.decode.estimate import Estimate
from livecut_core.live.decode.sample import Sample
from livecut_core.live.parameters import exact_below, kept_edges
from livecut_core.live.thin.clusters import heavy_components, modular_clusters
from livecut_core.results import Sparsifier

_BUDGET_GROWTH = 0.6
"""A cluster of s nodes may spend s**0.6 times what a node may: all clusters together cost O(n)."""
_BOTTLENECK = 0.5
"""A cluster is calibrated too if less than this share of its nodes' weight leaves it."""
_FAIR_SHARE, _MOST_DOUBLINGS = 0.5, 8
"""A node or cluster whose coins leave it less of its cut than this gets twice the chances.

At a large ε, a few edges a node would otherwise leave some node with none.
"""


@dataclass(frozen=True, eq=False)
class Thinning:
    """A sparsifier, and how it came from the sample."""

    sparsifier: Sparsifier
    kept: Ints
    """Its pairs' places in the sample."""
    partitions: list[Ints]
    """Those whose cuts it was calibrated to. The last is into single nodes."""
    salt: int
    """What its coins were hashed with."""
    thinnable: Ints
    """The places in the sample of the pairs that were well enough connected to be thinned."""


def thinned(estimate: Estimate, epsilon: float, salt: int) -> Thinning:
    sample = estimate.sample
    graph, weights, sampled = sample.graph, sample.graph.weights.copy(), sample.sampled.copy()
    pairs = _well_connected(sample, exact_below(epsilon))
    partitions = [np.arange(graph.node_count)]
    if len(pairs):
        dense = graph.part(pairs)
        raw, coins = estimate.raw[pairs], estimate.coins[pairs]
        rates, partitions = _rates(dense, raw, coins, epsilon, salt)
        chances = np.minimum(1, raw * rates)
        known = [_known(dense, parts, raw * raw * (1 / chances - 1)) for parts in partitions]
        keep = np.flatnonzero(coins < chances)
        kept, chances, raw = pairs[keep], chances[keep], raw[keep]
        scaled = raw / chances
        weights[pairs] = 0
        weights[kept] = calibrated(
            graph.part(kept).reweighted(scaled),
            estimate.variance[kept] * sample.sampled[kept] / chances + scaled * (scaled - raw),
            sample.certain[kept],
            known,
        )
        sampled[kept] |= chances < 1
    kept = np.flatnonzero(weights)
    exact = sample.exact and len(kept) == len(graph) and not sampled.any()
    sparsifier = Sparsifier(
        graph.sources[kept],
        graph.targets[kept],
        weights[kept],
        sampled[kept],
        exact,
        0.0 if exact else max(epsilon, sample.epsilon),
    )
    return Thinning(sparsifier, kept, partitions, salt, pairs)


def _known(graph: Graph, parts: Ints, variance: Floats) -> Known:
    ends, count = (parts[graph.sources], parts[graph.targets]), int(parts.max()) + 1
    return Known(parts, *(boundary_totals(*ends, of, count) for of in (graph.weights, variance)))


def _well_connected(sample: Sample, k: int) -> Ints:
    """The pairs that may be thinned: those of the k-core that no cut of under k edges separates."""
    graph = sample.graph
    core = _core(graph.adjacency.offsets, graph.adjacency.neighbours, k)
    pairs = np.flatnonzero(core[graph.sources] & core[graph.targets])
    if not len(pairs):
        return pairs
    counted = graph.part(pairs).reweighted(sample.copies[pairs].astype(np.float64))
    groups, _ = connected_groups(counted, float(k))
    inside: Ints = pairs[groups[counted.sources] == groups[counted.targets]]
    return inside


@kernel
def _core(offsets: Ints, neighbours: Ints, k: int) -> Bools:
    """The nodes that are left once those with fewer than k neighbours have gone, repeatedly."""
    left = offsets[1:] - offsets[:-1]
    stays, queue, size = np.ones(len(left), np.bool_), np.empty(len(left), np.int64), 0
    for node in range(len(left)):
        if left[node] < k:
            stays[node], queue[size], size = False, node, size + 1
    while size:
        size -= 1
        for other in neighbours[offsets[queue[size]] : offsets[queue[size] + 1]]:
            left[other] -= 1
            if stays[other] and left[other] < k:
                stays[other], queue[size], size = False, other, size + 1
    return stays


def _rates(
    graph: Graph, raw: Floats, coins: Floats, epsilon: float, salt: int
) -> tuple[Floats, list[Ints]]:
    """Each pair's chance for a unit of weight, and the partitions to calibrate to."""
    per_node, per_cluster = kept_edges(epsilon)
    rates = np.zeros(len(graph))
    pairs = graph.sources, graph.targets, raw, coins

    def provide(labels: Ints, cuts: Floats, budgets: Floats | float) -> None:
        shares = np.divide(budgets, cuts, out=np.zeros(len(cuts)), where=cuts > 0)
        for _ in range(_MOST_DOUBLINGS):
            unlucky = _raise_rates(pairs, labels, shares, rates) < _FAIR_SHARE * cuts
            if not unlucky.any():
                break
            shares[unlucky] *= 2

    partitions = [np.arange(graph.node_count)]
    provide(partitions[0], graph.degrees, per_node)
    for labels, count in chain(heavy_components(graph), modular_clusters(graph, salt)):
        cuts = boundary_totals(labels[graph.sources], labels[graph.targets], graph.weights, count)
        sizes = np.bincount(labels, minlength=count)
        provide(labels, cuts, np.minimum(per_cluster, per_node * sizes**_BUDGET_GROWTH))
        narrow = cuts < _BOTTLENECK * totals(labels, graph.degrees, count)
        if (narrow & (cuts > 0)).any():
            partitions.insert(0, np.where(narrow, np.arange(count), count)[labels])
    return rates, partitions


@kernel
def _raise_rates(
    pairs: tuple[Ints, Ints, Floats, Floats], labels: Ints, shares: Floats, rates: Floats
) -> Floats:
    """Give each pair at least its two parts' shares. Returns the cuts that the coins then give."""
    sources, targets, raw, coins = pairs
    cuts = np.zeros(len(shares))
    for pair in range(len(rates)):
        a, b = labels[sources[pair]], labels[targets[pair]]
        if a != b:
            rates[pair] = max(rates[pair], shares[a] + shares[b])
            if coins[pair] < raw[pair] * rates[pair]:
                cuts[a] += max(raw[pair], 1 / rates[pair])
                cuts[b] += max(raw[pair], 1 / rates[pair])
    return cuts
