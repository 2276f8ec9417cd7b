"""The minimum cut of a graph, as far as a stand-in for it can tell."""

import math

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.errors import TooFewNodesError
from livecut_core.graph.components import components
from livecut_core.graph.graph import Graph
from livecut_core.graph.mincut import minimum_cut
from livecut_core.results import Cut, Sparsifier


def nodes_in_question(graph: Graph, largest_component: bool) -> Bools:
    """All nodes, or those of the largest component. Of equal ones, that with the lowest node."""
    if not largest_component:
        return np.ones(graph.node_count, np.bool_)
    labels, _ = components(graph)
    chosen: Bools = labels == np.argmax(np.bincount(labels))
    if np.count_nonzero(chosen) < 2:
        raise TooFewNodesError("The largest component has fewer than two nodes, and so no cut.")
    return chosen


def minimum_cut_among(graph: Graph, chosen: Bools) -> tuple[float, Ints]:
    """The minimum cut, and its smaller side, of nodes that have no edge to the others."""
    nodes = np.flatnonzero(chosen)
    value, inside = minimum_cut(
        graph.contracted(np.where(chosen, chosen.cumsum() - 1, 0), len(nodes))
    )
    return value, nodes[inside]


def cut_within(value: float, epsilon: float, side: Ints) -> Cut:
    """The answer where every cut was within 1 ± `epsilon`, which is 0 for the graph itself."""
    upper = value / (1 - epsilon) if epsilon < 1 else math.inf
    lower = value / (1 + epsilon)
    return Cut(value, lower == upper, lower, upper, side)


def cut_of_sparsifier(sparsifier: Sparsifier, node_count: int, largest_component: bool) -> Cut:
    graph = Graph(node_count, sparsifier.sources, sparsifier.targets, sparsifier.weights)
    value, side = minimum_cut_among(graph, nodes_in_question(graph, largest_component))
    return cut_within(value, sparsifier.epsilon, side)
