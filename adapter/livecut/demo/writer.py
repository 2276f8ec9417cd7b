"""Write a scenario's steps to Neo4j as any application would, and remember what is there."""

from collections.abc import Callable

import numpy as np

from livecut.db.database import Database
from livecut.db.names import quote
from livecut.demo.scenario import ROOT_LABEL, Edges, Step
from livecut.monitoring.encoding import Json
from livecut.service.definition import GraphDefinition
from livecut_core.arrays import Ints

BATCH = 20_000


class Writer:
    def __init__(self, database: Database, definition: GraphDefinition, nodes: list[Json]) -> None:
        self.edges = Edges.none()
        """Those that are in the database now."""
        self._database, self._definition, self._nodes = database, definition, nodes
        self._node_ids: Ints = np.empty(0, np.int64)
        self._relationship_ids: Ints = np.empty(0, np.int64)

    @property
    def node_count(self) -> int:
        return len(self._node_ids)

    def write(self, step: Step, progress: Callable[[int], object] = lambda count: None) -> None:
        for start in range(self.node_count, step.node_count, BATCH):
            self._create_nodes(self._nodes[start : min(start + BATCH, step.node_count)])
        # Neo4j writes much faster when a transaction touches few nodes.
        order = np.lexsort((step.inserts.targets, step.inserts.sources))
        inserts, made = step.inserts[order], [self._relationship_ids]
        for start in range(0, len(inserts), BATCH):
            made.append(self._create(inserts[start : start + BATCH]))
            progress(len(made[-1]))
        self.edges = Edges.joined([self.edges, inserts])
        self._relationship_ids = np.concatenate(made)
        if len(step.deletes):
            self._delete(_rows_of(step.deletes, self.edges))

    def _create_nodes(self, nodes: list[Json]) -> None:
        label = quote(self._definition.labels[0])
        query = f"""UNWIND $nodes AS node CREATE (n:{label}) SET n = node
            FOREACH (_ IN CASE WHEN node.root THEN [1] ELSE [] END | SET n:{ROOT_LABEL})
            RETURN collect(id(n))"""
        made = self._database.write(query, nodes=nodes)[0][0]
        self._node_ids = np.concatenate([self._node_ids, made])

    def _create(self, edges: Edges) -> Ints:
        weight = self._definition.weight
        properties = f"{{{quote(weight)}: $weights[i]}}" if weight else ""
        query = f"""UNWIND range(0, size($sources) - 1) AS i
            MATCH (a) WHERE id(a) = $sources[i] MATCH (b) WHERE id(b) = $targets[i]
            CREATE (a)-[r:{quote(self._definition.types[0])} {properties}]->(b)
            RETURN collect(id(r))"""
        rows = self._database.write(
            query,
            sources=self._node_ids[edges.sources].tolist(),
            targets=self._node_ids[edges.targets].tolist(),
            weights=edges.weights.tolist() if weight else None,
        )
        return np.array(rows[0][0], np.int64)

    def _delete(self, rows: Ints) -> None:
        query = "UNWIND $ids AS wanted MATCH ()-[r]->() WHERE id(r) = wanted DELETE r"
        for start in range(0, len(rows), BATCH):
            ids = self._relationship_ids[rows[start : start + BATCH]]
            self._database.write(query, ids=ids.tolist())
        kept = np.delete(np.arange(len(self.edges)), rows)
        self.edges, self._relationship_ids = self.edges[kept], self._relationship_ids[kept]


def _rows_of(wanted: Edges, edges: Edges) -> Ints:
    """A row of `edges` for each of `wanted`, and different rows for an edge that is repeated."""
    keys, sought = _keys(edges), np.sort(_keys(wanted))
    rows = np.flatnonzero(np.isin(keys, sought))
    rows = rows[np.argsort(keys[rows])]
    repeats = np.arange(len(sought)) - np.searchsorted(sought, sought)
    return rows[np.searchsorted(keys[rows], sought) + repeats]


def _keys(edges: Edges) -> Ints:
    return edges.ids ^ edges.weights.view(np.int64)
