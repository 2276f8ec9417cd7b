"""What a node of a sketch takes, by its degree, and `nbytes` beside what a process grew by."""

import io
import json
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from benchmarks.processes import resident_bytes
from benchmarks.streams import dense_stream, sparse_stream
from benchmarks.trial import sized
from livecut import GraphSketch
from livecut_core.live.storage.machine import release_freed_memory

EPSILON, WHOLE = 0.25, 10**9
NODES, DENSE_NODES, SPARSE_EDGES = sized((2048, 8192, 2_000_000), (64, 512, 10_000))
DEGREES = 20, 200, 1000, 1500, 2000, 3000, 5000, 10_000, 40_000


def bytes_a_node(degree, weighted):
    """At the default ε. Ends are random, so pairs repeat; a table takes the same room anyway.

    The edge list has two 4-byte ends, an 8-byte id and, if weighted, an 8-byte weight.
    """
    stream, sketch, file = sparse_stream(NODES, NODES * degree // 2), GraphSketch(), io.BytesIO()
    sketch.insert(*(with_weights(stream) if weighted else stream))
    sketch.write_to(file)
    return {
        "degree": degree,
        "memory": sketch.nbytes / NODES,
        "file": file.tell() / NODES,
        "edge_list": degree / 2 * (24 if weighted else 16),
    }


def with_weights(stream):
    return *stream, np.random.default_rng(2).lognormal(0, 1, len(stream[0]))


def growth(dense, weighted, batch):
    warm, few = GraphSketch(EPSILON), dense_stream(DENSE_NODES // 4)
    for update in (warm.insert, warm.delete):
        update(*few)
        update(*with_weights(few))
    stream = dense_stream(DENSE_NODES) if dense else sparse_stream(edge_count=SPARSE_EDGES)
    stream, sketch = with_weights(stream) if weighted else stream, GraphSketch(EPSILON)
    release_freed_memory()
    before = resident_bytes()
    for start in range(0, len(stream[0]), batch):
        sketch.insert(*(column[start : start + batch] for column in stream))
    figures = {"nbytes": sketch.nbytes, "growth": resident_bytes() - before}
    sketch.delete(*stream)
    return figures | {"nbytes_after": sketch.nbytes, "growth_after": resident_bytes() - before}


def measure():
    by_degree = {
        kind: [bytes_a_node(degree, kind == "weighted") for degree in DEGREES]
        for kind in ("unweighted", "weighted")
    }
    cases = {
        "Dense": (True, False, WHOLE),
        "Dense, in batches of 100,000": (True, False, 100_000),
        "Dense, with weights": (True, True, WHOLE),
        "Sparse": (False, False, WHOLE),
    }
    with ProcessPoolExecutor(2, get_context("spawn"), max_tasks_per_child=1) as pool:
        running = {name: pool.submit(growth, *case) for name, case in cases.items()}
        return by_degree | {"processes": {name: run.result() for name, run in running.items()}}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
