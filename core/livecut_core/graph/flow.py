"""Minimum cuts between sets of nodes, by Dinic's maximum flow.

Each arc keeps what it can still carry, so a push empties its tightest arc exactly and no
tolerance is needed. Nothing pushed exceeds the cut, so rounding is small beside the answer
however heavy other edges are.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel


class Arcs(NamedTuple):
    """Two arcs an edge. Those from `offsets[v]` up to `offsets[v + 1]` leave node v."""

    offsets: Ints
    heads: Ints
    twins: Ints
    residual: Floats
    """What each can still carry."""


def arcs_of(graph: Graph) -> Arcs:
    offsets, heads, edges = graph.adjacency
    return Arcs(offsets, heads, _twins(edges), graph.weights[edges])


class Network:
    """A graph made ready for any number of flows."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._arcs = arcs_of(graph)

    def cut_between(self, sources: Ints, targets: Ints) -> tuple[float, Bools]:
        """The lightest cut between the two sets, and its smallest side that holds `sources`."""
        is_target = np.zeros(self.graph.node_count, np.bool_)
        is_target[targets] = True
        sources = np.unique(sources).astype(np.int64)
        if is_target[sources].any():
            raise InputError("No cut separates a node from itself: the two sets overlap.")
        offsets, heads, twins, capacities = self._arcs
        inside = _max_flow(offsets, heads, twins, capacities.copy(), sources, is_target)
        return self.graph.cut_value(inside), inside


def minimum_cut_between(graph: Graph, sources: Ints, targets: Ints) -> tuple[float, Bools]:
    """The lightest cut between the two sets, and its smallest side that holds `sources`."""
    return Network(graph).cut_between(sources, targets)


def directed_flow(arcs: Graph, sources: Ints, targets: Ints) -> tuple[Floats, Bools]:
    """A maximum flow where each pair leads from its source to its target only.

    Returns what each carries, and the nodes that `sources` can still reach.
    """
    offsets, heads, twins, residual = arcs_of(arcs)
    edges = arcs.adjacency.edges
    backward = heads == arcs.sources[edges]
    residual[backward] = 0
    is_target = np.zeros(arcs.node_count, np.bool_)
    is_target[targets] = True
    reached = _max_flow(offsets, heads, twins, residual, sources, is_target)
    flows = np.empty(len(arcs))
    flows[edges[backward]] = residual[backward]
    return flows, reached


@kernel
def _twins(edges: Ints) -> Ints:
    """Each arc's opposite."""
    twins = np.empty(len(edges), np.int64)
    first = np.full(len(edges) // 2, -1, np.int64)
    for arc in range(len(edges)):
        twin = first[edges[arc]]
        if twin < 0:
            first[edges[arc]] = arc
        else:
            twins[arc], twins[twin] = twin, arc
    return twins


@kernel
def _max_flow(
    offsets: Ints, heads: Ints, twins: Ints, residual: Floats, sources: Ints, is_target: Bools
) -> Bools:
    """Push all that fits, and return the nodes that the sources can still reach."""
    count = len(is_target)
    depth, work = np.empty(count, np.int64), np.empty(count, np.int64)
    while _layer(offsets, heads, residual, sources, is_target, depth, work):
        untried = offsets.copy()
        for source in sources:
            _block(offsets, heads, twins, residual, source, is_target, depth, untried, work)
    reached = np.empty(count, np.bool_)
    for node in range(count):
        reached[node] = depth[node] >= 0
    return reached


@kernel
def _layer(
    offsets: Ints,
    heads: Ints,
    residual: Floats,
    sources: Ints,
    is_target: Bools,
    depth: Ints,
    queue: Ints,
) -> bool:
    """Set each node's distance from the sources, or -1. True if a target is in reach."""
    depth[:] = -1
    front, end = 0, 0
    for source in sources:
        depth[source], queue[end] = 0, source
        end += 1
    found = False
    while front < end:
        node = queue[front]
        front += 1
        if is_target[node]:
            found = True
            continue
        for arc in range(offsets[node], offsets[node + 1]):
            if depth[heads[arc]] < 0 and residual[arc] > 0:
                depth[heads[arc]], queue[end] = depth[node] + 1, heads[arc]
                end += 1
    return found


@kernel
def _block(
    offsets: Ints,
    heads: Ints,
    twins: Ints,
    residual: Floats,
    source: int,
    is_target: Bools,
    depth: Ints,
    untried: Ints,
    path: Ints,
) -> None:
    """Fill every path from `source` to a target that goes one layer deeper at each step."""
    node, length = source, 0
    while True:
        arc = untried[node]
        if is_target[node]:
            length = _augment(twins, residual, path, length)
            node = heads[twins[path[length]]]
        elif arc == offsets[node + 1]:
            if length == 0:
                return
            length -= 1
            node = heads[twins[path[length]]]
            untried[node] += 1
        elif residual[arc] > 0 and depth[heads[arc]] == length + 1:
            path[length], node = arc, heads[arc]
            length += 1
        else:
            untried[node] += 1


@kernel
def _augment(twins: Ints, residual: Floats, path: Ints, length: int) -> int:
    """Fill the path, and return the place of its first full arc."""
    tightest = 0
    for step in range(length):
        if residual[path[step]] < residual[path[tightest]]:
            tightest = step
    amount = residual[path[tightest]]
    for step in range(length):
        residual[path[step]] -= amount
        residual[twins[path[step]]] += amount
    return tightest
