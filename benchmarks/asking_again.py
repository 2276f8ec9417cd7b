"""The first answer beside the answer after 100 changes: 50 random deletes and 50 random inserts."""

import json
from statistics import median

import numpy as np

from benchmarks.streams import dense_stream, hamiltonian_cycles, seconds, two_blocks
from livecut import GraphSketch

REPEATS = 5


def first_and_again(sources, targets, question):
    first, again = [], []
    for seed in range(REPEATS):
        rng, sketch = np.random.default_rng(seed), GraphSketch(0.25, seed)
        sketch.insert(sources, targets, np.arange(len(sources)))
        first.append(seconds(question, sketch))
        gone = rng.choice(len(sources), 50, replace=False)
        sketch.delete(sources[gone], targets[gone], gone)
        sketch.insert(*rng.integers(0, targets.max(), (2, 50)), len(sources) + np.arange(50))
        again.append(seconds(question, sketch))
    return {"first_seconds": median(first), "again_seconds": median(again)}


def measure():
    graphs = {
        "two_blocks": two_blocks(1000, 40)[:2],
        "cycles": hamiltonian_cycles(100_000, 4)[:2],
        "dense": dense_stream()[:2],
    }
    figures = {name: first_and_again(*g, GraphSketch.min_cut) for name, g in graphs.items()}
    figures["sparsifier"] = first_and_again(*graphs["two_blocks"], GraphSketch.sparsifier)
    return figures


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
