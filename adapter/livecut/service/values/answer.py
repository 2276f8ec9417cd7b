"""A followed graph's figures at one moment."""

from dataclasses import dataclass

from livecut.service.values.numbering import Numbering
from livecut.service.values.standing import Standing
from livecut_core.results import Cut


@dataclass(frozen=True, eq=False)
class Answer:
    """Immutable. Its nodes are numbers: `numbering.ids[numbers]` gives Neo4j's ids."""

    name: str
    version: int
    """Grows with each change to the graph, and never repeats within one process."""
    numbering: Numbering
    min_cut: Cut | None
    """None with fewer than two nodes."""
    node_count: int
    component_count: int
    bridge_count: int
    standing: Standing
    relationship_count: int
    """Followed relationships, with loops and those of weight 0, without the skipped."""
    skipped_relationships: int
    """Left out because their weight is no number in range."""
    warnings: tuple[str, ...]
    """To be shown with every result."""
    as_of: float
    """It holds every transaction that committed before this Unix time."""
    decode_seconds: float
    """How long it took to find the cut, be it carried forward or decoded."""
    bridges_exact: bool = True
