"""SPARSIFICATION: Ahn, Guha and McGregor (2012), sections 3.3 and 3.5.

One pass builds a rough (1 ± 1/2) sparsifier by SIMPLE-SPARSIFICATION, and beside it a k-RECOVERY
sketch of each node on each nested sample. The rough one's Gomory–Hu tree then names, for every
pair of nodes, a nearly minimum cut between them. That cut's weight picks a sample, and the sum of
one side's sketches gives all of that sample's edges across it. Weight classes are done apart.

Guarantee: every cut within 1 ± ε, with O(n log² n / ε²) edges a class.
Failure: polynomially small in n with proven constants. Practical ones are measured.
Cost: one pass, O(log⁵ n + log⁴ n / ε²) words a node and class; n maximum flows to decode.
"""

import math
from collections.abc import Iterator

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.errors import DecodeError
from livecut_core.graph.graph import Graph
from livecut_core.methods.connectivity.gomory_hu import GomoryHuTree
from livecut_core.methods.edges import Edges
from livecut_core.methods.job import Job
from livecut_core.methods.plan import Plan
from livecut_core.methods.registry import Method
from livecut_core.methods.sketches.forest import UNREADABLE
from livecut_core.methods.sketches.incidence import Pairs, edge_items
from livecut_core.methods.sketches.layers import LayeredSketch, level_plan
from livecut_core.methods.sketches.linear import Linear, LinearGraphSketch
from livecut_core.methods.sketches.recovery import SparseRecovery
from livecut_core.methods.sketches.table import CELL_BYTES, Outcome
from livecut_core.methods.sparsifiers.agm_simple import (
    ClassSample,
    SimpleSparsifierSketch,
    forest_count,
    fung_rate,
    merged_classes,
)
from livecut_core.results import Sparsifier

_ROUGH = 0.5
_PRACTICAL = 0.9


def _rate(plan: Plan, epsilon: float) -> float:
    """A cut's sample has from this many edges to twice as many, if its rough weight is right."""
    proven = (1 + _ROUGH) * fung_rate(plan, epsilon)
    return proven if plan.proven else _PRACTICAL * plan.edges_per_cut(epsilon)


def _levels(plan: Plan, rate: float) -> int:
    return max(1, int((1 + _ROUGH) * plan.edge_count / rate).bit_length())


def _capacity(plan: Plan, rate: float) -> int:
    """k: twice the rate, over the least share of a cut that the rough sparsifier shows."""
    expected = 2 * rate / (1 - _ROUGH if plan.proven else 1 - _ROUGH / 2)
    likely = math.ceil(expected + 6 * math.sqrt(expected))
    return min(likely, plan.edge_count, plan.node_count**2 // 4)


class _NodeRecovery(LinearGraphSketch):
    """k-RECOVERY of each node's incidence vector."""

    def __init__(self, plan: Plan, k: int) -> None:
        self.node_count = plan.node_count
        self.table = SparseRecovery(k, plan.random, plan.node_count, plan.budget)

    def update(self, edges: Edges) -> None:
        self.table.add(edge_items(edges, self.node_count, True), edges.sources, edges.targets)

    def _settings(self) -> object:
        return self.node_count

    def _parts(self) -> list[Linear]:
        return [self.table]

    def across(self, tree: GomoryHuTree, wanted: Ints) -> Iterator[tuple[int, Pairs]]:
        """For each wanted tree edge, the pairs across its cut, signed as seen from below."""
        asked, sums = set(wanted.tolist()), dict[int, Ints]()
        for node in tree.order[:0:-1].tolist():
            cells = self.table.cells[:, node] + sums.pop(node, 0)
            if node in asked:
                outcome, items = self.table.recover_from(cells)
                if outcome is Outcome.FAILED:
                    raise DecodeError(UNREADABLE)
                yield node, Pairs.of(items, self.node_count)
            parent = int(tree.parents[node])
            sums[parent] = cells + sums.get(parent, 0)


class _NestedRecovery(LayeredSketch[_NodeRecovery]):
    def _new_layer(self, plan: Plan, weight_class: int) -> _NodeRecovery:
        return _NodeRecovery(plan, _capacity(plan, self.size))


class SparsifierSketch(LinearGraphSketch):
    def __init__(self, plan: Plan, epsilon: float) -> None:
        self.plan, self.epsilon, self.rate = plan, epsilon, _rate(plan, epsilon)
        self.rough = SimpleSparsifierSketch(plan.derive(1), _ROUGH)
        self.fine = _NestedRecovery(plan.derive(2), _levels(plan, self.rate), self.rate)

    @staticmethod
    def estimate(plan: Plan, epsilon: float) -> int:
        """The bytes for one weight class."""
        rate = _rate(plan, epsilon)
        plans = (level_plan(plan, level) for level in range(_levels(plan, rate)))
        cells = sum(SparseRecovery.cell_count(_capacity(each, rate)) for each in plans)
        rough = SimpleSparsifierSketch.estimate(plan, forest_count(plan, _ROUGH))
        return rough + CELL_BYTES * plan.node_count * cells

    def update(self, edges: Edges) -> None:
        self.rough.update(edges)
        self.fine.update(edges)

    def _settings(self) -> object:
        return self.plan, self.epsilon

    def _parts(self) -> list[Linear]:
        return [self.rough, self.fine]

    def sparsifier(self) -> Sparsifier:
        samples = {c: self._class_sample(c) for c in self.fine.classes}
        return merged_classes(self.plan, samples, self.epsilon)

    def _class_sample(self, weight_class: int) -> ClassSample:
        rough, graph = self._rough(weight_class)
        tree = GomoryHuTree(graph)
        levels = np.log2(np.maximum(tree.weights / self.rate, 1)).astype(np.int64)
        levels = np.minimum(levels, self.fine.levels - 1)
        sample = ClassSample([], levels > 0)
        sample.touched[tree.parents[levels > 0]] = True
        for level in np.unique(levels).tolist():
            wanted = np.flatnonzero((levels == level) & (tree.weights > 0))
            parts = []
            for edge, pairs in self.fine.layer(weight_class, level).across(tree, wanted):
                # A pair crosses the cuts of all tree edges on its path, and one of them keeps it.
                lightest, below = tree.lightest_between(pairs.sources, pairs.targets)
                own = lightest == edge
                parts.append(pairs.take(own).oriented((below == pairs.sources)[own]))
            sample.parts.append((kept := Pairs.joined(parts), level))
            if level:
                self.fine.check_independent(Pairs.joined([rough, kept]))
        return sample

    def _rough(self, weight_class: int) -> tuple[Pairs, Graph]:
        """The rough sparsifier's pairs, and its graph with each edge of the class counted as 1."""
        parts = self.rough.class_sample(weight_class).parts
        pairs = Pairs.joined([part for part, _ in parts])
        copies = np.concatenate([part.copies << level for part, level in parts]).astype(float)
        return pairs, Graph.merged(self.plan.node_count, pairs.sources, pairs.targets, copies)


def sparsify(job: Job) -> Sparsifier:
    return job.feed(SparsifierSketch(job.plan, job.epsilon)).sparsifier()


METHOD = Method(
    summary="SPARSIFICATION: sparse recovery across the Gomory–Hu cuts of a rough sparsifier",
    passes="1",
    deletes=True,
    estimate=lambda job: SparsifierSketch.estimate(job.plan, job.epsilon),
    run=sparsify,
)
