"""The small structures between the sketch and the database, against plain Python."""

import itertools
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecut.service.ingest.pairs import PairCounts
from livecut.service.runtime.deadline import Backoff, Deadline, DeadlineError
from livecut.service.values.numbering import UNKNOWN, Numbering
from livecut.sources.contract import Relationships
from livecut.writeback import table
from livecut.writeback.difference import GONE, Rows, Wanted
from livecut.writeback.ledger import Ledger, discrepancies
from livecut_core.live import copying
from livecut_core.sketch import GraphSketch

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


def test_two_extensions_of_one_numbering_stay_apart():
    base, _ = Numbering().extended(ints([9, 4]))
    first, second = base.extended(ints([7]))[0], base.extended(ints([8]))[0]
    assert (first.ids.tolist(), second.ids.tolist()) == ([4, 9, 7], [4, 9, 8])
    assert first.numbers(ints([7, 8])).tolist() == [2, UNKNOWN]


@given(
    st.lists(st.tuples(PAIRS, st.sampled_from([1, 1.25, 2]))),
    st.lists(
        st.tuples(
            st.dictionaries(PAIRS, st.sampled_from([1, 2, GONE])), st.booleans(), st.booleans()
        ),
        min_size=1,
    ),
)
def test_a_ledger_leaves_each_wanted_pair_once_and_writes_no_more(found, steps):
    ledger, wanted, stored, handles = Ledger(), {}, dict(enumerate(found)), itertools.count(100)
    for number, (changes, whole, commits) in enumerate(steps):
        wanted = ({} if whole else wanted) | changes
        wanted = {pair: value for pair, value in wanted.items() if value is not GONE}
        with patch.object(table, "MOST_RECENT", 3):
            ledger.want(Wanted(rows_of(changes.items()), whole))
            if number == 0:
                ledger.reset(rows_of(found))
            plan = ledger.difference()
            if not commits:
                continue
            for handle in plan.remove.handles:
                del stored[handle]
            plan.create.handles[:] = [next(handles) for _ in plan.create.handles]
            written = Rows.joined(plan.update, plan.create)
            stored |= zip(written.handles, items_of(written), strict=True)
            ledger.settle(written)
        assert sorted(stored.values()) == sorted(wanted.items())
        ledger.want(Wanted(rows_of(wanted.items()), whole=True))
        assert len(ledger.difference()) == 0


def test_discrepancies_are_the_changed_the_missing_and_the_copied():
    expected = rows_of([((0, 1), 1), ((0, 2), 1), ((0, 3), 1)])
    stored = Rows.of(ints([0, 0, 0]), ints([1, 2, 1]), np.array([1.0, 5, 1]), ints([0, 1, 9]))
    wrong, strays = discrepancies(expected, stored)
    assert wrong.highs.tolist() == [2, 3] and strays.handles.tolist() == [9]


def test_a_pair_is_an_edge_while_any_relationship_carries_it():
    def turned(sign, *links):
        sources, targets, weights = np.array(links).T
        edges = counts.edges(Relationships(sources, sources, targets, weights * 1.0), sign)
        return np.sort([edges.sources, edges.targets], axis=0).T.tolist()

    counts = PairCounts()
    assert turned(1, (0, 1, 1), (1, 0, 1), (2, 2, 1), (1, 2, 0)) == [[0, 1]]
    assert turned(-1, (0, 1, 1)) == [] and turned(1, (2, 1, 1)) == [[1, 2]]
    assert turned(-1, (1, 0, 1), (1, 2, 0)) == [[0, 1]]


@pytest.mark.parametrize("weight", [1.0, 0.3])
def test_a_copy_made_in_slices_equals_the_sketch_at_its_end(monkeypatch, weight):
    monkeypatch.setattr(copying, "_SLICE_ITEMS", 500)
    rng, sketch = np.random.default_rng(1), GraphSketch(epsilon=1.0)
    ends = rng.integers(0, 40, (2, 6000))
    sketch.insert(*ends, np.arange(6000), np.ones(6000))
    changed, steps = [], 0
    with sketch.copy_in_slices() as copy:
        while copy.step():
            steps += 1
            new = rng.integers(0, 40 + steps, 2)
            sketch.delete(*ends[:, [steps]], [steps], [1.0])
            sketch.insert(*new[:, None], [6000 + steps], [weight if steps > 5 else 1.0])
            changed += [*new, *ends[:, steps]]
        twin = copy.finish(ints(changed))
    assert steps > 10 and twin == sketch and twin.edge_count == sketch.edge_count
    assert twin.nodes.tolist() == sketch.nodes.tolist()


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
