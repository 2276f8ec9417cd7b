"""What one commit did to a network. Nodes go by Neo4j's ids."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from livecut.service.definition import GraphDefinition
from livecut.service.values.standing import Standing
from livecut.sources.contract import Cause, Cursor
from livecut.sources.values import NO_IDS
from livecut_core.arrays import Floats, Ints

NOT_A_MEMBER = -1
"""In place of a redundancy."""


class Occasion(StrEnum):
    BASELINE = "baseline"
    """The first look at a graph, with nothing to compare it to."""
    RESUMED = "resumed"
    """After a restart, the graph as it was when it was last judged."""
    COMMIT = "commit"
    GAP = "gap"
    """The graph was read again, and is compared with the last state known."""


@dataclass(frozen=True, eq=False)
class Redundancies:
    """Some nodes, each with its redundancy before and after, and its impact."""

    ids: Ints
    old: NDArray[np.int8]
    new: NDArray[np.int8]
    impact: Floats

    def __len__(self) -> int:
        return len(self.ids)


NO_REDUNDANCIES = Redundancies(NO_IDS, np.empty(0, np.int8), np.empty(0, np.int8), np.empty(0))


@dataclass(frozen=True, eq=False)
class LoosePart:
    """A piece that has come away from a component. The largest piece is not one."""

    nodes: Ints
    impact: float
    rest: int = -1
    """A node of what it came away from, or -1 if none is known."""


@dataclass(frozen=True, eq=False)
class Judgement:
    definition: GraphDefinition
    kind: Occasion
    cursor: Cursor
    version: int
    standing: Standing
    node_count: int
    component_count: int
    commits: int = 0
    """More than 1 if the service was behind and judged their net effect."""
    committed_at: float | None = None
    changes: Redundancies = NO_REDUNDANCIES
    """The members whose redundancy changed. One that joined has `NOT_A_MEMBER` as its old one.

    Without labels, a node that lost its last relationship is here with 0, and not in `left`."""
    joined: Ints = field(default_factory=lambda: NO_IDS)
    left: Ints = field(default_factory=lambda: NO_IDS)
    """No longer members, with the destroyed."""
    destroyed: Ints = field(default_factory=lambda: NO_IDS)
    """Deleted from Neo4j. An id that was used again at once is in `joined` too."""
    loose_parts: tuple[LoosePart, ...] = ()
    cause: Cause | None = None
    """None if it is unknown."""

    @property
    def graph(self) -> str:
        return self.definition.name
