"""The incident state machine, beside a naive model that looks at every node each time."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from livecut.monitoring.incidents.blame import LISTED, Blame
from livecut.monitoring.incidents.incident import Damage
from livecut.monitoring.incidents.ledger import Ledger
from livecut.monitoring.incidents.policy import Policy
from livecut.monitoring.rules import Rule
from livecut.monitoring.storage import ledgers
from livecut.monitoring.storage.store import Store

CUT_OFF, EXPOSED, SPLIT = Rule.CUT_OFF, Rule.EXPOSED, Rule.SPLIT
GONE = -1
KNOWN = Blame(known=True, commits=1)


def impact(node):
    return float(node % 3)


def damage(rule, *nodes, blame=KNOWN, rest=None):
    return Damage(rule, {node: impact(node) for node in nodes}, blame, rest)


def told(notices):
    return [
        ("-" if one.resolved else "+", one.incident.rule.value, sorted(one.incident.impacts()))
        for one in notices
    ]


def commit(ledger, before, after, now):
    changed = [node for node in before if before[node] != after[node]]
    ledger.forget([node for node in changed if after[node] == GONE])
    ledger.mend(CUT_OFF, [node for node in changed if after[node] >= 1], now)
    ledger.mend(EXPOSED, [node for node in changed if after[node] == 2], now)
    cut_off = [node for node in changed if before[node] > 0 == after[node]]
    exposed = [node for node in changed if (before[node], after[node]) == (2, 1)]
    for rule, nodes in ((CUT_OFF, cut_off), (EXPOSED, exposed)):
        ledger.strike(damage(rule, *nodes), now)
    return ledger.advance(now)


class Naive:
    """One rule. A node is `well` since some time, and leaves its incident after the hold."""

    def __init__(self, rule, level, limit, hold):
        self.rule, self.level, self.limit, self.hold = rule, level, limit, hold
        self.incidents, self.well_since = [], {}

    def commit(self, before, after, now):
        for node in after:
            if after[node] == GONE:
                self.well_since[node] = -np.inf
            elif after[node] >= self.level > before[node] and node not in self.well_since:
                self.well_since[node] = now
        for one in self.incidents:
            hold = self.hold if one["fired"] else 0
            one["left"] -= {n for n, since in self.well_since.items() if now - since >= hold}
        struck = {n for n in after if before[n] >= self.level and after[n] == self.level - 1}
        self.well_since = {n: since for n, since in self.well_since.items() if n not in struck}
        fresh = struck.difference(*(one["left"] for one in self.incidents))
        if self.reaches(fresh):
            self.incidents.append({"left": fresh, "since": now, "fired": None})
        news = []
        for one in list(self.incidents):
            if not one["fired"] and now - one["since"] >= self.hold:
                one["fired"] = sorted(one["left"]) if self.reaches(one["left"]) else None
                news += [("+", self.rule, one["fired"])] if one["fired"] else []
                one["left"] = one["left"] if one["fired"] else set()
            if not one["left"]:
                self.incidents.remove(one)
                news += [("-", self.rule, one["fired"])] if one["fired"] else []
        return news

    def reaches(self, nodes):
        return bool(nodes) and sum(map(impact, nodes)) >= self.limit


CHANGES = st.dictionaries(st.integers(0, 5), st.sampled_from([GONE, 0, 0, 1, 1, 2, 2, 2]))


@settings(max_examples=100)
@given(
    st.lists(st.tuples(CHANGES, st.sampled_from([0.25, 0.5, 3]), st.booleans()), max_size=40),
    st.sampled_from([0, 1, 2]),
    st.sampled_from([0, 2, 3]),
)
def test_it_tells_what_the_naive_model_tells_across_restarts(steps, hold, limit):
    policy, store = Policy({CUT_OFF: 0, EXPOSED: limit}, hold), Store()
    models = Naive("cutOff", 1, 0, hold), Naive("exposed", 2, limit, hold)
    ledger, before, now, ids = Ledger(policy), dict.fromkeys(range(6), 2), 100.0, Counter()
    ending = [(dict.fromkeys(range(6), 2), 1, False), ({}, 9, False)]
    for change, pause, restart in steps + ending:
        after, now = before | change, now + pause
        notices = commit(ledger, before, after, now)
        expected = [news for model in models for news in model.commit(before, after, now)]
        assert sorted(told(notices)) == sorted(expected)
        ids.update((one.incident.id, one.resolved) for one in notices)
        store.write(*ledgers.saved("g", ledger.take_touched()))
        ledger = Ledger(policy, ledgers.load(store, "g")) if restart else ledger
        before = after
    assert ids == Counter({(id_, resolved): 1 for id_, _ in ids for resolved in (False, True)})
    assert store.read("SELECT * FROM nodes") == ledgers.load(store, "g") == []


@pytest.mark.parametrize("seed", range(5))
def test_a_storm_is_grouped_and_every_incident_in_it_is_counted(seed):
    rng, store, policy = np.random.default_rng(seed), Store(), Policy({CUT_OFF: 0})
    ledger, before, struck = Ledger(policy), dict.fromkeys(range(300), 1), []
    fired, resolved = {}, []
    for step in range(1002):
        node, now = int(rng.integers(300)), 100 + step / 200 + 5 * (step > 1000)
        after = before | {node: 1 - before[node]} if step < 1000 else dict.fromkeys(before, 1)
        struck += [node] if after[node] < before[node] else []
        for notice in commit(ledger, before, after, now):
            incident = notice.incident
            if notice.resolved:
                assert incident.id in fired
                resolved.append(incident.id)
            else:
                fired[incident.id] = (incident.grouped, set(incident.impacts()))
        store.write(*ledgers.saved("g", ledger.take_touched()))
        held = [node for one in ledger.open[CUT_OFF].values() for node in one.hurt]
        assert sorted(held) == [node for node in after if not after[node]]
        if step == 500:
            ledger = Ledger(policy, ledgers.load(store, "g"))
        before = after
    assert sum(grouped for grouped, _ in fired.values()) == len(struck) > 500
    assert set().union(*(nodes for _, nodes in fired.values())) == set(struck)
    assert sorted(resolved) == sorted(fired)
    # Five seconds, and two bursts because of the restart.
    assert len(fired) <= 5 * 11 + 2 * 20 + 1


def test_ten_a_second_are_never_grouped():
    ledger = Ledger(Policy({CUT_OFF: 0}))
    for node in range(200):
        ledger.strike(damage(CUT_OFF, node), 100 + node / 10)
        assert told(ledger.advance(100 + node / 10)) == [("+", "cutOff", [node])]


def test_flapping_within_the_hold_is_one_incident_and_a_blip_is_counted():
    ledger, story = Ledger(Policy({CUT_OFF: 0}, hold_seconds=10)), []
    states = {101: 0, 102: 1, 103: 0, 113: 0, 114: 1, 120: 0, 121: 1, 130: 1, 131: 1}
    before = 1
    for now, state in states.items():
        story += [(now, news[0]) for news in told(commit(ledger, {7: before}, {7: state}, now))]
        before = state
    assert (story, ledger.damped) == ([(113, "+"), (131, "-")], 1)


def test_a_limit_is_reached_however_the_sum_is_rounded():
    assert 0.1 + 0.7 < 0.8
    assert Policy({CUT_OFF: 0.8}).fires(CUT_OFF, [0.1, 0.7])
    assert not Policy({CUT_OFF: 0.8}).fires(CUT_OFF, [0.1, 0.6999])


def test_turning_a_rule_off_resolves_its_incidents_even_those_of_a_storm():
    ledger = Ledger(Policy({CUT_OFF: 0, EXPOSED: 0}))
    ledger.strike(damage(EXPOSED, 99), 100)
    for node in range(30):
        ledger.strike(damage(CUT_OFF, node), 100)
    assert len(ledger.advance(100)) == 20
    ledger.policy = Policy({EXPOSED: 0})
    news = told(ledger.advance(100))
    assert news[-2:] == [(sign, "cutOff", list(range(19, 30))) for sign in "+-"]
    assert [sign for sign, _, _ in news[:-2]] == ["-"] * 19
    assert told(ledger.end("Dropped.")) == [("-", "exposed", [99])]


def test_a_gap_repeats_nothing_that_is_open():
    ledger = Ledger(Policy({CUT_OFF: 0, SPLIT: None}))
    for rule in (CUT_OFF, SPLIT):
        ledger.strike(damage(rule, 1, 2), 100)
    ledger.advance(100)
    ledger.strike(damage(CUT_OFF, 1, 2, 3, blame=Blame()), 101)
    ledger.strike(damage(SPLIT, 1, 2, blame=Blame()), 101)
    assert told(ledger.advance(101)) == [("+", "cutOff", [3])]


def test_a_loose_part_can_split_again_and_both_end_with_their_nodes():
    ledger = Ledger(Policy({SPLIT: None}))
    ledger.strike(damage(SPLIT, 1, 2, 3, rest=9), 100)
    ledger.strike(damage(SPLIT, 3, rest=2), 101)
    assert told(ledger.advance(101)) == [("+", "split", [1, 2, 3]), ("+", "split", [3])]
    ledger.forget([3])
    assert told(ledger.advance(102)) == [("-", "split", [3])]
    ledger.forget([1, 2])
    assert told(ledger.advance(103)) == [("-", "split", [1, 2, 3])]


@pytest.mark.parametrize(("hold", "signs"), [(0, "-+"), (5, "")])
def test_a_part_that_comes_loose_again_had_rejoined(hold, signs):
    ledger = Ledger(Policy({SPLIT: None}, hold))
    ledger.strike(damage(SPLIT, 1, 2), 100)
    assert len(ledger.advance(110)) == 1
    ledger.strike(damage(SPLIT, 1, 2), 111)
    assert "".join(sign for sign, _, _ in told(ledger.advance(111) + ledger.advance(200))) == signs


def test_joined_blame_counts_what_it_cannot_list_and_keeps_what_all_agree_on():
    def blame(link, user):
        return Blame(True, 1, ((link, "down", 0, 1),), (), 1, 0, user, {"job": 1}, f"at {link}")

    joint = blame(0, "ann")
    for link in (0, *range(1, 150)):
        joint = joint.joined(blame(link, "ann"))
    assert (len(joint.links), joint.link_count, joint.commits) == (LISTED, 150, 150)
    assert (joint.user, joint.metadata, joint.known) == ("ann", {"job": 1}, True)
    assert joint.joined(blame(200, "bob")).user is None
    assert not joint.joined(Blame(cursor="a gap")).known
