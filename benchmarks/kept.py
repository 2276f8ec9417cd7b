"""Keeping components and bridges in the core: failures on roads, hard cases, and growth.

A change is timed from the call that makes it until the totals are known again. NetworKit keeps
components only, and is given one event at a time, as its batch call assumes a graph that has all
of them already. igraph's `bridges` is the static pass, on a graph that is built beforehand.
"""

import json
from statistics import mean, median

import igraph
import networkit
import numpy as np

from benchmarks.streams import road_edges, seconds
from benchmarks.trial import sized
from livecut import GraphSketch

ROUNDS, PEER_ROUNDS, FLAPS = sized((2000, 40, 10), (20, 2, 1))
MILLION = sized(1_000_000, 10_000)


class Kept:
    def __init__(self, edges):
        self.edges, self.sketch = edges, GraphSketch()
        self.sketch.insert(*edges.T)
        self.kept = self.sketch.keep()
        self.kept.totals()

    def flap(self, rows):
        """The seconds until these edges' failure is known, and then their repair."""
        ends = [column.copy() for column in self.edges[rows].T]
        return [
            seconds(self._change, how, ends) for how in (self.sketch.delete, self.sketch.insert)
        ]

    def _change(self, how, ends):
        how(*ends)
        self.kept.totals()

    def one_pass(self):
        return median(seconds(self.sketch.copy().keep().totals) for _ in range(3))


def static_pass(edges):
    graph = igraph.Graph(edges=edges.tolist())
    return median(seconds(graph.bridges) for _ in range(3))


def ten_changes(kept, rounds=ROUNDS):
    """Five random links fail, and then are repaired."""
    rng = np.random.default_rng(0)
    choices = (np.unique(rng.integers(len(kept.edges), size=5)) for _ in range(rounds))
    taken = [sum(kept.flap(rows)) for rows in choices]
    tenth = rounds // 10
    return {
        "mean": mean(taken),
        "first": mean(taken[:tenth]),
        "last": mean(taken[-tenth:]),
        "worst": max(taken),
    }


def networkit_ten_changes(edges):
    # With the file's own numbering, in which neighbours have close ids, its start takes minutes.
    edges = np.random.default_rng(0).permutation(edges.max() + 1)[edges]
    networkit.setNumberOfThreads(1)
    graph = networkit.Graph(int(edges.max()) + 1)
    graph.addEdges(tuple(column.copy() for column in edges.T))
    components = networkit.components.DynConnectedComponents(graph)
    event, kinds = networkit.dynamics.GraphEvent, networkit.dynamics.GraphEventType
    components.run()

    def flap(pairs):
        for u, v in pairs:
            graph.removeEdge(u, v)
            components.update(event(kinds.EDGE_REMOVAL, u, v, 1.0))
        for u, v in pairs:
            graph.addEdge(u, v)
            components.update(event(kinds.EDGE_ADDITION, u, v, 1.0))

    rng = np.random.default_rng(0)
    choices = (np.unique(rng.integers(len(edges), size=5)) for _ in range(PEER_ROUNDS))
    taken = mean(seconds(flap, edges[rows].tolist()) for rows in choices)
    assert components.numberOfComponents() == 1
    return taken


def roads():
    edges = road_edges(sized("FLA.gr.xz", "NY.gr.xz"))
    kept, rng = Kept(edges), np.random.default_rng(1)
    figures = {"ten": ten_changes(kept)}
    rows = rng.integers(len(edges), size=ROUNDS)
    figures["one"] = [time for row in rows for time in kept.flap([row])]
    questions = {
        "worst_bridges": lambda: kept.kept.bridges(10),
        "min_cut": kept.kept.min_cut,
        "what_if": lambda: _what_if(kept.sketch, int(rng.integers(MILLION))),
    }
    for name, ask in questions.items():
        ask()
        taken = []
        for row in rng.integers(len(edges), size=ROUNDS // 20):
            kept.flap([row])
            taken.append(seconds(ask))
        figures[name] = taken
    assert kept.kept.totals().bridge_count == len(igraph.Graph(edges=edges.tolist()).bridges())
    return figures | {
        "passes": kept.kept.passes,
        "one_pass": kept.one_pass(),
        "igraph": static_pass(edges),
        "networkit": networkit_ten_changes(edges),
    }


def _what_if(sketch, node):
    with sketch.without(nodes=[node]):
        pass


def hard_cases():
    """Each with the rows of the edges that fail together, time after time."""
    rng, nodes, half = np.random.default_rng(0), np.arange(MILLION), MILLION // 2
    ring = np.stack([nodes, np.roll(nodes, -1)], axis=1)
    yield "ring", ring, rng.integers(MILLION, size=(FLAPS, 1))
    rail = np.stack([nodes[: half - 1], nodes[1:half]], axis=1)
    ladder = np.concatenate([rail, rail + half, np.stack([nodes[:half], nodes[half:]], axis=1)])
    yield "ladder", ladder, rng.integers(len(ladder), size=(10 * FLAPS, 1))
    branch = np.stack([nodes[1:half], rng.integers(nodes[1:half])], axis=1)
    tree = np.concatenate([[[0, half]], branch, branch + half])
    yield "tree", tree, np.zeros((FLAPS, 1), int)
    land, ends = road_like(MILLION), rng.permutation(MILLION)[: MILLION // 10]
    spokes = np.stack([np.full(len(ends), MILLION), ends], axis=1)
    yield "hub", np.concatenate([spokes, land]), np.tile(np.arange(len(spokes)), (3, 1))


def hard_case(edges, failures):
    kept = Kept(edges)
    taken = [time for rows in failures for time in kept.flap(rows)]
    return {
        "mean": mean(taken),
        "worst": max(taken),
        "one_pass": kept.one_pass(),
        "igraph": static_pass(edges),
    }


def road_like(node_count):
    """A square grid with 1.3 links a node left, which has islands, spurs and rings of all sizes."""
    side = round(node_count**0.5)
    grid = np.arange(side * side).reshape(side, side)
    across = np.stack([grid[:, :-1].ravel(), grid[:, 1:].ravel()], axis=1)
    edges = np.concatenate([across, np.stack([grid[:-1].ravel(), grid[1:].ravel()], axis=1)])
    return edges[np.random.default_rng(0).random(len(edges)) < 0.65]


def growth(node_count):
    kept = Kept(road_like(node_count))
    return {
        "nodes": node_count,
        "change": ten_changes(kept)["mean"] / 10,
        "bytes": kept.sketch.nbytes,
    }


def measure():
    star = np.stack([np.zeros(3000, int), np.arange(1, 3001)], axis=1)
    for edges in (road_like(400), star):  # so that all kernels are loaded
        ten_changes(Kept(edges), 50)
    return {
        "roads": roads(),
        "hard": {name: hard_case(edges, failures) for name, edges, failures in hard_cases()},
        "growth": [growth(count) for count in (MILLION, 10 * MILLION)],
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
