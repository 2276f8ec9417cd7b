"""A graph on some of its nodes."""

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.graph.graph import Graph


def induced(graph: Graph, nodes: Ints) -> tuple[Graph, Bools | slice]:
    """The graph on the sorted `nodes`, numbered from 0, and an index of the pairs that it keeps."""
    if len(nodes) == graph.node_count:
        return graph, slice(None)
    number = np.full(graph.node_count, -1)
    number[nodes] = np.arange(len(nodes))
    sources, targets = number[graph.sources], number[graph.targets]
    kept = (sources >= 0) & (targets >= 0)
    return Graph(len(nodes), sources[kept], targets[kept], graph.weights[kept]), kept
