"""What survives in a sparsifier besides cuts, which faults are caught, and what sketches take."""

import json
import random

import igraph
import numpy as np

from benchmarks.trial import sized
from livecut import GraphSketch
from livecut_core.errors import DecodeError, StreamError
from livecut_core.methods import tasks
from livecut_core.methods.options import Options
from tests.support import families
from tests.support.families import Edges, block
from tests.support.streams import inserts

NODES, COMMUNITIES, SEEDS, FAULTS = sized((2000, 10, 3, 100), (400, 10, 1, 3))
CHANCES = {"clear": (0.8, 0.05), "faint": (0.38, 0.2)}
"""Of an edge inside a community, and between two."""


def sparsified(edges, seed):
    sketch = GraphSketch(seed=seed)
    sketch.insert(edges.sources, edges.targets, np.arange(len(edges.sources)), edges.weights)
    return sketch.sparsifier()


def network(edges):
    graph = igraph.Graph(NODES, np.transpose([edges.sources, edges.targets]).tolist())
    graph.es["weight"] = 1 if edges.weights is None else edges.weights.tolist()
    return graph


def ranks(seed):
    edges = block(np.random.default_rng(seed), NODES, 0.3)
    both = network(edges), network(sparsified(edges, seed))
    true, kept = (np.array(graph.pagerank(weights="weight")) for graph in both)
    near, found = (
        np.array(graph.personalized_pagerank(reset_vertices=0, weights="weight"))[1:]
        for graph in both
    )
    return {
        "pagerank": np.abs(kept / true - 1).max(),
        "personalised": np.abs(found / near - 1).max(),
        "personalised_total": np.abs(found - near).sum() / near.sum(),
    }


def communities(chances, seed):
    """Louvain's agreement with the planted communities, and the modularity that it reports."""
    sources, targets = np.triu_indices(NODES, 1)
    planted = np.arange(NODES) % COMMUNITIES
    chances = np.where(planted[sources] == planted[targets], *chances)
    there = np.random.default_rng(seed).random(len(sources)) < chances
    edges, figures = Edges(sources[there], targets[there]), {}
    random.seed(seed)
    for name, graph in (("graph", edges), ("sparsifier", sparsified(edges, seed))):
        found = network(graph).community_multilevel(weights="weight")
        agreement = igraph.compare_communities(found.membership, planted.tolist(), "nmi")
        figures |= {f"{name}_agreement": agreement, f"{name}_modularity": found.modularity}
    return figures


def caught(node_count):
    """Of single faults in a dense graph at ε = 0.5, the shares that make a decode raise."""
    rng, sketch = np.random.default_rng(0), GraphSketch(0.5)
    pairs = rng.permutation(np.transpose(np.triu_indices(node_count, 1)))
    absent, present = pairs[:FAULTS], pairs[FAULTS:]
    sketch.insert(*present.T, np.arange(len(present)))
    counts = {"bad_delete": 0, "repeated_id": 0}
    for edge in range(FAULTS):
        for fault, do, undo, columns in (
            ("bad_delete", sketch.delete, sketch.insert, (*absent[[edge]].T, [-1 - edge])),
            ("repeated_id", sketch.insert, sketch.delete, (*present[[edge]].T, [edge])),
        ):
            do(*columns)
            try:
                sketch.snapshot().estimate()
            except (DecodeError, StreamError):
                counts[fault] += 1
            undo(*columns)
    return {fault: count / FAULTS for fault, count in counts.items()}


def memory():
    """On a sparse graph, in bytes. An edge is two words."""
    edges = families.scattered(0, *sized((5000, 15_000), (100, 300)))
    runs = {
        "live": (tasks.sparsify, "live", Options(epsilon=0.5)),
        "baswana-sen": (tasks.spanner, "baswana-sen", Options(k=2)),
        "recurse-connect": (tasks.spanner, "recurse-connect", Options(k=2)),
    }
    figures = {name: run(inserts(edges), *how).nbytes for name, (run, *how) in runs.items()}
    cuts = tasks.estimate("sparsify", inserts(edges), "agm", Options(epsilon=0.5))
    return figures | {"agm": cuts, "edges": 16 * len(edges.sources)}


def mean(runs):
    return {key: float(np.mean([run[key] for run in runs])) for key in runs[0]}


def measure():
    return {
        "ranks": mean([ranks(seed) for seed in range(SEEDS)]),
        "communities": {
            name: mean([communities(chances, seed) for seed in range(SEEDS)])
            for name, chances in CHANCES.items()
        },
        "caught": {size: caught(size) for size in (30, 500)},
        "memory": memory(),
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
