"""One decoded moment of a followed graph."""

from dataclasses import dataclass

from livecut.service.values.numbering import Numbering
from livecut_core.live.snapshot import Snapshot
from livecut_core.results import Cut


@dataclass(frozen=True, eq=False)
class Answer:
    """Immutable. Its nodes are numbers: `numbering.ids[numbers]` gives Neo4j's ids."""

    name: str
    version: int
    """Grows with each change to the graph, within one process."""
    snapshot: Snapshot
    """Decoded already, unless the cut was carried forward and could not wait for that."""
    numbering: Numbering
    min_cut: Cut | None
    """None with fewer than two nodes."""
    component_count: int
    relationship_count: int
    """Followed relationships, with loops and those of weight 0, without the skipped."""
    skipped_relationships: int
    """Left out because their weight is no number in range."""
    warnings: tuple[str, ...]
    """To be shown with every result."""
    as_of: float
    """It holds every transaction that committed before this Unix time."""
    decode_seconds: float

    @property
    def node_count(self) -> int:
        return len(self.snapshot.nodes)
