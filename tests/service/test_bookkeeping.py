"""The small structures between the sketch and the database, against plain Python."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecut.service.ingest import doubts
from livecut.service.ingest.doubts import Doubt, Doubts
from livecut.service.runtime.deadline import Backoff, Deadline, DeadlineError
from livecut.service.values.numbering import UNKNOWN, Numbering
from livecut.writeback.difference import Rows, difference

IDS = st.sampled_from([0, 1, 2, 5, 2**31, 2**32 + 1, 2**40])
PAIRS = st.tuples(IDS, IDS).map(lambda pair: (min(pair), max(pair)))


def ints(values):
    return np.array(values, np.int64)


def rows_of(items):
    pairs = ints([pair for pair, _ in items]).reshape(-1, 2)
    values = np.array([value for _, value in items], float)
    return Rows.of(pairs[:, 1], pairs[:, 0], values, np.arange(len(items)))


def items_of(rows):
    return [((low, high), value) for low, high, value, _ in zip(*rows.columns, strict=True)]


@given(st.lists(st.lists(IDS)))
def test_numbers_are_dense_and_never_change(batches):
    numbering, known = Numbering(), {}
    for batch in batches:
        earlier, size = numbering, len(known)
        numbering, numbers = numbering.extended(ints(batch))
        for node, number in zip(batch, numbers, strict=True):
            assert known.setdefault(node, number) == number and numbering.ids[number] == node
        assert len(earlier) == size
    assert sorted(known.values()) == list(range(len(numbering)))
    assert numbering.numbers(ints([*known, 3])).tolist() == [*known.values(), UNKNOWN]


@given(
    st.lists(st.tuples(PAIRS, st.sampled_from([1, 1.25, 2, np.nan]))),
    st.dictionaries(PAIRS, st.sampled_from([1, 2])),
)
def test_a_difference_leaves_each_wanted_pair_once(stored, wanted):
    plan = difference(rows_of(stored), rows_of(wanted.items()), np.full(len(wanted), 0.25))
    after = items_of(Rows.joined(plan.keep, plan.update, plan.create))
    assert len(after) == len(wanted) and dict(after) == pytest.approx(wanted, abs=0.25)
    handled = Rows.joined(plan.keep, plan.update, plan.remove).handles
    assert sorted(handled) == list(range(len(stored)))
    assert not dict(items_of(plan.create)).keys() & dict(stored).keys()
    for (pair, value), handle in zip(items_of(plan.update), plan.update.handles, strict=True):
        assert stored[handle][0] == pair and not abs(stored[handle][1] - value) <= 0.25


def test_doubts_wait_for_their_answer_and_are_bounded(monkeypatch):
    monkeypatch.setattr(doubts, "MAX_IDS", 200)
    held = Doubts()
    held.add(Doubt(1, ints([7]), ints([])))
    held.add(Doubt(2, ints([8]), ints([9])))
    assert [held.take(version).nodes.tolist() for version in (1, 2, 2)] == [[7], [8], []]
    held.add(Doubt(4, np.arange(300), ints([])))
    assert held.take(3) is None and held.take(4) is None
    assert len(held.take(4).nodes) == 0


def test_pauses_double_up_to_a_limit():
    backoff = Backoff(longest=0.5)
    assert [backoff.pause() for _ in range(5)] == [0.1, 0.2, 0.4, 0.5, 0.5]
    backoff.reset()
    assert backoff.pause() == 0.1


def test_a_deadline_says_what_was_going_on():
    with pytest.raises(DeadlineError, match="limit of 0 s passed during a scan"):
        Deadline(0).check("during a scan")
    with pytest.raises(DeadlineError, match="cancelled"):
        Deadline(cancelled=lambda: True).check()
