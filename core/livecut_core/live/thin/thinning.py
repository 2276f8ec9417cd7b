"""Thin the recovered sample down to the sparsifier, and check it before stating its bound.

Levels halve the sample, and the decoder keeps all that its tables can hold, which is far more
than ε needs. Here each pair gets a chance of its own. The pairs that are kept are calibrated, and
then held against every cut that is known. Where one is off, more pairs are kept, and so on.
"""

from dataclasses import dataclass

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.contraction import connected_groups
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel
from livecut_core.live.decode.calibrate import calibrated, worst_error
from livecut_core.live.decode.estimate import Estimate
from livecut_core.live.decode.sample import Sample
from livecut_core.live.parameters import exact_below
from livecut_core.live.thin.clusters import unshared
from livecut_core.live.thin.rates import Rates
from livecut_core.results import Sparsifier

_RAISES = (2.0, 2.0, 4.0, 4.0, 16.0, np.inf, np.inf)
"""By round, the factor for the chances around a cut that is off. At last all pairs are kept."""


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
    partitions, seen_error = [np.arange(graph.node_count)], 0.0
    if len(pairs):
        dense = graph.part(pairs)
        degrees = np.maximum(dense.degrees - sample.degree_errors(graph), dense.degrees / 2)
        rates = Rates(dense, degrees, (estimate.raw, estimate.coins, pairs), epsilon, salt)
        kept, drawn, chances = _draw(estimate, pairs, rates)
        for factor in _RAISES:
            if not rates.raise_where_off(drawn, factor):
                break
            kept, drawn, chances = _draw(estimate, pairs, rates)
        weights[pairs] = 0
        weights[kept] = drawn.weights
        sampled[kept] |= chances < 1
        partitions, seen_error = rates.fitted, rates.worst_cluster_error(drawn)
    kept = np.flatnonzero(weights)
    exact = sample.exact and len(kept) == len(graph) and not sampled.any()
    result = Graph(graph.node_count, graph.sources[kept], graph.targets[kept], weights[kept])
    stated = 0.0
    if not exact:
        degree_error = worst_error(result.degrees, sample.degrees)
        stated = max(epsilon, sample.epsilon, seen_error, degree_error)
    sparsifier = Sparsifier(
        result.sources, result.targets, result.weights, sampled[kept], exact, stated
    )
    return Thinning(sparsifier, kept, partitions, salt, pairs)


def _draw(estimate: Estimate, pairs: Ints, rates: Rates) -> tuple[Ints, Graph, Floats]:
    """The places in the sample of the pairs that are kept, their graph, and their chances."""
    sample = estimate.sample
    keep, chances, known = rates.draw()
    kept = pairs[keep]
    raw = estimate.raw[kept]
    scaled = raw / chances
    graph = sample.graph.part(kept).reweighted(scaled)
    variance = estimate.variance[kept] * sample.sampled[kept] / chances + scaled * (scaled - raw)
    return kept, graph.reweighted(calibrated(graph, variance, sample.certain[kept], known)), chances


def _well_connected(sample: Sample, k: int) -> Ints:
    """The pairs that may be thinned: those of the k-core that no cut of under k edges separates."""
    graph = sample.graph
    if np.count_nonzero(_neighbour_counts(graph) >= k) <= k:
        return np.empty(0, np.int64)
    core = _core(*unshared(graph).adjacency[:2], k)
    pairs = np.flatnonzero(core[graph.sources] & core[graph.targets])
    if not len(pairs):
        return pairs
    copies = sample.copies[pairs].astype(np.float64)
    counted = Graph(graph.node_count, graph.sources[pairs], graph.targets[pairs], copies)
    groups, _ = connected_groups(counted, float(k))
    del counted, copies
    inside: Ints = pairs[(groups[graph.sources] == groups[graph.targets])[pairs]]
    return inside


def _neighbour_counts(graph: Graph) -> Ints:
    ends = graph.sources, graph.targets
    return np.add(*(np.bincount(end, minlength=graph.node_count) for end in ends))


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
