"""Karger's uniform sampling (1994), as stated by Ahn, Guha and McGregor and by Assadi.

Keep every edge at the one rate that the minimum cut λ can bear. A stream does not announce λ, so
a first pass bounds it from below with a (1 ± 1/2) sparsifier by `refinement-onepass`.

Guarantee: every cut within 1 ± ε, with O(m log n / (λ ε²)) edges: one light cut keeps them all.
Failure: O(1/n) with proven constants. Practical ones are measured.
Cost: two passes, Õ(n) words beside the sample.
"""

import numpy as np

from livecut_core.methods.connectivity.estimates import cut_of_sparsifier
from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method
from livecut_core.methods.sampling.sample import Coins, Kept, sparsifier_of
from livecut_core.methods.sparsifiers.refinement_onepass import one_pass, one_pass_nbytes
from livecut_core.results import Sparsifier

_ROUGH = 0.5


def sparsify(job: Job) -> Sparsifier:
    plan, epsilon = job.plan, job.epsilon
    rate = 6 * plan.log_nodes / epsilon**2 if plan.proven else plan.edges_per_cut(epsilon)
    quantum = _least_cut(job) / rate
    coins, kept = Coins(plan), Kept(plan)
    for edges in job.read():
        kept.add(coins.thin(edges, np.full(edges.size, quantum)))
    return sparsifier_of(kept.graph(), coins.touched, epsilon)


def _least_cut(job: Job) -> float:
    if job.plan.node_count < 2:
        return 0.0
    rough = sparsifier_of(*one_pass(job, job.plan.derive(1), _ROUGH), _ROUGH)
    return cut_of_sparsifier(rough, job.plan.node_count, False).lower_bound


METHOD = Method(
    summary="Karger's uniform sampling, at the rate that the minimum cut allows",
    passes="2",
    deletes=False,
    estimate=lambda job: one_pass_nbytes(job.plan, _ROUGH),
    run=sparsify,
)
