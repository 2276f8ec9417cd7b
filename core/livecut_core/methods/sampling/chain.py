"""The connectivity structures D_1, D_2, ... of Goel, Kapralov and Khanna's Algorithm 3.

There are K union-find structures for each sampling rate 2^-l. An edge is offered to one only if
its ends are together in the one before, so each refines the last and a binary search skips those
that have nothing to learn from it.

An edge of weight w stands for w parallel edges, and w need not be whole. So a structure of scale
2^l takes an exponentially distributed amount of weight, of mean 2^l, to join two parts, and what
is left of the edge goes on to the next. No bit of weight then counts twice.
"""

import math

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.unionfind import union
from livecut_core.jit import kernel
from livecut_core.methods.edges import Edges
from livecut_core.methods.plan import Plan
from livecut_core.methods.randomness import BITS, block, key_state, stream_map
from livecut_core.methods.sampling.partitions import Partitions, shared_depth
from livecut_core.methods.sampling.refining import proven_rounds
from livecut_core.methods.sampling.sample import Coins
from livecut_core.methods.sampling.stages import proven_rate

_PRACTICAL = 0.5
_PRACTICAL_ROUNDS = 12
_LIGHTER = 16


class Chain:
    """Union-find structures, one for each of `scales`."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.scales: Floats = np.zeros(0)
        self.parents = plan.budget.zeros(0, plan.node_count)
        self._seen = 0

    def extend(self, scales: Floats) -> None:
        """Append structures in which every node is alone."""
        old = len(self.scales)
        parents = self.plan.budget.zeros(old + len(scales), self.plan.node_count)
        parents[:old], parents[old:] = self.parents, np.arange(self.plan.node_count)
        self.parents, self.scales = parents, np.concatenate((self.scales, scales))

    def absorb(self, edges: Edges) -> Ints:
        """Add the edges in order. For each, the structures that had its ends together before."""
        self._seen += edges.size
        words, first = self.plan.random.words, self._seen - edges.size
        return _absorb(self.parents, self.scales, words, first, *edges[:3])


class StrengthChain:
    """A chain that grows to fit the weights, and reads strengths from it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.rounds = self.rounds_for(plan)
        self._chain = Chain(plan)
        self._unit, self._total = math.inf, 0.0

    @staticmethod
    def rounds_for(plan: Plan) -> int:
        return proven_rounds(plan.node_count) if plan.proven else _PRACTICAL_ROUNDS

    @classmethod
    def nbytes(cls, plan: Plan) -> int:
        """With unit weights, and the copy that growing makes."""
        levels = (plan.edge_count // cls.rounds_for(plan) + 1).bit_length()
        return 16 * plan.node_count * cls.rounds_for(plan) * levels

    def absorb(self, edges: Edges) -> Floats:
        """Add the edges in order. For each, an estimate of the strength it had on arrival."""
        if not edges.size:
            return np.zeros(0)
        self._fit(edges.weights)
        depths = self._chain.absorb(edges)
        return self.partitions().strengths[depths]

    def partitions(self) -> Partitions:
        scales = self._chain.scales
        if self.plan.proven:
            # 2^L for the first level L whose last structure has the two nodes apart.
            return Partitions(self._chain.parents, np.append(scales, scales[-1:].sum()))
        # The weight that it takes, on average, to join two sides in so many structures.
        return Partitions(self._chain.parents, np.append(0.0, scales.cumsum()))

    def _fit(self, weights: Floats) -> None:
        if weights.min() * _LIGHTER < self._unit:
            # The scales are too coarse to tell how strong these edges are. Forgetting earlier
            # edges only lowers the estimates, which is safe.
            self._unit, self._total = float(weights.min()), 0.0
            self._chain = Chain(self._chain.plan.derive(1))
        self._total += weights.sum()
        levels = math.ceil(math.log2(1 + self._total / (self._unit * self.rounds)))
        new = np.arange(len(self._chain.scales) // self.rounds, levels) + 1
        if len(new):
            self._chain.extend(np.repeat(self._unit * 2.0**new, self.rounds))


class OnePassSampler:
    """Algorithm 3: each edge is kept or dropped on arrival, by the chain's estimate."""

    def __init__(self, plan: Plan, epsilon: float) -> None:
        self.rate = onepass_rate(plan, epsilon)
        self.chain = StrengthChain(plan.derive(1))
        self.coins = Coins(plan.derive(2))

    def thin(self, edges: Edges) -> Edges:
        return self.coins.thin(edges, self.chain.absorb(edges) / self.rate)


def onepass_rate(plan: Plan, epsilon: float) -> float:
    if plan.proven:
        return 4 * proven_rate(plan, epsilon)
    return _PRACTICAL * plan.edges_per_cut(epsilon)


@kernel
def _absorb(
    parents: Ints,
    scales: Floats,
    words: Ints,
    first: int,
    sources: Ints,
    targets: Ints,
    weights: Floats,
) -> Ints:
    depths = np.empty(len(sources), np.int64)
    for edge in range(len(sources)):
        a, b, left = sources[edge], targets[edge], weights[edge]
        depths[edge] = shared_depth(parents, a, b, 0)
        state = key_state(words, first + edge)
        for place in range(depths[edge], len(scales)):
            factor, offset = stream_map(words, place)
            left += scales[place] * math.log((block(state, factor, offset) + 1) * 2.0**-BITS)
            if left < 0:
                break
            union(parents[place], a, b)
    return depths
