"""k-EDGECONNECT: k spanning forests, each of the graph without the forests before it.

A forest takes a pair with all its copies. With proven constants each forest has repetitions of its
own. With practical ones forest i starts at repetition i and shares the later ones:
only a forest's first round uses up much of a sampler, and each forest is checked to be complete.

Guarantee: of every cut, all its pairs or at least k of them, in O(kn) pairs.
Failure: see `Plan.failure`, and reported as DecodeError.
Cost: O(k log² n) words a node, or O((k + log n) log n) with practical constants.
Source: Ahn, Guha and McGregor (2012), Theorem 2.3, and Assadi's lecture (2020), Algorithm 4.
"""

import math
from typing import NamedTuple

from livecut_core.methods.plan import Plan
from livecut_core.methods.sketches.cut_edge import CutEdgeSketch
from livecut_core.methods.sketches.forest import boruvka, rounds_for
from livecut_core.methods.sketches.incidence import Pairs


class Witness(NamedTuple):
    pairs: Pairs
    complete: bool
    """True if the forests used up the graph."""


def _stride(plan: Plan) -> int:
    return rounds_for(plan) if plan.proven else 1


def _repetitions(plan: Plan, k: int) -> int:
    # An edge in forest j has j - 1 nested trees around it, of j(j + 1)/2 edges with its own.
    forests = min(k, plan.node_count, math.isqrt(2 * plan.edge_count) + 1)
    return max(forests - 1, 0) * _stride(plan) + rounds_for(plan)


class EdgeConnectSketch(CutEdgeSketch):
    def __init__(self, plan: Plan, k: int, weighted: bool = False) -> None:
        super().__init__(plan, _repetitions(plan, k), weighted)
        self.k = k

    @classmethod
    def estimate(cls, plan: Plan, k: int) -> int:
        return cls.nbytes_for(plan, _repetitions(plan, k))

    def witness(self) -> Witness:
        found = Pairs.none()
        for number in range(self.k):
            forest = boruvka(self, number * _stride(self.plan), found)
            if not len(forest.sources):
                return Witness(found, True)
            found = Pairs.joined([found, forest])
        return Witness(found, False)
