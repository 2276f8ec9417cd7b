"""What the methods return, besides the sparsifiers and cuts of `livecut_core.results`."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from livecut_core.arrays import Floats, Ints

Result = TypeVar("Result", covariant=True)


@dataclass(frozen=True, eq=False)
class Answer(Generic[Result]):
    """A result and how it was made."""

    result: Result
    method: str
    passes: int
    """How often the stream was read."""
    nbytes: int
    """The most memory that the method set aside at one time."""


@dataclass(frozen=True, eq=False)
class Certificate:
    """A subgraph that holds at least min(its weight, k) of every cut.

    One entry a pair, sorted, source < target. Weights are never scaled up, so a cut that weighs
    less than `k` here weighs the same in the graph. This is checked, not merely likely.
    """

    sources: Ints
    targets: Ints
    weights: Floats
    k: int

    def __len__(self) -> int:
        return len(self.sources)

    def __repr__(self) -> str:
        return f"Certificate({len(self):,} edges, cuts exact up to {self.k})"


@dataclass(frozen=True, eq=False)
class Spanner:
    """A subgraph with nearly the same distances in hops: sorted pairs, source < target."""

    sources: Ints
    targets: Ints
    stretch: int
    """No distance grows by more than this factor. This is checked, not merely likely."""

    def __len__(self) -> int:
        return len(self.sources)

    def __repr__(self) -> str:
        return f"Spanner({len(self):,} edges, stretch {self.stretch})"


@dataclass(frozen=True)
class MotifFraction:
    """Among the sets of 3 or 4 nodes that hold an edge, the share that induce a pattern.

    Attributes
    ----------
    pattern
        The pattern, as text.
    fraction
        The share, from 0 to 1, or an estimate of it.
    exact
        Whether `fraction` is known to be the true share.
    lower_bound, upper_bound
        The true share lies between them.
    confidence
        The probability with which the bounds hold. It is 1 if `exact`.
    samples
        How many sets of nodes were looked at.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> found = livecut.motifs(nx.complete_graph(4), "triangle")
    >>> found.fraction, found.upper_bound
    (1.0, 1.0)
    """

    pattern: str
    fraction: float
    exact: bool
    lower_bound: float
    upper_bound: float
    confidence: float
    samples: int
