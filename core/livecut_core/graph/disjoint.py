"""Paths that share no inner node, as a flow through nodes of capacity 1 (Menger's theorem).

Node v becomes an entrance v and an exit v + n, joined by an arc. A hub is not split.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.graph.flow import directed_flow
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel


class InnerPaths(NamedTuple):
    """Paths with at least one inner node, and as many nodes that block all such paths."""

    separator: Ints
    tails: Ints
    heads: Ints
    """The steps that the paths take."""

    def listed(self, is_source: Bools) -> list[Ints]:
        """Each path's nodes, from its source to its target."""
        following = np.full(len(is_source), -1)
        following[self.tails] = self.heads
        first = is_source[self.tails]
        steps = zip(self.tails[first].tolist(), self.heads[first].tolist(), strict=True)
        return [_follow(following, source, second) for source, second in steps]


def inner_paths(
    graph: Graph, is_source: Bools, is_target: Bools, hubs: Ints | None = None
) -> InnerPaths:
    """As many as there are. Edges straight from a source to a target are left out.

    `hubs` gives each node a label, and nodes of one label then count as neighbours. No source may
    share one with a target. Steps by way of a hub are not listed.
    """
    count = graph.node_count
    inner = np.flatnonzero(~(is_source | is_target))
    tails, heads = np.append(graph.sources, graph.targets), np.append(graph.targets, graph.sources)
    useful = ~(is_target[tails] | is_source[heads] | is_source[tails] & is_target[heads])
    tails, heads = tails[useful], heads[useful]
    arcs = [(inner, inner + count), (tails + count, heads)]
    if hubs is not None:
        shared = np.bincount(hubs)[hubs] > 1
        leaving, entering = np.flatnonzero(shared & ~is_target), np.flatnonzero(shared & ~is_source)
        arcs += [(leaving + count, 2 * count + hubs[leaving])]
        arcs += [(2 * count + hubs[entering], entering)]
    starts, ends = np.concatenate(arcs, axis=1)
    capacities = np.where(np.arange(len(starts)) < len(inner), 1.0, count)
    network = Graph((2 if hubs is None else 3) * count, starts, ends, capacities)
    flows, reached = directed_flow(
        network, np.flatnonzero(is_source) + count, np.flatnonzero(is_target)
    )
    taken = flows[len(inner) : len(inner) + len(tails)] > 0
    return InnerPaths(inner[reached[inner] & ~reached[inner + count]], tails[taken], heads[taken])


@kernel
def _follow(following: Ints, source: int, second: int) -> Ints:
    length, node = 2, second
    while following[node] >= 0:
        length, node = length + 1, following[node]
    path = np.empty(length, np.int64)
    path[0], path[1] = source, second
    for step in range(2, length):
        path[step] = following[path[step - 1]]
    return path
