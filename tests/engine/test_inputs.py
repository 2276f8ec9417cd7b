"""Odd and bad input: the right answer or a plain error, and never half a batch."""

import threading

import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.errors import DecodeError, InputError, RepeatedPairWarning, StreamError
from livecut_core.live import parameters
from livecut_core.live.decode.guess import Guesser
from livecut_core.live.decode.level import LevelReader
from tests.support.families import block, clique, joined, links


@pytest.mark.parametrize(
    ("batch", "message"),
    [
        (([0, -1], [1, 2]), r"sources\[1\] is -1"),
        (([0, 1], [1, 2**27]), r"targets\[1\] is 134217728"),
        (([0.5], [1]), "sources must be integers"),
        ((["a"], ["b"]), "sources must be integers"),
        (([[0]], [[1]]), "one-dimensional"),
        (([0, 1], [1]), "2 sources but 1 targets"),
        (([0, 1], [1, 2], []), "2 sources but 0 ids"),
        (([0, 1], [1, 2], None, [1, -2]), r"weights\[1\] is -2"),
        (([0, 1], [1, 2], None, [np.nan, 1]), r"weights\[0\] is nan"),
        (([0, 1], [1, 2], None, [1, np.inf]), r"weights\[1\] is inf"),
        (([0, 1], [1, 2], None, [1, 2.0**64]), r"weights\[1\] is 1.8"),
        (([0, 1], [1, 2], None, [1, 1e-30]), r"weights\[1\] is 1e-30"),
        (([0], [1], None, ["3"]), "weights must be numbers"),
    ],
)
def test_a_bad_batch_is_named_and_changes_nothing(batch, message):
    sketch = GraphSketch()
    with pytest.raises(InputError, match=message):
        sketch.insert(*batch)
    assert sketch == GraphSketch()
    assert len(sketch.nodes) == 0


@pytest.mark.parametrize(
    "options",
    [
        {"epsilon": 0},
        {"epsilon": 1.5},
        {"epsilon": float("nan")},
        {"epsilon": "0.2"},
        {"seed": 0.5},
        {"seed": 2**63},
        {"threads": 0},
    ],
)
def test_bad_parameters_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        GraphSketch(**options)


def test_any_integer_type_and_stride_will_do():
    plain, odd = GraphSketch(), GraphSketch()
    plain.insert([0, 2], [1, 3], [-1, 5], [2.0, 3.0])
    ends = np.array([[0, 1], [2, 3]], np.uint8)
    odd.insert(ends[:, 0], ends[:, 1], np.array([2**64 - 1, 5], np.uint64), np.int32([2, 3]))
    odd.insert([], [])
    assert plain == odd


def test_loops_and_weight_zero_mention_nodes_and_connect_nothing():
    for repeats in (1, 3000):
        sketch = GraphSketch()
        sketch.insert(
            [0, 4, 1] * repeats, [1, 4, 7] * repeats, np.arange(3 * repeats), [2, 9, 0] * repeats
        )
        assert sketch.nodes.tolist() == [0, 1, 4, 7]
        assert sketch.snapshot(drop_isolated=True).nodes.tolist() == [0, 1]
        assert sketch.sparsifier().weights.tolist() == [2.0 * repeats]


def test_a_node_stays_until_it_is_removed():
    sketch = GraphSketch()
    sketch.insert([0, 1], [1, 2])
    with pytest.raises(InputError, match="Node 2 still has edges"):
        sketch.remove_nodes([2])
    sketch.delete([1], [2])
    assert sketch.min_cut().side.tolist() == [2]
    sketch.remove_nodes([2, 99])
    assert sketch.min_cut().value == 1


def test_weights_are_kept_to_the_last_bit():
    weights = np.array([0.1, 1 / 3, 2.0**-64, np.nextafter(2.0**64, 0), 2.0**53 - 1])
    sketch = GraphSketch()
    sketch.insert(np.arange(5), np.arange(1, 6), weights=weights)
    np.testing.assert_array_equal(sketch.sparsifier().weights, weights)


