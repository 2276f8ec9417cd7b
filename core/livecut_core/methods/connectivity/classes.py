"""Which nodes have k edge-disjoint paths between them."""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.graph.contraction import connected_groups
from livecut_core.graph.flow import Network
from livecut_core.graph.graph import Graph


def connectivity_classes(graph: Graph, threshold: float) -> Ints:
    """Labels that two nodes share exactly if no cut below `threshold` separates them.

    Scans merge most such nodes. The rest take one flow each, which merges or splits.
    """
    groups, count = connected_groups(graph, threshold)
    graph = graph.contracted(groups, count)
    network = Network(graph)
    labels = np.arange(count)
    undecided = [np.flatnonzero(graph.degrees >= threshold)]
    while undecided:
        nodes = undecided.pop()
        if len(nodes) < 2:
            continue
        value, inside = network.cut_between(nodes[:1], nodes[-1:])
        if value >= threshold:
            labels[nodes[-1]] = nodes[0]
            undecided.append(nodes[:-1])
        else:
            undecided += [nodes[inside[nodes]], nodes[~inside[nodes]]]
    return labels[groups]
