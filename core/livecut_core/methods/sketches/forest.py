"""A spanning forest by Borůvka's rounds on sketches.

In each round every part asks a fresh repetition of its nodes' samplers for an edge that leaves it,
and parts are joined along those. The forest is done when all sums are zero, which checks it.

Guarantee: a true spanning forest.
Failure: see `Plan.failure`, and reported as DecodeError.
Cost: O(log² n) words a node, and O(log n) cells for each update.
Source: Ahn, Guha and McGregor (SODA 2012), by way of Assadi's lecture (2020), Algorithm 3.
"""

import math

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.errors import DecodeError
from livecut_core.graph.unionfind import dense_labels, union
from livecut_core.jit import kernel
from livecut_core.methods.plan import Plan
from livecut_core.methods.sketches.cut_edge import CutEdgeSketch
from livecut_core.methods.sketches.incidence import Pairs
from livecut_core.methods.sketches.l0_sampler import repetitions_for

UNREADABLE = (
    "The sketch could not be read. Either a delete does not repeat its insert's id and weight, "
    "or this seed was unlucky and another will work."
)


def rounds_for(plan: Plan) -> int:
    """The repetitions that one forest needs."""
    chance = plan.failure / max(plan.node_count, 1)
    if plan.proven:
        # A part finds an edge with probability 2/3, so a round removes a third of the parts.
        return math.ceil(math.log(chance, 2 / 3))
    # Used repetitions are tried again, so it takes a cut on which all of them fail.
    return repetitions_for(chance) + 4


def boruvka(sketch: CutEdgeSketch, first: int, without: Pairs) -> Pairs:
    """A spanning forest of the graph less `without`, from the repetitions `first` and on."""
    parent = np.arange(sketch.plan.node_count)
    parts: list[Pairs] = []
    repetition, stalled = first, 0
    while stalled < sketch.repetitions:
        labels, count = dense_labels(parent)
        pairs = sketch.leaving_edges(labels, count, repetition % sketch.repetitions, without)
        if pairs is None:
            return Pairs.joined(parts)
        parts.append(pairs.take(_join(parent, pairs.sources, pairs.targets)))
        repetition, stalled = repetition + 1, 0 if len(pairs.sources) else stalled + 1
    raise DecodeError(UNREADABLE)


class SpanningForestSketch(CutEdgeSketch):
    """A summary of a changing graph, of fixed size, from which a spanning forest can be read.

    Parameters
    ----------
    plan
        The graph's sizes, and the random choices.

    Raises
    ------
    MemoryLimitError
        If the plan's budget has no room for the sketch.

    Notes
    -----
    Guarantee: a forest is checked as it is read, so bad luck gives an error, not a wrong one.

    Cost: O(log² n) words for each of n nodes.

    Examples
    --------
    >>> import numpy as np
    >>> from livecut_core.methods.edges import Edges
    >>> from livecut_core.methods.plan import Plan
    >>> from livecut_core.methods.sketches.forest import SpanningForestSketch
    >>> from livecut_core.stream import Updates
    >>> here, there = SpanningForestSketch(Plan(4, 10)), SpanningForestSketch(Plan(4, 10))
    >>> here.update(Edges.of(Updates(np.array([0]), np.array([1])), 4))
    >>> there.update(Edges.of(Updates(np.array([2]), np.array([3])), 4))
    >>> here.merge(there)
    >>> sorted(here.forest().sources.tolist())
    [0, 2]
    >>> here.crossing_edge([0, 1]).outcome.value
    'empty'
    """

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan, rounds_for(plan))

    def forest(self) -> Pairs:
        """Read a spanning forest of the graph as it is now.

        Returns
        -------
        Pairs
            Its edges, as the arrays `sources` and `targets`.

        Raises
        ------
        DecodeError
            If the random choices were unlucky, or a delete does not repeat its insert.
        StreamError
            If it meets an edge that was deleted but never inserted.

        Notes
        -----
        Cost: O(log n) rounds, each over O(log n) counters a node.
        """
        return boruvka(self, 0, Pairs.none())


@kernel
def _join(parent: Ints, sources: Ints, targets: Ints) -> Bools:
    """Join along the edges, and tell which of them close no cycle."""
    joined = np.empty(len(sources), np.bool_)
    for edge in range(len(sources)):
        joined[edge] = union(parent, sources[edge], targets[edge])
    return joined
