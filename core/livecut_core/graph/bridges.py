"""Bridges, from a depth-first forest."""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel


class GraphBridges(NamedTuple):
    """The pairs that lie on no cycle. Each hangs `below` nodes, from rank `first` on."""

    edges: Ints
    side_sizes: Ints
    """The nodes in the smaller of the two parts that the bridge joins."""
    first: Ints
    below: Ints
    rank: Ints
    """By node, its place in the depth-first order."""

    def side(self, bridge: int) -> Bools:
        """One of the two parts."""
        offset = self.rank - self.first[bridge]
        return np.asarray((offset >= 0) & (offset < self.below[bridge]))


def find_bridges(graph: Graph) -> GraphBridges:
    rank, size, above, root = _walk(*graph.adjacency)
    hung = np.flatnonzero(above >= 0)
    smaller = np.minimum(size[hung], size[root[hung]] - size[hung])
    return GraphBridges(above[hung], smaller, rank[hung], size[hung], rank)


@kernel
def _walk(offsets: Ints, neighbours: Ints, edges: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """By node: rank, size of its subtree, the edge above it if that is a bridge, and its root."""
    count = len(offsets) - 1
    rank, above = np.full(count, -1, np.int64), np.full(count, -1, np.int64)
    size, low, stack = np.empty_like(rank), np.empty_like(rank), np.empty_like(rank)
    roots, untried = np.empty_like(rank), offsets.copy()
    seen = 0
    for root in range(count):
        stack[0], top = root, 0 if rank[root] < 0 else -1
        while top >= 0:
            node = stack[top]
            if rank[node] < 0:
                rank[node], low[node], roots[node] = seen, seen, root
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
    return rank, size, above, roots
