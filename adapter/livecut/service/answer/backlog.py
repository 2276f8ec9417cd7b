"""The nodes and relationships that commits have touched since the publisher last asked."""

import numpy as np

from livecut.service.ingest.state import Applied, GraphState
from livecut.service.values.result import Losses
from livecut.sources.contract import Relationships
from livecut.sources.values import NO_IDS, NO_RELATIONSHIPS
from livecut_core.arrays import Ints

MAX_IDS = 1_000_000
"""Beyond this, write-back compares everything instead."""
_ENTRY_COST = 32


class Backlog:
    def __init__(self, overflowed: bool = False) -> None:
        self.overflowed = overflowed
        self._changed, self._lost = [NO_IDS], [NO_IDS]
        self._deleted = [NO_RELATIONSHIPS]
        self._held = 0

    def add(self, state: GraphState, applied: Applied, changed: Ints) -> None:
        """`changed` are the nodes that came, went, or have another redundancy."""
        if self.overflowed:
            return
        self._changed.append(changed)
        self._lost += [state.numbering.ids[applied.departed], applied.destroyed]
        self._deleted.append(applied.delta.deleted)
        self._held += _ENTRY_COST + len(changed) + len(applied.destroyed) + len(applied.deleted)
        if self._held > MAX_IDS:
            self.overflowed = True
            self._changed, self._lost, self._deleted = [], [], []

    def changed_nodes(self) -> Ints:
        return np.unique(np.concatenate(self._changed))

    def losses(self) -> Losses:
        columns = zip(
            *((d.ids, d.sources, d.targets, d.weights) for d in self._deleted), strict=True
        )
        return Losses(np.concatenate(self._lost), Relationships(*map(np.concatenate, columns)))
