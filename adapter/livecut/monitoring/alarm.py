"""The alerts of one graph that fire at most once at a time: on its cut, its watches and its lag."""

import json
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import NamedTuple

from livecut.monitoring import rules
from livecut.monitoring.encoding import Json
from livecut.monitoring.rules import NODE_RULES, Bounded, Peak, Rule, Verdict
from livecut.service.definition import GraphDefinition
from livecut.service.values.answer import Answer
from livecut.service.values.status import Status

TURNED_OFF = "The alert was turned off."


class Key(NamedTuple):
    rule: Rule
    watch: str = ""


class Reading(NamedTuple):
    """Of one watch."""

    alert_below: float | None
    cut: Bounded | None


@dataclass(frozen=True)
class Firing:
    id: str
    since: float
    limit: float | None
    summary: str


@dataclass(frozen=True)
class Change:
    key: Key
    alert: Firing
    resolved: bool
    summary: str


@dataclass
class Alarm:
    firing: dict[Key, Firing] = field(default_factory=dict)
    peak: Peak = field(default_factory=Peak)
    subject: str = ""
    """What the peak was measured on."""
    fewest_components: int | None = None
    """At which a split that was taken over from alerts.json resolves."""
    has_rules: bool = True
    """Whether any alert is set on the graph, of whatever rule."""
    limits: dict[Key, float | None] = field(default_factory=dict)
    decided: frozenset[Key] = frozenset()
    """The alerts that were set, and those that could tell, when last judged."""
    turning: dict[Key, float] = field(default_factory=dict)
    """Since when each alert's state has been wrong, while the hold time passes."""

    @classmethod
    def from_record(cls, record: Json) -> "Alarm":
        firing = {
            Key(Rule(rule), watch): Firing(**alert) for rule, watch, alert in record["firing"]
        }
        peak = Peak(**record["peak"])
        return cls(firing, peak, record["subject"], record["components"], record["hasRules"])

    def record(self) -> Json:
        """What must outlast a restart."""
        return {
            "firing": [[*key, asdict(alert)] for key, alert in self.firing.items()],
            "peak": asdict(self.peak),
            "subject": self.subject,
            "components": self.fewest_components,
            "hasRules": self.has_rules,
        }

    def judge(
        self,
        status: Status,
        answer: Answer | None,
        now: float,
        watches: Mapping[str, Reading] | None = None,
    ) -> list[Change]:
        """The alerts that fire or resolve, given the latest `answer` that can be trusted.

        `watches` is None while it is not known which there are.
        """
        definition = status.definition
        if definition is None:
            # The definition has become invalid, so no rule is known to be set or unset.
            return []
        self.limits = self._limits(definition, watches)
        changes = self.resolve_all(TURNED_OFF, but=frozenset(self.limits))
        verdicts = dict.fromkeys(self.limits, Verdict(None))
        if answer is not None:
            verdicts.update(self._on_answer(definition, answer, now))
        for name, (limit, cut) in (watches or {}).items():
            if limit and cut:
                subject = f"The cut of watch {name!r}"
                verdicts[Key(Rule.WATCH, name)] = rules.below(cut, limit, subject)
        if limit := definition.alert_stale_seconds:
            verdicts[Key(Rule.STALE)] = _on_lag(status, limit, answered=answer is not None)
        self.decided = frozenset(key for key in verdicts if verdicts[key].broken is not None)
        self.turning = {key: since for key, since in self.turning.items() if key in self.decided}
        for key, verdict in verdicts.items():
            hold = 0.0 if key.rule is Rule.STALE else definition.alert_hold_seconds
            changes += self._follow(key, verdict, now, hold)
        return changes

    def resolve_all(self, summary: str, but: frozenset[Key] = frozenset()) -> list[Change]:
        ended = [key for key in self.firing if key not in but]
        return [Change(key, self.firing.pop(key), True, summary) for key in ended]

    def _limits(
        self, definition: GraphDefinition, watches: Mapping[str, Reading] | None
    ) -> dict[Key, float | None]:
        every = rules.limits(definition)
        limits = {
            Key(rule): limit
            for rule, limit in every.items()
            if rule not in NODE_RULES or Key(rule) in self.firing
        }
        if watches is None:
            firing = self.firing.items()
            limits |= {key: alert.limit for key, alert in firing if key.rule is Rule.WATCH}
        else:
            limits |= {Key(Rule.WATCH, name): w[0] for name, w in watches.items() if w.alert_below}
        self.has_rules = bool(every or limits) or (watches is None and self.has_rules)
        return limits

    def _follow(self, key: Key, verdict: Verdict, now: float, hold: float) -> Iterator[Change]:
        if verdict.broken is None or verdict.broken == (key in self.firing):
            self.turning.pop(key, None)
            if verdict.broken:
                self.firing[key] = replace(self.firing[key], summary=verdict.summary)
        elif now - self.turning.setdefault(key, now) >= hold:
            since = self.turning.pop(key)
            if verdict.broken:
                self.firing[key] = Firing(
                    uuid.uuid4().hex, since, self.limits[key], verdict.summary
                )
                yield Change(key, self.firing[key], False, verdict.summary)
            else:
                yield Change(key, self.firing.pop(key), True, verdict.summary)

    def _on_answer(
        self, definition: GraphDefinition, answer: Answer, now: float
    ) -> Iterator[tuple[Key, Verdict]]:
        subject = json.dumps([definition.types, definition.labels, definition.weight])
        if subject != self.subject:
            self.subject, self.peak, self.fewest_components = subject, Peak(), None
        if Key(Rule.SPLIT) in self.firing:
            count = answer.component_count
            yield Key(Rule.SPLIT), rules.split(count, self.fewest_components or count)
        if answer.min_cut is None:
            return
        cut = answer.min_cut
        bounded = Bounded(cut.value, cut.exact, cut.lower_bound, cut.upper_bound)
        # The peak is kept while its rule is off, for a fault that comes just as it is set.
        peak = self.peak.see(cut.lower_bound, now, definition.alert_window_seconds)
        if definition.alert_below:
            yield Key(Rule.BELOW), rules.below(bounded, definition.alert_below)
        if definition.alert_drop:
            yield Key(Rule.DROP), rules.drop(bounded, definition.alert_drop, peak)


def _on_lag(status: Status, limit: float, answered: bool) -> Verdict:
    verdict = rules.stale(
        status.lag_seconds, limit, status.error or f"the state is {status.state}."
    )
    # The lag starts from 0 in a new process, which does not make its missing answer current.
    return verdict if verdict.broken or answered else Verdict(None)
