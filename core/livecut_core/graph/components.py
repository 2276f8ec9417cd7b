"""Connected components."""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.unionfind import dense_labels, union_all


def components(graph: Graph) -> tuple[Ints, int]:
    """Each node's component, numbered in order of lowest node, and their number."""
    parent = np.arange(graph.node_count)
    union_all(parent, graph.sources, graph.targets)
    return dense_labels(parent)
