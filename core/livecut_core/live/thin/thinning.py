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
from livecut_core.live.decode.sample import Sample, restricted
from livecut_core.live.parameters import exact_below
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
    thinnable: Bools
    """By pair of the sample, whether it was well enough connected to be thinned."""


def thinned(estimate: Estimate, epsilon: float, salt: int) -> Thinning:
    sample, graph = estimate.sample, estimate.sample.graph
    thinnable = _well_connected(sample, exact_below(epsilon))
    kept = np.flatnonzero(~thinnable)
    weights, sampled = graph.weights[kept], sample.sampled[kept]
    partitions, seen_error = [np.arange(graph.node_count)], 0.0
    if thinnable.any():
        # It takes half as much memory as the sample, and is quickly built again.
        graph.drop_adjacency()
        dense, places = restricted(graph, thinnable)
        degrees = np.maximum(dense.degrees - sample.degree_errors(graph), dense.degrees / 2)
        rates = Rates(dense, degrees, (estimate.raw[places], estimate.coins[places]), epsilon, salt)
        chosen, drawn, chances = _draw(estimate, places, rates)
        for factor in _RAISES:
            if not rates.raise_where_off(drawn, factor):
                break
            chosen, drawn, chances = _draw(estimate, places, rates)
        order = np.argsort(np.append(kept, chosen), kind="stable")
        kept, weights = np.append(kept, chosen)[order], np.append(weights, drawn.weights)[order]
        sampled = np.append(sampled, sample.sampled[chosen] | (chances < 1))[order]
        partitions, seen_error = rates.fitted, rates.worst_cluster_error(drawn)
    exact = sample.exact and len(kept) == len(graph) and not sampled.any()
    result, stated = Graph(graph.node_count, graph.sources[kept], graph.targets[kept], weights), 0.0
    if not exact:
        degree_error = worst_error(result.degrees, sample.degrees)
        stated = max(epsilon, sample.epsilon, seen_error, degree_error)
    sparsifier = Sparsifier(result.sources, result.targets, weights, sampled, exact, stated)
    return Thinning(sparsifier, kept, partitions, salt, thinnable)


def _draw(estimate: Estimate, places: Ints | slice, rates: Rates) -> tuple[Ints, Graph, Floats]:
    """The places in the sample of the pairs that are kept, their graph, and their chances."""
    sample = estimate.sample
    keep, chances, known = rates.draw()
    kept = keep if isinstance(places, slice) else places[keep]
    raw = estimate.raw[kept]
    scaled = raw / chances
    graph = sample.graph.part(kept).reweighted(scaled)
    variance = estimate.variance[kept] * sample.sampled[kept] / chances + scaled * (scaled - raw)
    return kept, graph.reweighted(calibrated(graph, variance, sample.certain[kept], known)), chances


def _well_connected(sample: Sample, k: int) -> Bools:
    """The pairs that may be thinned: those of the k-core that no cut of under k edges separates."""
    graph = sample.graph
    counts = (
        np.bincount(end, minlength=graph.node_count) for end in (graph.sources, graph.targets)
    )
    if np.count_nonzero(np.add(*counts) >= k) <= k:
        return np.zeros(len(graph), np.bool_)
    core = _core(graph.adjacency.offsets, graph.adjacency.neighbours, k)
    inside: Bools = core[graph.sources] & core[graph.targets]
    if inside.any():
        counted, _ = restricted(graph, inside, sample.copies)
        groups = connected_groups(counted, float(k))[0].astype(np.int32)
        inside &= groups[graph.sources] == groups[graph.targets]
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
