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
    """The whole graph in figures. All are exact."""

    node_count: int
    component_count: int
    bridge_count: int
    cut_off_nodes: int
    cut_off_impact: float
    exposed_nodes: int
    exposed_impact: float


@dataclass(frozen=True, eq=False)
class Links:
    """Bridges, worst first. Each has `counts` nodes and their `impacts` on its target's side."""

    sources: Ints
    targets: Ints
    counts: Ints
    impacts: Floats
    rests: Ints
    """The nodes on the source's side."""

    def __len__(self) -> int:
        return len(self.sources)


@dataclass(frozen=True, eq=False)
class FailurePairs:
    """Classes of links of which any two cut nodes off. Each comes once, by its worst pair."""

    first: Ints
    """The ends of one link of each pair, the lower first."""
    second: Ints
    """The same as `first` where the pair is two parallel edges."""
    counts: Ints
    impacts: Floats
    class_sizes: Ints
    exact: bool
    """False if a class may be missing: parallel edges count as one, and some are in tables."""

    def __len__(self) -> int:
        return len(self.counts)


@dataclass(frozen=True, eq=False)
class RedundancyChanges:
    """The nodes whose redundancy has changed, sorted, and the parts that have come loose."""

    nodes: Ints
    before: Redundancies
    after: Redundancies
    impacts: Floats
    """0 for a node that has been removed."""
    loose_nodes: Ints
    loose_starts: Ints
    """Part i is `loose_nodes[loose_starts[i]:loose_starts[i + 1]]`."""
    loose_rests: Ints
    """For each part, a node of the largest piece of the component that it left."""
    totals: Totals

    @property
    def loose_parts(self) -> list[Ints]:
        """Of each component that fell apart, all pieces but the largest."""
        return np.split(self.loose_nodes, self.loose_starts[1:])[:-1]


@dataclass(frozen=True, eq=False)
class KnownCut:
    """A minimum cut that took no decode. The truth lies between the bounds."""

    value: float
    exact: bool
    lower_bound: float
    upper_bound: float
    side_size: int
    side: Ints | None
    """The sorted nodes of the smaller side, or None if they are more than were asked for."""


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
