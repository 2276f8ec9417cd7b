"""What a snapshot proves about one cut, and what it only estimates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.graph.graph import Graph, totals
from livecut_core.graph.mincut import smaller_side
from livecut_core.graph.subgraph import induced
from livecut_core.live.decode.crossing import Crossing
from livecut_core.live.decode.sample import Sample
from livecut_core.results import Cut

ROUNDING = 2.0**-48
"""Two sums of the same weights, taken in different orders, differ by about this share at most."""


class Decodable(Protocol):
    """A snapshot of a sketch, or anything else with its `sample` and `crossing`."""

    @property
    def sample(self) -> Sample: ...

    def crossing(self, side: Ints, /) -> Crossing | None: ...


@dataclass(frozen=True, eq=False)
class CutEdges:
    """The edges that leave a set of nodes, with parallel ones added up.

    Attributes
    ----------
    sources, targets, weights
        Arrays with the end inside, the end outside, and the weight of each pair.
    exact
        If False these are a sample of the pairs, with estimated weights.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> found = analysis.cut_edges(sketch.snapshot(), [0])
    >>> found.targets.tolist(), found.exact
    ([1, 2], True)
    """

    sources: Ints
    targets: Ints
    weights: Floats
    exact: bool

    def __len__(self) -> int:
        return len(self.sources)


class Evidence:
    """A snapshot's sample on whole components, with their nodes numbered from 0.

    A side is a mask over those numbers. Results name nodes by their ids again.
    """

    def __init__(self, snapshot: Decodable, nodes: Ints | None = None) -> None:
        self._snapshot = snapshot
        self._sample = sample = snapshot.sample
        self.nodes = sample.nodes if nodes is None else nodes
        self.exact, self.epsilon = sample.exact, sample.epsilon
        self.estimated, self._pairs = induced(sample.graph, self.nodes)
        self.degrees = sample.degrees[self.nodes]

    @cached_property
    def certain(self) -> Graph:
        """The edges that were seen, at their own weights. No cut of it is too heavy."""
        if self.exact:
            return self.estimated
        return self.estimated.reweighted(self._sample.certain[self._pairs])

    @cached_property
    def copies(self) -> Ints:
        return self._sample.copies[self._pairs]

    @cached_property
    def groups(self) -> Ints:
        """By node, the lowest node of its group. Only edges within a group can be missing."""
        _, first, group = np.unique(
            self._sample.groups[self.nodes], return_index=True, return_inverse=True
        )
        return first[group]

    def mask(self, nodes: ArrayLike, role: str) -> Bools:
        """The side that holds these ids. `role` names them in an error."""
        ids = np.atleast_1d(list(nodes) if isinstance(nodes, set | frozenset) else nodes)
        if ids.size == 0:
            raise InputError(f"The {role} must hold at least one node.")
        if ids.ndim != 1 or ids.dtype.kind not in "iu":
            raise InputError(f"The {role} must be a list of whole-number node ids.")
        known = np.isin(ids, self.nodes)
        if not known.all():
            raise InputError(f"Node {ids[~known][0]}, of the {role}, is not in the graph.")
        return np.isin(self.nodes, ids)

    def splits_a_group(self, inside: Bools) -> bool:
        return not self.exact and bool((inside != inside[self.groups]).any())

    def crossing(self, inside: Bools) -> Crossing | None:
        """Every pair that crosses, from the tables of the smaller side, if they will peel."""
        return self._snapshot.crossing(self.nodes[smaller_side(inside)])

    def true_weight(self, inside: Bools) -> float | None:
        if not self.splits_a_group(inside):
            return self.certain.cut_value(inside)
        side = smaller_side(inside)
        if np.count_nonzero(side) == 1:
            return float(self.degrees[side][0])
        crossing = self.crossing(inside)
        return None if crossing is None else float(crossing.weights.sum())

    def weigh(self, inside: Bools) -> Cut:
        """The weight of this very side."""
        side = self.nodes[inside]
        truth = self.true_weight(inside)
        if truth is not None:
            return Cut(truth, True, truth, truth, side)
        estimate, seen = self.estimated.cut_value(inside), self.certain.cut_value(inside)
        lower, upper = self.bounds(estimate, seen, seen + self._most_unseen(inside))
        return Cut(min(max(estimate, lower), upper), False, lower, upper, side)

    def bounds(self, estimate: float, lower: float, upper: float) -> tuple[float, float]:
        """Narrow proved bounds by an estimate, unless they show it to be off by more than ε."""
        least = estimate / (1 + self.epsilon)
        most = estimate / (1 - self.epsilon) if self.epsilon < 1 else np.inf
        if least >= upper or most <= lower:
            return lower, upper
        return max(lower, least), min(upper, most)

    def edges(self, inside: Bools, peel: bool = True) -> CutEdges:
        """`peel` is False where the side's tables are known not to."""
        graph, exact = self.certain, True
        if self.splits_a_group(inside):
            if peel and (crossing := self.crossing(inside)) is not None:
                ends = np.searchsorted(self.nodes, [crossing.sources, crossing.targets])
                graph = Graph.merged(len(inside), ends[0], ends[1], crossing.weights)
            else:
                graph, exact = self.estimated, False
        crosses = inside[graph.sources] != inside[graph.targets]
        low, high = graph.sources[crosses], graph.targets[crosses]
        sources, targets = np.where(inside[low], [low, high], [high, low])
        return CutEdges(self.nodes[sources], self.nodes[targets], graph.weights[crosses], exact)

    def _most_unseen(self, inside: Bools) -> float:
        """An unseen edge that crosses is missing from a degree on each side of its group."""
        missing = np.maximum(self.degrees * (1 + ROUNDING) - self.certain.degrees, 0)
        sides = (totals(self.groups, missing * side, len(side)) for side in (inside, ~inside))
        return float(np.minimum(*sides).sum())
