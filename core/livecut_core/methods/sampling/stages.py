"""Sparsifiers of sparsifiers: how they share ε, and Benczúr–Karger sampling as the last stage."""

import math

from livecut_core.arrays import Bools
from livecut_core.graph.graph import Graph
from livecut_core.methods.connectivity.strength import strength_partitions
from livecut_core.methods.edges import Edges
from livecut_core.methods.job import Job
from livecut_core.methods.plan import Plan
from livecut_core.methods.sampling.sample import Coins, sparsifier_of
from livecut_core.results import Sparsifier

STAGED = frozenset({"constants", "randomness", "second_stage"})
"""The options of a method that can have a second stage."""

_LAST_SHARE = 0.6
_LAST_STAGE = 101


def proven_rate(plan: Plan, epsilon: float) -> float:
    """Benczúr and Karger's ρ/ε² with ρ = 16(d + 2) ln n, for failure probability 1/n."""
    return 48 * plan.log_nodes / epsilon**2


def strength_rate(plan: Plan, epsilon: float) -> float:
    """The edges to keep of a cut that weighs as much as its edges are strong."""
    return proven_rate(plan, epsilon) if plan.proven else plan.edges_per_cut(epsilon)


def split_error(plan: Plan, epsilon: float, stages: int) -> tuple[float, float]:
    """The ε of each early stage, and of the last.

    At worst errors multiply. In practice they are independent, so that their squares add up.
    """
    if plan.proven:
        each = math.expm1(math.log1p(epsilon) / stages)
        return each, each
    early = (1 - _LAST_SHARE) / (stages - 1)
    return epsilon * math.sqrt(early), epsilon * math.sqrt(_LAST_SHARE)


def sample_by_strength(graph: Graph, plan: Plan, epsilon: float) -> tuple[Graph, Bools]:
    """Benczúr–Karger sampling of a graph in memory, and the nodes whose edges it gambled on."""
    coins = Coins(plan.derive(_LAST_STAGE))
    if not len(graph):
        return graph, coins.touched
    rate = strength_rate(plan, epsilon)
    partitions = strength_partitions(graph, rate * graph.weights.min(), plan.budget)
    edges = Edges.inserts(graph.sources, graph.targets, graph.weights)
    kept = coins.thin(edges, partitions.estimates(graph.sources, graph.targets) / rate)
    return Graph(graph.node_count, *kept[:3]), coins.touched


def first_epsilon(job: Job) -> float:
    """What the first stage may spend."""
    return split_error(job.plan, job.epsilon, 2)[0] if job.options.second_stage else job.epsilon


def finish(job: Job, graph: Graph, touched: Bools) -> Sparsifier:
    """The first stage's result, after the second stage if one was asked for."""
    if job.options.second_stage:
        graph, again = sample_by_strength(graph, job.plan, split_error(job.plan, job.epsilon, 2)[1])
        touched = touched | again
    return sparsifier_of(graph, touched, job.epsilon)
