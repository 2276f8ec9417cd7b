"""Components from a sketched spanning forest: Ahn, Guha and McGregor, by Borůvka's rounds.

Guarantee: exact.
Failure: below 1 in 10,000, and then reported.
Cost: one pass, O(log² n) words a node however many edges there are.
"""

import numpy as np

from livecut_core.analysis.connectivity import Components
from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method
from livecut_core.methods.sketches.forest import SpanningForestSketch, rounds_for
from livecut_core.methods.sketches.witnesses import graph_of


def components(job: Job) -> Components:
    forest, count = job.feed(SpanningForestSketch(job.plan)).forest(), job.plan.node_count
    return Components.of(np.arange(count), graph_of(count, [(forest, 0)]))


METHOD = Method(
    summary="a spanning forest from ℓ0 samplers, by Borůvka's rounds",
    passes="1",
    deletes=True,
    weights=False,
    estimate=lambda job: SpanningForestSketch.nbytes_for(job.plan, rounds_for(job.plan)),
    run=components,
)
