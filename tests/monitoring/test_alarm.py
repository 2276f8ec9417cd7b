"""Alerts fire and resolve once, on made-up answers."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecut.monitoring.alarm import Alarm
from livecut.monitoring.memory import FILE_NAME, AlertFile
from livecut.monitoring.rules import Peak
from livecut.service.definition import GraphDefinition
from livecut.service.values.status import State, Status
from livecut_core.results import Cut


def answer(value=5.0, epsilon=0.0, components=1):
    cut = Cut(value, not epsilon, value / (1 + epsilon), value / (1 - epsilon), np.array([0]))
    return SimpleNamespace(min_cut=cut, component_count=components)


def judge(alarm, given_answer, now=0.0, lag=0.0, **settings):
    status = Status("g", GraphDefinition("g", **settings), State.READY, lag_seconds=lag)
    changes = alarm.judge(status, given_answer, now)
    return " ".join(f"{'-' if change.resolved else '+'}{change.rule}" for change in changes)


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


def test_a_split_is_counted_from_the_fewest_components_seen():
    told = story([answer(0, components=n) for n in (3, 3, 4, 5, 3, 2, 3)], alert_on_split=True)
    assert told == ["", "", "+split", "", "-split", "", "+split"]


def test_a_fault_that_comes_with_its_rule_is_seen():
    alarm = Alarm()
    judge(alarm, answer(10))
    both = {"alert_on_split": True, "alert_drop": 0.5}
    assert judge(alarm, answer(0, components=2), **both) == "+drop +split"
    assert judge(alarm, answer(0, components=2), alert_drop=0.5) == "-split"
    assert judge(alarm, answer(0, components=2), **both) == ""


def test_following_other_relationships_starts_afresh():
    alarm, settings = Alarm(), {"alert_on_split": True, "alert_drop": 0.5}
    judge(alarm, answer(10), **settings)
    assert judge(alarm, answer(0, components=4), types=("OTHER",), **settings) == ""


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


FIRST_VERSION = """{"version": 1, "unsent": [{"id": "a1", "status": "firing"}], "graphs": {"g": {
  "firing": {"drop": {"id": "a1", "since": 50.0, "limit": 0.5, "summary": "It fell."}},
  "peak": {"slots": [[60.0, 10.0]], "last": 4.0}, "components": 1, "subject": "[[], [], null]"}}}"""


def test_the_first_file_format_is_read_and_written(tmp_path):
    (tmp_path / FILE_NAME).write_text(FIRST_VERSION)
    AlertFile(tmp_path).save(*AlertFile(tmp_path).load())
    alarms, unsent = AlertFile(tmp_path).load()
    assert unsent == [{"id": "a1", "status": "firing"}]
    settings = {"alert_drop": 0.5, "alert_on_split": True}
    assert judge(alarms["g"], answer(0, components=2), 70, **settings) == "+split"
    assert judge(alarms["g"], answer(9), 80, **settings) == "-drop -split"


@pytest.mark.parametrize(
    "text", ["", "[]", FIRST_VERSION[:90], FIRST_VERSION.replace(": 1,", ": 2,", 1)]
)
def test_an_unusable_file_is_named(tmp_path, caplog, text):
    (tmp_path / FILE_NAME).write_text(text)
    assert AlertFile(tmp_path).load() == ({}, [])
    assert FILE_NAME in caplog.text
