"""The streaming certificate of Goel, Kapralov and Khanna, Corollary 4.7.

Run Algorithm 3's chain of union-find structures up to the level of k, and keep the edges whose
ends are apart in the last one when they arrive. To be together there, they must have been joined
in every structure, which takes far more than weight k across any cut between them.

Guarantee: at least min(weight, k) of every cut, with O(k n log² n) edges.
Failure: below 1 in 10,000, and then reported: at the end, the ends of all dropped edges are
checked to be k-connected by the edges kept.
Cost: one pass, O(log n log k) words a node beside the certificate, O(log log n) finds an edge.
"""

import math

import numpy as np

from livecut_core.arrays import Floats
from livecut_core.errors import DecodeError
from livecut_core.graph.unionfind import union_all
from livecut_core.methods.connectivity.classes import connectivity_classes
from livecut_core.methods.job import Job
from livecut_core.methods.registry import Method
from livecut_core.methods.results import Certificate
from livecut_core.methods.sampling.chain import Chain
from livecut_core.methods.sampling.refining import proven_rounds
from livecut_core.methods.sampling.sample import Kept, sample_nbytes


def certify(job: Job) -> Certificate:
    chain, kept = Chain(job.plan), Kept(job.plan)
    chain.extend(_scales(job))
    dropped = np.arange(job.plan.node_count)
    for edges in job.read():
        needed = chain.absorb(edges) < len(chain.scales)
        kept.add(edges.take(needed))
        union_all(dropped, edges.sources[~needed], edges.targets[~needed])
    graph = kept.graph()
    if (dropped != np.arange(len(dropped))).any():
        classes = connectivity_classes(graph, job.k)
        if (classes != classes[dropped]).any():
            raise DecodeError("By rare chance a needed edge was dropped. Try another seed.")
    return Certificate(graph.sources, graph.targets, graph.weights, job.k)


def _scales(job: Job) -> Floats:
    """K structures a level: the paper's up to 2^l ≥ k, or finer ones and just enough."""
    plan, k = job.plan, job.k
    rounds = max(16, proven_rounds(plan.node_count))
    scales = np.repeat(2.0 ** np.arange(1 if plan.proven else -2, k.bit_length() + 8), rounds)
    # Chernoff's bound on the chance that less than weight k gets through the first so many.
    tilts = 2.0 ** np.arange(-4, 10, 0.25)[:, None] / k
    log_chances = (tilts * k - np.log1p(tilts * scales).cumsum(axis=1)).min(axis=0)
    count = 1 + np.count_nonzero(log_chances > math.log(plan.failure) - 2 * plan.log_nodes)
    return scales[: max(count, rounds * (k - 1).bit_length()) if plan.proven else count]


def _estimate(job: Job) -> int:
    scales = _scales(job)
    return 8 * job.plan.node_count * len(scales) + sample_nbytes(job.plan, scales.sum())


METHOD = Method(
    summary="the edges that refinement sampling finds weak on arrival",
    passes="1",
    deletes=False,
    estimate=_estimate,
    run=certify,
)
