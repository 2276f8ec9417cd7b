"""Updates a second, beside one static SciPy build from the same arrays."""

import json
from statistics import median

import numpy as np
from scipy.sparse import coo_matrix

from benchmarks.streams import dense_stream, seconds, sparse_stream
from livecut import GraphSketch

EPSILON, THREADS, REPEATS = 0.25, 2, 5


def scipy_build(sources, targets, ones):
    coo_matrix((ones, (sources, targets))).tocsr()


def rates(stream):
    """Millions of updates a second: medians, with the contestants taking turns."""
    ones = np.ones(len(stream[0]))
    weights = np.random.default_rng(2).lognormal(0, 1, len(ones))
    times = {"scipy": [], "insert": [], "delete": [], "weighted": []}
    for _ in range(REPEATS):
        times["scipy"].append(seconds(scipy_build, *stream[:2], ones))
        sketch = GraphSketch(EPSILON, threads=THREADS)
        times["insert"].append(seconds(sketch.insert, *stream))
        times["delete"].append(seconds(sketch.delete, *stream))
        assert sketch == GraphSketch(EPSILON)
        sketch = GraphSketch(EPSILON, threads=THREADS)
        times["weighted"].append(seconds(sketch.insert, *stream, weights))
        del sketch
    return {name: len(ones) / median(taken) / 1e6 for name, taken in times.items()}


def small_batches(stream, node_count):
    """Microseconds for 100 new edges, on a sketch that already holds `stream`."""
    sketch = GraphSketch(EPSILON, threads=THREADS)
    sketch.insert(*stream)
    ends = np.random.default_rng(3).integers(0, node_count, (5000, 2, 100))
    ids = len(stream[0]) + np.arange(500_000).reshape(5000, 100)
    taken = [1e6 * seconds(sketch.insert, *ends[i], ids[i]) for i in range(len(ids))]
    return {"median": median(taken), "mean": np.mean(taken), "p99": np.percentile(taken, 99)}


def measure():
    dense, sparse = dense_stream(), sparse_stream()
    rates(dense_stream(512))  # Compiles.
    small_batches(dense_stream(512), 512)
    return {
        "dense": rates(dense),
        "sparse": rates(sparse),
        "small_batches": {
            "dense": small_batches(dense, 8192),
            "sparse": small_batches(sparse, 131_072),
            "million_nodes": small_batches(sparse_stream(10**6, 2 * 10**7), 10**6),
        },
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
