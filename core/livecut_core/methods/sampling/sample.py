"""Importance sampling of a stream of inserts, and the edges that it has kept."""

import numpy as np

from livecut_core.arrays import Bools, Floats
from livecut_core.graph.graph import Graph
from livecut_core.methods.edges import BATCH, Edges
from livecut_core.methods.plan import Plan
from livecut_core.results import Sparsifier

EDGE_BYTES = 96
"""A kept edge's three columns, and the room to sort them when parallel edges are added up."""


def sample_nbytes(plan: Plan, per_node: float) -> int:
    """The room for a sample of `per_node` edges a node, or for the whole graph if that is less."""
    pairs = plan.node_count * min(per_node, plan.node_count / 2)
    return int(EDGE_BYTES * min(plan.edge_count, 2 * pairs + BATCH))


def sparsifier_of(graph: Graph, touched: Bools, epsilon: float) -> Sparsifier:
    """The result, given the nodes that had an edge whose fate was left to chance."""
    exact = not touched.any()
    sampled = touched[graph.sources] & touched[graph.targets]
    error = 0.0 if exact else epsilon
    return Sparsifier(graph.sources, graph.targets, graph.weights, sampled, exact, error)


class Coins:
    """Keeps an edge of weight w with probability min(1, w / quantum), at weight max(w, quantum).

    That is the papers' p = ρ / strength for quantum = strength / ρ. Each edge tosses its own
    coin, by its place in the stream, so parallel edges need no ids.
    """

    def __init__(self, plan: Plan) -> None:
        self.random = plan.random
        self.tossed = 0
        self.touched = np.zeros(plan.node_count, np.bool_)

    def next(self, count: int) -> Floats:
        self.tossed += count
        return self.random.uniform(np.arange(self.tossed - count, self.tossed))

    def thin(self, edges: Edges, quanta: Floats, coins: Floats | None = None) -> Edges:
        coins = self.next(edges.size) if coins is None else coins
        doubtful = edges.weights < quanta
        self.touched[edges.sources[doubtful]] = self.touched[edges.targets[doubtful]] = True
        raised = edges._replace(weights=np.maximum(edges.weights, quanta))
        return raised.take(coins * quanta < edges.weights)


class Kept:
    """A growing set of edges. Parallel ones are added up whenever it has doubled."""

    def __init__(self, plan: Plan) -> None:
        self._budget = plan.budget
        nothing = np.zeros(0, np.int64)
        self._graph = Graph(plan.node_count, nothing, nothing, np.zeros(0))
        self._parts: list[Graph] = []
        self._size = 0

    def add(self, edges: Edges) -> None:
        self._budget.reserve(EDGE_BYTES * edges.size)
        self._parts.append(Graph(self._graph.node_count, *edges[:3]))
        self._size += edges.size
        if self._size > 2 * len(self._graph) + BATCH:
            self.graph()

    def graph(self) -> Graph:
        if self._parts:
            parts, self._parts = [self._graph, *self._parts], []
            self._graph = Graph.merged(
                self._graph.node_count,
                np.concatenate([part.sources for part in parts]),
                np.concatenate([part.targets for part in parts]),
                np.concatenate([part.weights for part in parts]),
            )
            self._budget.release(EDGE_BYTES * (self._size - len(self._graph)))
            self._size = len(self._graph)
        return self._graph
