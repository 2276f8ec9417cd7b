"""Edge strength: the best minimum cut of any induced subgraph that holds the edge.

The components of each strength are found exactly, for strengths a factor 2^(1/3) apart. Benczúr
and Karger settle for a constant factor in return for a near-linear worst case; an estimate this
close keeps the sample several times smaller.
"""

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.contraction import connected_groups
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel
from livecut_core.methods.budget import Budget
from livecut_core.methods.sampling.partitions import Partitions

_STEP = 2 ** (1 / 3)


def strong_components(graph: Graph, strength: float) -> tuple[Ints, int]:
    """Labels for the largest induced subgraphs with no cut below `strength`, and their number."""
    while True:
        core = _core(*graph.adjacency, graph.weights, graph.degrees.copy(), strength)
        graph = _only(graph, core[graph.sources] & core[graph.targets])
        labels, count = connected_groups(graph, strength)
        inner = labels[graph.sources] == labels[graph.targets]
        if inner.all():
            return labels, count
        # A group may owe its connectivity to paths through other groups, so look again.
        graph = _only(graph, inner)


def strength_partitions(graph: Graph, lowest: float, budget: Budget) -> Partitions:
    """The strong components at each step from `lowest` up, as lower bounds on strength."""
    highest = np.sort(graph.degrees)[-2] if len(graph) else 0.0
    steps = int(np.log(highest / lowest) / np.log(_STEP)) + 1 if highest >= lowest else 0
    strengths = lowest * _STEP ** np.arange(steps)
    parents = budget.zeros(steps, graph.node_count)
    labels = roots = np.arange(graph.node_count)
    # From the top down, since contracting a strong part leaves weaker edges their strength.
    for step in reversed(range(steps)):
        merged, count = strong_components(graph, strengths[step])
        if count < graph.node_count:
            graph, labels = graph.contracted(merged, count), merged[labels]
            roots = np.unique(labels, return_index=True)[1][labels]
        parents[step] = roots
    return Partitions(parents, np.concatenate(([0.0], strengths)))


def _only(graph: Graph, kept: Bools) -> Graph:
    return Graph(graph.node_count, graph.sources[kept], graph.targets[kept], graph.weights[kept])


@kernel
def _core(
    offsets: Ints, neighbours: Ints, edges: Ints, weights: Floats, degrees: Floats, least: float
) -> Bools:
    """The nodes left when those of degree below `least` are taken out, again and again."""
    left = np.empty(len(degrees), np.bool_)
    stack, size = np.empty(len(degrees), np.int64), 0
    for node in range(len(degrees)):
        left[node] = degrees[node] >= least
        if not left[node]:
            stack[size], size = node, size + 1
    while size:
        size -= 1
        node = stack[size]
        for arc in range(offsets[node], offsets[node + 1]):
            other = neighbours[arc]
            degrees[other] -= weights[edges[arc]]
            if left[other] and degrees[other] < least:
                left[other], stack[size], size = False, other, size + 1
    return left