@pytest.mark.parametrize("weight", [1.0, 1.75])
def test_a_pair_with_millions_of_copies_overflows_nothing(weight):
    sketch, batch = GraphSketch(), 2**21
    pair = np.full(batch, 70_000), np.full(batch, 131_071)
    for start in range(0, 9 * batch, batch):
        sketch.insert(*pair, start + np.arange(batch), np.full(batch, weight))
    kept = sketch.sparsifier()
    assert (kept.exact, kept.weights.tolist()) == (True, [9 * batch * weight])


@pytest.mark.parametrize("hub_degree", [0, 3000])
@pytest.mark.parametrize(
    "wrong", [([0], [2], [1], [3.0]), ([0], [1], [1], [3.5]), ([0], [1], None, [3.0])]
)
def test_a_delete_that_matches_no_insert_is_an_error(wrong, hub_degree):
    sketch = GraphSketch()
    spokes = np.arange(hub_degree) + 10
    sketch.insert(np.zeros_like(spokes), spokes, spokes, np.full(hub_degree, 3.0))
    sketch.insert([0], [1], [1], [3.0])
    sketch.delete(*wrong)
    with pytest.raises(StreamError, match="deleted but never inserted"):
        sketch.sparsifier()


def test_repeated_pairs_without_ids_warn_if_exact_and_fail_if_sampled():
    sketch = GraphSketch(0.5)
    sketch.insert([0, 1], [1, 0])
    with pytest.warns(RepeatedPairWarning, match=r"\(0, 1\).*ids"):
        assert sketch.sparsifier().weights.tolist() == [2.0]
    edges = clique(np.random.default_rng(0), 400)
    for _ in range(2):
        sketch.insert(edges.sources, edges.targets)
    with pytest.raises(StreamError, match="without ids"):
        sketch.sparsifier()


@pytest.mark.parametrize("distinct", [1, 3])
def test_edges_that_share_ids_are_noticed(distinct):
    edges = clique(np.random.default_rng(0), 600)
    sketch = GraphSketch(0.5, seed=2)
    sketch.insert(edges.sources, edges.targets, np.arange(len(edges.sources)) % distinct)
    with pytest.raises(DecodeError, match="share an id"):
        sketch.sparsifier()


def test_a_table_that_will_not_peel_widens_the_stated_error(monkeypatch):
    rng = np.random.default_rng(0)
    edges = joined(block(rng, 500, 1), block(rng, 500, 1, 500), links(rng, 40, 500, 0, 500))
    sketch = GraphSketch(0.25)
    sketch.insert(edges.sources, edges.targets)
    peel = LevelReader.peel

    def jam_the_last_two_groups(reader, groups, count):
        peeled = peel(reader, groups, count)
        return peeled._replace(slots=groups, stuck=np.ones(2, bool)) if count == 2 else peeled

    monkeypatch.setattr(LevelReader, "peel", jam_the_last_two_groups)
    monkeypatch.setattr(Guesser, "go_on", lambda _, peeled, above: (peeled, np.empty(0)))
    kept = sketch.sparsifier()
    assert kept.epsilon > 0.25
    assert edges.error_of(kept) <= kept.epsilon


def test_threads_may_share_a_sketch():
    sources, targets = np.random.default_rng(0).integers(0, 200, (2, 40_000))
    shared, alone = GraphSketch(0.5), GraphSketch(0.5)
    alone.insert(sources, targets, np.arange(40_000))

    def feed(first):
        for ids in np.array_split(np.arange(first, 40_000, 4), 50):
            shared.insert(sources[ids], targets[ids], ids)
            shared.snapshot()

    threads = [threading.Thread(target=feed, args=(first,)) for first in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert shared == alone


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("node_count", "edge_count"), [(5000, 40_000), (1500, 1_000_000)])
def test_the_estimate_of_size_is_near_the_size(node_count, edge_count, weighted):
    rng = np.random.default_rng(0)
    sketch = GraphSketch(0.5)
    weights = rng.lognormal(0, 1, edge_count) if weighted else None
    sketch.insert(*rng.integers(0, node_count, (2, edge_count)), np.arange(edge_count), weights)
    estimate = parameters.estimate_nbytes(node_count, edge_count, 0.5, weighted)
    assert 0.7 * estimate < sketch.nbytes < 1.15 * estimate
