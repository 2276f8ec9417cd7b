"""A bound from below on all cuts, which changes lower only where they happen.

Every cut weighs at least `floor`, unless it parts one of a few *weak pairs* of nodes, and then at
least the least bound of those that it parts. An insert lowers no cut. A delete lowers only cuts
that part its ends, which become a weak pair. A flow between them can raise its bound again.
"""

from typing import Self

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.contraction import connected_groups
from livecut_core.live.decode.sample import Sample
from livecut_core.live.update.changes import Changes
from livecut_core.results import Cut

_MOST_PAIRS = 512
_HOPES = 2.0, 1.25
"""Floors to try, as multiples of the minimum cut. Above it, the floor outlasts its repair."""


class Bound:
    def __init__(self, floor: float) -> None:
        self.floor = floor
        self.pairs: Ints = np.empty((0, 2), np.int64)
        self.bounds: Floats = np.empty(0)

    @classmethod
    def after_decode(cls, cut: Cut, sample: Sample, ambitious: bool) -> Self:
        bound, graph = cls(cut.value if cut.exact else 0.0), sample.graph
        for hope in _HOPES if ambitious and sample.exact and cut.value else ():
            groups, _ = connected_groups(graph, hope * cut.value)
            between = np.flatnonzero(groups[graph.sources] != groups[graph.targets])
            if len(between) <= _MOST_PAIRS // 2:
                bound.floor = hope * cut.value
                bound._add(graph.sources[between], graph.targets[between], cut.value)
                break
        return bound

    @property
    def least(self) -> float:
        return float(self.bounds.min(initial=self.floor))

    def follow(self, changes: Changes, came: Ints, went: Ints) -> None:
        """Take in the net changes, with the nodes that came and went."""
        gone = changes.copies < 0
        left = self.least + float(changes.amounts[gone].sum())
        self._add(changes.sources[gone], changes.targets[gone], max(0.0, left))
        if len(came):
            # A side of new nodes alone was no cut before.
            new = np.isin(changes.sources, came) | np.isin(changes.targets, came)
            self._add(changes.sources[new], changes.targets[new], 0.0)
        for node in went[np.isin(went, self.pairs)].tolist() if len(went) else ():
            # With no edges it may stand on any side: say that of a node it is paired with.
            places = self.pairs == node
            others = self.pairs[places[:, ::-1] & ~places]
            self.pairs[places] = others[0] if len(others) else node
        self.tidy()

    def tidy(self) -> None:
        if len(self.bounds) > _MOST_PAIRS:
            self.floor = min(self.floor, float(np.sort(self.bounds)[_MOST_PAIRS]))
        weak = (self.bounds < self.floor) & (self.pairs[:, 0] != self.pairs[:, 1])
        self.pairs, self.bounds = self.pairs[weak], self.bounds[weak]

    def _add(self, sources: Ints, targets: Ints, bound: float) -> None:
        self.pairs = np.concatenate([self.pairs, np.stack([sources, targets], axis=1)])
        self.bounds = np.append(self.bounds, np.full(len(sources), bound))
