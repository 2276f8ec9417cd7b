"""A public graph in a database, whose links fail and are repaired by turns."""

import time

import numpy as np

from livecut.files.edges import read_edges
from tests.support.data import FOLDER
from tests.support.service import create_nodes, create_relationships

_STORED = "MATCH (g:LivecutGraph {name: 'net'}) RETURN g.relationshipCount, g.componentCount"


class Network:
    def __init__(self, database, name):
        with read_edges([FOLDER / name]) as edges:
            pieces = [np.column_stack([some.sources, some.targets]) for some in edges]
        self.database, self.edges = database, np.concatenate(pieces)
        self.node_count, step = int(self.edges.max()) + 1, 100_000
        sizes = (min(step, self.node_count - done) for done in range(0, self.node_count, step))
        self._pairs = np.concatenate([create_nodes(database, size) for size in sizes])[self.edges]
        self._ids = create_relationships(database, self._pairs)
        self._rng, self._failed = np.random.default_rng(1), None

    @property
    def count(self):
        return len(self.edges) - (self._failed is not None)

    def fail(self, row):
        assert self._failed is None
        self.database.write("MATCH ()-[r]->() WHERE id(r) = $id DELETE r", id=int(self._ids[row]))
        self._failed = row

    def repair(self):
        row, self._failed = self._failed, None
        [self._ids[row]] = create_relationships(self.database, self._pairs[[row]])

    def change(self):
        """A random link fails, or the one that failed is repaired."""
        if self._failed is None:
            self.fail(self._rng.integers(len(self.edges)))
        else:
            self.repair()

    def stored_components(self):
        """Once the summary node has the last change."""
        deadline = time.monotonic() + 120
        while (row := self.database.run(_STORED)[0])[0] != self.count:
            assert time.monotonic() < deadline, f"the summary node stays at {row}"
            time.sleep(0.002)
        return row[1]
