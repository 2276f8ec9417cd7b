"""Time and memory at ten times the size, up to a million nodes and 80 million updates.

The same work gets dearer as it leaves the caches, so SciPy does the least that the job needs at
each size: one static build of the inserts, and a build of what is left with its components.
"""

import json
from statistics import median

import numpy as np
from scipy.sparse.csgraph import connected_components

from benchmarks.streams import scipy_build, seconds
from benchmarks.trial import sized
from livecut import GraphSketch

EPSILON, BATCHES, DELETED_BATCHES = 0.25, 10, 6
EDGES_A_NODE = 5
"""In each batch."""
SIZES = sized(((10**4, 5), (10**5, 3), (10**6, 1)), ((100, 1), (1000, 1)))
"""Nodes, and repeats."""


def run(node_count):
    """Insert random edges, delete the first of them again, and ask for the minimum cut."""
    ids = np.arange(BATCHES * EDGES_A_NODE * node_count)
    ends = np.random.default_rng(0).integers(0, node_count, (2, len(ids)))
    ends[:, -1] = node_count - 1  # A loop, so that SciPy sees a square matrix.
    batches = list(zip(*(np.split(column, BATCHES) for column in (*ends, ids)), strict=True))
    sketch = GraphSketch(EPSILON, threads=2)
    taken = sum(seconds(sketch.insert, *batch) for batch in batches)
    peak = sketch.nbytes
    taken += sum(seconds(sketch.delete, *batch) for batch in batches[:DELETED_BATCHES])
    gone, ones = DELETED_BATCHES * EDGES_A_NODE * node_count, np.ones(len(ids))
    return {
        "nodes": node_count,
        "updates": len(ids) + gone,
        "ingest_seconds": taken,
        "peak_nbytes": peak,
        "nbytes": sketch.nbytes,
        "min_cut_seconds": seconds(sketch.min_cut),
        "scipy_build_seconds": seconds(scipy_build, *ends, ones),
        "scipy_components_seconds": seconds(
            lambda: connected_components(scipy_build(*ends[:, gone:], ones[gone:]), directed=False)
        ),
    }


def medians(node_count, repeats):
    runs = [run(node_count) for _ in range(repeats)]
    return {key: median(one[key] for one in runs) for key in runs[0]}


def measure():
    run(1000)  # Compiles.
    return {"runs": [medians(*size) for size in SIZES]}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
