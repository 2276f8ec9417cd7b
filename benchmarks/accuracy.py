"""The worst cut found on each family of graphs, after as many edges again have come and gone."""

import json
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from threadpoolctl import threadpool_limits

from livecut import GraphSketch
from tests.support.families import FAMILIES, Edges, block, joined, links, sketch_with_churn

RUNS = {0.5: (600, 10), 0.25: (1200, 10), 0.1: (1600, 4)}
"""By ε: nodes and seeds."""
RIVALRY = ("random_half", "two_blocks", "power_law", "log_normal")
BUNDLES, BUNDLE_SEEDS = (280, 380, 760), 50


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


def trial(name, epsilon, seed):
    rng = np.random.default_rng(seed)
    edges = FAMILIES[name](rng, RUNS[epsilon][0])
    kept = sketch_with_churn(edges, epsilon, seed).sparsifier()
    figures = {
        "edges": len(edges.sources),
        "size": len(kept) * epsilon**2 / edges.node_count,
        "error": edges.error_of(kept),
        "widened": kept.epsilon > epsilon,
    }
    if name in RIVALRY and epsilon == 0.25:
        figures["resistance_error"] = edges.error_of(by_resistance(edges, len(kept), rng))
    return figures


def bundle_errors(joins):
    """The decoder's own noise, on one cut between two sampled cliques, which no degree reveals."""
    rng = np.random.default_rng(joins)
    edges = joined(block(rng, 520, 1), block(rng, 520, 1, 520), links(rng, joins, 520, 0, 520))
    errors = []
    for seed in range(BUNDLE_SEEDS):
        sketch = GraphSketch(0.25, seed + joins * BUNDLE_SEEDS, threads=1)
        sketch.insert(*edges[:2])
        kept = sketch.sparsifier()
        errors.append(kept.weights[(kept.sources < 520) & (kept.targets >= 520)].sum() / joins - 1)
    return {
        "edges": joins,
        "runs": len(errors),
        "mean": np.mean(errors),
        "deviation": np.std(errors),
        "worst": np.max(np.abs(errors)),
        "misses": int(np.sum(np.abs(errors) > 0.25)),
    }


def summary(trials):
    figures = {key: float(np.mean([t[key] for t in trials])) for key in trials[0]}
    worst = {f"worst_{key}": max(t[key] for t in trials) for key in ("error", "size")}
    return figures | worst | {"seeds": len(trials), "widened": sum(t["widened"] for t in trials)}


def measure():
    with ProcessPoolExecutor(2, get_context("spawn"), threadpool_limits, (1,)) as pool:
        started = {
            (epsilon, name): [pool.submit(trial, name, epsilon, seed) for seed in range(seeds)]
            for epsilon, (_, seeds) in RUNS.items()
            for name in FAMILIES
        }
        figures = {
            str(epsilon): {n: summary([t.result() for t in started[epsilon, n]]) for n in FAMILIES}
            for epsilon in RUNS
        }
        return figures | {"bundles": list(pool.map(bundle_errors, BUNDLES))}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
