"""Refinement sampling in one pass: Algorithm 3 of Goel, Kapralov and Khanna.

All refinements run side by side in a chain of union-find structures, and each edge is sampled by
what the chain knows when it arrives. Early edges look weaker than they turn out to be, which
costs size and never accuracy.

Guarantee: every cut within 1 ± ε, with O(n log³ n / ε²) edges.
Failure: with proven constants, polynomially small in n. Practical ones are measured.
Cost: one pass, O(log² n) words a node beside the sample, O(log log n) finds an edge.
"""

from livecut_core.arrays import Bools
from livecut_core.graph.graph import Graph
from livecut_core.methods.job import Job
from livecut_core.methods.plan import Plan
from livecut_core.methods.registry import Method
from livecut_core.methods.sampling.chain import OnePassSampler, StrengthChain, onepass_rate
from livecut_core.methods.sampling.sample import Kept, sample_nbytes
from livecut_core.methods.sampling.stages import STAGED, finish, first_epsilon


def one_pass(job: Job, plan: Plan, epsilon: float) -> tuple[Graph, Bools]:
    """The sample, and the nodes whose edges it gambled on."""
    sampler, kept = OnePassSampler(plan, epsilon), Kept(plan)
    for edges in job.read():
        kept.add(sampler.thin(edges))
    return kept.graph(), sampler.coins.touched


def one_pass_nbytes(plan: Plan, epsilon: float) -> int:
    per_node = onepass_rate(plan, epsilon) * plan.log_nodes
    return StrengthChain.nbytes(plan) + sample_nbytes(plan, per_node)


METHOD = Method(
    summary="refinement sampling in one pass (Algorithm 3)",
    passes="1",
    deletes=False,
    options=STAGED,
    estimate=lambda job: one_pass_nbytes(job.plan, first_epsilon(job)),
    run=lambda job: finish(job, *one_pass(job, job.plan, first_epsilon(job))),
)
