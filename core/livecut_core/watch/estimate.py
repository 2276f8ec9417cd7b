"""Carry a cut's bounds along the changes, where the sketch holds only a sample of the graph."""

from typing import NamedTuple

import numpy as np

from livecut_core.analysis import cut_between, cut_value
from livecut_core.analysis.evidence import ROUNDING, Decodable
from livecut_core.arrays import Floats, Ints
from livecut_core.watch.links import PRECISE

_DRIFT = 0.25
"""An estimate is carried forward until it may have moved by this share of ε."""


class Weight(NamedTuple):
    """What a minimum cut weighs. The truth lies between the bounds, which meet if `exact`."""

    value: float
    exact: bool
    lower_bound: float
    upper_bound: float


class CarriedEstimate:
    """A decoded cut. Deletes lower its lower bound, and its side goes on being weighed."""

    def __init__(self, snapshot: Decodable, sources: Ints, targets: Ints, node_count: int) -> None:
        self._cut = cut = cut_between(snapshot, sources, targets)
        self._side = cut if cut.exact else cut_value(snapshot, cut.side)
        self._room = 0.0 if cut.exact else _DRIFT * snapshot.sample.epsilon * cut.value
        self._inside = np.zeros(node_count, np.bool_)
        self._inside[cut.side] = True
        self._gained = self._lost = self._across = self._moved_across = 0.0

    def note(self, sources: Ints, targets: Ints, amounts: Floats) -> None:
        across = amounts[self._inside[sources] != self._inside[targets]]
        self._gained += float(amounts[amounts > 0].sum())
        self._lost -= float(amounts[amounts < 0].sum())
        self._across += float(across.sum())
        self._moved_across += float(np.abs(across).sum())

    def weight(self, proved: float) -> Weight | None:
        """Given that no cut is lighter than `proved`. None if it is time to decode again."""
        cut, side = self._cut, self._side
        ceiling = side.upper_bound + self._across
        if ceiling < PRECISE * self._moved_across:
            return None
        lower = max(proved, cut.lower_bound - self._lost)
        if side.exact and ceiling <= lower * (1 + ROUNDING):
            return Weight(ceiling, True, ceiling, ceiling)
        if max(self._gained, self._lost) > self._room:
            return None
        upper = max(lower, min(ceiling, cut.upper_bound + self._gained))
        return Weight(min(max(cut.value + self._across, lower), upper), False, lower, upper)
