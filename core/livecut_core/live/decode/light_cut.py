"""The exact minimum cut of a dense graph that has a light node, from a small part of its edges.

No minimum cut is heavier than the lightest node. So nodes merge as soon as the edges read so far
join them by that much, and the busiest node's group is not read any further. Most nodes then give
about as many edges as the lightest has, where a decode takes all that their tables hold.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.graph.contraction import connected_groups
from livecut_core.graph.graph import Graph
from livecut_core.graph.mincut import minimum_cut, smaller_side
from livecut_core.live.decode.level import LevelReader
from livecut_core.live.decode.peel import ends_of
from livecut_core.live.decode.recover import check_edges
from livecut_core.live.store import Store
from livecut_core.results import Cut


class LightCut(NamedTuple):
    cut: Cut
    nodes: Ints
    others: float
    """A weight that every other cut reaches."""


def light_cut(store: Store, nodes: Ints, k: int) -> LightCut | None:
    """Of a settled store, in which `nodes` exist. None where it takes a decode or saves nothing.

    The graph must be connected, with `k` edges a node, and its lightest node from 1 to `k`.
    """
    if len(nodes) < 2 or store.edge_count < k * len(nodes):
        return None
    counts, degrees = store.measure(nodes)
    lightest = int(np.argmin(degrees))
    value, inside = float(degrees[lightest]), np.arange(len(nodes)) == lightest
    if not 0 < counts[lightest] <= k:
        return None
    if (contracted := _contract(store, nodes, nodes[np.argmax(counts)], value)) is None:
        return None
    (labels, graph), least_degree = contracted, value
    if graph.node_count > 1 and (found := minimum_cut(graph))[0] < value:
        value, inside = found[0], found[1][labels[nodes]]
    if value == 0:
        return None
    cut = Cut(value, True, value, value, nodes[smaller_side(inside)])
    return LightCut(cut, nodes, least_degree if graph.node_count == 2 else value)


def _contract(
    store: Store, nodes: Ints, busiest: int, threshold: float
) -> tuple[Ints, Graph] | None:
    """Groups that no cut below `threshold` splits, and every edge between them."""
    reader, none = LevelReader(store, nodes), np.empty(0, np.int64)
    # Ids that do not exist have no edges, and so may stand in any group.
    labels, graph = np.zeros(store.node_count, np.int64), Graph(len(nodes), none, none, np.empty(0))
    labels[nodes] = np.arange(len(nodes))
    while graph.node_count > 1:
        unread, last = labels[busiest], graph.node_count - 1
        reader.leave_out(labels[nodes] == unread)
        if not reader.descend():
            break
        groups = np.where(labels == unread, last, labels - (labels > unread))
        found, stuck = reader.read(groups, last)
        if stuck.any():
            return None
        check_edges(found)
        # Float sums depend on their order, and answers must depend on content alone.
        found = found.where(np.argsort(found.keys))
        sources, targets = (labels[end] for end in ends_of(found.keys))
        graph = Graph.merged(
            graph.node_count,
            np.append(graph.sources, sources),
            np.append(graph.targets, targets),
            np.append(graph.weights, found.weights),
        )
        merged, count = connected_groups(graph, threshold)
        labels, graph = merged[labels], graph.contracted(merged, count)
    return labels, graph
