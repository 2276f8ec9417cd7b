"""Updates a second, beside one static SciPy build from the same arrays."""

import json
from collections import defaultdict
from statistics import median

import numpy as np

from benchmarks.streams import dense_stream, scipy_build, seconds, sparse_stream
from benchmarks.trial import sized
from livecut import GraphSketch

EPSILON, THREADS, REPEATS, BATCH = 0.25, 2, sized(7, 1), 1_000_000
SHRINK = sized(1, 16)


def rates(stream):
    """Millions of updates a second: medians, with the contestants taking turns.

    A turn is two runs, of which the second counts. Otherwise the host of a virtual machine would
    have to find pages for whoever needs more than the one before.
    """
    ones = np.ones(len(stream[0]))
    weights = np.random.default_rng(2).lognormal(0, 1, len(ones))

    def plain():
        sketch = GraphSketch(EPSILON, threads=THREADS)
        taken = seconds(sketch.insert, *stream), seconds(sketch.delete, *stream)
        assert sketch == GraphSketch(EPSILON)
        return dict(zip(("insert", "delete"), taken, strict=True))

    def weighted():
        return {"weighted": seconds(GraphSketch(EPSILON, threads=THREADS).insert, *stream, weights)}

    def batched():
        sketch, starts = GraphSketch(EPSILON, threads=THREADS), range(0, len(ones), BATCH)
        parts = [[column[at : at + BATCH] for column in stream] for at in starts]
        return {"batched": sum(seconds(sketch.insert, *part) for part in parts)}

    def scipy():
        return {"scipy": seconds(scipy_build, *stream[:2], ones)}

    times = defaultdict(list)
    for contestant in REPEATS * (scipy, plain, weighted, batched):
        contestant()
        for name, taken in contestant().items():
            times[name].append(taken)
    return {name: len(ones) / median(taken) / 1e6 for name, taken in times.items()}


def small_batches(stream, node_count):
    """Seconds for 100 new edges, on a sketch that already holds `stream`."""
    sketch = GraphSketch(EPSILON, threads=THREADS)
    sketch.insert(*stream)
    ends = np.random.default_rng(3).integers(0, node_count, (5000, 2, 100))
    ids = len(stream[0]) + np.arange(500_000).reshape(5000, 100)
    return [seconds(sketch.insert, *ends[i], ids[i]) for i in range(len(ids))]


def measure():
    dense, sparse = dense_stream(8192 // SHRINK), sparse_stream(131_072, 2_000_000 // SHRINK)
    rates(dense_stream(512))  # Compiles.
    small_batches(dense_stream(512), 512)
    return {
        "dense": rates(dense),
        "sparse": rates(sparse),
        "small_batches": {
            "dense": small_batches(dense, 8192 // SHRINK),
            "sparse": small_batches(sparse, 131_072),
            "million_nodes": small_batches(sparse_stream(10**6, 2 * 10**7 // SHRINK**2), 10**6),
        },
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
