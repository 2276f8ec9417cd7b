"""What decoding recovers from a sketch: the graph that questions are asked of."""

from dataclasses import dataclass

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.graph import Graph

SUM_ROUNDING = 2.0**-40
"""Of a sum of thousands of weights. Beside one very heavy edge, it can outweigh all the rest."""


def restricted(
    graph: Graph, chosen: Bools, weights: Ints | None = None
) -> tuple[Graph, Ints | slice]:
    """The graph of the chosen pairs, with any other `weights`, and their places in `graph`.

    If most are chosen, the others stay in at weight 0. That spares a copy of every array by pair.
    """
    values = graph.weights if weights is None else weights
    if 2 * np.count_nonzero(chosen) > len(graph):
        return graph.reweighted(np.multiply(values, chosen, dtype=np.float64)), slice(None)
    places = np.flatnonzero(chosen)
    weighed = values[places].astype(np.float64, copy=False)
    return Graph(graph.node_count, graph.sources[places], graph.targets[places], weighed), places


@dataclass(frozen=True, eq=False)
class Sample:
    """The recovered pairs. They connect the same nodes as the true graph does.

    Arrays by node have `graph.node_count` entries, also for ids that are not in `nodes`.
    """

    nodes: Ints
    """The nodes that exist, sorted."""
    graph: Graph
    """Estimated weights, calibrated to the true degrees. Cuts are within 1 ± `epsilon`."""
    certain: Floats
    """By pair, the weight that was really seen. With these weights no cut is too heavy."""
    copies: Ints
    """By pair, the number of edges that were really seen."""
    sampled: Bools
    """By pair, whether its weight is an estimate."""
    groups: Ints
    """By node, a label. Every edge that was missed lies within a group."""
    degrees: Floats
    """By node, the true weighted degree."""
    exact: bool
    """True if nothing was missed."""
    epsilon: float
    """0 if exact; more than the sketch's epsilon if a table would not peel."""

    def degree_errors(self, graph: Graph) -> Floats:
        """By node, its degree in `graph` less the true one. 0 where that may be mere rounding."""
        errors = graph.degrees - self.degrees
        errors[abs(errors) <= SUM_ROUNDING * self.degrees] = 0
        return errors
