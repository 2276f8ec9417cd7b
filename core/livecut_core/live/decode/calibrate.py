"""Rescale sampled edges until cuts whose true weight is known come out right.

Each edge moves in proportion to its variance, as in regression estimation: an exact edge stays
put, and a light edge does not pay for a heavy one's noise.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel
from livecut_core.live.decode.sample import SUM_ROUNDING

_MOST_ROUNDS = 40
_CLOSE_ENOUGH = 1e-10
_SHRINK_LIMIT, _GROWTH_LIMIT = 0.25, 8.0
_EXPLAINED = 3.0
"""A part is made to fit in full if its edges carry a third of the variance that it should have."""


class Known(NamedTuple):
    """A partition of the nodes, and by part its true cut and the variance that sampling gave it."""

    parts: Ints
    cuts: Floats
    variance: Floats


def calibrated(graph: Graph, variance: Floats, least: Floats, known: Sequence[Known]) -> Floats:
    """New weights, each at least `least` and within a bounded factor of the old.

    The last partition counts most.
    """
    weights = graph.weights.copy()
    limits = least, graph.weights
    fits = []
    for parts, cuts, expected in known:
        ends = graph.sources, graph.targets, parts
        spread = _cuts_around(ends, variance, len(cuts))
        # Where the edge that caused a gap was dropped, lighter ones must not stand in for it:
        # they may be all that there is across some other cut.
        slack = np.maximum(0, expected - _EXPLAINED * spread)
        fits.append((ends, cuts.copy(), spread, slack))
    before = np.inf
    for _ in range(_MOST_ROUNDS):
        gap = sum(_fit(weights, variance, limits, *fit) for fit in fits)
        if gap < _CLOSE_ENOUGH or gap > 0.95 * before:
            break
        before = gap
    return weights


def worst_error(cuts: Floats, true: Floats) -> float:
    """The largest relative error among the cuts that have a weight."""
    real = true > 0
    return float(np.abs(cuts[real] / true[real] - 1).max(initial=0))


def cuts_around(graph: Graph, parts: Ints, values: Floats, count: int) -> Floats:
    """For each of `count` parts, the sum of `values` over the pairs that leave it."""
    return _cuts_around((graph.sources, graph.targets, parts), values, count)


@kernel
def _cuts_around(ends: tuple[Ints, Ints, Ints], values: Floats, count: int) -> Floats:
    (sources, targets, parts), sums = ends, np.zeros(count)
    for edge in range(len(values)):
        a, b = parts[sources[edge]], parts[targets[edge]]
        if a != b:
            sums[a] += values[edge]
            sums[b] += values[edge]
    return sums


@kernel
def _fit(
    weights: Floats,
    variance: Floats,
    limits: tuple[Floats, Floats],
    ends: tuple[Ints, Ints, Ints],
    wanted: Floats,
    spread: Floats,
    slack: Floats,
) -> float:
    """Two steps towards one partition's cuts. Returns the mean relative gap that is left."""
    (least, first), (sources, targets, parts) = limits, ends
    cuts, pull = _cuts_around(ends, weights, len(wanted)), np.zeros(len(wanted))
    # An error that both ends of an edge see needs a half step; one that only one sees, a whole.
    for step in (0.5, 1.0):
        for part in range(len(wanted)):
            pull[part] = 0
            if spread[part] and abs(wanted[part] - cuts[part]) > SUM_ROUNDING * wanted[part]:
                pull[part] = step * (wanted[part] - cuts[part]) / (spread[part] + slack[part])
                wanted[part] -= pull[part] * slack[part]
            cuts[part] = 0
        for edge in range(len(weights)):
            a, b = parts[sources[edge]], parts[targets[edge]]
            if a != b:
                weight = weights[edge] + variance[edge] * (pull[a] + pull[b])
                lowest = max(least[edge], _SHRINK_LIMIT * first[edge])
                weights[edge] = weight = min(max(weight, lowest), _GROWTH_LIMIT * first[edge])
                cuts[a] += weight
                cuts[b] += weight
    gap, fitted = 0.0, 0
    for part in range(len(wanted)):
        if spread[part]:
            gap += abs(wanted[part] - cuts[part]) / max(wanted[part], cuts[part])
            fitted += 1
    return gap / max(fitted, 1)
