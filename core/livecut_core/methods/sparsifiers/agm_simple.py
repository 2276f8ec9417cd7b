"""SIMPLE-SPARSIFICATION: Ahn, Guha and McGregor (2012), sections 3.2 and 3.5.

Halve the graph again and again and run k-EDGECONNECT on each sample. An edge is settled in the
first sample in which its ends are not k-connected: if it is there, it is in the witness, and is
kept at 2^level times its weight. Each weight class [2^c, 2^(c+1)) is sparsified apart.

Guarantee: every cut within 1 ± ε, with O(n log³ n / ε²) edges a class.
Failure: polynomially small in n with proven constants. Practical ones are measured.
Cost: one pass, O(log⁵ n / ε²) words a node and class.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools
from livecut_core.graph.graph import Graph
from livecut_core.methods.connectivity.classes import connectivity_classes
from livecut_core.methods.job import Job
from livecut_core.methods.plan import Plan
from livecut_core.methods.registry import Method
from livecut_core.methods.sampling.sample import sparsifier_of
from livecut_core.methods.sketches.incidence import Pairs
from livecut_core.methods.sketches.witnesses import NestedWitnesses, graph_of
from livecut_core.results import Sparsifier

_PRACTICAL = 1.7


def fung_rate(plan: Plan, epsilon: float) -> float:
    """The 253 log² n / ε² of Fung et al., doubled since weights in a class differ by up to 2."""
    return 2 * 253 * plan.log_nodes**2 / epsilon**2


def forest_count(plan: Plan, epsilon: float) -> int:
    """k. The proof samples at up to 8 times Fung's rate, and wants k/2 above what that leaves."""
    proven = 16 * fung_rate(plan, epsilon)
    return math.ceil(proven if plan.proven else _PRACTICAL * plan.edges_per_cut(epsilon))


class ClassSample(NamedTuple):
    """A sparsifier of one weight class."""

    parts: list[tuple[Pairs, int]]
    """Pairs, and the level on which they were kept."""
    touched: Bools
    """The nodes that may have lost an edge."""


def merged_classes(plan: Plan, samples: dict[int, ClassSample], epsilon: float) -> Sparsifier:
    parts = [(pairs, c + level) for c, sample in samples.items() for pairs, level in sample.parts]
    touched = np.zeros(plan.node_count, np.bool_)
    for sample in samples.values():
        touched |= sample.touched
    return sparsifier_of(graph_of(plan.node_count, parts), touched, epsilon)


class SimpleSparsifierSketch(NestedWitnesses):
    def __init__(self, plan: Plan, epsilon: float) -> None:
        super().__init__(plan, forest_count(plan, epsilon))
        self.epsilon = epsilon

    def sparsifier(self) -> Sparsifier:
        samples = {c: self.class_sample(c) for c in self.classes}
        return merged_classes(self.plan, samples, self.epsilon)

    def class_sample(self, weight_class: int) -> ClassSample:
        count = self.plan.node_count
        sample = ClassSample([], np.zeros(count, np.bool_))
        before = np.zeros(count, np.int64)
        for level in itertools.count():
            pairs, _ = self.witness(weight_class, level)
            graph = Graph.merged(count, pairs.sources, pairs.targets, pairs.copies.astype(float))
            now = connectivity_classes(graph, self.k)
            settled = before[pairs.sources] == before[pairs.targets]
            settled &= now[pairs.sources] != now[pairs.targets]
            sample.parts.append((pairs.take(settled), level))
            unsettled = np.bincount(now)[now] > 1
            if not unsettled.any():
                break
            self.check_independent(pairs)
            sample.touched[unsettled] = True
            before = now
        return sample


def sparsify(job: Job) -> Sparsifier:
    return job.feed(SimpleSparsifierSketch(job.plan, job.epsilon)).sparsifier()


METHOD = Method(
    summary="SIMPLE-SPARSIFICATION: k-EDGECONNECT on nested samples",
    passes="1",
    deletes=True,
    estimate=lambda job: NestedWitnesses.estimate(job.plan, forest_count(job.plan, job.epsilon)),
    run=sparsify,
)
