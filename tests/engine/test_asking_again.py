"""A minimum cut that is carried forward must be the one that networkx finds."""

import networkx as nx
import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.errors import StreamError
from tests.support.changing import Changing
from tests.support.families import Edges, block, clique, joined, links


def cycles(rng, node_count, count):
    orders = [rng.permutation(node_count) for _ in range(count)]
    return Edges(np.concatenate(orders), np.concatenate([np.roll(order, 1) for order in orders]))


def barbell(rng, size, joins):
    return joined(
        block(rng, size, 0.9), block(rng, size, 0.9, size), links(rng, joins, size, 0, size)
    )


SHAPES = {
    "cycles": lambda rng: cycles(rng, 24, 3),
    "barbell": lambda rng: barbell(rng, 12, 3),
    "two rings": lambda rng: joined(
        cycles(rng, 12, 3), Edges(*np.add(cycles(rng, 12, 3)[:2], 12)), links(rng, 6, 12, 0, 12)
    ),
}


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(6))
def test_every_answer_along_a_random_walk_is_right(seed, shape, weighted, decodes):
    rng = np.random.default_rng(seed)
    start = SHAPES[shape](rng)
    sources, targets = np.concatenate([start[:2], rng.integers(0, 24, (2, 30))], axis=1)
    weights = rng.uniform(0.5, 2, len(sources)) if weighted else np.ones(len(sources))
    live = np.arange(len(sources)) < len(start.sources)
    sketch = GraphSketch(seed=seed)
    sketch.insert(sources[live], targets[live], np.flatnonzero(live), weights[live])
    for _ in range(40):
        for edge in rng.choice(len(live), (rng.integers(3), 1), replace=False):
            change = sketch.delete if live[edge] else sketch.insert
            change(sources[edge], targets[edge], edge, weights[edge])
            live[edge] ^= True
        cut = sketch.min_cut()
        matrix = joined(Edges(sources, targets, weights * live)).matrix()
        graph = nx.from_numpy_array(matrix)
        true = nx.stoer_wagner(graph)[0] if nx.is_connected(graph) else 0
        assert cut.exact
        assert cut.lower_bound == cut.value == cut.upper_bound == pytest.approx(true)
        assert nx.cut_size(graph, cut.side.tolist(), weight="weight") == pytest.approx(true)
    assert len(decodes) < 30


def test_a_bottleneck_between_sampled_blocks_is_followed_without_decoding(decodes):
    rng = np.random.default_rng(0)
    edges = barbell(rng, 600, 40)
    sketch = GraphSketch(0.25)
    sketch.insert(*edges[:2])
    assert sketch.min_cut().value == 40
    gone = np.append(rng.choice(300_000, 50, replace=False), [-1, -2])
    sketch.delete(edges.sources[gone], edges.targets[gone])
    sketch.insert(np.arange(9), np.arange(600, 609), np.arange(9))
    cut = sketch.min_cut()
    assert (cut.value, cut.exact, len(cut.side), len(decodes)) == (47, True, 600, 1)


def test_a_sparse_graph_with_only_long_cycles_is_followed_without_decoding(decodes):
    """The paths around a deleted edge reach further than the kept structure looks."""
    rng, sketch = np.random.default_rng(0), GraphSketch()
    sources, targets = cycles(rng, 20_000, 4)[:2]
    sketch.insert(sources, targets, np.arange(len(sources)))
    degrees = np.full(20_000, 8)
    assert [sketch.min_cut().value for _ in range(2)] == [8, 8]
    decodes.clear()
    for gone in rng.choice(len(sources), (3, 50), replace=False):
        sketch.delete(sources[gone], targets[gone], gone)
        np.subtract.at(degrees, np.append(sources[gone], targets[gone]), 1)
        assert sketch.min_cut().value == degrees.min()
    assert not decodes


def test_an_estimate_is_carried_with_wider_bounds_and_only_so_far(decodes):
    edges = clique(np.random.default_rng(0), 700)
    sketch = GraphSketch(0.25)
    sketch.insert(*edges[:2])
    first = sketch.min_cut()
    sketch.delete(edges.sources[:10], edges.targets[:10])
    second = sketch.min_cut()
    assert (second.value, second.exact, second.side.tolist(), len(decodes)) == (689, False, [0], 1)
    assert second.lower_bound == pytest.approx(first.lower_bound - 10)
    sketch.delete(edges.sources[10:60], edges.targets[10:60])
    assert (sketch.min_cut().value, len(decodes)) == (639, 2)


def test_new_nodes_merges_and_bad_deletes_are_not_overlooked():
    sketch, more = GraphSketch(), GraphSketch()
    sketch.insert(*clique(np.random.default_rng(0), 5)[:2])
    assert sketch.min_cut().value == 4
    sketch.add_nodes([5])
    assert sketch.min_cut().value == 0
    more.insert([5], [0])
    sketch.merge(more)
    assert sketch.min_cut().value == 1
    sketch.delete([1], [2], [99])
    with pytest.raises(StreamError):
        sketch.min_cut()


@pytest.mark.parametrize("seed", range(8))
def test_a_cut_carried_from_decodes_of_copies_is_the_true_one(seed):
    rng = np.random.default_rng(seed)
    edges = barbell(rng, 14, 4)
    weights = rng.uniform(0.5, 2, len(edges.sources)) if seed % 2 else None
    graph, carried = Changing(Edges(*edges[:2], weights), 0.25, seed), 0
    kept = graph.sketch.keep()
    for _ in range(25):
        graph.delete(rng.choice(np.flatnonzero(graph.edges.weights), 3, replace=False))
        if (cut := kept.min_cut()) is None:
            decode = kept.start_decode()
            decode.run()
            kept.adopt(decode)
            continue
        network, carried = nx.from_numpy_array(graph.edges.matrix()), carried + 1
        true = nx.stoer_wagner(network)[0] if nx.is_connected(network) else 0
        assert cut.exact
        assert cut.value == pytest.approx(true)
    assert carried > 3


def test_changes_that_the_log_cannot_tell_are_not_passed_off_as_none():
    sketch = GraphSketch()
    assert sketch.next_snapshot()[1] is None
    for change in (
        lambda: sketch.merge(GraphSketch()),
        lambda: sketch.remove_nodes([0]),
        lambda: sketch.insert(np.zeros(5000, int), np.arange(5000)),
    ):
        assert len(sketch.next_snapshot()[1]) == 0
        change()
        assert sketch.next_snapshot()[1] is None
