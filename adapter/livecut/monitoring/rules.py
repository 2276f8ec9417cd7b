"""The alert rules of one graph.

A rule on the cut changes its mind only when both bounds lie on one side of its limit. An estimate
that wanders within its error therefore neither fires nor resolves anything.
"""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from livecut.service.definition import GraphDefinition

PEAK_SLOTS = 60


class Rule(StrEnum):
    BELOW = "below"
    DROP = "drop"
    SPLIT = "split"
    STALE = "stale"
    CUT_OFF = "cutOff"
    EXPOSED = "exposed"
    WATCH = "watch"
    ENDED = "ended"
    """The summary node of a graph with alerts was deleted, so nothing watches the graph."""


NODE_RULES = (Rule.CUT_OFF, Rule.EXPOSED, Rule.SPLIT)
"""Each commit opens incidents of its own for these. The others fire at most once at a time."""


class Bounded(NamedTuple):
    """The weight of a cut, and how sure that is."""

    value: float
    exact: bool
    lower_bound: float
    upper_bound: float


@dataclass(frozen=True)
class Verdict:
    broken: bool | None
    """None where the rule cannot tell, and the alert stays as it is."""
    summary: str = ""


def limits(definition: GraphDefinition) -> dict[Rule, float | None]:
    """The rules that are set, each with its setting."""
    settings = {
        Rule.BELOW: definition.alert_below,
        Rule.DROP: definition.alert_drop,
        Rule.STALE: definition.alert_stale_seconds,
        Rule.CUT_OFF: definition.alert_cut_off,
        Rule.EXPOSED: definition.alert_exposed,
    }
    split = {Rule.SPLIT: None} if definition.alert_on_split else {}
    return {**{rule: limit for rule, limit in settings.items() if limit is not None}, **split}


def below(cut: Bounded, limit: float, subject: str = "The minimum cut") -> Verdict:
    if cut.upper_bound < limit:
        return Verdict(True, f"{subject} is {_value(cut)}, below {limit:g}.")
    if cut.lower_bound >= limit:
        return Verdict(False, f"{subject} is {_value(cut)}, no longer below {limit:g}.")
    return Verdict(None)


def drop(cut: Bounded, share: float, peak: float) -> Verdict:
    limit = peak - share * peak
    # A fall from 10 to 7 is one of 0.3, whichever way the product was rounded.
    limit += 1e-12 * limit
    if peak > 0 and cut.upper_bound <= limit:
        return Verdict(True, f"The minimum cut has fallen from {peak:g} to {_value(cut)}.")
    if cut.lower_bound > limit:
        return Verdict(False, f"The minimum cut is {_value(cut)}; its recent peak is {peak:g}.")
    return Verdict(None)


def split(components: int, fewest: int) -> Verdict:
    """Only for a split taken over from alerts.json, which does not say what came loose."""
    if components > fewest:
        return Verdict(True, f"The graph has split: it has {components} components, not {fewest}.")
    noun = "component" if components == 1 else "components"
    return Verdict(False, f"The graph is back to {components} {noun}.")


def stale(lag: float, limit: float, reason: str) -> Verdict:
    if lag > limit:
        return Verdict(True, f"The answer has not been current for over {limit:g} s: {reason}")
    # A service that only just keeps up would otherwise fire and resolve at every answer.
    return Verdict(False, "The answer is current again.") if lag <= limit / 2 else Verdict(None)


@dataclass
class Peak:
    """The highest value within a sliding window, whose start is rounded to a sixtieth of it."""

    slots: list[list[float]] = field(default_factory=list)
    """[end of a time slot, highest value in it], oldest first."""
    last: float = 0.0

    def see(self, value: float, now: float, window: float) -> float:
        """Note that `value` holds from `now` on, and return the peak."""
        width = window / PEAK_SLOTS
        end = (math.floor(now / width) + 1) * width
        self.slots = [slot for slot in self.slots if slot[0] > now - window]
        if not self.slots or self.slots[-1][0] < end:
            # The last value held until now, for all we know, however long ago it was seen.
            self.slots.append([end, self.last])
        self.slots[-1][1] = max(self.slots[-1][1], value)
        self.last = value
        return max(highest for _, highest in self.slots)


def _value(cut: Bounded) -> str:
    if cut.exact:
        return f"{cut.value:g}"
    return f"about {cut.value:g} ({cut.lower_bound:g} to {cut.upper_bound:g})"
