"""k-EDGECONNECT on each nested sample: the sketch behind MINCUT and SIMPLE-SPARSIFICATION."""

from collections.abc import Iterable

import numpy as np

from livecut_core.errors import DecodeError
from livecut_core.graph.graph import Graph
from livecut_core.methods.plan import Plan
from livecut_core.methods.sketches.edge_connect import EdgeConnectSketch, Witness
from livecut_core.methods.sketches.forest import UNREADABLE
from livecut_core.methods.sketches.incidence import Pairs
from livecut_core.methods.sketches.layers import LayeredSketch, level_plan


def graph_of(node_count: int, parts: Iterable[tuple[Pairs, int]]) -> Graph:
    """The sum of sets of pairs, each with the exponent for `Pairs.weights`."""
    parts = [(Pairs.none(), 0), *parts]
    pairs = Pairs.joined([part for part, _ in parts])
    weights = np.concatenate([part.weights(exponent) for part, exponent in parts])
    return Graph.merged(node_count, pairs.sources, pairs.targets, weights)


def _levels(plan: Plan, k: int) -> int:
    """Up to a sample with about k/4 edges in all, in which nothing is k-connected."""
    return 1 if plan.edge_count < k else (4 * plan.edge_count // k).bit_length() + 1


class NestedWitnesses(LayeredSketch[EdgeConnectSketch]):
    def __init__(self, plan: Plan, k: int) -> None:
        super().__init__(plan, _levels(plan, k), k)
        self.k = k

    @staticmethod
    def estimate(plan: Plan, k: int) -> int:
        """The bytes for one weight class."""
        plans = (level_plan(plan, level) for level in range(_levels(plan, k)))
        return sum(EdgeConnectSketch.estimate(each, k) for each in plans)

    def witness(self, weight_class: int, level: int) -> Witness:
        """H_level of that class."""
        if level >= self.levels:
            raise DecodeError(UNREADABLE)
        layer = self.layers.get((weight_class, level))
        witness = Witness(Pairs.none(), True) if layer is None else layer.witness()
        if level:
            self.check_independent(witness.pairs)
        return witness

    def _new_layer(self, plan: Plan, weight_class: int) -> EdgeConnectSketch:
        return EdgeConnectSketch(plan, self.k, weighted=True)
