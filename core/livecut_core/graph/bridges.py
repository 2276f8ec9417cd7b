"""Bridges, from a depth-first forest."""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel


class Forest(NamedTuple):
    """The nodes below v, itself included, are those whose `rank` is from `rank[v]` on, `size[v]`
    of them. `bridge[v]` is the edge up from v if no other leaves them, and otherwise -1."""

    rank: Ints
    size: Ints
    bridge: Ints


def depth_first_forest(graph: Graph) -> Forest:
    return Forest(*_walk(*graph.adjacency))


def bridges(graph: Graph) -> Bools:
    """By pair, whether it lies on no cycle."""
    above = depth_first_forest(graph).bridge
    found = np.zeros(len(graph), np.bool_)
    found[above[above >= 0]] = True
    return found


@kernel
def _walk(offsets: Ints, neighbours: Ints, edges: Ints) -> tuple[Ints, Ints, Ints]:
    count = len(offsets) - 1
    rank, above = np.full(count, -1, np.int64), np.full(count, -1, np.int64)
    size, low, stack = np.empty_like(rank), np.empty_like(rank), np.empty_like(rank)
    untried = offsets.copy()
    seen = 0
    for root in range(count):
        stack[0], top = root, 0 if rank[root] < 0 else -1
        while top >= 0:
            node = stack[top]
            if rank[node] < 0:
                rank[node] = low[node] = seen
                seen += 1
            arc = untried[node]
            if arc == offsets[node + 1]:
                size[node] = seen - rank[node]
                top -= 1
                if low[node] < rank[node]:
                    low[stack[top]], above[node] = min(low[stack[top]], low[node]), -1
                continue
            untried[node] += 1
            if rank[neighbours[arc]] < 0:
                top += 1
                stack[top], above[neighbours[arc]] = neighbours[arc], edges[arc]
            elif edges[arc] != above[node]:
                low[node] = min(low[node], rank[neighbours[arc]])
    return rank, size, above
