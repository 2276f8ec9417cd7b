"""What the two many-pass refinement samplers share: their levels, rounds and final pass."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.unionfind import dense_labels, union_all
from livecut_core.methods.edges import Edges
from livecut_core.methods.job import Job
from livecut_core.methods.plan import Plan
from livecut_core.methods.sampling.sample import Coins, Kept, sample_nbytes
from livecut_core.methods.sampling.stages import finish, first_epsilon, proven_rate
from livecut_core.results import Sparsifier

_PRACTICAL = 0.8


def proven_rounds(node_count: float) -> int:
    """K, above log n to the base 4/3."""
    return math.floor(math.log(max(node_count, 2), 4 / 3)) + 1


def rate(plan: Plan, epsilon: float) -> float:
    """φ/ε², where the proof has φ = 4ρ."""
    return (
        4 * proven_rate(plan, epsilon) if plan.proven else _PRACTICAL * plan.edges_per_cut(epsilon)
    )


def estimate(job: Job) -> int:
    plan = job.plan
    partitions = 16 * plan.node_count * (plan.edge_count.bit_length() + 1)
    return partitions + sample_nbytes(plan, 4 * rate(plan, first_epsilon(job)))


@dataclass(frozen=True, eq=False)
class Round:
    """One pass of REFINE on every level: the old partitions, and the new ones so far."""

    old: Ints
    new: Ints

    def connect(self, level: int, edges: Edges) -> None:
        """Add the sampled `edges` that lie within a part of the level's old partition."""
        within = self.old[level, edges.sources] == self.old[level, edges.targets]
        union_all(self.new[level], edges.sources[within], edges.targets[within])


class Refinement:
    """Partitions for the sampling rates 1/2, 1/4, ..., each of which starts as one part.

    The paper takes the range of the weights as known; a first pass finds it here. An edge counts
    as weight / unit parallel edges, and is in a sample if one of them is.
    """

    def __init__(self, job: Job) -> None:
        self.job, plan = job, job.plan
        self.unit, heaviest, degree = _survey(job)
        levels = math.ceil(math.log2(2 * degree / self.unit))
        self.scales: Floats = self.unit * 2.0 ** np.arange(1, levels + 2)
        """2^l in units of weight, for l from 1 to one past the last level."""
        self.hazards: Floats = -np.log1p(-self.unit / self.scales[:-1]) / self.unit
        """An edge is in a level's sample if an exponential time is below weight × hazard."""
        self.labels = plan.budget.zeros(levels, plan.node_count)
        self.rounds = max(10, math.ceil(math.log2(max(plan.node_count, 1))))
        if plan.proven:
            self.rounds = proven_rounds(plan.node_count * heaviest / self.unit)

    def passes(self) -> Iterator[tuple[int, Round, Edges, Ints]]:
        """For each of the K rounds and each batch: the round, and the edges with their places."""
        for number in range(self.rounds):
            this = Round(self.labels, self.job.plan.budget.zeros(*self.labels.shape))
            this.new[:] = np.arange(self.job.plan.node_count)
            start = 0
            for edges in self.job.read():
                yield number, this, edges, np.arange(start, start + edges.size)
                start += edges.size
            for level, parents in enumerate(this.new):
                self.labels[level] = dense_labels(parents)[0]
            del this

    def sample(self, scale_of: Callable[[Edges], Floats]) -> Sparsifier:
        """The last pass: keep each edge with probability φ / (ε² 2^L), given its 2^L."""
        job = self.job
        coins, kept = Coins(job.plan), Kept(job.plan)
        per_cut = rate(job.plan, first_epsilon(job))
        for edges in job.read():
            kept.add(coins.thin(edges, scale_of(edges) / per_cut))
        return finish(job, kept.graph(), coins.touched)


def _survey(job: Job) -> tuple[float, float, float]:
    """The lightest and the heaviest weight, and the largest weighted degree."""
    lightest, heaviest = math.inf, 0.0
    degrees = np.zeros(job.plan.node_count)
    for edges in job.read():
        lightest, heaviest = min(lightest, edges.weights.min()), max(heaviest, edges.weights.max())
        np.add.at(degrees, edges.sources, edges.weights)
        np.add.at(degrees, edges.targets, edges.weights)
    return (lightest, heaviest, degrees.max()) if heaviest else (1.0, 1.0, 1.0)
