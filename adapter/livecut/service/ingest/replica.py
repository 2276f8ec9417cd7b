"""A graph in Neo4j as it was at one cursor: its sketch, and what ties that to the database."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace

import numpy as np

from livecut.service.definition import GraphDefinition
from livecut.service.ingest.nodes import NodeDescriptions
from livecut.service.ingest.pairs import PairCounts, counts_pairs
from livecut.service.values.numbering import UNKNOWN, Numbering
from livecut.sources.contract import Cursor, Delta, NodeStates, Relationships, Scan, Size
from livecut.sources.values import NO_IDS
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.columns import grown
from livecut_core.errors import StreamError
from livecut_core.implied import ImpliedGraph
from livecut_core.sketch import GraphSketch


@dataclass(frozen=True, eq=False)
class Applied:
    """A batch as the sketch got it. Nodes go by their numbers, but in `destroyed`."""

    delta: Delta
    """The same under Neo4j's ids."""
    deleted: Relationships
    inserted: Relationships
    departed: Ints
    """Members before and not after."""
    departed_impacts: Floats
    arrived: Ints
    described: Ints
    """Members whose status, root label or impact was set."""
    destroyed: Ints
    """Neo4j's ids of deleted nodes that are or were members. They may name new nodes by now."""
    unlisted: Ints = field(default_factory=lambda: NO_IDS)
    """The ends of edges that were too many for `deleted` and `inserted`, which are then empty."""

    @property
    def changed(self) -> bool:
        """Whether it did more than move the cursor."""
        return bool(len(self.delta) or len(self.destroyed) or self.delta.skipped)

    def touched(self) -> Ints:
        """The nodes whose part of the sketch may have changed, some more than once."""
        ends = [
            end for some in (self.deleted, self.inserted) for end in (some.sources, some.targets)
        ]
        return np.concatenate([*ends, self.departed, self.arrived, self.unlisted])


