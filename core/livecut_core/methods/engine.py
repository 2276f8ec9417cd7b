"""The live engine as a method, for each task that it can do."""

from collections.abc import Callable

import numpy as np

from livecut_core.live.parameters import estimate_nbytes
from livecut_core.live.snapshot import Snapshot
from livecut_core.methods.edges import check_node
from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method, Result
from livecut_core.sketch import GraphSketch


def live_method(answer: Callable[[Snapshot, Job], Result]) -> Method[Result]:
    return Method(
        summary="the live engine: a linear sketch with measured constants",
        passes="1",
        deletes=True,
        options=frozenset(),
        estimate=_estimate,
        run=lambda job: answer(_snapshot(job), job),
    )


def _estimate(job: Job) -> int:
    return estimate_nbytes(job.plan.node_count, job.plan.edge_count, job.epsilon, False)


def _snapshot(job: Job) -> Snapshot:
    sketch = GraphSketch(job.epsilon, int(job.options.seed))
    sketch.add_nodes(np.arange(job.plan.node_count))
    budget = job.plan.budget
    for updates in job.updates():
        sketch.apply(updates)
        budget.reserve(sketch.nbytes - budget.used)
    check_node(int(sketch.nodes.max(initial=-1)), job.plan.node_count)
    return sketch.snapshot()
