"""What `nbytes` says beside what the process really grew by, each case in a process of its own."""

import json
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import psutil

from benchmarks.streams import dense_stream, sparse_stream
from livecut import GraphSketch
from livecut_core.live.storage.machine import release_freed_memory

EPSILON, WHOLE = 0.25, 10**9


def resident():
    return psutil.Process().memory_info().rss


def random_stream(node_count, degree):
    return sparse_stream(node_count, node_count * degree // 2)


def weighted_dense_stream(*size):
    stream = dense_stream(*size)
    return *stream, np.random.default_rng(2).lognormal(0, 1, len(stream[0]))


def footprint(batch, make_stream, *arguments):
    warm = GraphSketch(EPSILON)
    for update in (warm.insert, warm.delete):
        update(*dense_stream(2048))
        update(*weighted_dense_stream(2048))
    stream, sketch = make_stream(*arguments), GraphSketch(EPSILON)
    release_freed_memory()
    before = resident()
    for start in range(0, len(stream[0]), batch):
        sketch.insert(*(column[start : start + batch] for column in stream))
    figures = {
        "nodes": len(sketch.nodes),
        "edges": sketch.edge_count,
        "nbytes": sketch.nbytes,
        "growth": resident() - before,
    }
    sketch.delete(*stream)
    return figures | {"nbytes_after": sketch.nbytes, "growth_after": resident() - before}


def measure():
    cases = {
        "dense": (WHOLE, dense_stream),
        "dense_in batches of 100,000": (100_000, dense_stream),
        "dense_weighted": (WHOLE, weighted_dense_stream),
        "sparse": (WHOLE, sparse_stream),
        **{
            f"degree_{d}": (WHOLE, random_stream, 2048, d)
            for d in (100, 400, 1000, 1500, 2000, 4000, 40_000)
        },
    }
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        return {name: pool.submit(footprint, *case).result() for name, case in cases.items()}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
