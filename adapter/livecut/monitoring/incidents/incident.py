"""One commit's damage, and the incident that it becomes. Nodes go by Neo4j's ids."""

import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from livecut.monitoring.incidents.blame import Blame
from livecut.monitoring.rules import Rule

NO_REST = -1


class Stage(StrEnum):
    WAITING = "waiting"
    """Its hold time has not passed yet."""
    GATHERING = "gathering"
    """It stands for the incidents of a storm, and takes in more for a moment."""
    FIRING = "firing"
    RESOLVED = "resolved"
    DISMISSED = "dismissed"
    """It never fired: it passed within the hold time, or became part of a storm's incident."""


@dataclass(frozen=True)
class Damage:
    """The nodes that one commit cut off, or left exposed, or one part that it split off."""

    rule: Rule
    impacts: Mapping[int, float]
    """By node."""
    blame: Blame
    rest: int = NO_REST
    """For a split, a node of the piece that the part has left, if one is known."""


@dataclass(eq=False)
class Incident:
    rule: Rule
    since: float
    blame: Blame
    hurt: dict[int, float]
    """The nodes that have not recovered, with their impacts."""
    mended: dict[int, tuple[float, float]] = field(default_factory=dict)
    """The other nodes, with their impacts and the times at which they recovered."""
    rests: dict[int, int] = field(default_factory=dict)
    """For a split: by node, the node that it must reach to count as recovered."""
    last_mended: float = 0.0
    grouped: int = 1
    """How many incidents it stands for."""
    stage: Stage = Stage.WAITING
    id: str = field(default_factory=lambda: uuid.uuid4().hex)

    def impacts(self) -> dict[int, float]:
        """Of all its nodes."""
        return {node: impact for node, (impact, _) in self.mended.items()} | self.hurt
