"""Edge streams from arrays, which count how often they are read."""

import numpy as np

from livecut_core.stream import Updates


class ArrayStream:
    def __init__(self, node_count, updates, batch=10_000):
        self.node_count, self.update_count = node_count, len(updates)
        self.updates, self.batch = updates, batch
        self.passes = 0

    def __iter__(self):
        self.passes += 1
        for start in range(0, self.update_count, self.batch):
            part = slice(start, start + self.batch)
            yield Updates(*(c if c is None else c[part] for c in vars(self.updates).values()))


def inserts(edges, node_count=None):
    """A stream of anything that has `sources`, `targets` and `weights`."""
    ids = np.arange(len(edges.sources))
    count = edges.node_count if node_count is None else node_count
    return ArrayStream(count, Updates(edges.sources, edges.targets, ids, edges.weights))


def with_churn(edges, seed=0, node_count=None):
    """The same graph, among half as many edges again that come first and are deleted last."""
    rng = np.random.default_rng([seed, 7])
    count = edges.node_count if node_count is None else node_count
    size = len(edges.sources)
    passing = rng.integers(0, size, size // 2)
    ends = rng.integers(0, count, (2, len(passing)))
    ids = size + np.arange(len(passing))

    def around(middle, outer):
        return np.concatenate([outer, middle, outer])

    updates = Updates(
        around(edges.sources, ends[0]),
        around(edges.targets, ends[1]),
        around(np.arange(size), ids),
        None if edges.weights is None else around(edges.weights, edges.weights[passing]),
        np.repeat(np.int8([1, -1]), [len(passing) + size, len(passing)]),
    )
    return ArrayStream(count, updates)
