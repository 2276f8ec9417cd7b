"""RECURSECONNECT: Ahn, Guha and McGregor (2012), section 5.1.

Pass i samples d = n^(2^i / k) distinct neighbours of each supernode. Among those that have d, it
picks centres three hops apart, and contracts around them what lies within two. That divides their
number by d and takes a diameter a to at most 5a + 4. A supernode that is left out has fewer than d
neighbours, and keeps an edge to each. A last pass joins the few supernodes that remain.

The paper's stretch, k^(log₂ 5) - 1, is the diameter after log₂ k contractions. It counts neither
the last pass nor the edge between two supernodes, so the figures here are a little higher.

Guarantee: with p = ⌊log₂ k⌋, stretch 5^p if k is a power of two and otherwise 2·5^p - 1, with
O(p n^(1+1/k)) edges.
Failure: below 1 in 10,000 a pass, and then reported.
Cost: p + 1 passes, Õ(n^(1+1/k)) words.
"""

import math

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.errors import DecodeError
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel
from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method
from livecut_core.methods.results import Spanner
from livecut_core.methods.sketches.cells import NOWHERE
from livecut_core.methods.sketches.forest import UNREADABLE
from livecut_core.methods.sketches.l0_sampler import depth_for
from livecut_core.methods.sketches.neighbours import Arcs, NeighbourSketch, numbered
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
    k = useful_k(job)
    phases = k.bit_length() - 1
    supernodes = np.arange(job.plan.node_count)
    parts: list[Arcs] = []
    for phase in range(phases):
        if (supernodes >= 0).any():
            supernodes = _contract(job, supernodes, _degree(job, phase), parts)
    # Where n^(1/k) supernodes are left, there is room for an edge from every node to each.
    by_node = k == 2**phases
    if (supernodes >= 0).any():
        parts.append(
            connect_all(job, each_alone(supernodes) if by_node else supernodes, supernodes)
        )
    return spanner_of(job, parts, 5**phases if by_node else 2 * 5**phases - 1)


def _degree(job: Job, phase: int) -> int:
    return max(1, math.ceil(job.plan.node_count ** (2**phase / useful_k(job))))


def _contract(job: Job, supernodes: Ints, degree: int, parts: list[Arcs]) -> Ints:
    """One pass. Adds its edges to `parts`, and returns each node's new supernode."""
    plan = job.plan.derive(job.passes)
    sketch = NeighbourSketch(
        plan, supernodes, supernodes, 2 * degree + 16, degree, known_degrees(job)
    )
    arcs, complete = job.feed(sketch).neighbours()
    owners = supernodes[arcs.tails]
    heavy = np.bincount(owners, minlength=len(complete)) >= degree
    if not (heavy | complete).all():
        raise DecodeError(UNREADABLE)
    shuffled = np.lexsort((plan.random.derive(-1).blocks(np.arange(len(owners))), owners))
    arcs = arcs.take(shuffled[np.arange(len(owners)) - owners.searchsorted(owners) < degree])
    parts.append(arcs)
    ends = supernodes[arcs.tails], supernodes[arcs.heads]
    offsets, neighbours, _ = Graph.merged(len(heavy), *ends, np.ones(len(arcs.tails))).adjacency
    centres = _cluster(offsets, neighbours, heavy)
    return numbered(np.where(supernodes >= 0, centres[supernodes], NOWHERE))


@kernel
def _cluster(offsets: Ints, neighbours: Ints, heavy: Bools) -> Ints:
    """Each supernode's centre, or NOWHERE. Every heavy one has a centre within two hops."""
    near = np.full(len(heavy), NOWHERE, np.int64)
    centres = np.full(len(heavy), NOWHERE, np.int64)
    for node in range(len(heavy)):
        if not heavy[node] or near[node] != NOWHERE:
            continue
        for arc in range(offsets[node], offsets[node + 1]):
            if near[neighbours[arc]] != NOWHERE:
                centres[node] = near[neighbours[arc]]
                break
        if centres[node] == NOWHERE:
            near[node] = centres[node] = node
            for arc in range(offsets[node], offsets[node + 1]):
                near[neighbours[arc]] = centres[neighbours[arc]] = node
    return centres


def _estimate(job: Job) -> int:
    """For the first pass. The later ones depend on the supernodes."""
    count, degree = job.plan.node_count, _degree(job, 0)
    cells = SparseRecovery.cell_count(min(2 * degree + 16, count, job.plan.edge_count))
    if useful_k(job) > 1:
        cells += 4 * (degree + 8) * depth_for(count // degree)
    return CELL_BYTES * count * cells


METHOD = Method(
    summary="RECURSECONNECT: a spanner of stretch about k^2.32 in few passes",
    passes="log k + 1",
    deletes=True,
    weights=False,
    estimate=_estimate,
    run=build,
)
