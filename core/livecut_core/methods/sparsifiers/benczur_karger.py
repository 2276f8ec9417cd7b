"""Sampling by strength: Benczúr and Karger (1996), as the streaming papers state it.

Keep each edge with probability ρ · weight / strength, and scale it up to make good the others.
This is the offline algorithm that the streaming ones imitate: it holds every pair in memory.

Guarantee: every cut within 1 ± ε, with O(n log n / ε²) edges.
Failure: at most 1/n with proven constants. Practical ones are measured.
Cost: one pass and O(m) words; a few maximum-adjacency scans for each step of strength.
"""

from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method
from livecut_core.methods.sampling.sample import Kept, sample_nbytes, sparsifier_of
from livecut_core.methods.sampling.stages import sample_by_strength
from livecut_core.results import Sparsifier


def sparsify(job: Job) -> Sparsifier:
    whole = Kept(job.plan)
    for edges in job.read():
        whole.add(edges)
    return sparsifier_of(*sample_by_strength(whole.graph(), job.plan, job.epsilon), job.epsilon)


METHOD = Method(
    summary="Benczúr and Karger's sampling by strength; holds the whole graph",
    passes="1",
    deletes=False,
    estimate=lambda job: sample_nbytes(job.plan, job.plan.node_count),
    run=sparsify,
)
