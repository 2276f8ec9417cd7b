"""A certificate by k-EDGECONNECT: Ahn, Guha and McGregor (2012), Theorem 2.3.

Each weight class [2^c, 2^(c+1)) has a sketch of its own with k / 2^c forests. Of any cut, either
one class keeps weight k or every class keeps all it has.

Guarantee: at least min(weight, k) of every cut; at most k(n - 1) edges if unweighted.
Failure: below 1 in 10,000 a class, and then reported.
Cost: one pass, O(k log² n) words a node and class.
"""

import math

from livecut_core.methods.job import Job
from livecut_core.methods.plan import Plan
from livecut_core.methods.registry import Method
from livecut_core.methods.results import Certificate
from livecut_core.methods.sketches.edge_connect import EdgeConnectSketch
from livecut_core.methods.sketches.layers import LayeredSketch
from livecut_core.methods.sketches.witnesses import graph_of


class CertificateSketch(LayeredSketch[EdgeConnectSketch]):
    def __init__(self, plan: Plan, k: int) -> None:
        super().__init__(plan, 1, k)
        self.k = k

    def certificate(self) -> Certificate:
        parts = [(self.layer(c, 0).witness().pairs, c) for c in self.classes]
        graph = graph_of(self.plan.node_count, parts)
        return Certificate(graph.sources, graph.targets, graph.weights, self.k)

    def _new_layer(self, plan: Plan, weight_class: int) -> EdgeConnectSketch:
        return EdgeConnectSketch(plan, math.ceil(self.k / 2.0**weight_class), weighted=True)


def certify(job: Job) -> Certificate:
    return job.feed(CertificateSketch(job.plan, job.k)).certificate()


METHOD = Method(
    summary="k-EDGECONNECT: k spanning forests from ℓ0 samplers",
    passes="1",
    deletes=True,
    estimate=lambda job: EdgeConnectSketch.estimate(job.plan, job.k),
    run=certify,
)
