"""A random edge across a cut that is named only after the stream.

Each node has an ℓ0 sampler of its incidence vector, and all share their random bits. Adding up
the samplers of one side gives a sampler of the pairs that cross.

Guarantee: a true crossing pair, uniform among them, or word that there is none.
Failure: 1/3 a repetition at worst, and reported.
Cost: O(log n) words a node and repetition.
Source: Assadi's lecture on graph sketching (2020), Algorithm 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.arrays import Ints
from livecut_core.methods.edges import Edges
from livecut_core.methods.plan import Plan
from livecut_core.methods.sketches.cells import COUNT, add_items, sample_rows, sum_rows
from livecut_core.methods.sketches.incidence import Pairs, edge_items
from livecut_core.methods.sketches.l0_sampler import L0Sampler, depth_for
from livecut_core.methods.sketches.linear import Linear, LinearGraphSketch
from livecut_core.methods.sketches.table import CELL_BYTES, Outcome


class CrossingEdge(NamedTuple):
    outcome: Outcome
    source: int = 0
    target: int = 0
    copies: int = 0


def _largest_cut(plan: Plan) -> int:
    return min(plan.edge_count, plan.node_count**2 // 4)


class CutEdgeSketch(LinearGraphSketch):
    """With `weighted` it also keeps weights, which must then all be of one class."""

    def __init__(self, plan: Plan, repetitions: int = 12, weighted: bool = False) -> None:
        self.plan, self.repetitions, self.weighted = plan, repetitions, weighted
        self.samplers = L0Sampler(
            _largest_cut(plan), plan.random, repetitions, plan.node_count, plan.budget
        )

    @staticmethod
    def nbytes_for(plan: Plan, repetitions: int) -> int:
        return CELL_BYTES * repetitions * plan.node_count * depth_for(_largest_cut(plan))

    def update(self, edges: Edges) -> None:
        """Apply inserts and deletes, in any order.

        Parameters
        ----------
        edges
            The batch, from `Edges.of`.

        Notes
        -----
        Cost: O(log n) counters an update, for n nodes.
        """
        items = edge_items(edges, self.plan.node_count, self.weighted)
        self.samplers.add(items, edges.sources, edges.targets)

    def crossing_edge(self, side: ArrayLike) -> CrossingEdge:
        """Draw a random pair of linked nodes with just one end in `side`.

        Parameters
        ----------
        side
            Node ids.

        Returns
        -------
        CrossingEdge
            Its `outcome.value` is "found", "empty" if no edge crosses, or "failed" if this sketch
            cannot tell. A pair that is found has a `source`, a `target` and `copies` edges.

        Notes
        -----
        Guarantee: the pair is real. Asking again gives the same one.

        Cost: linear in the sketch of the nodes of `side`.
        """
        sample = self.samplers.sample_of_sum(np.unique(np.asarray(side, np.int64)))
        source, target = divmod(sample.key, self.plan.node_count)
        return CrossingEdge(sample.outcome, source, target, abs(sample.value))

    def leaving_edges(
        self, labels: Ints, count: int, repetition: int, without: Pairs
    ) -> Pairs | None:
        """One try at a pair out of each of `count` parts, as if `without` had been deleted.

        None if no pair leaves any part.
        """
        words = self.samplers.random.words
        sums = sum_rows(self.samplers.cells[repetition], labels, count)
        # With the ends swapped, adding deletes.
        ends = labels[without.targets], labels[without.sources]
        add_items(sums[None], words, True, repetition, without.items, *ends)
        items, empty = sample_rows(sums, words)
        if empty.all():
            return None
        parts = np.flatnonzero(items[:, COUNT])
        pairs = Pairs.of(items[parts], self.plan.node_count)
        return pairs.oriented(labels[pairs.sources] == parts)

    def _settings(self) -> object:
        return self.plan, self.weighted, self.repetitions

    def _parts(self) -> list[Linear]:
        return [self.samplers]
