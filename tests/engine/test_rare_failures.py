"""Cuts that fail with a small chance, on graphs that have many of them."""

import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.live.decode.guess import Guesser
from livecut_core.live.thin import rates, thinning
from tests.support import families
from tests.support.families import Edges, bottlenecks, hubs_and_leaves, sketch_with_churn


def sketch_of(edges, epsilon, seed):
    sketch = GraphSketch(epsilon, seed)
    sketch.insert(edges.sources, edges.targets, np.arange(len(edges.sources)), edges.weights)
    return sketch


def worst_degree(edges, kept):
    true, given = (
        np.bincount(np.append(of.sources, of.targets), np.tile(of.weights, 2))
        for of in (edges, kept)
    )
    return np.abs(given / true - 1).max()


def bundles(edges, size):
    across = edges.sources // size != edges.targets // size
    return np.bincount(edges.sources[across] // size, edges.weights[across])


def heavy_hub(hubs, leaves, weight):
    sources, targets, _ = hubs_and_leaves(hubs, leaves)
    return Edges(sources, targets, np.where(sources == 0, weight, 1.0))


def test_no_leaf_loses_its_light_edges():
    edges = heavy_hub(26, 100, 27)
    for seed in range(100):
        kept = sketch_of(edges, 0.4, seed).sparsifier()
        assert worst_degree(edges, kept) <= 0.4 / 8 < kept.epsilon == 0.4


@pytest.mark.parametrize("weights", ["one heavy hub", "pareto"])
def test_thousands_of_heavy_tailed_leaves_keep_their_degrees(weights):
    edges = heavy_hub(70, 3000, 280)
    if weights == "pareto":
        edges = families.pareto_leaves(np.random.default_rng(0), 3000, hubs=70)
    kept = sketch_of(edges, 0.25, 0).sparsifier()
    errors = edges.errors_of(kept)
    assert errors.node <= 0.25 / 8 and errors.cut <= kept.epsilon == 0.25
    assert len(kept) <= 1.5 * 3070 / 0.25**2


def test_an_error_that_cannot_be_mended_is_stated(monkeypatch):
    monkeypatch.setattr(thinning, "_RAISES", ())
    monkeypatch.setattr(rates, "_MOST_DOUBLINGS", 1)
    edges = heavy_hub(26, 3000, 27)
    kept = sketch_of(edges, 0.4, 0).sparsifier()
    assert kept.epsilon == pytest.approx(worst_degree(edges, kept))
    assert kept.epsilon > 0.4


def test_the_check_alone_mends_what_the_coins_got_wrong(monkeypatch):
    monkeypatch.setattr(rates, "_MOST_DOUBLINGS", 1)
    edges = heavy_hub(26, 3000, 27)
    assert worst_degree(edges, sketch_of(edges, 0.4, 0).sparsifier()) <= 0.4 / 8


@pytest.mark.parametrize("seed", range(3))
def test_hundreds_of_bottlenecks_keep_the_epsilon_asked_for(seed):
    edges = bottlenecks(np.random.default_rng(seed), 201, 30, 430, inner=64)
    kept = sketch_of(edges, 0.5, seed).sparsifier()
    assert kept.epsilon == 0.5
    np.testing.assert_allclose(bundles(kept, 30), 430, rtol=0.25)


@pytest.mark.parametrize("seed", range(2))
def test_light_bottlenecks_between_sampled_cliques_are_read_whole(seed):
    edges = bottlenecks(np.random.default_rng(seed), 25, 160, 430, inner=16)
    snapshot = sketch_with_churn(edges, 0.5, seed).snapshot()
    assert not snapshot.sample.exact and snapshot.sparsifier().epsilon == 0.5
    assert bundles(snapshot.sample.graph, 160).tolist() == [430] * 24
    np.testing.assert_allclose(bundles(snapshot.sparsifier(), 160), 430, rtol=0.1)


def test_guessing_reads_bottlenecks_that_peeling_cannot(monkeypatch):
    edges = bottlenecks(np.random.default_rng(0), 8, 200, 115)
    sample = sketch_of(edges, 0.5, 0).snapshot().sample
    assert bundles(sample.graph.reweighted(sample.certain), 200).tolist() == [115] * 7
    assert sample.graph.weights.tolist() == (
        sketch_with_churn(edges, 0.5, 0).snapshot().sample.graph.weights.tolist()
    )
    monkeypatch.setattr(Guesser, "go_on", lambda _, peeled, above: (peeled, np.empty(0)))
    sample = sketch_of(edges, 0.5, 0).snapshot().sample
    assert bundles(sample.graph.reweighted(sample.certain), 200).min() < 80


def test_a_guessed_edge_whose_weight_is_unsure_is_not_called_true():
    rng = np.random.default_rng(0)
    edges = bottlenecks(rng, 6, 200, 115)
    edges = edges._replace(weights=rng.uniform(1, 2, len(edges.sources)))
    sample, true = sketch_of(edges, 0.5, 0).snapshot().sample, edges.matrix()
    weights = true[sample.graph.sources, sample.graph.targets]
    unsure = sample.certain != weights
    assert unsure.any() and sample.sampled[unsure].all()
    assert (sample.certain <= weights).all()
    ends = sample.graph.sources[unsure], sample.graph.targets[unsure]
    assert (sample.groups[ends[0]] == sample.groups[ends[1]]).all()
    np.testing.assert_allclose(sample.degrees, true.sum(axis=0))
    np.testing.assert_allclose(bundles(sample.graph, 200), bundles(edges, 200), rtol=0.1)


@pytest.mark.parametrize("name", ["random_half", "log_normal", "heavy_pairs"])
def test_the_search_for_large_graphs_is_about_as_good_as_the_dense_one(name):
    edges = families.FAMILIES[name](np.random.default_rng(0), 400)
    kept = sketch_with_churn(edges, 0.25, 0).sparsifier()
    assert edges.errors_of(kept).cut == pytest.approx(edges.error_of(kept), rel=0.2)


@pytest.mark.parametrize("far", [1, 300])
def test_the_rounding_of_very_heavy_edges_does_not_move_the_light_ones(far):
    light, even = families.block(np.random.default_rng(0), 300, 1), np.arange(0, 300, 2)
    light = light._replace(weights=np.full(len(light.sources), 1.1))
    edges = families.joined(light, Edges(even, even + far, np.full(150, 1e19 / 3)))
    kept = sketch_of(edges, 0.4, 0).sparsifier()
    assert edges.errors_of(kept).cut <= kept.epsilon == 0.4
