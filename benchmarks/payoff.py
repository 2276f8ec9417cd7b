"""What a sparsifier buys: SciPy's maximum flow and spectral partition, on it and on the graph."""

import json
from statistics import median

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.csgraph import maximum_flow
from scipy.sparse.linalg import eigsh

from benchmarks.streams import seconds, two_blocks
from benchmarks.trial import sized
from livecut import GraphSketch

EPSILON, REPEATS = 0.25, 3
BLOCK, LINKS = sized((4000, 400_000), (400, 4000))
TERMINALS = BLOCK // 8
"""The flow runs from this many nodes of one block to as many of the other."""
UNITS = 100
"""SciPy's flow takes whole numbers, so weights are rounded to hundredths."""


def matrix_of(sources, targets, weights):
    ends = sources.astype(np.int32), targets.astype(np.int32)
    half = coo_array((weights, ends), (2 * BLOCK, 2 * BLOCK)).tocsr()
    return half + half.T


def flow_network(matrix):
    """With each set of terminals contracted to its first node."""
    labels = np.arange(2 * BLOCK, dtype=np.int32)
    labels[:TERMINALS], labels[BLOCK : BLOCK + TERMINALS] = 0, BLOCK
    entries = matrix.tocoo()
    rows, columns = labels[entries.row], labels[entries.col]
    capacities = np.rint(entries.data * UNITS).astype(np.int32) * (rows != columns)
    return coo_array((capacities, (rows, columns)), matrix.shape).tocsr()


def flow(network):
    return maximum_flow(network, 0, BLOCK).flow_value / UNITS


def spectral_side(matrix):
    """By the sign of the second eigenvector of the normalised adjacency matrix."""
    scale = diags_array(matrix.sum(1) ** -0.5)
    start = np.random.default_rng(0).normal(size=2 * BLOCK)
    vector = eigsh(scale @ matrix @ scale, 2, which="LA", v0=start, tol=1e-6)[1][:, 0]
    return vector * vector[0] > 0


def timed(solve, problem):
    answers = []
    taken = [seconds(lambda: answers.append(solve(problem))) for _ in range(REPEATS)]
    return median(taken), answers[0]


def solve_both(matrix, full):
    flow_seconds, value = timed(flow, flow_network(matrix))
    spectral_seconds, side = timed(spectral_side, matrix)
    return {
        "edges": matrix.nnz // 2,
        "flow": {"seconds": flow_seconds, "value": value},
        "spectral": {
            "seconds": spectral_seconds,
            "true_cut": float(side @ (full @ ~side)),
            "misplaced_nodes": int((side != (np.arange(2 * BLOCK) < BLOCK)).sum()),
        },
    }


def measure():
    warm = GraphSketch(EPSILON)
    warm.insert(*two_blocks(700, 40))
    warm.sparsifier()  # Compiles.
    stream = two_blocks(BLOCK, LINKS)
    sketch, found = GraphSketch(EPSILON), []
    sketching = seconds(sketch.insert, *stream)
    decoding = seconds(lambda: found.append(sketch.sparsifier()))
    full = matrix_of(*stream[:2], np.ones(len(stream[0])))
    small = matrix_of(found[0].sources, found[0].targets, found[0].weights)
    return {
        "epsilon": EPSILON,
        "nodes": 2 * BLOCK,
        "sketch_seconds": sketching,
        "decode_seconds": decoding,
        "full": solve_both(full, full),
        "sparsifier": solve_both(small, full),
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
