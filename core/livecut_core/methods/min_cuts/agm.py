"""MINCUT: Ahn, Guha and McGregor (2012), section 3.1, with the constant of Assadi's lecture.

Halve the graph again and again, run k-EDGECONNECT on each sample, and scale up the minimum cut of
the first that is not k-connected. The paper has no weights here. At scale 2^t, this samples class
c at rate 2^(c - t), or whole if that is more, so that each edge left weighs at least 2^t.

Guarantee: the minimum cut within 1 ± ε, and exact if fewer than k edges cross it.
Failure: O(1/n) with proven constants. Practical ones are measured.
Cost: one pass, O(log⁴ n / ε²) words a node and weight class.
"""

import itertools
import math
from functools import cache

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.methods.connectivity.estimates import (
    cut_within,
    minimum_cut_among,
    nodes_in_question,
)
from livecut_core.methods.job import Job
from livecut_core.methods.plan import Plan
from livecut_core.methods.registry import Method
from livecut_core.methods.sketches.edge_connect import Witness
from livecut_core.methods.sketches.witnesses import NestedWitnesses, graph_of
from livecut_core.results import Cut

_PRACTICAL = 1.5


def forest_count(plan: Plan, epsilon: float) -> int:
    proven = 24 * plan.log_nodes / epsilon**2
    return math.ceil(proven if plan.proven else _PRACTICAL * plan.edges_per_cut(epsilon))


class MinCutSketch(NestedWitnesses):
    def __init__(self, plan: Plan, epsilon: float) -> None:
        super().__init__(plan, forest_count(plan, epsilon))
        self.epsilon = epsilon

    def min_cut(self, largest_component: bool = False) -> Cut:
        witness, count = cache(self.witness), self.plan.node_count
        unsampled = graph_of(count, [(witness(c, 0).pairs, c) for c in self.classes])
        chosen = nodes_in_question(unsampled, largest_component)
        value, side = minimum_cut_among(unsampled, chosen)
        # No cut of a subgraph is too heavy, so this one is the minimum if it misses no edge.
        if all(self._holds_all(witness(c, 0), side) for c in self.classes):
            return cut_within(value, 0.0, side)
        for c in self.classes:
            self.check_independent(witness(c, 0).pairs)
        for scale in itertools.count(self.classes[0]):
            parts = []
            for c in self.classes:
                level = min(max(scale - c, 0), self.levels - 1)
                # A witness that holds its whole sample is better than any thinner one.
                level = next((i for i in range(level) if witness(c, i).complete), level)
                parts.append((witness(c, level).pairs, c + level))
            value, side = minimum_cut_among(graph_of(count, parts), chosen)
            if value < self.k * 2.0**scale:
                break
        return cut_within(value, self.epsilon, side)

    def _holds_all(self, witness: Witness, side: Ints) -> bool:
        pairs = witness.pairs
        crossing = np.isin(pairs.sources, side) != np.isin(pairs.targets, side)
        return witness.complete or int(crossing.sum()) < self.k


def min_cut(job: Job) -> Cut:
    return job.feed(MinCutSketch(job.plan, job.epsilon)).min_cut(job.options.largest_component)


METHOD = Method(
    summary="MINCUT: k-EDGECONNECT on nested samples",
    passes="1",
    deletes=True,
    estimate=lambda job: MinCutSketch.estimate(job.plan, forest_count(job.plan, job.epsilon)),
    run=min_cut,
)
