"""Answers. Each says whether it is exact and, if not, how far off it can be."""

from dataclasses import dataclass

from livecut_core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Sparsifier:
    """A weighted subgraph with nearly the same cuts: one entry a pair, sorted, source < target."""

    sources: Ints
    targets: Ints
    weights: Floats
    sampled: Bools
    """Which weights are estimates. The others are the pair's true weight."""
    exact: bool
    """True if this is the whole graph, with parallel edges added up."""
    epsilon: float
    """Every cut is within a factor 1 ± epsilon of the truth. 0 if exact.

    From the live engine it is checked for single nodes, and measured for other cuts.
    """

    def __len__(self) -> int:
        return len(self.sources)

    def __repr__(self) -> str:
        error = "exact" if self.exact else f"cuts within {self.epsilon:.3g}"
        return f"Sparsifier({len(self):,} edges, {error})"


@dataclass(frozen=True, eq=False)
class Cut:
    """A cut and its weight. The true answer lies between the bounds, which meet if `exact`."""

    value: float
    exact: bool
    lower_bound: float
    upper_bound: float
    side: Ints
    """Sorted nodes of one side: the smaller one, unless the question names a side."""

    def __repr__(self) -> str:
        error = "exact" if self.exact else f"{self.lower_bound:g} to {self.upper_bound:g}"
        return f"Cut({self.value:g}, {error}, side of {len(self.side):,})"
