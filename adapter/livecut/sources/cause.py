"""What a commit took from a graph, and who made it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from livecut.sources.values import NO_IDS, NO_RELATIONSHIPS, Relationships
from livecut_core.arrays import Ints


class Loss(IntEnum):
    """How a relationship or a node was lost."""

    DELETED = 0
    DOWN = 1
    WEIGHT = 2
    """A relationship's weight became 0 or unusable."""
    LEFT = 3
    """A node lost its last followed label."""
    ROOT = 4
    """A node lost its last root label."""


@dataclass(frozen=True, eq=False)
class Cause:
    """The relationships and members that a commit itself deleted or set down.

    A relationship that only went down with one of its ends is not listed: that end is. For several
    commits it is their net effect, and the user and metadata are given if all of them agree.
    """

    relationships: Relationships = NO_RELATIONSHIPS
    """With the weights that they carried before."""
    relationship_losses: Ints = field(default_factory=lambda: NO_IDS)
    """A `Loss` for each."""
    nodes: Ints = field(default_factory=lambda: NO_IDS)
    node_losses: Ints = field(default_factory=lambda: NO_IDS)
    user: str | None = None
    metadata: Mapping[str, Any] = field(default_factory=dict)
    """The transaction's metadata, as JSON can hold it."""
    database: str = ""
    """The part of an element id that names the database."""

    def __bool__(self) -> bool:
        return bool(len(self.relationships) or len(self.nodes))

    def node_element_id(self, node: int) -> str:
        """What `elementId()` gives, or gave, for the node with this id."""
        return f"4:{self.database}:{node}"

    def relationship_element_id(self, relationship: int) -> str:
        """What `elementId()` gives, or gave, for the relationship with this id."""
        return f"5:{self.database}:{relationship}"

    def listed(self, limit: int = 100) -> dict[str, Any]:
        """As plain data for JSON, with at most `limit` relationships and as many nodes."""
        lost = self.relationships
        columns = lost.ids, self.relationship_losses, lost.sources, lost.targets
        return {
            "relationships": [
                {
                    "elementId": self.relationship_element_id(id_),
                    "change": Loss(loss).name.lower(),
                    "startNode": self.node_element_id(start),
                    "endNode": self.node_element_id(end),
                }
                for id_, loss, start, end in zip(*(c[:limit] for c in columns), strict=True)
            ],
            "nodes": [
                {"elementId": self.node_element_id(id_), "change": Loss(loss).name.lower()}
                for id_, loss in zip(self.nodes[:limit], self.node_losses[:limit], strict=True)
            ],
            "relationshipCount": len(lost),
            "nodeCount": len(self.nodes),
            "user": self.user,
            "metadata": dict(self.metadata),
        }


NO_CAUSE = Cause()
