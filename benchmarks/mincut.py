"""Seconds from a built sketch to its minimum cut, beside VieCut on a built graph."""

import json
from statistics import median

import numpy as np
from chszlablib import Decomposition, Graph
from scipy.sparse import coo_array

from benchmarks.streams import hamiltonian_cycles, seconds, two_blocks
from benchmarks.trial import sized
from livecut import GraphSketch

EPSILON, THREADS, REPEATS = 0.25, 2, sized(5, 1)


def viecut_graph(sources, targets):
    size = max(sources.max(), targets.max()) + 1
    half = coo_array((np.ones(len(sources), np.int64), (sources, targets)), (size, size))
    matrix = (half + half.T).tocsr()
    return Graph.from_csr(matrix.indptr, matrix.indices, edge_weights=matrix.data)


def race(stream, algorithm):
    """Medians, taking turns. Each sketch is new, so that nothing decoded earlier is reused."""
    graph = viecut_graph(*stream[:2])
    ours, theirs, cuts, peers = [], [], [], []
    for seed in range(REPEATS):
        sketch = GraphSketch(EPSILON, seed, THREADS)
        sketch.insert(*stream)
        ours.append(seconds(lambda it: cuts.append(it.min_cut()), sketch))
        theirs.append(
            seconds(
                lambda it: peers.append(Decomposition.mincut(graph, algorithm, it, THREADS)), seed
            )
        )
    return {
        "edges": len(stream[0]),
        "livecut": {
            "seconds": median(ours),
            "values": sorted({cut.value for cut in cuts}),
            "exact": all(cut.exact for cut in cuts),
        },
        "viecut": {
            "algorithm": algorithm,
            "seconds": median(theirs),
            "values": sorted({peer.cut_value for peer in peers}),
        },
    }


def measure():
    race(two_blocks(sized(700, 200), 40), "exact")  # Compiles.
    race(hamiltonian_cycles(1000, 4), "inexact")
    return {
        "two_blocks": race(two_blocks(sized(1000, 200), 40), "exact"),
        "hamiltonian_cycles": race(hamiltonian_cycles(sized(100_000, 1000), 4), "inexact"),
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
