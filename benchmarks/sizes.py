"""What a node takes in memory and in a saved sketch, by degree, beside an edge list."""

import io
import json

import numpy as np

from livecut import GraphSketch

EPSILON, NODES, BATCH = 0.2, 2048, 2**22
DEGREES = 20, 200, 2000, 20_000, 200_000


def bytes_a_node(degree, weighted):
    """Random ends, so pairs repeat at high degrees; a table takes the same room either way."""
    rng, sketch, count = np.random.default_rng(1), GraphSketch(EPSILON), NODES * degree // 2
    for start in range(0, count, BATCH):
        ids = np.arange(start, min(start + BATCH, count))
        weights = rng.lognormal(0, 1, len(ids)) if weighted else None
        sketch.insert(*rng.integers(NODES, size=(2, len(ids))), ids, weights)
    file = io.BytesIO()
    sketch.write_to(file)
    return {
        "memory": sketch.nbytes // NODES,
        "file": file.tell() // NODES,
        "edge_list": degree // 2 * (24 if weighted else 16),
    }


def measure():
    """The edge list has two 4-byte ends, an 8-byte id and, if weighted, an 8-byte weight."""
    return {
        kind: {str(degree): bytes_a_node(degree, kind == "weighted") for degree in DEGREES}
        for kind in ("unweighted", "weighted")
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
