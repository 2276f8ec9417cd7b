"""The linear-time sparsifier in two passes: section 5 of Goel, Kapralov and Khanna.

The first pass runs Algorithm 3 on a 4 / log n share of the edges, only for its partitions. The
second looks each edge up in them by a binary search that stops after log(1/δ) steps, samples it by
that rough strength, and hands the survivors to a fresh Algorithm 3. Benczúr–Karger sampling ends
it, so the second stage is always on. Here δ = 1/4.

Guarantee: every cut within 1 ± ε, with O(n log n / ε²) edges.
Failure: with proven constants, polynomially small in n. Practical ones are measured.
Cost: two passes, O(m log(1/δ)) + Õ(n^(1+δ)) time, Õ(n) words.
"""

import math

import numpy as np

from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method
from livecut_core.methods.sampling.chain import OnePassSampler, StrengthChain
from livecut_core.methods.sampling.partitions import Partitions
from livecut_core.methods.sampling.sample import Coins, Kept, sparsifier_of
from livecut_core.methods.sampling.stages import (
    STAGED,
    sample_by_strength,
    split_error,
    strength_rate,
)
from livecut_core.methods.sparsifiers.refinement_onepass import one_pass_nbytes
from livecut_core.results import Sparsifier

_DELTA = 1 / 4


def sparsify(job: Job) -> Sparsifier:
    plan = job.plan
    early, last = split_error(plan, job.epsilon, 3)
    partitions = _first_pass(job)
    slack = int(_DELTA * len(partitions.parents))
    # The proof's factor 4 covers what a level may overstate. The search itself only understates.
    rate = strength_rate(plan, early) * (4 if plan.proven else 1)
    coins, sampler, kept = Coins(plan.derive(1)), OnePassSampler(plan.derive(2), early), Kept(plan)
    for edges in job.read():
        rough = partitions.estimates(edges.sources, edges.targets, slack)
        kept.add(sampler.thin(coins.thin(edges, rough / rate)))
    graph, touched = sample_by_strength(kept.graph(), plan, last)
    return sparsifier_of(graph, touched | coins.touched | sampler.coins.touched, job.epsilon)


def _first_pass(job: Job) -> Partitions:
    """The last structure of each level. Strengths in a subgraph are lower bounds."""
    share = 4 / math.log2(max(job.plan.node_count, 16))
    coins, chain = Coins(job.plan.derive(3)), StrengthChain(job.plan.derive(4))
    for edges in job.read():
        chain.absorb(edges.take(coins.next(edges.size) < share))
    parents, strengths = chain.partitions()
    last = np.arange(chain.rounds - 1, len(parents), chain.rounds)
    return Partitions(job.plan.budget.hold(parents[last]), strengths[:: chain.rounds])


METHOD = Method(
    summary="refinement sampling in two passes and linear time, ending in Benczúr–Karger",
    passes="2",
    deletes=False,
    options=STAGED,
    estimate=lambda job: one_pass_nbytes(job.plan, split_error(job.plan, job.epsilon, 3)[0]),
    run=sparsify,
)
