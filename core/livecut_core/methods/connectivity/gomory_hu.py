"""The Gomory–Hu tree: a minimum cut between every two nodes, in n - 1 tree edges.

Built with n - 1 maximum flows on the uncontracted graph, by Gusfield's method.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.flow import Network
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel


class GomoryHuTree:
    """A tree rooted at node 0. A tree edge goes by the name of its lower end.

    The nodes from v down form a minimum cut between v and `parents[v]`, of weight `weights[v]`.
    """

    def __init__(self, graph: Graph) -> None:
        count = graph.node_count
        self.parents, self.weights = _gusfield(graph)
        downward = csr_array((np.ones(count), (self.parents, np.arange(count))), (count, count))
        self.order: Ints = breadth_first_order(downward, 0)[0].astype(np.int64)
        """All nodes, each after its parent."""
        self._ranks = np.argsort(self.order)

    def lightest_between(self, sources: Ints, targets: Ints) -> tuple[Ints, Ints]:
        """Each pair's lightest tree edge, ties to the lowest, and which of its ends lies below."""
        return _lightest(self.parents, self.weights, self._ranks, sources, targets)


def _gusfield(graph: Graph) -> tuple[Ints, Floats]:
    network = Network(graph)
    parents = np.zeros(graph.node_count, np.int64)
    weights = np.zeros(graph.node_count)
    # A node without edges hangs from the root at weight 0, and no flow ever moves it.
    for node in np.flatnonzero(graph.degrees[1:]) + 1:
        parent = parents[node]
        value, inside = network.cut_between(np.array([node]), np.array([parent]))
        parents[inside & (parents == parent)] = node
        parents[node], weights[node] = parent, value
        if inside[parents[parent]]:
            parents[node], weights[node] = parents[parent], weights[parent]
            parents[parent], weights[parent] = node, value
    return parents, weights


@kernel
def _lightest(
    parents: Ints, weights: Floats, ranks: Ints, sources: Ints, targets: Ints
) -> tuple[Ints, Ints]:
    lightest, below = np.empty(len(sources), np.int64), np.empty(len(sources), np.int64)
    for pair in range(len(sources)):
        a, b, best = sources[pair], targets[pair], -1
        while a != b:
            # Of two nodes, the later in the order is not above the other.
            if ranks[a] > ranks[b]:
                edge, end, a = a, sources[pair], parents[a]
            else:
                edge, end, b = b, targets[pair], parents[b]
            lighter = weights[edge] < weights[best]
            if best < 0 or lighter or (weights[edge] == weights[best] and edge < best):
                best, below[pair] = edge, end
        lightest[pair] = best
    return lightest, below
