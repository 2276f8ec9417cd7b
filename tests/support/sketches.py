"""Sketches of test graphs."""

import numpy as np

from livecut import GraphSketch


def sketch_of(graph, epsilon=0.2, seed=0):
    sketch = GraphSketch(epsilon, seed)
    sketch.add_nodes(np.arange(graph.node_count))
    sketch.insert(graph.sources, graph.targets, np.arange(len(graph)), graph.weights)
    return sketch
