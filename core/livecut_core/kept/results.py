"""What the kept structure answers. Nodes are the sketch's ids."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError

Redundancies: TypeAlias = NDArray[np.int8]
"""Link-disjoint paths to the supply: 0, 1 or 2 (for two or more). -1 where there is no node."""


class HiddenEdgesError(InputError):
    """Edges that a what-if has to take away are in tables at both ends, and cannot be listed."""


@dataclass(frozen=True)
class Totals:
    """The whole graph in figures, all of them exact.

    Attributes
    ----------
    node_count, component_count, bridge_count
        How many there are.
    cut_off_nodes, cut_off_impact
        The nodes with no path to the supply, and the sum of their impacts.
    exposed_nodes, exposed_impact
        The same of those that the loss of one link would cut off.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1], [1, 2])
    >>> sketch.keep().totals().bridge_count
    2
    """

    node_count: int
    component_count: int
    bridge_count: int
    cut_off_nodes: int
    cut_off_impact: float
    exposed_nodes: int
    exposed_impact: float


@dataclass(frozen=True, eq=False)
class Links:
    """Bridges, worst first.

    Attributes
    ----------
    sources, targets
        The ends of each.
    counts, impacts
        The nodes on the target's side, and the sum of their impacts.
    rests
        The nodes on the source's side.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1], [1, 2])
    >>> sketch.keep().bridges().counts.tolist()
    [1, 1]
    """

    sources: Ints
    targets: Ints
    counts: Ints
    impacts: Floats
    rests: Ints

    def __len__(self) -> int:
        return len(self.sources)


@dataclass(frozen=True, eq=False)
class FailurePairs:
    """Classes of links of which any two cut nodes off, each by its worst pair.

    Attributes
    ----------
    first, second
        The ends of each pair's two links, the lower end first. They are the same where the
        pair is two parallel edges.
    counts, impacts
        The nodes that each pair would cut off, and the sum of their impacts.
    class_sizes
        The links in each class.
    exact
        False if a class may be missing: parallel edges count as one, and some are in a
        dense part of the graph.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2], [1, 2, 0])
    >>> sketch.keep().failure_pairs().class_sizes.tolist()
    [3]
    """

    first: Ints
    second: Ints
    counts: Ints
    impacts: Floats
    class_sizes: Ints
    exact: bool

    def __len__(self) -> int:
        return len(self.counts)


@dataclass(frozen=True, eq=False)
class RedundancyChanges:
    """The nodes whose redundancy has changed, and the parts that have come loose.

    Attributes
    ----------
    nodes, before, after
        The sorted nodes, and the redundancy of each. It is -1 where there is no node.
    impacts
        Of each node, and 0 for one that has been removed.
    loose_nodes, loose_starts
        Part i is `loose_nodes[loose_starts[i]:loose_starts[i + 1]]`.
    loose_rests
        For each part, a node of the largest piece of the component that it left.
    totals
        Of the graph as it is now.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1], [1, 2])
    >>> sketch.keep().take_changes().after.tolist()
    [1, 2, 1]
    """

    nodes: Ints
    before: Redundancies
    after: Redundancies
    impacts: Floats
    loose_nodes: Ints
    loose_starts: Ints
    loose_rests: Ints
    totals: Totals

    @property
    def loose_parts(self) -> list[Ints]:
        """Of each component that fell apart, all pieces but the largest."""
        return np.split(self.loose_nodes, self.loose_starts[1:])[:-1]


@dataclass(frozen=True, eq=False)
class KnownCut:
    """A minimum cut that took no decode.

    Attributes
    ----------
    value, exact
        Its weight, and whether that is certain.
    lower_bound, upper_bound
        The true weight lies between them.
    side_size
        The number of nodes on the smaller side.
    side
        Those nodes, sorted, or None if they are more than were asked for.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1], [1, 2])
    >>> sketch.keep().min_cut().value
    1.0
    """

    value: float
    exact: bool
    lower_bound: float
    upper_bound: float
    side_size: int
    side: Ints | None


@dataclass(frozen=True, eq=False)
class Region:
    """The pairs at some nodes, each once, with `sources` among those nodes."""

    sources: Ints
    targets: Ints
    weights: Floats
    copies: Ints
    complete: bool
    """False if a node has tables. Then these are only some of its edges."""

    def __len__(self) -> int:
        return len(self.sources)


@dataclass(frozen=True, eq=False)
class Loss:
    """The nodes that a failure newly cuts off or exposes. Those that fail do not count."""

    cut_off: Ints
    cut_off_impact: float
    exposed: Ints
    exposed_impact: float