class Replica:
    """Not thread-safe."""

    def __init__(
        self,
        sketch: GraphSketch,
        numbering: Numbering,
        mentions: Ints,
        cursor: Cursor,
        relationship_count: int,
        skipped: int,
        descriptions: NodeDescriptions | None = None,
        pairs: PairCounts | None = None,
        implied: ImpliedGraph | None = None,
    ) -> None:
        self.sketch = sketch
        self.numbering = numbering
        self.cursor = cursor
        self.relationship_count = relationship_count
        self.skipped = skipped
        self.descriptions = descriptions
        """None if the graph's definition tells no node from another."""
        self.pairs = pairs
        """None if each relationship is an edge of its own."""
        self.implied = implied
        """None if the graph's edges are stored relationships."""
        self.node_count = int(np.count_nonzero(mentions))
        self._mentions = mentions

    @classmethod
    def load(
        cls,
        scan: Scan,
        sketch: GraphSketch,
        definition: GraphDefinition,
        progress: Callable[[int], None] = lambda count: None,
        admit: Callable[[Size], None] = lambda size: None,
    ) -> "Replica":
        """Fill an empty `sketch`. `admit` is told what that will hold, and may raise."""
        admit(Size(len(scan.nodes), scan.relationship_count))
        descriptions = NodeDescriptions.none() if definition.selection().describes_nodes else None
        pairs = PairCounts() if counts_pairs(definition) else None
        counts = 0, scan.skipped
        replica = cls(sketch, Numbering(), NO_IDS, scan.cursor, *counts, descriptions, pairs)
        nodes = replica.number(scan.nodes)
        replica._mentions[nodes] = bool(definition.labels)
        sketch.add_nodes(nodes)
        for relationships in scan:
            replica._count(replica._numbered(relationships), 1)
            progress(replica.relationship_count)
        replica.node_count = int(np.count_nonzero(replica.mentions))
        replica._describe(scan.states)
        return replica

    @property
    def mentions(self) -> Ints:
        """By number: ends of relationships, plus one for a followed label. At 0 a node is gone."""
        return self._mentions[: len(self.numbering)]

    @property
    def size(self) -> Size:
        """What the sketch holds."""
        return Size(self.node_count, self.relationship_count)

    @property
    def nbytes(self) -> int:
        return self.sketch.nbytes

    def with_sketch(self, sketch: GraphSketch) -> "Replica":
        """A copy, around a copy of the sketch."""
        twin = copy(self)
        twin.sketch, twin._mentions = sketch, self.mentions.copy()
        twin.descriptions = self.descriptions and self.descriptions.copy(len(self.numbering))
        twin.pairs = self.pairs and self.pairs.copy()
        twin.implied = self.implied and self.implied.copy()
        return twin

    def members(self, ids: Ints) -> Bools:
        """Which of these Neo4j nodes are in the graph."""
        return self._test(self._mentions, ids)

    def follows(self, ids: Ints) -> Bools:
        """Which of these Neo4j nodes the source counts as members."""
        return self.members(ids)

    def members_in(self, scan: Scan) -> Ints:
        """The ids of the scan's nodes that are nodes of the graph."""
        return scan.nodes

    def are_down(self, ids: Ints) -> Bools:
        if self.descriptions is None:
            return np.zeros(len(ids), np.bool_)
        return self._test(self.descriptions.down, ids)

    def apply(self, delta: Delta) -> Applied:
        """Move to the delta's cursor.

        A `StreamError` says that the delta does not fit, and leaves the graph as it was. After any
        other error it is half changed.
        """
        deleted, inserted = self._numbered(delta.deleted), self._numbered(delta.inserted)
        left, joined = self.number(delta.left), self.number(delta.joined)
        losing, losses = np.unique(
            np.concatenate([deleted.sources, deleted.targets, left]), return_counts=True
        )
        if not self._mentions[losing].all():
            raise StreamError("a delete names a node that the sketch never saw.")
        rest = self._mentions[losing] - losses
        if rest.min(initial=0) < 0 or rest[losing.searchsorted(left)].any():
            raise StreamError("a node's relationships in the sketch were not the database's.")
        gaining = np.concatenate([inserted.sources, inserted.targets, joined])
        arrived = np.unique(gaining[self._mentions[gaining] == 0])
        deleted = self._count(deleted, -1)
        self._mentions[left] -= 1
        if len(arrived):
            self.sketch.add_nodes(arrived)
        self._mentions[joined] += 1
        inserted = self._count(inserted, 1)
        departed = losing[self._mentions[losing] == 0]
        return self._conclude(delta, deleted, inserted, departed, arrived)

    def subtract(self, scan: Scan, check: Callable[[], None]) -> Ints:
        """Take a scan's edges out unchecked, for an audit to see what remains.

        Returns the nodes that differ in a way that the sketch cannot show. `check` may raise.
        """
        for relationships in scan:
            check()
            self._count(self._numbered(relationships), -1)
        return NO_IDS

    def number(self, ids: Ints) -> Ints:
        """The numbers of these Neo4j nodes, which are given one if they have none."""
        if not len(ids):
            return NO_IDS
        self.numbering, numbers = self.numbering.extended(ids)
        self._mentions = grown(self._mentions, len(self.numbering))
        if self.descriptions is not None:
            self.descriptions.grow(len(self.numbering))
        return numbers

    def _conclude(
        self,
        delta: Delta,
        deleted: Relationships,
        inserted: Relationships,
        departed: Ints,
        arrived: Ints,
    ) -> Applied:
        """All that is left of a delta once its edges and new nodes are in the sketch."""
        impacts = self._remove(departed)
        self.node_count += len(arrived) - len(departed)
        self.cursor = delta.cursor
        self.skipped += delta.skipped
        destroyed = delta.destroyed[self.numbering.numbers(delta.destroyed) != UNKNOWN]
        described = self._describe(delta.states)
        return Applied(delta, deleted, inserted, departed, impacts, arrived, described, destroyed)

    def _test(self, column: Ints | Bools, ids: Ints) -> Bools:
        numbers = self.numbering.numbers(ids)
        found: Bools = numbers != UNKNOWN
        found[found] = column[numbers[found]] != 0
        return found

    def _numbered(self, some: Relationships) -> Relationships:
        if not len(some):
            return some
        ends = self.number(np.concatenate([some.sources, some.targets]))
        return replace(some, sources=ends[: len(some)], targets=ends[len(some) :])

    def _count(self, some: Relationships, sign: int) -> Relationships:
        """The one way into the sketch or, with -1, out. Returns the edges that it got."""
        if not len(some):
            return some
        np.add.at(self._mentions, np.concatenate([some.sources, some.targets]), sign)
        self.relationship_count += sign * len(some)
        edges = some if self.pairs is None else self.pairs.edges(some, sign)
        change = self.sketch.insert if sign > 0 else self.sketch.delete
        change(edges.sources, edges.targets, edges.ids, edges.weights)
        return edges

    def _remove(self, departed: Ints) -> Floats:
        """Returns the impacts that they had."""
        impacts = np.ones(len(departed))
        if len(departed):
            self.sketch.remove_nodes(departed)
            if self.descriptions is not None:
                impacts = self.descriptions.impact[departed]
                self.descriptions.clear(departed)
        return impacts

    def _describe(self, states: NodeStates) -> Ints:
        if self.descriptions is None or not len(states):
            return NO_IDS
        inside = self.members(states.ids)
        nodes = self.numbering.numbers(states.ids[inside])
        self.descriptions.set(nodes, states, inside)
        return nodes
