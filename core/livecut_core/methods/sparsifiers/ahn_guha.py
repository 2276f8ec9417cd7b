"""The one-pass sparsifier of Ahn and Guha (2009).

Each edge is sampled on arrival by its strength in the sparsifier so far, which stands in for the
graph that was not kept.

The paper computes that strength anew for every edge. Here the strong components are computed
whenever the sparsifier has grown by a tenth, and in between two of them are joined once the new
edges between them weigh enough. The sparsifier only grows, so these are lower bounds on the
paper's strengths, and its proof needs no more.

Guarantee: every cut within 1 ± ε, with O(n log m log(m/n) / ε²) edges.
Failure: O(1/n) with proven constants. Practical ones are measured.
Cost: one pass, the sparsifier's own space, O(log m) strength computations on it.
"""

import math

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.unionfind import find, union
from livecut_core.jit import kernel
from livecut_core.methods.connectivity.strength import strength_partitions
from livecut_core.methods.edges import Edges
from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method
from livecut_core.methods.sampling.partitions import Partitions, shared_depth
from livecut_core.methods.sampling.sample import Coins, Kept, sample_nbytes, sparsifier_of
from livecut_core.results import Sparsifier

_PRACTICAL = 0.5
_GROWTH = 0.1


def _rate(job: Job) -> float:
    """ρ, in the proof for d = 1."""
    plan, epsilon = job.plan, job.epsilon
    if plan.proven:
        logs = 5 * plan.log_nodes + math.log(plan.edge_count + 1)
        return 32 * logs * (1 + epsilon) / epsilon**2
    return _PRACTICAL * plan.edges_per_cut(epsilon)


class _Sparsifier:
    def __init__(self, job: Job) -> None:
        self.plan, self.rate = job.plan, _rate(job)
        self.coins, self.kept = Coins(job.plan), Kept(job.plan)
        self.lightest = math.inf
        self.count = self.due = 0

    def add(self, edges: Edges) -> None:
        self.lightest = min(self.lightest, edges.weights.min())
        coins = self.coins.next(edges.size)
        while edges.size:
            if self.count >= self.due:
                self._measure()
            room = self.due - self.count
            columns = edges.sources, edges.targets, edges.weights, coins
            quanta = _quanta(self.partitions, self.partners, self.bonds, *columns, self.rate, room)
            done = len(quanta)
            kept = self.coins.thin(edges.take(slice(done)), quanta, coins[:done])
            self.kept.add(kept)
            self.count += kept.size
            edges, coins = edges.take(slice(done, None)), coins[done:]

    def _measure(self) -> None:
        budget = self.plan.budget
        self.partitions = strength_partitions(self.kept.graph(), self.rate * self.lightest, budget)
        shape = self.partitions.parents.shape
        self.partners, self.bonds = budget.zeros(*shape), budget.hold(np.zeros(shape))
        self.due = self.count + math.ceil(_GROWTH * max(self.count, self.rate, shape[1]))


@kernel
def _quanta(
    partitions: Partitions,
    partners: Ints,
    bonds: Floats,
    sources: Ints,
    targets: Ints,
    weights: Floats,
    coins: Floats,
    rate: float,
    room: int,
) -> Floats:
    """Strength / ρ for each edge, until `room` of them have been kept."""
    parents, strengths = partitions
    quanta = np.empty(len(sources))
    for edge in range(len(sources)):
        if room == 0:
            return quanta[:edge]
        u, v = sources[edge], targets[edge]
        depth = shared_depth(parents, u, v, 0)
        quanta[edge] = strengths[depth] / rate
        if coins[edge] * quanta[edge] < weights[edge]:
            room -= 1
            weight = max(weights[edge], quanta[edge])
            for step in range(depth, len(parents)):
                for a, b in ((u, v), (v, u)):
                    bond = _bond(parents[step], partners[step], bonds[step], a, b, weight)
                    if bond >= strengths[step + 1]:
                        union(parents[step], a, b)
    return quanta


@kernel
def _bond(parent: Ints, partners: Ints, bonds: Floats, a: int, b: int, weight: float) -> float:
    """Note an edge from a's component to b's, and return a lower bound on all between them.

    A component follows one partner at a time, by majority vote.
    """
    a, b = find(parent, a), find(parent, b)
    if find(parent, partners[a]) == b:
        bonds[a] += weight
    elif bonds[a] > weight:
        bonds[a] -= weight
        return weight
    else:
        partners[a], bonds[a] = b, weight
    return bonds[a]  # type: ignore[no-any-return]


def sparsify(job: Job) -> Sparsifier:
    state = _Sparsifier(job)
    for edges in job.read():
        state.add(edges)
    return sparsifier_of(state.kept.graph(), state.coins.touched, job.epsilon)


METHOD = Method(
    summary="Ahn and Guha's sampling by strength in the sparsifier so far",
    passes="1",
    deletes=False,
    estimate=lambda job: sample_nbytes(job.plan, _rate(job) * job.plan.log_nodes),
    run=sparsify,
)
