"""What a replica knows of each node beside its edges, by node number."""

import numpy as np

from livecut.sources.contract import NodeStates
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.columns import grown

_MAX_IMPACT = 1e15
"""From here on, impacts could not be added up exactly."""


class NodeDescriptions:
    """Status, root label and impact. All are false or 0 for a node that is no member.

    The arrays may be longer than the numbering.
    """

    def __init__(self, down: Bools, root: Bools, missing: Bools, impact: Floats) -> None:
        self.down, self.root, self.missing, self.impact = down, root, missing, impact
        self.missing_count = int(np.count_nonzero(missing))
        """Members whose impact property is absent or no number."""

    @classmethod
    def none(cls) -> "NodeDescriptions":
        down, root, missing = np.zeros((3, 0), np.bool_)
        return cls(down, root, missing, np.zeros(0))

    def columns(self, size: int) -> tuple[Bools, Bools, Bools, Floats]:
        return self.down[:size], self.root[:size], self.missing[:size], self.impact[:size]

    def copy(self, size: int) -> "NodeDescriptions":
        down, root, missing, impact = self.columns(size)
        return NodeDescriptions(down.copy(), root.copy(), missing.copy(), impact.copy())

    def grow(self, size: int) -> None:
        self.down, self.root = grown(self.down, size), grown(self.root, size)
        self.missing, self.impact = grown(self.missing, size), grown(self.impact, size)

    def set(self, nodes: Ints, states: NodeStates, rows: Bools) -> None:
        """Give `nodes` the chosen `rows` of `states`."""
        missing = states.missing[rows] | (states.impact[rows] >= _MAX_IMPACT)
        # A middle node is no node of the graph, so only its status counts.
        counts = states.end[rows] if len(states.end) else True
        impact, missing = states.impact[rows] * (counts & ~missing), missing & counts
        self.missing_count += int(missing.sum()) - int(self.missing[nodes].sum())
        self.down[nodes], self.root[nodes] = states.down[rows], states.root[rows] & counts
        self.missing[nodes], self.impact[nodes] = missing, impact

    def clear(self, nodes: Ints) -> None:
        self.missing_count -= int(self.missing[nodes].sum())
        for column in (self.down, self.root, self.missing, self.impact):
            column[nodes] = 0
