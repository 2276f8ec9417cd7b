"""A sketch that is being changed, beside the edges that it should hold."""

import numpy as np

from livecut import GraphSketch
from tests.support.families import Edges, joined


class Changing:
    def __init__(self, edges, epsilon, seed):
        self.sketch = GraphSketch(epsilon, seed)
        self._rng = np.random.default_rng([seed, 2])
        self._all = edges
        self._live = np.ones(len(edges.sources), bool)
        self.sketch.insert(*self._columns(np.arange(len(self._live))))

    @property
    def edges(self):
        weights = 1.0 if self._all.weights is None else self._all.weights
        return Edges(*self._all[:2], weights * self._live)

    def delete(self, ids):
        self.sketch.delete(*self._columns(ids))
        self._live[ids] = False

    def churn(self, count):
        """Delete `count` random edges, and insert as many between random ends."""
        gone = self._rng.choice(np.flatnonzero(self._live), count, replace=False)
        self.delete(gone)
        ends = self._rng.integers(0, self._all.node_count, (2, count))
        self._all = joined(self._all, Edges(*ends, self._columns(gone)[3]))
        self._live = np.append(self._live, np.ones(count, bool))
        self.sketch.insert(*self._columns(len(self._live) - 1 - np.arange(count)))

    def _columns(self, ids):
        sources, targets, weights = self._all
        return sources[ids], targets[ids], ids, None if weights is None else weights[ids]
