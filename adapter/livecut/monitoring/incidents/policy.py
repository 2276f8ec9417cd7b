"""What is worth a message of its own."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from livecut.monitoring.rules import Rule

STORM_RATE = 10.0
"""Incidents a second that fire one by one, for as long as they come."""
STORM_BURST = 20.0
"""So many may fire one by one at once, after a calm."""


@dataclass(frozen=True)
class Policy:
    limits: Mapping[Rule, float | None]
    """For each rule that is on, the least impact that fires."""
    hold_seconds: float = 0.0

    def fires(self, rule: Rule, impacts: Collection[float]) -> bool:
        if rule not in self.limits or not impacts:
            return False
        # Impacts of 0.1 and 0.7 reach a limit of 0.8, however their sum was rounded.
        return math.fsum(impacts) >= (self.limits[rule] or 0) * (1 - 1e-12)


class Allowance:
    """A token bucket. An incident that finds it empty is part of a storm."""

    def __init__(self) -> None:
        self._left, self._counted_at = STORM_BURST, 0.0

    def take(self, now: float) -> bool:
        earned = max(now - self._counted_at, 0) * STORM_RATE
        self._left, self._counted_at = min(self._left + earned, STORM_BURST), now
        if self._left < 1:
            return False
        self._left -= 1
        return True
