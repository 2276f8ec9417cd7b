"""How ε becomes sizes. The constants are measured, not proved: see docs/accuracy.md."""

import math
from numbers import Integral, Real

from livecut_core.errors import InputError

MIN_EPSILON = 0.01
DEFAULT_EPSILON = 0.2

_EXACT_CUTS = 4.0
_TABLE_CELLS = 13.5
_FEWEST_CELLS = 64
_KEPT_PER_NODE = 1.4
_CLUSTER_RISK = 1e-4
"""The chance that thinning puts any cluster of a partition beyond ε, before it is checked."""
_SMALLEST_BUDGET = 6.0


def checked_epsilon(epsilon: object) -> float:
    if isinstance(epsilon, Real) and MIN_EPSILON <= float(epsilon) <= 1:
        return float(epsilon)
    raise InputError(f"epsilon must be a number from {MIN_EPSILON} to 1, not {epsilon!r}.")


def checked_seed(seed: object) -> int:
    if isinstance(seed, Integral) and -(2**63) <= int(seed) < 2**63:
        return int(seed)
    raise InputError(f"seed must be a whole number that fits in 64 signed bits, not {seed!r}.")


def exact_below(epsilon: float) -> int:
    """k: cuts of fewer edges are exact. At 4/ε², such edges alone stay within 4n/ε²."""
    return math.floor(_EXACT_CUTS / epsilon**2 + 1e-9)


def table_cells(epsilon: float) -> int:
    """Cells in a table, a multiple of four. About three in four can be filled and still peel."""
    return max(_FEWEST_CELLS, 4 * math.ceil(_TABLE_CELLS / epsilon**2 / 4 - 1e-9))


def kept_per_node(epsilon: float) -> float:
    """The edges that the sparsifier spends on a node."""
    return _KEPT_PER_NODE * _budget(epsilon)


def kept_per_cluster(epsilon: float, cluster_count: int) -> float:
    """The most edges that it spends on the boundary of each of so many clusters.

    A cut that rests on m edges is beyond ε with a chance of about exp(-m·ε²/2).
    """
    return 2 * math.log(max(cluster_count, 2) / _CLUSTER_RISK) * _budget(epsilon)


def _budget(epsilon: float) -> float:
    # With very few edges a node, degrees scatter, and the error outgrows its 1/√edges law.
    return max(1 / epsilon**2, _SMALLEST_BUDGET)


def estimate_nbytes(node_count: int, edge_count: int, epsilon: float, weighted: bool) -> int:
    """A sketch's size if all degrees were equal, which is the costliest way to spread them.

    Weights are taken to span five powers of two. A wider span fills more levels.
    """
    cells, classes = table_cells(epsilon), 5 if weighted else 1
    degree = 2 * edge_count / max(node_count, 1)
    words = load = 0.0
    for level in range(40):
        load = (load + (degree / classes if level < classes else 0)) / 2
        words += min(1.125 * load, 2 * (cells + 1) + 8)
    return math.ceil(node_count * (96 + 8 * words * (2 if weighted else 1)))
