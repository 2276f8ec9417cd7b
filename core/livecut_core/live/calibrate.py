"""Rescale sampled edges until cuts whose true weight is known come out right.

Each edge moves in proportion to its variance, as in regression estimation: an exact edge stays
put, and a light edge does not pay for a heavy one's noise.
"""

from collections.abc import Sequence

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel

_MOST_ROUNDS = 40
_CLOSE_ENOUGH = 1e-10
_SHRINK_LIMIT, _GROWTH_LIMIT = 0.25, 8.0


def calibrated(
    graph: Graph, variance: Floats, least: Floats, known: Sequence[tuple[Ints, Floats]]
) -> Floats:
    """New weights, each at least `least` and within a bounded factor of the old.

    `known` holds partitions: each node's part and each part's true cut. The last counts most.
    """
    weights = graph.weights.copy()
    limits = np.maximum(least, _SHRINK_LIMIT * weights), _GROWTH_LIMIT * weights
    fits = [
        (parts[graph.sources], parts[graph.targets], wanted, np.zeros((3, len(wanted))))
        for parts, wanted in known
    ]
    before = np.inf
    for _ in range(_MOST_ROUNDS):
        gap = sum(_fit(weights, variance, limits, *fit) for fit in fits)
        if gap < _CLOSE_ENOUGH or gap > 0.95 * before:
            break
        before = gap
    return weights


@kernel
def _fit(
    weights: Floats,
    variance: Floats,
    limits: tuple[Floats, Floats],
    sources: Ints,
    targets: Ints,
    wanted: Floats,
    scratch: Floats,
) -> float:
    """Two steps towards one partition's cuts. Returns the mean relative gap that is left."""
    lowest, highest = limits
    cuts, spread, pull = scratch[0], scratch[1], scratch[2]
    scratch.fill(0)
    for edge in range(len(weights)):
        a, b = sources[edge], targets[edge]
        if a != b:
            cuts[a] += weights[edge]
            cuts[b] += weights[edge]
            spread[a] += variance[edge]
            spread[b] += variance[edge]
    # An error that both ends of an edge see needs a half step; one that only one sees, a whole.
    for step in (0.5, 1.0):
        for part in range(len(wanted)):
            pull[part] = step * (wanted[part] - cuts[part]) / spread[part] if spread[part] else 0
            cuts[part] = 0
        for edge in range(len(weights)):
            a, b = sources[edge], targets[edge]
            if a != b:
                weight = weights[edge] + variance[edge] * (pull[a] + pull[b])
                weights[edge] = weight = min(max(weight, lowest[edge]), highest[edge])
                cuts[a] += weight
                cuts[b] += weight
    gap, parts = 0.0, 0
    for part in range(len(wanted)):
        if spread[part]:
            gap, parts = gap + abs(cuts[part] / wanted[part] - 1), parts + 1
    return gap / max(parts, 1)
