"""Refinement sampling: Algorithm 1 of Goel, Kapralov and Khanna.

On level l, sample the edges at rate 2^-l and split each part of a partition into its components
in that sample. After K such refinements with fresh coins, the first level on which an edge's ends
are apart tells its strength, and the edge is kept at a rate inverse to that.

Guarantee: every cut within 1 ± ε, with O(n log² n / ε²) edges.
Failure: with proven constants, polynomially small in n. Practical ones are measured.
Cost: K + 2 = O(log n) passes, O(log n) words a node beside the sample, O(log² n) time an edge.
"""

import numpy as np

from livecut_core.arrays import Floats
from livecut_core.methods.edges import Edges
from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method
from livecut_core.methods.sampling.refining import Refinement, estimate
from livecut_core.methods.sampling.stages import STAGED
from livecut_core.results import Sparsifier


def sparsify(job: Job) -> Sparsifier:
    state = Refinement(job)
    for number, this, edges, places in state.passes():
        random = job.plan.random.derive(number)
        for level, hazard in enumerate(state.hazards):
            sampled = random.exponential(places, level) < edges.weights * hazard
            this.connect(level, edges.take(np.flatnonzero(sampled)))

    def scale_of(edges: Edges) -> Floats:
        # Levels toss their own coins, so they are not nested and each has to be looked at.
        together = np.ones(edges.size, np.bool_)
        depths = np.zeros(edges.size, np.int64)
        for labels in state.labels:
            together &= labels[edges.sources] == labels[edges.targets]
            depths += together
        return state.scales[depths]

    return state.sample(scale_of)


METHOD = Method(
    summary="Goel, Kapralov and Khanna's refinement sampling (Algorithm 1)",
    passes="log n",
    deletes=False,
    options=STAGED,
    estimate=estimate,
    run=sparsify,
)
