"""Alerts fire and resolve once, on made-up answers."""

import json
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecut.monitoring.alarm import Alarm, Reading
from livecut.monitoring.rules import Bounded, Peak
from livecut.service.definition import GraphDefinition
from livecut.service.values.status import State, Status
from livecut_core.results import Cut


def answer(value=5.0, epsilon=0.0):
    cut = Cut(value, not epsilon, value / (1 + epsilon), value / (1 - epsilon), np.array([0]))
    return SimpleNamespace(min_cut=cut)


def judge(alarm, given_answer, now=0.0, lag=0.0, watches=None, **settings):
    status = Status("g", GraphDefinition("g", **settings), State.READY, lag_seconds=lag)
    changes = alarm.judge(status, given_answer, now, watches)
    return " ".join(f"{'-' if change.resolved else '+'}{''.join(change.key)}" for change in changes)


def story(answers, **settings):
    alarm = Alarm()
    return [judge(alarm, one, now, **settings) for now, one in enumerate(answers)]


def test_below_fires_and_resolves_once():
    told = story(map(answer, [12, 10, 9, 3, 9, 10, 11, 9]), alert_below=10)
    assert told == ["", "", "+below", "", "", "-below", "", "+below"]


@given(st.floats(0.5, 30), st.lists(st.floats(-0.199, 0.199), min_size=2, max_size=40))
def test_estimates_of_one_true_value_never_flap(true, errors):
    answers = [answer(true * (1 + error), 0.2) for error in errors]
    told = [one for one in story(answers, alert_below=10, alert_drop=0.01) if one]
    assert told in ([], ["+below"])
    assert not told or true < 10
    assert told or true >= 10 * 0.8 / 1.2


def test_bounds_around_the_limit_are_undecided():
    alarm = Alarm()
    assert judge(alarm, answer(9, 0.2), alert_below=10) == ""
    assert not alarm.decided


def test_a_drop_is_measured_from_the_peak():
    told = story(map(answer, [8, 10, 9, 8, 7, 0, 7, 8]), alert_drop=0.3)
    assert told == ["", "", "", "", "+drop", "", "", "-drop"]


@pytest.mark.parametrize(("low", "after_window"), [(4, "-drop"), (0, "")])
def test_a_lasting_drop_becomes_normal_unless_it_is_to_zero(low, after_window):
    alarm, settings = Alarm(), {"alert_drop": 0.5, "alert_window_seconds": 60}
    judge(alarm, answer(10), 0, **settings)
    # The first value held all along, although nobody looked.
    assert judge(alarm, answer(low), 5000, **settings) == "+drop"
    assert judge(alarm, answer(low), 5059, **settings) == ""
    assert judge(alarm, answer(low), 5062, **settings) == after_window


@given(st.lists(st.tuples(st.floats(0, 40), st.floats(0, 100)), min_size=1, max_size=60))
def test_the_peak_is_that_of_the_window(steps):
    peak, times = Peak(), np.cumsum([pause for pause, _ in steps]).tolist()
    for now, (_, value) in zip(times, steps, strict=True):
        found = peak.see(value, now, 60)
    ends = [end for _, end in pairwise([*times, now])]
    held = list(zip(ends, (value for _, value in steps), strict=True))
    assert max(v for end, v in held if end > now - 59.9) <= found
    assert found <= max(v for end, v in held if end > now - 61.1)


def test_a_fault_that_comes_with_its_rule_is_seen():
    alarm = Alarm()
    judge(alarm, answer(10))
    assert judge(alarm, answer(0), alert_drop=0.5) == "+drop"


def test_following_other_relationships_starts_afresh():
    alarm = Alarm()
    judge(alarm, answer(10), alert_drop=0.5)
    assert judge(alarm, answer(1), types=("OTHER",), alert_drop=0.5) == ""


def test_a_state_must_last_the_hold_time_to_fire_or_resolve():
    values = [5, 1, 1, 5, 1, 1, 1, 5, 5, 1, 5, 5, 5]
    told = story(map(answer, values), alert_below=2, alert_hold_seconds=2)
    assert {now: news for now, news in enumerate(told) if news} == {6: "+below", 12: "-below"}


def test_each_watch_fires_on_its_own_and_none_resolves_while_they_are_unknown():
    def reading(value):
        return Reading(4, value and Bounded(value, True, value, value))

    alarm = Alarm()
    assert judge(alarm, None, watches={"a": reading(3), "b": reading(4)}) == "+watcha"
    assert judge(alarm, None, watches={"a": reading(None), "b": reading(1)}) == "+watchb"
    alarm = Alarm.from_record(json.loads(json.dumps(alarm.record())))
    assert judge(alarm, None, watches=None) == ""
    assert judge(alarm, None, watches={"b": reading(5)}) == "-watcha -watchb"
    assert judge(alarm, None, watches={}) == "" and not alarm.has_rules


def test_stale_resolves_only_well_within_its_limit_and_with_an_answer():
    alarm = Alarm()
    told = [judge(alarm, answer(), lag=lag, alert_stale_seconds=10) for lag in (9, 11, 9, 11)]
    assert told == ["", "+stale", "", ""]
    assert judge(alarm, None, lag=0, alert_stale_seconds=10) == ""
    assert judge(alarm, answer(), lag=0, alert_stale_seconds=10) == "-stale"


def test_no_answer_resolves_nothing_but_unsetting_does():
    alarm = Alarm()
    assert judge(alarm, answer(1), alert_below=2) == "+below"
    assert judge(alarm, None, alert_below=2) == ""
    assert judge(alarm, None) == "-below"
