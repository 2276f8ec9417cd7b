"""Ever finer partitions of the nodes. How long two nodes stay together tells their strength."""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.unionfind import find
from livecut_core.jit import kernel


class Partitions(NamedTuple):
    parents: Ints
    """A union-find array for each partition, the coarsest first."""
    strengths: Floats
    """By the number of partitions in which two nodes are together, their estimated strength."""

    def estimates(self, sources: Ints, targets: Ints, slack: int = 0) -> Floats:
        """Each pair's strength. The search may stop up to `slack` partitions short."""
        return self.strengths[_depths(self.parents, sources, targets, slack)]


@kernel
def shared_depth(parents: Ints, a: int, b: int, slack: int) -> int:
    """In how many partitions `a` and `b` are together, by binary search, less up to `slack`."""
    low, high = 0, len(parents)
    while high - low > slack:
        middle = (low + high) >> 1
        if find(parents[middle], a) == find(parents[middle], b):
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _depths(parents: Ints, sources: Ints, targets: Ints, slack: int) -> Ints:
    depths = np.empty(len(sources), np.int64)
    for edge in range(len(sources)):
        depths[edge] = shared_depth(parents, sources[edge], targets[edge], slack)
    return depths
