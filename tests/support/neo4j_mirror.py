"""A plain copy of a followed graph, and the database's own answer to compare it with."""

from dataclasses import dataclass, field

import networkx as nx
import numpy as np

from livecut.db.names import any_of


@dataclass
class Content:
    nodes: set = field(default_factory=set)
    relationships: dict = field(default_factory=dict)
    """Id to (source, target, weight)."""
    skipped: int = 0


def stored(database, selection):
    """What the database holds, by plain Cypher. No one may be writing."""
    labels = any_of(selection.labels)
    content = Content()
    query = f"MATCH (a{labels})-[r]->(b{labels}) RETURN id(r), id(a), id(b), type(r), properties(r)"
    for id_, source, target, type_, properties in database.run(query):
        if type_ in selection.ignored_types or (selection.types and type_ not in selection.types):
            continue
        weight = properties.get(selection.weight) if selection.weight else 1
        if type(weight) in (int, float) and (weight == 0 or 2**-64 <= weight < 2**64):
            content.relationships[id_] = (source, target, weight)
            content.nodes |= {source, target}
        else:
            content.skipped += 1
    if labels:
        content.nodes = {row[0] for row in database.run(f"MATCH (n{labels}) RETURN id(n)")}
    return content


def content_of(snapshot):
    rows = [row for piece in snapshot for row in _rows(piece)]
    assert len(rows) == len(dict(rows)) == snapshot.relationship_count
    return Content(set(snapshot.nodes.tolist()), dict(rows), snapshot.skipped)


def min_cut(content):
    graph = nx.empty_graph(content.nodes)
    for source, target, weight in content.relationships.values():
        known = graph.get_edge_data(source, target, {"weight": 0})["weight"]
        graph.add_edge(source, target, weight=known + weight)
    return nx.stoer_wagner(graph)[0] if nx.is_connected(graph) else 0


class Mirror:
    """Follows a source, and fails at any change that does not fit what it holds."""

    def __init__(self, source, selection):
        self.source, self.selection = source, selection
        with source.snapshot() as snapshot:
            self.content, self.cursor = content_of(snapshot), snapshot.cursor

    def members(self, ids):
        return np.isin(ids, list(self.content.nodes))

    def step(self, wait=0.0):
        batch = self.source.read(self.cursor, self.members, wait)
        content = self.content
        for id_, relationship in _rows(batch.deleted):
            assert content.relationships.pop(id_) == relationship
        for node in batch.left.tolist():
            content.nodes.remove(node)
        assert content.nodes.isdisjoint(batch.joined.tolist())
        content.nodes.update(batch.joined.tolist())
        for id_, relationship in _rows(batch.inserted):
            assert id_ not in content.relationships
            content.relationships[id_] = relationship
        ends = {end for *pair, _ in content.relationships.values() for end in pair}
        if self.selection.labels:
            assert ends <= content.nodes
        else:
            content.nodes = ends
        content.skipped += batch.skipped
        self.cursor = batch.cursor
        return batch

    def catch_up(self):
        mark = self.source.now()
        while not self.source.reached(self.cursor, mark):
            self.step(wait=0.2)
        return self.content


def _rows(relationships):
    columns = relationships.sources, relationships.targets, relationships.weights
    values = zip(*(column.tolist() for column in columns), strict=True)
    return zip(relationships.ids.tolist(), values, strict=True)
