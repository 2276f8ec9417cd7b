"""Baswana and Sen's spanner from adaptive sketches: Ahn, Guha and McGregor (2012), section 5.

Every node starts as a tree. In each of k - 1 passes an n^(-1/k) share of the trees lives on. A
node of another tree joins one of those if it is next to one. If not, it is next to few trees,
keeps an edge to each, and drops out. The last pass joins each node left to each tree next to it.

Guarantee: no distance in hops grows by more than 2k - 1, with O(k n^(1+1/k)) edges on average.
Failure: below 1 in 10,000 a pass, and then reported.
Cost: k passes, Õ(n^(1+1/k)) words.
"""

import math

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.errors import DecodeError
from livecut_core.methods.job import Job
from livecut_core.methods.plan import Plan
from livecut_core.methods.registry import Method
from livecut_core.methods.results import Spanner
from livecut_core.methods.sketches.cells import NOWHERE, items_of, sample_rows
from livecut_core.methods.sketches.forest import UNREADABLE
from livecut_core.methods.sketches.l0_sampler import L0Sampler, depth_for, repetitions_for
from livecut_core.methods.sketches.neighbours import (
    Arcs,
    NeighbourSketch,
    arcs_of,
    both_ways,
    numbered,
)
from livecut_core.methods.sketches.recovery import SparseRecovery
from livecut_core.methods.sketches.table import CELL_BYTES
from livecut_core.methods.spanners._common import (
    connect_all,
    each_alone,
    known_degrees,
    spanner_of,
    useful_k,
)


def build(job: Job) -> Spanner:
    k, count = useful_k(job), job.plan.node_count
    trees = np.arange(count)
    parts: list[Arcs] = []
    for phase in range(k - 1):
        if (trees >= 0).any():
            coins = job.plan.random.derive(-1, phase).uniform(np.arange(count))
            trees = _grow(job, trees, (trees >= 0) & (coins[trees] < count ** (-1 / k)), parts)
    if (trees >= 0).any():
        parts.append(connect_all(job, each_alone(trees), trees))
    return spanner_of(job, parts, 2 * k - 1)


def _grow(job: Job, trees: Ints, lasting: Bools, parts: list[Arcs]) -> Ints:
    """One pass. Adds its edges to `parts`, and returns each node's new tree."""
    plan, count = job.plan.derive(job.passes), job.plan.node_count
    owners = each_alone(np.where(lasting, NOWHERE, trees))
    few = NeighbourSketch(plan, owners, trees, _few(plan, useful_k(job)), 0, known_degrees(job))
    joining = L0Sampler(count, plan.random.derive(-1), _repetitions(plan), count, plan.budget)
    for edges in job.read():
        few.update(edges)
        arcs, signs = both_ways(edges)
        wanted = (owners[arcs.tails] >= 0) & lasting[arcs.heads]
        tails, heads = arcs.take(wanted)
        joining.add(items_of(tails * count + heads, signs[wanted]), tails)

    joins = Arcs.joined(
        [arcs_of(sample_rows(table, joining.random.words)[0], count) for table in joining.cells]
    )
    joins = joins.take(np.unique(joins.tails, return_index=True)[1])
    grown = np.where(lasting, trees, NOWHERE)
    grown[joins.tails] = trees[joins.heads]
    arcs, complete = few.neighbours()
    if not complete[owners[(owners >= 0) & (grown == NOWHERE)]].all():
        raise DecodeError(UNREADABLE)
    parts += [joins, arcs.take(grown[arcs.tails] == NOWHERE)]
    return numbered(grown)


def _few(plan: Plan, k: int) -> int:
    """A node next to more trees than this is all but sure to be next to one that lives on."""
    return math.ceil(math.pow(plan.node_count, 1 / k) * (plan.log_nodes - math.log(plan.failure)))


def _repetitions(plan: Plan) -> int:
    return repetitions_for(plan.failure / max(plan.node_count, 1))


def _estimate(job: Job) -> int:
    """For the first pass. The later ones depend on the trees."""
    plan, count = job.plan, job.plan.node_count
    cells = SparseRecovery.cell_count(min(_few(plan, useful_k(job)), count, plan.edge_count))
    return CELL_BYTES * count * (cells + _repetitions(plan) * depth_for(count))


METHOD = Method(
    summary="Baswana and Sen's spanner of stretch 2k - 1",
    passes="k",
    deletes=True,
    weights=False,
    estimate=_estimate,
    run=build,
)
