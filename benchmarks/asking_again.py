"""An answer after 100 changes, beside one from a sketch of the same graph that was never asked."""

import json

import numpy as np

from benchmarks.streams import hamiltonian_cycles, seconds, two_blocks
from benchmarks.trial import sized
from livecut import GraphSketch

SEEDS, ROUNDS, AFRESH_EVERY = sized((2, 20, 5), (1, 2, 2))
QUESTIONS = {
    "Minimum cut": GraphSketch.min_cut,
    "Sparsifier": lambda sketch: sketch.sparsifier(reuse=True),
}


def again_and_afresh(stream, question, seeds):
    """Each round deletes 50 random edges and inserts 50."""
    (sources, targets, ids), figures = stream, {"again": [], "afresh": []}
    for seed in range(seeds):
        rng = np.random.default_rng(seed)
        asked, unasked = (GraphSketch(0.25, seed) for _ in range(2))
        for sketch in (asked, unasked):
            sketch.insert(*stream)
        question(asked)
        for turn, gone in enumerate(rng.choice(len(ids), (ROUNDS, 50), replace=False), 1):
            new = *rng.integers(0, targets.max(), (2, 50)), len(ids) + 50 * turn + np.arange(50)
            for sketch in (asked, unasked):
                sketch.delete(sources[gone], targets[gone], gone)
                sketch.insert(*new)
            figures["again"].append(seconds(question, asked))
            if turn % AFRESH_EVERY == 0:
                figures["afresh"].append(seconds(question, unasked.copy()))
    return figures


def measure():
    graphs = {
        "two blocks": two_blocks(sized(1000, 300), 40),
        "four cycles": hamiltonian_cycles(sized(100_000, 1000), 4),
    }
    for question in QUESTIONS.values():  # so that all kernels are loaded
        for stream in (two_blocks(500, 40), hamiltonian_cycles(5000, 4)):
            again_and_afresh(stream, question, 1)
    return {
        f"{what}: {name}": again_and_afresh(stream, question, SEEDS)
        for what, question in QUESTIONS.items()
        for name, stream in graphs.items()
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
