"""Sparsifiers against an independent search for the worst cut."""

import networkx as nx
import numpy as np
import pytest

from livecut import GraphSketch
from tests.support import families
from tests.support.families import FAMILIES, Edges, block, joined, links, sketch_with_churn


@pytest.mark.parametrize("name", FAMILIES)
def test_cuts_are_within_epsilon_and_few_edges_are_kept(name):
    edges = FAMILIES[name](np.random.default_rng(1), 600)
    sparsifier = sketch_with_churn(edges, 0.25, seed=1).sparsifier()
    error = edges.error_of(sparsifier)
    # An exact sparsifier adds parallel weights up in another order than the search does.
    assert error - 1e-12 <= sparsifier.epsilon <= 0.25
    assert len(sparsifier) <= 4 * edges.node_count / 0.25**2
    assert sparsifier.exact == (error < 1e-12)


@pytest.mark.parametrize("seed", range(2))
def test_a_small_epsilon_holds_too(seed):
    edges = families.clique(np.random.default_rng(seed), 800)
    sparsifier = sketch_with_churn(edges, 0.1, seed).sparsifier()
    assert edges.error_of(sparsifier) <= 0.1
    assert len(sparsifier) <= 1.5 * 800 / 0.1**2


@pytest.mark.parametrize("epsilon", [0.5, 1])
def test_a_large_epsilon_strands_no_node(epsilon):
    few, many = np.divmod(np.arange(100 * 5000), 5000)
    kept = sketch_with_churn(Edges(few, many + 100), epsilon, seed=0).sparsifier()
    assert len(kept) < len(few) / 10
    degrees = np.bincount(kept.targets, kept.weights)[100:]
    np.testing.assert_allclose(degrees, np.full(5000, 100), rtol=0.01)


@pytest.mark.parametrize("joins", [1, 7, 40, 63])
def test_cuts_below_k_are_exact_between_sampled_blocks(joins):
    rng = np.random.default_rng(joins)
    edges = joined(block(rng, 500, 1), block(rng, 500, 1, 500), links(rng, joins, 500, 0, 500))
    sketch = sketch_with_churn(edges, 0.25, seed=joins)
    assert sketch.k == 64
    assert not sketch.snapshot().sample.exact
    kept = sketch.sparsifier()
    across = (kept.sources < 500) != (kept.targets < 500)
    assert kept.weights[across].tolist() == [1.0] * joins
    assert not kept.sampled[across].any()
    cut = sketch.min_cut()
    assert (cut.value, cut.exact, cut.side.tolist()) == (joins, True, list(range(500)))


def test_degrees_are_calibrated_to_the_true_ones():
    edges = families.threshold(np.random.default_rng(0), 900)
    snapshot = sketch_with_churn(edges, 0.25, seed=0).snapshot()
    kept, true = snapshot.sparsifier(), edges.matrix().sum(axis=0)
    assert not snapshot.sample.exact
    np.testing.assert_array_equal(snapshot.sample.degrees, true)
    np.testing.assert_allclose(snapshot.sample.graph.degrees, true, rtol=1e-3)
    ends = np.concatenate([kept.sources, kept.targets])
    np.testing.assert_allclose(np.bincount(ends, np.tile(kept.weights, 2)), true, rtol=1e-3)


def test_a_sparse_graph_with_hubs_comes_back_whole():
    graph = nx.barabasi_albert_graph(3000, 5, seed=1)
    graph.add_edges_from((hub, node) for hub in (0, 1) for node in range(2, 3000))
    edges = Edges(*np.array(sorted(map(sorted, graph.edges))).T)
    kept = sketch_with_churn(edges, 0.25, seed=3).sparsifier()
    assert (kept.exact, kept.epsilon) == (True, 0)
    np.testing.assert_array_equal([kept.sources, kept.targets], edges[:2])
    assert (kept.weights == 1).all()


@pytest.mark.parametrize("seed", range(5))
def test_what_the_sample_calls_certain_is_true(seed):
    rng = np.random.default_rng(seed)
    dense = joined(block(rng, 300, 1), block(rng, 300, 1, 300), links(rng, 12, 300, 0, 300))
    edges = Edges(*dense[:2], rng.uniform(1, 4, len(dense.sources)))
    sample, true = sketch_with_churn(edges, 0.6, seed).snapshot().sample, edges.matrix()
    pairs = sample.graph.sources, sample.graph.targets
    assert not sample.exact
    np.testing.assert_array_equal(sample.certain, true[pairs])
    np.testing.assert_array_equal(
        sample.graph.weights[~sample.sampled], true[pairs][~sample.sampled]
    )
    missed = np.triu(true)
    missed[pairs] = 0
    assert (np.equal(*(sample.groups[end] for end in np.nonzero(missed)))).all()


def test_crossing_reads_a_cut_that_lies_inside_a_group():
    rng = np.random.default_rng(0)
    dense = joined(block(rng, 500, 1), block(rng, 500, 1, 500), links(rng, 150, 500, 0, 500))
    snapshot = sketch_with_churn(dense, 0.25, seed=0).snapshot()
    crossing = snapshot.crossing(np.arange(500, 1000))
    found = sorted(zip(crossing.targets.tolist(), crossing.sources.tolist(), strict=True))
    assert found == sorted(zip(dense.sources[-150:], dense.targets[-150:], strict=True))
    assert crossing.weights.tolist() == crossing.copies.tolist() == [1] * 150
    assert snapshot.crossing(np.arange(250)) is None


def test_a_small_change_to_the_graph_is_a_small_change_to_the_sparsifier():
    edges = families.random_half(np.random.default_rng(0), 1000)
    gone, moved = np.random.default_rng(1).choice(len(edges.sources), 100, replace=False), []
    for seed in range(5):
        sketch = GraphSketch(0.25, seed)
        sketch.insert(edges.sources, edges.targets)
        before = sketch.sparsifier()
        sketch.delete(edges.sources[gone], edges.targets[gone])
        after = sketch.sparsifier()
        old, new = (Edges(h.sources, h.targets, h.weights).matrix() for h in (before, after))
        moved.append(np.count_nonzero(np.abs(new - old) > 0.25 / 10 * old) / 2)
    assert np.mean(moved) < 1000 < len(after) / 20


def test_a_heavy_pair_that_may_hide_a_light_edge_is_not_called_true():
    light = block(np.random.default_rng(0), 900, 1)
    heavy = Edges(np.arange(899), np.arange(1, 900), np.full(899, 100.0))
    edges = joined(light, heavy)
    kept = sketch_with_churn(edges, 0.25, 0).sparsifier()
    wrong = kept.weights != edges.matrix()[kept.sources, kept.targets]
    assert wrong[kept.targets == kept.sources + 1].any()
    assert kept.sampled[wrong].all()
