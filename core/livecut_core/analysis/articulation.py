"""Articulation points: nodes whose loss would split a component."""

from dataclasses import dataclass

import numpy as np

from livecut_core.analysis.evidence import Decodable
from livecut_core.analysis.known import known_graph
from livecut_core.arrays import Bools, Ints
from livecut_core.graph.splits import Splits


@dataclass(frozen=True, eq=False)
class ArticulationPoints:
    """The nodes, sorted, with the parts into which each would split its component."""

    nodes: Ints
    part_counts: Ints
    smallest_parts: Ints
    largest_parts: Ints
    confirmed: Bools
    """False where an edge that the sketch missed might join some of the parts, or all."""

    def __len__(self) -> int:
        return len(self.nodes)


def articulation_points(snapshot: Decodable) -> ArticulationPoints:
    """Find the nodes whose loss would split a component, in one depth-first search.

    None is ever missing, however few of the edges the sketch holds.

    Examples
    --------
    >>> from livecut_core.sketch import GraphSketch
    >>> path = GraphSketch()
    >>> path.insert([0, 1, 2], [1, 2, 3])
    >>> articulation_points(path.snapshot()).nodes.tolist()
    [1, 2]
    """
    known = known_graph(snapshot)
    splits = Splits(known.neighbours, known.nodes)
    chosen = np.flatnonzero(splits.part_counts > 1)
    chosen = chosen[np.argsort(splits.nodes[chosen])]
    nodes = splits.nodes[chosen]
    sizes = splits.smallest_part[chosen], splits.largest_part[chosen]
    confirmed = ~np.isin(nodes, known.doubtful)
    return ArticulationPoints(nodes, splits.part_counts[chosen], *sizes, confirmed)
