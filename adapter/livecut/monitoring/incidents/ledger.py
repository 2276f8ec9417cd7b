"""The open incidents of one graph, as a state machine with no clock, thread or file.

Tell it what a commit did with `forget`, `mend` and `strike`, then call `advance` to learn what
fires and resolves. Each call costs what it is given, whatever the size of the graph or incidents.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from livecut.monitoring.incidents.incident import NO_REST, Damage, Incident, Stage
from livecut.monitoring.incidents.policy import Allowance, Policy
from livecut.monitoring.rules import Rule

GATHER_SECONDS = 1.0
DELETED = 0.0
"""The time at which a deleted node counts as having recovered: no hold applies to it."""


@dataclass(frozen=True)
class Notice:
    """An incident has fired, or resolved."""

    incident: Incident
    resolved: bool
    reason: str | None = None
    """Why it was resolved, unless its nodes recovered."""


class Ledger:
    def __init__(self, policy: Policy, incidents: Iterable[Incident] = ()) -> None:
        """`incidents` are the open ones of an earlier ledger, oldest first."""
        self.policy = policy
        self.open: dict[Rule, dict[str, Incident]] = defaultdict(dict)
        self.damped = 0
        """How many incidents passed within the hold time."""
        self._holders: dict[Rule, dict[int, Incident]] = defaultdict(dict)
        """By node, the incident that it is in, or was in last."""
        self._timed: dict[Incident, None] = {}
        """Those whose next step needs only time to pass."""
        self._touched: dict[Incident, set[int]] = defaultdict(set)
        self._gathering: dict[Rule, Incident] = {}
        self._allowance = Allowance()
        for incident in incidents:
            self._enter(incident)
        self._touched.clear()

    def strike(self, damage: Damage, now: float) -> None:
        """Open an incident, unless the damage is too small or an open one covers it."""
        fresh = dict(damage.impacts)
        holders = self._holders[damage.rule]
        if damage.rule is Rule.SPLIT and damage.blame.known:
            earlier = holders.get(next(iter(fresh)))
            if earlier is not None and earlier.hurt.keys() == fresh.keys():
                # It can only come loose again if it had rejoined, however briefly.
                self.mend_in(earlier, fresh, now)
        for node in holders.keys() & fresh.keys():
            if self._takes_back(holders[node], node, damage, now):
                del fresh[node]
        if self.policy.fires(damage.rule, fresh.values()):
            rests = {} if damage.rest == NO_REST else dict.fromkeys(fresh, damage.rest)
            self._enter(Incident(damage.rule, now, damage.blame, fresh, rests=rests))

    def mend(self, rule: Rule, nodes: Iterable[int], now: float) -> None:
        """Note that `nodes` have recovered. Those in no incident are ignored."""
        holders = self._holders[rule]
        if holders:
            for node in holders.keys() & nodes:
                self._mend(holders[node], node, now)

    def mend_in(self, incident: Incident, nodes: Iterable[int], now: float) -> None:
        """Like `mend`, for one incident: a node can be in several splits."""
        for node in list(nodes):
            self._mend(incident, node, now)

    def move_rest(self, split: Incident, old: int, new: int) -> None:
        """Have the nodes of a split that were to rejoin `old`, which is gone, rejoin `new`."""
        moved = {node for node in split.hurt if split.rests.get(node, NO_REST) == old}
        split.rests |= dict.fromkeys(moved, new)
        self._touched[split] |= moved

    def forget(self, nodes: Collection[int]) -> None:
        """Note that `nodes` were deleted. Their ids may come back as other nodes."""
        if not nodes:
            return
        gone = set(nodes)
        for rule, holders in self._holders.items():
            held = {holders.pop(node) for node in holders.keys() & gone}
            for incident in self.open[rule].values() if rule is Rule.SPLIT else held:
                self._forget(incident, gone)

    def advance(self, now: float) -> list[Notice]:
        """Fire and resolve what is due."""
        notices: list[Notice] = []
        for rule in [rule for rule in self.open if rule not in self.policy.limits]:
            notices += self._end(rule, "The alert was turned off.")
        for incident in list(self._timed):
            while incident in self._timed and now >= self._due(incident):
                notices += self._step(incident, now)
        return notices

    def end(self, reason: str) -> list[Notice]:
        """Resolve all that fires."""
        return [notice for rule in list(self.open) for notice in self._end(rule, reason)]

    def take_touched(self) -> dict[Incident, set[int]]:
        """The incidents that have changed since the last call, each with its changed nodes."""
        touched, self._touched = self._touched, defaultdict(set)
        return touched

    def _due(self, incident: Incident) -> float:
        hold = self.policy.hold_seconds
        if incident.stage is Stage.FIRING:
            return incident.last_mended + hold if incident.last_mended else DELETED
        if incident.stage is Stage.GATHERING:
            return incident.since + hold + GATHER_SECONDS
        return incident.since + hold if incident.hurt else DELETED

    def _step(self, incident: Incident, now: float) -> list[Notice]:
        if incident.stage is Stage.FIRING:
            self._close(incident, Stage.RESOLVED)
            return [Notice(incident, True)]
        if incident.stage is Stage.WAITING:
            if not self.policy.fires(incident.rule, incident.hurt.values()):
                self.damped += 1
                self._close(incident, Stage.DISMISSED)
                return []
            if not self._allowance.take(now):
                self._gather(incident)
                return []
        else:
            del self._gathering[incident.rule]
        self._set_stage(incident, Stage.FIRING)
        return [Notice(incident, False)]

    def _gather(self, incident: Incident) -> None:
        group = self._gathering.setdefault(incident.rule, incident)
        if group is incident:
            self._set_stage(incident, Stage.GATHERING)
            return
        self._close(incident, Stage.DISMISSED)
        for node in group.mended.keys() & incident.hurt.keys():
            del group.mended[node]
        group.hurt |= incident.hurt
        group.rests |= incident.rests
        group.blame = group.blame.joined(incident.blame)
        group.grouped += 1
        self._holders[group.rule] |= dict.fromkeys(incident.hurt, group)
        self._touched[group] |= incident.hurt.keys()

    def _takes_back(self, incident: Incident, node: int, damage: Damage, now: float) -> bool:
        """Whether a node that is struck again stays the business of the incident that holds it."""
        if node in incident.hurt:
            # A gap may repeat what is known. A loose part that falls apart is a new split.
            return damage.rule is not Rule.SPLIT or len(damage.impacts) == len(incident.hurt)
        impact, mended_at = incident.mended[node]
        if now - mended_at >= self.policy.hold_seconds:
            return False
        del incident.mended[node]
        incident.hurt[node] = impact
        if damage.rest != NO_REST:
            incident.rests[node] = damage.rest
        self._touched[incident].add(node)
        self._set_stage(incident, incident.stage)
        return True

    def _mend(self, incident: Incident, node: int, when: float) -> None:
        if node not in incident.hurt:
            return
        impact = incident.hurt.pop(node)
        if incident.stage is Stage.WAITING:
            self._release(incident, [node])
        else:
            incident.mended[node] = (impact, when)
            incident.last_mended = max(incident.last_mended, when)
        self._touched[incident].add(node)
        if not incident.hurt:
            self._timed[incident] = None

    def _forget(self, incident: Incident, gone: set[int]) -> None:
        for node in incident.hurt.keys() & gone:
            self._mend(incident, node, DELETED)
        mended, was_last = incident.mended, False
        for node in mended.keys() & gone:
            was_last |= DELETED != mended[node][1] == incident.last_mended
            mended[node] = (mended[node][0], DELETED)
            self._touched[incident].add(node)
        if was_last:
            incident.last_mended = max(when for _, when in mended.values())

    def _enter(self, incident: Incident) -> None:
        self.open[incident.rule][incident.id] = incident
        holders = self._holders[incident.rule]
        for node, (_, mended_at) in incident.mended.items():
            if mended_at != DELETED and not (node in holders and node in holders[node].hurt):
                holders[node] = incident
        holders |= dict.fromkeys(incident.hurt, incident)
        if incident.stage is Stage.GATHERING:
            self._gathering[incident.rule] = incident
        self._touched[incident] |= incident.hurt.keys()
        self._set_stage(incident, incident.stage)

    def _set_stage(self, incident: Incident, stage: Stage) -> None:
        incident.stage = stage
        self._touched.setdefault(incident, set())
        if stage in (Stage.WAITING, Stage.GATHERING) or not incident.hurt:
            self._timed[incident] = None
        else:
            self._timed.pop(incident, None)

    def _close(self, incident: Incident, stage: Stage) -> None:
        incident.stage = stage
        del self.open[incident.rule][incident.id]
        self._timed.pop(incident, None)
        self._release(incident, [*incident.hurt, *incident.mended])
        self._touched[incident] = set()

    def _release(self, incident: Incident, nodes: Iterable[int]) -> None:
        holders = self._holders[incident.rule]
        for node in nodes:
            if holders.get(node) is incident:
                del holders[node]

    def _end(self, rule: Rule, reason: str) -> list[Notice]:
        notices = []
        self._gathering.pop(rule, None)
        for incident in list(self.open[rule].values()):
            if incident.stage is Stage.WAITING:
                self._close(incident, Stage.DISMISSED)
                continue
            if incident.stage is Stage.GATHERING:
                notices.append(Notice(incident, False))
            self._close(incident, Stage.RESOLVED)
            notices.append(Notice(incident, True, reason))
        del self.open[rule]
        return notices
