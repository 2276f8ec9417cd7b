"""The true answer, from every edge, with NumPy and SciPy and none of livecut's algorithms."""

import time
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from livecut.demo.scenario import Edges
from livecut_core.arrays import Floats, Ints


@dataclass(frozen=True)
class Truth:
    edges: int
    components: int
    min_cut: float | None
    """None with fewer than two nodes, or if the time ran out."""


def true_answer(node_count: int, edges: Edges, seconds: float = 10.0) -> Truth:
    real = edges[(edges.sources != edges.targets) & (edges.weights > 0)]
    graph = csr_array((real.weights, (real.sources, real.targets)), shape=(node_count, node_count))
    graph = graph + graph.T
    components = int(connected_components(graph, directed=False)[0])
    if node_count < 2 or components > 1:
        return Truth(len(edges), components, 0.0 if components > 1 else None)
    try:
        return Truth(len(edges), 1, _minimum_cut(graph, time.monotonic() + seconds))
    except TimeoutError:
        return Truth(len(edges), 1, None)


def _minimum_cut(graph: csr_array, deadline: float) -> float:
    """Nagamochi and Ibaraki's contraction, on a connected graph."""
    best = np.inf
    while graph.shape[0] > 1:
        degrees = graph.sum(axis=1)
        best = min(best, degrees.min())
        if best <= graph.data.min():
            break
        order, attachments = _scan(graph, deadline)
        arcs, place = graph.tocoo(), np.argsort(order)
        inside = place <= np.cumsum(degrees[order] - 2 * attachments)[:-1].argmin()
        best = min(best, arcs.data[inside[arcs.row] & ~inside[arcs.col]].sum())
        # No cut lighter than a node's attachment parts it from the node before it.
        apart = attachments < best
        apart[0] = apart[-1] = False
        labels = np.cumsum(apart)[place]
        rows, columns, size = labels[arcs.row], labels[arcs.col], labels.max() + 1
        kept = rows != columns
        graph = csr_array((arcs.data[kept], (rows[kept], columns[kept])), shape=(size, size))
    return float(best)


def _scan(graph: csr_array, deadline: float) -> tuple[Ints, Floats]:
    """The nodes, each the one most attached to those before it, and those attachments."""
    count = graph.shape[0]
    order, attachments, waiting = np.empty(count, np.int64), np.empty(count), np.zeros(count)
    for i in range(count):
        if time.monotonic() > deadline:
            raise TimeoutError
        order[i] = node = waiting.argmax()
        attachments[i], waiting[node] = waiting[node], -np.inf
        row = slice(graph.indptr[node], graph.indptr[node + 1])
        waiting[graph.indices[row]] += graph.data[row]
    return order, attachments
