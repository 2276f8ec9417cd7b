"""Answers. Each says whether it is exact and, if not, how far off it can be."""

from dataclasses import dataclass

from livecut_core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Sparsifier:
    """A weighted subgraph with nearly the same cuts as the graph. `len` counts its edges.

    Attributes
    ----------
    sources, targets, weights
        Arrays with one entry for each pair of nodes, sorted, and with source < target.
    sampled
        Which weights are estimates, scaled up to stand for edges that were left out. The others
        are the pair's true weight.
    exact
        Whether this is the whole graph, with parallel edges added up.
    epsilon
        Every cut is within a factor 1 ± `epsilon` of its true weight. It is 0 if `exact`. From a
        `GraphSketch`, that is checked for single nodes. For other cuts it is a measured bound.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([1, 0], [0, 1], ids=[1, 2], weights=[2, 3])
    >>> small = sketch.sparsifier()
    >>> small.sources.tolist(), small.targets.tolist(), small.weights.tolist(), small.exact
    ([0], [1], [5.0], True)
    """

    sources: Ints
    targets: Ints
    weights: Floats
    sampled: Bools
    exact: bool
    epsilon: float

    def __len__(self) -> int:
        return len(self.sources)

    def __repr__(self) -> str:
        error = "exact" if self.exact else f"cuts within {self.epsilon:.3g}"
        return f"Sparsifier({len(self):,} edges, {error})"


@dataclass(frozen=True, eq=False)
class Cut:
    """A cut and its weight, with nodes as integer ids.

    Attributes
    ----------
    value
        The weight of the edges that cross, or an estimate of it.
    exact
        Whether `value` is known to be the true answer. The bounds then equal it.
    lower_bound, upper_bound
        The true answer lies between them, as far as `Sparsifier.epsilon` holds.
    side
        The sorted nodes of one side: the smaller one, unless the question names a side.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1], [1, 2], weights=[5, 2])
    >>> cut = sketch.min_cut()
    >>> cut.value, cut.exact, cut.side.tolist()
    (2.0, True, [2])
    """

    value: float
    exact: bool
    lower_bound: float
    upper_bound: float
    side: Ints

    def __repr__(self) -> str:
        error = "exact" if self.exact else f"{self.lower_bound:g} to {self.upper_bound:g}"
        return f"Cut({self.value:g}, {error}, side of {len(self.side):,})"
