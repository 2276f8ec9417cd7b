"""What survives in a sparsifier besides cuts, which bad streams are caught, and what sketches cost."""

import json
import random

import igraph
import numpy as np

from livecut import GraphSketch
from livecut_core.errors import DecodeError, StreamError
from livecut_core.methods import tasks
from livecut_core.methods.options import Options
from tests.support import families
from tests.support.families import Edges, block
from tests.support.streams import inserts

NODES, COMMUNITIES, SEEDS, FAULTS = 2000, 10, 3, 200
INSIDE = {"clear": 0.6, "faint": 0.28}
"""The chance of an edge inside a community. Between two it is 0.2."""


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


def communities(inside, seed):
    """Louvain's agreement with the planted communities, and the modularity that it reports."""
    sources, targets = np.triu_indices(NODES, 1)
    planted = np.arange(NODES) % COMMUNITIES
    chances = np.where(planted[sources] == planted[targets], inside, 0.2)
    there = np.random.default_rng(seed).random(len(sources)) < chances
    edges, figures = Edges(sources[there], targets[there]), {}
    random.seed(seed)
    for name, graph in (("graph", edges), ("sparsifier", sparsified(edges, seed))):
        found = network(graph).community_multilevel(weights="weight")
        agreement = igraph.compare_communities(found.membership, planted.tolist(), "nmi")
        figures |= {f"{name}_agreement": agreement, f"{name}_modularity": found.modularity}
    return figures


def caught(node_count):
    """Of single faults in a clique at ε = 0.5, the shares that make a decode raise an error."""
    edges, sketch = families.clique(np.random.default_rng(0), node_count), GraphSketch(0.5)
    ids, counts = np.arange(len(edges.sources)), {"bad_delete": 0, "repeated_id": 0}
    sketch.insert(edges.sources, edges.targets, ids)
    for edge in np.random.default_rng(1).choice(ids, (FAULTS, 1)):
        ends = edges.sources[edge], edges.targets[edge]
        for fault, do, undo, identity in (
            ("bad_delete", sketch.delete, sketch.insert, -1 - edge),
            ("repeated_id", sketch.insert, sketch.delete, edge),
        ):
            do(*ends, identity)
            try:
                sketch.snapshot().estimate()
            except (DecodeError, StreamError):
                counts[fault] += 1
            undo(*ends, identity)
    return {fault: count / FAULTS for fault, count in counts.items()}


def memory():
    """On a sparse graph, in bytes. An edge is two words."""
    edges = families.scattered(0, 5000, 15_000)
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
            name: mean([communities(inside, seed) for seed in range(SEEDS)])
            for name, inside in INSIDE.items()
        },
        "caught": {size: caught(size) for size in (30, 500)},
        "memory": memory(),
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
