"""A plain copy of a followed graph, and the database's own answer to compare it with."""

from dataclasses import dataclass, field

import numpy as np

from tests.support.truth import exact_min_cut, read_truth


@dataclass
class Content:
    nodes: set = field(default_factory=set)
    relationships: dict = field(default_factory=dict)
    """Id to (source, target, weight)."""
    skipped: int = 0


def stored(database, selection):
    """What the database holds. No one may be writing."""
    truth = read_truth(database, selection)
    return Content(set(truth.nodes.tolist()), dict(_rows(truth)), truth.skipped)


def content_of(snapshot):
    rows = [row for piece in snapshot for row in _rows(piece)]
    assert len(rows) == len(dict(rows)) == snapshot.relationship_count
    return Content(set(snapshot.nodes.tolist()), dict(rows), snapshot.skipped)


def min_cut(content):
    return exact_min_cut(content.nodes, content.relationships.values())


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
