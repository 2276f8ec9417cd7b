"""A graph in Neo4j as it was at one cursor: its sketch, and what ties that to the database."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from livecut.service.values.numbering import UNKNOWN, Numbering
from livecut.sources.contract import Cursor, Delta, Relationships, Scan
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import StreamError
from livecut_core.sketch import GraphSketch


@dataclass(eq=False)
class Replica:
    """Not thread-safe. After an error in `apply` it is half changed and must be given up."""

    sketch: GraphSketch
    numbering: Numbering
    mentions: Ints
    """By node number: ends of relationships, plus one for a followed label. At 0 a node is gone."""
    cursor: Cursor
    relationship_count: int
    skipped: int

    @classmethod
    def load(
        cls,
        snapshot: Scan,
        sketch: GraphSketch,
        labelled: bool,
        numbering: Numbering | None = None,
        progress: Callable[[int], None] = lambda count: None,
    ) -> "Replica":
        """Fill an empty `sketch`. Sketches can be compared only if they share a `numbering`."""
        numbering, nodes = (numbering or Numbering()).extended(snapshot.nodes)
        mentions = np.zeros(len(numbering), np.int64)
        mentions[nodes] = labelled
        replica = cls(sketch, numbering, mentions, snapshot.cursor, 0, snapshot.skipped)
        sketch.add_nodes(nodes)
        for relationships in snapshot:
            replica._insert(relationships)
            progress(replica.relationship_count)
        return replica

    def copy(self) -> "Replica":
        return replace(self, sketch=self.sketch.copy(), mentions=self.mentions.copy())

    @property
    def node_count(self) -> int:
        return int(np.count_nonzero(self.mentions))

    def members(self, ids: Ints) -> Bools:
        """Which of these Neo4j nodes are in the graph."""
        numbers = self.numbering.numbers(ids)
        known: Bools = numbers != UNKNOWN
        known[known] = self.mentions[numbers[known]] > 0
        return known

    def apply(self, batch: Delta) -> Ints:
        """Move to the batch's cursor. Returns the ids of nodes that left, if only for a moment."""
        departed = self._remove(batch.deleted, batch.left)
        if len(batch.joined):
            joined = self._mention(batch.joined)
            self.sketch.add_nodes(joined)
        self._insert(batch.inserted)
        self.cursor = batch.cursor
        self.skipped += batch.skipped
        return departed

    def _remove(self, deleted: Relationships, left: Ints) -> Ints:
        count = len(deleted)
        numbers = self.numbering.numbers(np.concatenate([deleted.sources, deleted.targets, left]))
        if not len(numbers):
            return numbers
        if numbers.min() == UNKNOWN:
            raise StreamError("a delete names a node that the sketch never saw.")
        np.subtract.at(self.mentions, numbers, 1)
        remaining = self.mentions[numbers]
        if remaining.min() < 0 or remaining[2 * count :].any():
            raise StreamError("a node's relationships in the sketch were not the database's.")
        self.sketch.delete(
            numbers[:count], numbers[count : 2 * count], deleted.ids, deleted.weights
        )
        self.relationship_count -= count
        departed: Ints = np.unique(numbers[remaining == 0])
        if len(departed):
            self.sketch.remove_nodes(departed)
        return self.numbering.ids[departed]

    def _insert(self, inserted: Relationships) -> None:
        if count := len(inserted):
            ends = self._mention(np.concatenate([inserted.sources, inserted.targets]))
            self.sketch.insert(ends[:count], ends[count:], inserted.ids, inserted.weights)
            self.relationship_count += count

    def _mention(self, ids: Ints) -> Ints:
        self.numbering, numbers = self.numbering.extended(ids)
        if new := len(self.numbering) - len(self.mentions):
            self.mentions = np.concatenate([self.mentions, np.zeros(new, np.int64)])
        np.add.at(self.mentions, numbers, 1)
        return numbers
