"""The worst cut found in sparsifiers of many families of graphs, with up to 100,000 nodes."""

import json
import time

import numpy as np

from benchmarks.processes import side_by_side
from benchmarks.trial import TRIAL
from tests.support import families
from tests.support.families import FAMILIES, Edges, bottlenecks, sketch_with_churn

RUNS = {0.5: (400, 10), 0.25: (800, 3), 0.2: (900, 6), 0.1: (1600, 1)}
"""For every family, by ε: its size and the seeds."""
RIVALRY, RIVALRY_SEEDS = ("random_half", "two_blocks", "power_law", "log_normal"), 3
MANY = 100_000


def short_path(rng):
    return bottlenecks(rng, 200, 40, int(rng.integers(50, 1000)), rng.choice([1, 3, 16, 100]))


def wide_bottlenecks(rng):
    """Edges of one class throughout, and bundles about as wide as a table can give back."""
    return bottlenecks(rng, 24, 260, int(rng.integers(120, 450)))


def wide_weighted_bottlenecks(rng):
    edges = wide_bottlenecks(rng)
    return edges._replace(weights=rng.uniform(1, 2, len(edges.sources)))


def uniform(degree):
    return lambda rng: Edges(*rng.integers(0, MANY, (2, MANY * degree // 2)))


HARD = {
    "26 hubs, one of them heavy": (0.4, 100, lambda rng: families.one_heavy_hub(rng, 100, 26)),
    "200 cliques of 40 in a path": (0.5, 20, short_path),
    "201 cliques of 160, with light bottlenecks": (
        0.5,
        2,
        lambda rng: bottlenecks(rng, 201, 160, 430, 16),
    ),
    "24 cliques of 260, with wide bottlenecks": (0.5, 3, wide_bottlenecks),
    "The same, with weights from 1 to 2": (0.5, 3, wide_weighted_bottlenecks),
    "Uniform, degree 50": (0.5, 1, uniform(50)),
    "Pareto weights, degree 50": (0.5, 1, lambda rng: families.pareto(rng, MANY, 50)),
    "30 hubs, log-normal weights": (0.5, 1, lambda rng: families.log_normal_leaves(rng, MANY, 30)),
    "2,500 cliques of 40 in a path": (0.5, 1, lambda rng: bottlenecks(rng, 2500, 40, 430, 16)),
    "Uniform, degree 140": (0.2, 1, uniform(140)),
    "110 hubs, one of them heavy": (0.2, 1, lambda rng: families.one_heavy_hub(rng, MANY)),
    "110 hubs, Pareto weights": (0.2, 1, lambda rng: families.pareto_leaves(rng, MANY)),
}
"""By name: ε, the seeds, and how to make the graph."""


def by_resistance(edges, size, rng):
    """Spielman and Srivastava's sampling, with exact resistances and `size` edges on average."""
    matrix = edges.matrix()
    inverse = np.linalg.inv(np.diag(matrix.sum(axis=0)) - matrix + 1 / len(matrix))
    sources, targets = np.nonzero(np.triu(matrix))
    weights, diagonal = matrix[sources, targets], np.diag(inverse)
    shares = weights * (diagonal[sources] + diagonal[targets] - 2 * inverse[sources, targets])
    rate = size / shares.sum()
    for _ in range(30):
        rate *= size / np.minimum(1, rate * shares).sum()
    chances = np.minimum(1, rate * shares)
    kept = rng.random(len(chances)) < chances
    return Edges(sources[kept], targets[kept], (weights / chances)[kept])


def judged(name, epsilon, seed):
    rng, began = np.random.default_rng(seed), time.process_time()
    edges = HARD[name][2](rng) if name in HARD else FAMILIES[name](rng, RUNS[epsilon][0])
    kept = sketch_with_churn(edges, epsilon, seed).sparsifier()
    errors = edges.errors_of(kept)
    figures = {
        "run": (name, epsilon, seed),
        "nodes": edges.node_count,
        "edges": len(edges.sources),
        "size": len(kept) * epsilon**2 / edges.node_count,
        "stated": kept.epsilon,
        "node_error": errors.node,
        "error": errors.cut,
    }
    if name in RIVALRY and epsilon == 0.25 and seed < RIVALRY_SEEDS:
        figures["resistance_error"] = edges.errors_of(by_resistance(edges, len(kept), rng)).cut
    return figures | {"cpu_seconds": time.process_time() - began}


def planned_runs():
    for epsilon, (_, seeds) in RUNS.items():
        yield from ((name, epsilon, seed) for name in FAMILIES for seed in range(seeds))
    for name, (epsilon, seeds, _) in HARD.items():
        yield from ((name, epsilon, seed) for seed in range(seeds))


def measure():
    runs = list(planned_runs())
    if TRIAL:
        runs = [run for run in runs if run[0] in ("random_half", next(iter(HARD))) and not run[2]]
    # The large graphs are last in the plan, and must not be left to one core at the end.
    done = side_by_side(judged, runs[::-1])[::-1]
    return {
        "families": [figures for figures in done if figures["run"][0] in FAMILIES],
        "hard": [figures for figures in done if figures["run"][0] in HARD],
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
