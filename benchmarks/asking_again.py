"""The first answer beside the answer after 100 changes: 50 random deletes and 50 random inserts."""

import json
from statistics import median
from unittest import mock

import numpy as np

from benchmarks.streams import dense_stream, hamiltonian_cycles, seconds, two_blocks
from livecut import GraphSketch
from livecut_core.live import snapshot
from tests.support.changing import Changing
from tests.support.families import FAMILIES

REPEATS, ROUNDS = 5, 20


def reused_sparsifier(sketch):
    return sketch.sparsifier(reuse=True)


def first_and_again(sources, targets, question):
    """`later` is the mean over all the rounds, with whatever decodes they bring."""
    first, rounds = [], []
    for seed in range(REPEATS):
        rng, sketch = np.random.default_rng(seed), GraphSketch(0.25, seed)
        sketch.insert(sources, targets, np.arange(len(sources)))
        first.append(seconds(question, sketch))
        rounds.append([])
        for turn, gone in enumerate(rng.choice(len(sources), (ROUNDS, 50), replace=False)):
            sketch.delete(sources[gone], targets[gone], gone)
            ids = len(sources) + 50 * turn + np.arange(50)
            sketch.insert(*rng.integers(0, targets.max(), (2, 50)), ids)
            rounds[-1].append(seconds(question, sketch))
    return {
        "first_seconds": median(first),
        "again_seconds": median(taken[0] for taken in rounds),
        "later_seconds": median(np.mean(rounds, axis=1)),
    }


def amended_error(name):
    """The worst cut of the last amended sparsifier before a decode, and the changes in it."""
    graph = Changing(FAMILIES[name](np.random.default_rng(0), 1200), 0.25, 0)
    state = graph.edges, reused_sparsifier(graph.sketch), 0
    with mock.patch.object(snapshot, "decode", wraps=snapshot.decode) as decode:
        for turn in range(1, 41):
            graph.churn(50)
            kept = reused_sparsifier(graph.sketch)
            if decode.called:
                break
            state = graph.edges, kept, 100 * turn
    return {"error": state[0].error_of(state[1]), "changes": state[2]}


def measure():
    graphs = {
        "two blocks": two_blocks(1000, 40)[:2],
        "four cycles": hamiltonian_cycles(100_000, 4)[:2],
        "dense stream": dense_stream()[:2],
    }
    questions = {"Minimum cut": GraphSketch.min_cut, "Sparsifier": reused_sparsifier}
    times = {
        f"{what}: {name}": first_and_again(*graph, question)
        for what, question in questions.items()
        for name, graph in graphs.items()
    }
    return {"times": times, "amended": {name: amended_error(name) for name in FAMILIES}}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
