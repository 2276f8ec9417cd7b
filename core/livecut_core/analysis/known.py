"""The graph as far as a snapshot knows it, for questions about the loss of one node.

A sample lacks edges, so it can only show too many nodes that split it, never too few.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.analysis.evidence import Decodable
from livecut_core.analysis.listed import listed_neighbours
from livecut_core.arrays import Ints
from livecut_core.graph.graph import Graph
from livecut_core.graph.splits import Neighbours, Splits
from livecut_core.live.snapshot import Snapshot

_NONE = np.empty(0, np.int64)


class KnownGraph(NamedTuple):
    nodes: Ints
    neighbours: Neighbours
    doubtful: Ints
    """Nodes whose loss may leave fewer parts than it does here. For the others it does not."""


def known_graph(snapshot: Decodable) -> KnownGraph:
    if isinstance(snapshot, Snapshot) and (listed := listed_neighbours(snapshot.store)):
        return KnownGraph(snapshot.nodes, listed, _NONE)
    sample = snapshot.sample
    graph, doubtful = sample.graph, _NONE
    while not sample.exact:
        doubtful, sources, targets = _examine(snapshot, graph)
        if not len(sources):
            break
        graph = _with_edges(graph, sources, targets)
    return KnownGraph(sample.nodes, _neighbours(graph), doubtful)


def _examine(snapshot: Decodable, graph: Graph) -> tuple[Ints, Ints, Ints]:
    """The nodes that stay in doubt, and edges that the tables show to pass one of them by."""
    sample = snapshot.sample
    splits = Splits(_neighbours(graph), sample.nodes)
    at_best = Splits(_neighbours(_with_edges(graph, *_rings(sample.groups))), sample.nodes)
    fewest = np.ones(graph.node_count, np.int64)
    fewest[at_best.nodes] = at_best.part_counts
    doubtful, sources, targets = [], [_NONE], [_NONE]
    for holder in np.flatnonzero(splits.part_counts > fewest[splits.nodes]).tolist():
        node = splits.nodes[holder]
        for part in splits.lesser_parts(holder):
            if (crossing := snapshot.crossing(np.sort(part))) is None:
                doubtful.append(node)
            else:
                sources.append(crossing.sources[crossing.targets != node])
                targets.append(crossing.targets[crossing.targets != node])
    return np.array(doubtful, np.int64), np.concatenate(sources), np.concatenate(targets)


def _rings(groups: Ints) -> tuple[Ints, Ints]:
    """A ring through each group. It outlasts any one node, as well as all missing edges could."""
    nodes = np.argsort(groups, kind="stable")
    firsts = np.flatnonzero(np.diff(groups[nodes], prepend=-1))
    following = np.roll(nodes, -1)
    following[np.roll(firsts, -1) - 1] = nodes[firsts]
    return nodes, following


def _with_edges(graph: Graph, sources: Ints, targets: Ints) -> Graph:
    ends = np.append(graph.sources, sources), np.append(graph.targets, targets)
    return Graph.merged(graph.node_count, *ends, np.ones(len(ends[0])))


def _neighbours(graph: Graph) -> Neighbours:
    return Neighbours(graph.adjacency.offsets, graph.adjacency.neighbours)
