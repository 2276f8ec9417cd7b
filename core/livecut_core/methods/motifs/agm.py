"""The share of induced subgraphs that match a pattern: Ahn, Guha and McGregor (2012), section 4.

A vector has an entry for every set of 3 or 4 nodes, whose digits count the edges of each pair in
the set. ℓ0 samples of it are random sets that hold an edge, along with their edges.

Samples are drawn in bulk: level j holds a 2^-j share of the sets in a peeling table, and all that
peels is used. One edge alone lies in C(n - 2, order - 2) sets, so levels that would get many more
of those than there are samples to draw are left out. With practical constants a set's hash is the
sum of its nodes' hashes, so the few sets that reach a level are looked up and not searched for.

Guarantee: the fraction within ± ε. Exact on graphs with few such sets.
Failure: 1 in 1,000 by Hoeffding's bound, or 1/n² if less with proven constants. Sums of hashes
are only pairwise independent, so for practical constants that is tested, not proved.
Cost: one pass, O(log m · log(1/δ) / ε²) words, and O(n) for the nodes' hashes. An update takes
O(1/ε²) time, plus O(n) for 4 nodes; with proven constants O(n^(order - 2)).
"""

import math

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.errors import DecodeError, InputError, StreamError
from livecut_core.graph.graph import totals
from livecut_core.graph.pairs import number_pairs
from livecut_core.methods.edges import Edges
from livecut_core.methods.job import Job
from livecut_core.methods.patterns import Pattern
from livecut_core.methods.plan import Plan
from livecut_core.methods.registry import Method
from livecut_core.methods.results import MotifFraction
from livecut_core.methods.sketches.cells import COUNT, HIGH, LOW
from livecut_core.methods.sketches.forest import UNREADABLE
from livecut_core.methods.sketches.linear import Linear, LinearGraphSketch
from livecut_core.methods.sketches.node_sets import DIGIT_BITS, NodeSets
from livecut_core.methods.sketches.recovery import PeelingTable
from livecut_core.methods.sketches.table import CELL_BYTES, Outcome

_HASHES = 3


def _failure(plan: Plan) -> float:
    return min(1e-3, max(plan.node_count, 1) ** -2.0) if plan.proven else 1e-3


def _samples(plan: Plan, epsilon: float) -> int:
    """Hoeffding's number of samples, and room for its scatter."""
    needed = math.log(2 / _failure(plan)) / (2 * epsilon**2)
    return math.ceil(needed + 4 * math.sqrt(needed)) + 32


def _shape(plan: Plan, epsilon: float) -> tuple[int, int, int]:
    # Three hashes peel up to 0.81 keys a cell. Levels that peel hold at least as many together.
    slots = math.ceil(_samples(plan, epsilon) / (0.75 * _HASHES))
    return _HASHES, plan.edge_count.bit_length() + 2, slots


class MotifSketch(LinearGraphSketch):
    """Answers for any pattern of `order` nodes."""

    def __init__(self, plan: Plan, order: int, epsilon: float) -> None:
        self.plan, self.order, self.epsilon = plan, order, epsilon
        shape = _shape(plan, epsilon)
        self.table = PeelingTable(shape, plan.random, plan.budget)
        self.sets = NodeSets(plan.derive(1), order, _samples(plan, epsilon), shape[1])

    def update(self, edges: Edges) -> None:
        # An update is dear here, so those to one pair are made as one.
        sources, targets, pair = number_pairs(self.plan.node_count, edges.sources, edges.targets)
        counts = totals(pair, edges.signs.astype(float), len(sources)).astype(np.int64)
        changed = counts != 0
        for items, levels in self.sets.around(sources[changed], targets[changed], counts[changed]):
            self.table.add(items, levels)

    def _settings(self) -> object:
        return self.plan, self.order, self.epsilon

    def _parts(self) -> list[Linear]:
        return [self.table]

    def fraction(self, pattern: Pattern) -> MotifFraction:
        if pattern.order != self.order:
            raise InputError(f"This sketch is for patterns of {self.order} nodes.")
        levels = [self.table.recover(level) for level in range(self.table.cells.shape[1])]
        whole = all(level.outcome is not Outcome.FAILED for level in levels)
        codes = _codes(np.concatenate([level.items for level in levels]))
        if not len(codes):
            if whole:
                raise InputError(f"No set of {self.order} nodes holds an edge, so none can match.")
            raise DecodeError(UNREADABLE)
        share = float(np.isin(codes, list(pattern.codes)).mean())
        if whole and self.sets.all:
            return MotifFraction(pattern.name, share, True, share, share, 1.0, len(codes))
        failure = _failure(self.plan)
        margin = math.sqrt(math.log(2 / failure) / (2 * len(codes)))
        bounds = max(share - margin, 0.0), min(share + margin, 1.0)
        return MotifFraction(pattern.name, share, False, *bounds, 1 - failure, len(codes))


def _codes(items: Ints) -> Ints:
    """For each sampled set, a bit for each of its pairs that has an edge."""
    shifts = DIGIT_BITS * np.arange(3)
    digits = (items[:, [LOW, HIGH], None] >> shifts & 2**DIGIT_BITS - 1).reshape(-1, 6)
    if (digits.sum(axis=1) != items[:, COUNT]).any():
        raise StreamError(
            "The stream deletes an edge that it never inserted, or a pair of nodes has more than "
            f"{2**DIGIT_BITS - 1:,} edges."
        )
    codes: Ints = (digits > 0) @ (1 << np.arange(6))
    return codes


def motifs(job: Job) -> MotifFraction:
    pattern = Pattern.of(job.options.pattern)
    return job.feed(MotifSketch(job.plan, pattern.order, job.epsilon)).fraction(pattern)


METHOD = Method(
    summary="ℓ0 samples of the sets of 3 or 4 nodes that hold an edge",
    passes="1",
    deletes=True,
    weights=False,
    estimate=lambda job: (
        3 * CELL_BYTES * math.prod(_shape(job.plan, job.epsilon)) + NodeSets.estimate(job.plan)
    ),
    run=motifs,
)
