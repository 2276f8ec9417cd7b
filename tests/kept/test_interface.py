"""Bad input, the examples, and what the sketch itself counts."""

import doctest
import gc
import weakref

import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.errors import InputError, StreamError
from livecut_core.kept import connectivity
from livecut_core.sketch import asking


def path(count=5):
    sketch = GraphSketch()
    sketch.insert(np.arange(count - 1), np.arange(1, count))
    return sketch


def test_the_examples_run():
    for failed, tried in map(doctest.testmod, (connectivity, asking)):
        assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda kept: kept.set_nodes([1, 7], impact=[1, -1]), "impact of node 7 is -1"),
        (lambda kept: kept.set_nodes([7], impact=np.nan), "impact of node 7 is nan"),
        (lambda kept: kept.set_nodes(range(10**4), impact=9.9e14), "add up to more"),
        (lambda kept: kept.set_nodes([1, 7], root=[True]), "one for each of the 2 nodes"),
        (lambda kept: kept.set_nodes([7], down="yes"), "down must be True or False"),
        (lambda kept: kept.bridges(0), "limit must be"),
        (lambda kept: kept.behind(0, 2), "No bridge joins"),
        (lambda kept: kept.connected(0, 9), "Node 9 is not"),
        (lambda kept: kept.connected([0, 1], [1, 2, 3]), "2 nodes .* but 3"),
        (lambda kept: kept.link_weights([0], [1, 2]), "1 sources but 2 targets"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(call, cause):
    kept = path().keep()
    before = kept.totals()
    with pytest.raises(InputError, match=cause):
        call(kept)
    assert kept.totals() == before


def test_a_delete_without_its_insert_is_an_error_until_the_insert_comes():
    sketch = path()
    kept = sketch.keep()
    kept.take_changes()
    sketch.delete([0, 3], [2, 4])
    for _ in range(2):
        with pytest.raises(StreamError, match="never inserted"):
            kept.totals()
    sketch.insert([0], [2])
    changes = kept.take_changes()
    assert (changes.totals.component_count, changes.totals.bridge_count) == (2, 3)
    assert [part.tolist() for part in changes.loose_parts] == [[4]]


def test_a_merge_or_a_large_batch_still_tells_what_came_loose():
    sketch, other = path(2000), GraphSketch()
    kept = sketch.keep()
    kept.take_changes()
    other.delete([1989], [1990])
    sketch.merge(other)
    assert [part.tolist() for part in kept.take_changes().loose_parts] == [[*range(1990, 2000)]]
    sketch.delete(np.arange(900), np.arange(1, 901))
    changes = kept.take_changes()
    assert sorted(changes.loose_nodes.tolist()) == list(range(900))
    assert (len(changes.loose_parts), changes.totals.cut_off_nodes, kept.passes) == (900, 910, 3)


def test_a_tie_leaves_the_supply_where_it_was():
    sketch = path(6)
    kept = sketch.keep()
    sketch.insert([5], [6])
    sketch.delete([2], [3])
    supplied = (kept.redundancies() > 0).tolist()
    sketch.delete([5], [6])
    with sketch.without(nodes=[4]):
        assert kept.redundancy([0, 3]).tolist() == [1, 0]
    assert supplied[:6] == (kept.redundancies() > 0).tolist()[:6] == [False] * 3 + [True] * 3


def test_other_options_end_what_was_kept_before():
    sketch = path()
    first = sketch.keep()
    assert sketch.keep() is first is sketch.kept
    assert sketch.keep(rooted=True).totals().cut_off_nodes == 5
    with pytest.raises(InputError, match="no longer kept"):
        first.totals()


def test_the_counts_of_a_large_sketch_follow_small_changes():
    sketch = path(50_000)
    before = sketch.nbytes
    sketch.insert(np.arange(100), np.arange(50_000, 50_100))
    sketch.delete([49_998], [49_999])
    sketch.remove_nodes([49_999, 49_999, 70_000])
    assert sketch.node_count == len(sketch.nodes) == 50_099
    assert before < sketch.nbytes < 1.01 * before
    assert sketch.exists([49_998, 49_999, 70_000]).tolist() == [True, False, False]


def test_neighbours_come_once_with_their_copies_added_up():
    sketch = GraphSketch()
    sketch.insert([0, 1, 1, 2, 3], [1, 0, 2, 3, 4], np.arange(5), [0.5, 3, 1, 1, 1])
    region = sketch.neighbours([1, 0, 9])
    columns = region.sources, region.targets, region.weights, region.copies
    assert [column.tolist() for column in columns] == [[0, 1], [1, 2], [3.5, 1], [2, 1]]
    assert region.complete


def test_keeping_does_not_delay_the_release_of_a_sketch():
    sketch = path()
    sketch.keep().totals()
    store = weakref.ref(sketch._store)
    gc.disable()
    try:
        del sketch
        assert store() is None
    finally:
        gc.enable()
