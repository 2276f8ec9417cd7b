"""A graph's state, as later stages and askers may read it."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from livecut.service.definition import GraphDefinition
from livecut.service.ingest.replica import Applied as Applied
from livecut.service.ingest.replica import Replica
from livecut.service.runtime.tracker import Position
from livecut.service.values.numbering import Numbering
from livecut.service.values.standing import Standing
from livecut.sources.contract import Cursor
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.kept.connectivity import Connectivity
from livecut_core.live.snapshot import Snapshot
from livecut_core.sketch import GraphSketch


class Start(Enum):
    """Where a replica came from."""

    SCAN = auto()
    CHECKPOINT = auto()
    """And it holds all that the listeners heard of before the restart."""
    OLD_CHECKPOINT = auto()
    """The listeners heard of later commits, which the source has lost. A scan will follow."""


@dataclass(frozen=True, eq=False)
class GraphState:
    """Either the live state, good for one turn, or a frozen copy, good for ever.

    Arrays go by node number, and are only to be read.
    """

    definition: GraphDefinition
    position: Position
    replica: Replica
    start: Start
    warnings: tuple[str, ...]
    """To be shown with every result."""
    frozen_snapshot: Snapshot | None = None

    @property
    def name(self) -> str:
        return self.definition.name

    @property
    def version(self) -> int:
        return self.position.version

    @property
    def generation(self) -> int:
        return self.position.generation

    @property
    def cursor(self) -> Cursor:
        return self.position.cursor

    @property
    def as_of(self) -> float:
        return self.position.as_of

    @property
    def sketch(self) -> GraphSketch:
        return self.replica.sketch

    @property
    def numbering(self) -> Numbering:
        return self.replica.numbering

    @property
    def node_count(self) -> int:
        return self.replica.node_count

    @property
    def relationship_count(self) -> int:
        return self.replica.relationship_count

    @property
    def skipped(self) -> int:
        return self.replica.skipped

    @property
    def down(self) -> Bools:
        described, size = self.replica.descriptions, len(self.numbering)
        return np.zeros(size, np.bool_) if described is None else described.down[:size]

    @property
    def roots(self) -> Bools | None:
        """With those that are down. None if the graph has no root labels."""
        described = self.replica.descriptions if self.definition.root_labels else None
        return None if described is None else described.root[: len(self.numbering)]

    @property
    def impact(self) -> Floats | None:
        """None if each node counts 1."""
        described = self.replica.descriptions if self.definition.impact_property else None
        return None if described is None else described.impact[: len(self.numbering)]

    @property
    def kept(self) -> Connectivity:
        """Components, bridges and redundancy. Only the live state has them."""
        assert self.sketch.kept is not None, "a copy keeps nothing current"
        return self.sketch.kept

    @property
    def standing(self) -> Standing:
        totals = self.kept.totals()
        return Standing(
            int(totals.cut_off_nodes),
            float(totals.cut_off_impact),
            int(totals.exposed_nodes),
            float(totals.exposed_impact),
        )

    @property
    def snapshot(self) -> Snapshot:
        """What can be decoded. Only a frozen copy has it."""
        assert self.frozen_snapshot is not None, "the live state is not to be decoded"
        return self.frozen_snapshot

    def members(self, ids: Ints) -> Bools:
        """Which of these Neo4j nodes are in the graph."""
        return self.replica.members(ids)
