"""A replica of an implied graph. It keeps the stored relationships, and sketches their paths."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from livecut.service.definition import GraphDefinition
from livecut.service.ingest.nodes import NodeDescriptions
from livecut.service.ingest.replica import Applied, Replica
from livecut.service.values.numbering import UNKNOWN, Numbering
from livecut.sources.contract import Delta, NodeStates, Relationships, Scan, Size
from livecut.sources.values import NO_IDS, NO_RELATIONSHIPS
from livecut_core.arrays import Bools, Ints
from livecut_core.implied import ImpliedGraph, Paths
from livecut_core.implied.adjacency import Spokes
from livecut_core.implied.graph import NO_SPOKES, Roles
from livecut_core.sketch import GraphSketch

LISTED_PATHS = 2**16
"""The most that a batch lists for later stages. Of more, they hear only which nodes it touched."""


class ImpliedReplica(Replica):
    """Its members are the ends alone. Middle nodes have numbers too, but are not in the sketch."""

    implied: ImpliedGraph

    @classmethod
    def load(
        cls,
        scan: Scan,
        sketch: GraphSketch,
        definition: GraphDefinition,
        progress: Callable[[int], None] = lambda count: None,
        admit: Callable[[Size], None] = lambda size: None,
    ) -> Replica:
        counts = scan.relationship_count, scan.skipped
        replica = cls(sketch, Numbering(), NO_IDS, scan.cursor, *counts, NodeDescriptions.none())
        ends = replica.number(replica.members_in(scan))
        replica.number(scan.nodes)
        replica.implied, paths = imply(scan, replica.numbering, definition.max_group_size)
        admit(Size(len(ends), paths.count))
        replica._mentions[ends], replica.node_count = 1, len(ends)
        replica._describe(scan.states)
        sketch.add_nodes(ends)
        for batch in paths:
            sketch.apply(batch)
            progress(scan.relationship_count * sketch.edge_count // paths.count)
        return replica

    @property
    def size(self) -> Size:
        return Size(self.node_count, self.sketch.edge_count)

    @property
    def nbytes(self) -> int:
        return self.sketch.nbytes + self.implied.nbytes

    def follows(self, ids: Ints) -> Bools:
        numbers = self.numbering.numbers(ids)
        found: Bools = numbers != UNKNOWN
        roles = self.implied.roles(numbers[found])
        found[found] = roles.end | roles.middle
        return found

    def members_in(self, scan: Scan) -> Ints:
        return scan.nodes[scan.states.end]

    def apply(self, delta: Delta) -> Applied:
        deleted, inserted = self._numbered(delta.deleted), self._numbered(delta.inserted)
        roles = self._roles(delta)
        changes = self.implied.apply(spokes_of(deleted), spokes_of(inserted), roles)
        was_end = self._mentions[roles.nodes] > 0
        arrived, departed = roles.nodes[roles.end & ~was_end], roles.nodes[was_end & ~roles.end]
        if len(arrived):
            self.sketch.add_nodes(arrived)
        self._mentions[roles.nodes] = roles.end
        self.relationship_count += len(inserted) - len(deleted)
        is_listed = changes.deleted.count + changes.inserted.count <= LISTED_PATHS
        paths = [self._feed(some, is_listed) for some in (changes.deleted, changes.inserted)]
        applied = self._conclude(delta, paths[0], paths[1], departed, arrived)
        assert self.descriptions is not None
        self.descriptions.clear(roles.nodes[~(roles.end | roles.middle)])
        if is_listed:
            return applied
        unlisted = np.union1d(changes.deleted.ends(), changes.inserted.ends())
        return replace(applied, unlisted=unlisted)

    def subtract(self, scan: Scan, check: Callable[[], None]) -> Ints:
        fresh, paths = imply(scan, self.numbering, self.implied.max_group_size)
        for batch in paths:
            check()
            self.sketch.delete(batch.sources, batch.targets, batch.ids, batch.weights)
        self.relationship_count -= scan.relationship_count
        return self.implied.differences(fresh)

    def _feed(self, paths: Paths, is_listed: bool) -> Relationships:
        """Give paths to the sketch. Returns them if they are to be listed."""
        if not is_listed:
            for batch in paths:
                self.sketch.apply(batch)
            return NO_RELATIONSHIPS
        self.sketch.apply(edges := paths.at_once())
        assert edges.ids is not None and edges.weights is not None
        return Relationships(edges.ids, edges.sources, edges.targets, edges.weights)

    def _roles(self, delta: Delta) -> Roles:
        """A node that left has none, unless its id names a new node by now."""
        left, states = self.number(delta.left), delta.states
        stated = self.number(states.ids)
        gone = np.setdiff1d(left, stated)
        end, middle = (np.pad(flags, (0, len(gone))) for flags in (states.end, states.middle))
        return Roles(np.append(stated, gone), end.astype(np.bool_), middle.astype(np.bool_))

    def _describe(self, states: NodeStates) -> Ints:
        """A middle node can be down, so it is described too."""
        assert self.descriptions is not None
        if not len(states):
            return NO_IDS
        nodes = self.numbering.numbers(states.ids)
        self.descriptions.set(nodes, states, np.ones(len(nodes), np.bool_))
        return nodes[states.end]


def imply(scan: Scan, numbering: Numbering, max_group_size: int) -> tuple[ImpliedGraph, Paths]:
    """A scan's relationships and all their paths. `numbering` must have its nodes."""
    numbers, graph = numbering.numbers, ImpliedGraph(max_group_size)
    parts = (replace(r, sources=numbers(r.sources), targets=numbers(r.targets)) for r in scan)
    stored = Spokes._make(map(np.concatenate, zip(NO_SPOKES, *map(spokes_of, parts), strict=True)))
    roles = Roles(numbers(scan.nodes), scan.states.end, scan.states.middle)
    return graph, graph.apply(inserted=stored, roles=roles).inserted


def spokes_of(some: Relationships) -> Spokes:
    return Spokes(some.sources, some.targets, some.ids, some.weights)
