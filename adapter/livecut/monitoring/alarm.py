"""Which alerts of one graph are firing, and what its rules need to remember."""

import json
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from livecut.monitoring import rules
from livecut.monitoring.rules import Peak, Rule, Verdict
from livecut.service.definition import GraphDefinition
from livecut.service.values.answer import Answer
from livecut.service.values.status import Status


@dataclass(frozen=True)
class Firing:
    id: str
    since: float
    limit: float | None
    summary: str


@dataclass(frozen=True)
class Change:
    rule: Rule
    alert: Firing
    resolved: bool
    summary: str


@dataclass
class Alarm:
    firing: dict[Rule, Firing] = field(default_factory=dict)
    peak: Peak = field(default_factory=Peak)
    fewest_components: int | None = None
    subject: str = ""
    """What the peak and the components were measured on."""
    decided: frozenset[Rule] = frozenset()
    """The rules that could tell, when last judged."""
    has_rules: bool = True

    def judge(self, status: Status, answer: Answer | None, now: float) -> list[Change]:
        """The alerts that fire or resolve, given the latest `answer` that can be trusted."""
        if status.definition is None:
            # The definition has become invalid, so no rule is known to be set or unset.
            return []
        limits = rules.limits(status.definition)
        changes = self.resolve_all("The alert was turned off.", but=frozenset(limits))
        verdicts = dict.fromkeys(limits, Verdict(None))
        if answer is not None:
            verdicts.update(self._on_answer(status.definition, answer, now))
        if limit := status.definition.alert_stale_seconds:
            verdicts[Rule.STALE] = _on_lag(status, limit, answered=answer is not None)
        self.has_rules = bool(limits)
        self.decided = frozenset(rule for rule in limits if verdicts[rule].broken is not None)
        for rule, verdict in verdicts.items():
            if verdict.broken and rule not in self.firing:
                self.firing[rule] = Firing(uuid.uuid4().hex, now, limits[rule], verdict.summary)
                changes.append(Change(rule, self.firing[rule], False, verdict.summary))
            elif verdict.broken:
                self.firing[rule] = replace(self.firing[rule], summary=verdict.summary)
            elif verdict.broken is False and rule in self.firing:
                changes.append(Change(rule, self.firing.pop(rule), True, verdict.summary))
        return changes

    def resolve_all(self, summary: str, but: frozenset[Rule] = frozenset()) -> list[Change]:
        ended = [rule for rule in self.firing if rule not in but]
        return [Change(rule, self.firing.pop(rule), True, summary) for rule in ended]

    def _on_answer(
        self, definition: GraphDefinition, answer: Answer, now: float
    ) -> Iterator[tuple[Rule, Verdict]]:
        subject = json.dumps([definition.types, definition.labels, definition.weight])
        if subject != self.subject:
            self.subject, self.peak, self.fewest_components = subject, Peak(), None
        # Both are kept while their rule is off, for a fault that comes just as it is set.
        if not definition.alert_on_split:
            self.fewest_components = answer.component_count
        elif count := answer.component_count:
            self.fewest_components = min(count, self.fewest_components or count)
            yield Rule.SPLIT, rules.split(count, self.fewest_components)
        cut = answer.min_cut
        if cut is None:
            return
        peak = self.peak.see(cut.lower_bound, now, definition.alert_window_seconds)
        if definition.alert_below:
            yield Rule.BELOW, rules.below(cut, definition.alert_below)
        if definition.alert_drop:
            yield Rule.DROP, rules.drop(cut, definition.alert_drop, peak)


def _on_lag(status: Status, limit: float, answered: bool) -> Verdict:
    verdict = rules.stale(
        status.lag_seconds, limit, status.error or f"the state is {status.state}."
    )
    # The lag starts from 0 in a new process, which does not make its missing answer current.
    return verdict if verdict.broken or answered else Verdict(None)
