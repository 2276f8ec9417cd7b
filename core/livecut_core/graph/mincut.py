"""The exact global minimum cut.

Keep the lightest cut seen, and contract edges that no lighter cut can need: by a
maximum-adjacency scan (Nagamochi, Ono and Ibaraki), by local tests (Padberg and Rinaldi), and by
flows where those two stall. Cuts that differ by less than float rounding count as ties.
"""

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import TooFewNodesError
from livecut_core.graph.components import components
from livecut_core.graph.graph import Graph
from livecut_core.graph.growth import Growth
from livecut_core.graph.scan import scan
from livecut_core.graph.unionfind import dense_labels, union
from livecut_core.jit import kernel

_STALLED = 0.8
"""A round that leaves this share of the nodes has stalled."""


def minimum_cut(graph: Graph) -> tuple[float, Bools]:
    """The lightest cut and its smaller side: 0 and the smallest component, if there are several."""
    if graph.node_count < 2:
        raise TooFewNodesError("A graph with fewer than two nodes has no cut.")
    labels, count = components(graph)
    if count > 1:
        return 0.0, labels == np.argmin(np.bincount(labels))
    inside = smaller_side(_Search(graph).run())
    return graph.cut_value(inside), inside


def smaller_side(inside: Bools) -> Bools:
    """This side or the other. Of equal sides, the one with the lowest node."""
    excess = 2 * np.count_nonzero(inside) - len(inside)
    return ~inside if excess > 0 or (excess == 0 and not inside[0]) else inside


class _Search:
    """A connected graph on its way down to one node, and the lightest cut met so far."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.labels = np.arange(graph.node_count)
        self.value = np.inf
        self.inside = np.zeros(graph.node_count, np.bool_)

    def run(self) -> Bools:
        while self.graph.node_count > 1:
            lightest = int(np.argmin(self.graph.degrees))
            if self.graph.degrees[lightest] < self.value:
                self.offer(np.array([lightest]))
            if self.value <= self.graph.weights.min():
                break
            before = self.value
            labels, count = dense_labels(self.scanned())
            if count > _STALLED * len(labels) and self.value > before / 2:
                labels, count = dense_labels(self.grown())
            if count == 1:
                break
            self.graph, self.labels = self.graph.contracted(labels, count), labels[self.labels]
        return self.inside

    def offer(self, side: Ints) -> None:
        """Weigh a side of the contracted graph afresh, and keep it if it is the lightest yet."""
        inside = np.zeros(self.graph.node_count, np.bool_)
        inside[side] = True
        value = self.graph.cut_value(inside)
        if value < self.value:
            self.value, self.inside = value, inside[self.labels]

    def scanned(self) -> Ints:
        """The sets that one scan and the local tests unite."""
        graph = self.graph
        parent = np.arange(graph.node_count)
        if 2 * graph.weights.max() >= graph.degrees.min():
            _unite_dominant(graph.sources, graph.targets, graph.weights, graph.degrees, parent)
        order, attachment = scan(graph, self.value, parent)
        # These sums cancel, so they only point to a side worth weighing.
        prefixes = np.cumsum((graph.degrees - 2 * attachment)[order[:-1]])
        best = int(np.argmin(prefixes))
        if prefixes[best] < self.value:
            self.offer(order[: best + 1])
        return parent

    def grown(self) -> Ints:
        """One set, grown by flows until it is everything or meets a lighter cut."""
        growth = Growth(self.graph, np.arange(self.graph.node_count))
        before = self.value
        while self.value == before and (side := growth.until_cut(before)) is not None:
            self.offer(side)
            if self.value == before:
                growth.admit(side[0])  # it fell short by rounding alone
        return growth.sets()


@kernel
def _unite_dominant(
    sources: Ints, targets: Ints, weights: Floats, degrees: Floats, parent: Ints
) -> None:
    """Move a node to the neighbour that has half its degree: no cut but its own gets heavier.

    That holds for a node that moves alone, so one that is united already stays.
    """
    alone = np.ones(len(parent), np.bool_)
    for edge in range(len(sources)):
        a, b, twice = sources[edge], targets[edge], 2 * weights[edge]
        if (alone[a] and twice >= degrees[a]) or (alone[b] and twice >= degrees[b]):
            union(parent, a, b)
            alone[a] = alone[b] = False
