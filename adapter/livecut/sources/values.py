"""Relationships and nodes as columns, by Neo4j's integer ids."""

from dataclasses import dataclass, field

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Relationships:
    """Relationships with valid weights. Loops and weight 0 are among them.

    One that is down, or has an end that is down, has weight 0. An id may be up to 2^63 - 1.
    """

    ids: Ints
    sources: Ints
    targets: Ints
    weights: Floats

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class NodeStates:
    """What the selection's status, root labels and impact property say of some nodes."""

    ids: Ints
    down: Bools
    root: Bools
    """Whether the node has a root label, be it up or down."""
    impact: Floats
    """Finite and not negative."""
    missing: Bools
    """Where the impact property is absent or no such number, so that the impact is 0."""
    end: Bools = field(default_factory=lambda: np.empty(0, np.bool_))
    """Whether the node has one of the selection's `labels`. Always, unless it has `through`."""
    middle: Bools = field(default_factory=lambda: np.empty(0, np.bool_))
    """Whether the node has one of the labels in `through`."""

    def __len__(self) -> int:
        return len(self.ids)


NO_IDS: Ints = np.empty(0, np.int64)
_NO_FLAGS: Bools = np.empty(0, np.bool_)
NO_RELATIONSHIPS = Relationships(NO_IDS, NO_IDS, NO_IDS, np.empty(0))
NO_STATES = NodeStates(NO_IDS, _NO_FLAGS, _NO_FLAGS, np.empty(0), _NO_FLAGS)
