"""Refinement sampling with nested samples: Algorithm 2 of Goel, Kapralov and Khanna.

As `refinement`, but in each round a level's sample is half of the sample below it. An edge then
takes part in two levels on average, and each partition refines the one below, so that a binary
search finds the level on which two nodes come apart.

Guarantee: every cut within 1 ± ε, with O(n log² n / ε²) edges.
Failure: with proven constants, polynomially small in n. Practical ones are measured.
Cost: K + 2 = O(log n) passes, O(log n) words a node beside the sample, O(log n) time an edge.
"""

import numpy as np

from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method
from livecut_core.methods.sampling.partitions import Partitions
from livecut_core.methods.sampling.refining import Refinement, estimate
from livecut_core.methods.sampling.stages import STAGED
from livecut_core.results import Sparsifier


def sparsify(job: Job) -> Sparsifier:
    state = Refinement(job)
    for number, this, edges, places in state.passes():
        times = job.plan.random.derive(number).exponential(places) / edges.weights
        for level, hazard in enumerate(state.hazards):
            sampled = np.flatnonzero(times < hazard)
            if not len(sampled):
                break
            edges, times = edges.take(sampled), times[sampled]
            this.connect(level, edges)
    for labels in state.labels:
        labels[:] = np.unique(labels, return_index=True)[1][labels]
    partitions = Partitions(state.labels, state.scales)
    return state.sample(lambda edges: partitions.estimates(edges.sources, edges.targets))


METHOD = Method(
    summary="refinement sampling with nested samples (Algorithm 2)",
    passes="log n",
    deletes=False,
    options=STAGED,
    estimate=estimate,
    run=sparsify,
)
