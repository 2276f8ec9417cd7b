"""Time and memory at ten times the size, up to a million nodes and 200 million updates."""

import json

import numpy as np

from benchmarks.streams import seconds
from livecut import GraphSketch

EPSILON, BATCH = 0.25, 4_000_000


def batches(node_count, edge_count):
    for start in range(0, edge_count, BATCH):
        ids = np.arange(start, min(start + BATCH, edge_count))
        yield *np.random.default_rng(start).integers(0, node_count, (len(ids), 2)).T.copy(), ids


def run(node_count, inserts, deletes):
    """Insert random edges, delete the first of them again, and ask for the minimum cut."""
    sketch = GraphSketch(EPSILON, threads=2)
    taken = sum(seconds(sketch.insert, *batch) for batch in batches(node_count, inserts))
    peak = sketch.nbytes
    taken += sum(seconds(sketch.delete, *batch) for batch in batches(node_count, deletes))
    return {
        "nodes": node_count,
        "updates": inserts + deletes,
        "edges": sketch.edge_count,
        "ingest_seconds": taken,
        "peak_nbytes": peak,
        "nbytes": sketch.nbytes,
        "min_cut_seconds": seconds(sketch.min_cut),
    }


def measure():
    run(1000, 1_000_000, 4000)  # Compiles.
    sizes = [(10**power, 110 * 10**power, 90 * 10**power) for power in (4, 5, 6)]
    return {"runs": [run(*size) for size in sizes]}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
