"""A sparsifier that is amended must be as good as one that is decoded."""

import networkx as nx
import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.errors import StreamError
from livecut_core.graph.graph import Graph
from livecut_core.graph.routing import Router
from livecut_core.live.store import Store
from tests.support.changing import Changing
from tests.support.families import FAMILIES, block, joined, links, scattered


def matrix_of(sparsifier, like):
    matrix = np.zeros_like(like)
    matrix[sparsifier.sources, sparsifier.targets] = sparsifier.weights
    return matrix + matrix.T


@pytest.mark.parametrize("weights", [None, [0, 0.1, 1, 3.7, 1e18]])
@pytest.mark.parametrize("seed", range(4))
def test_a_sparse_graph_stays_whole(seed, weights, decodes):
    graph = Changing(scattered(seed, 40, 300, weights), 0.25, seed)
    for _ in range(25):
        graph.churn(3)
        kept, truth = graph.sketch.sparsifier(reuse=True), graph.edges.matrix()
        assert kept.exact
        assert (np.diff(kept.sources * 40 + kept.targets) > 0).all()
        np.testing.assert_allclose(matrix_of(kept, truth), truth, rtol=1e-12)
    assert len(decodes) < (20 if weights else 4)


@pytest.mark.parametrize("name", ["two_blocks", "log_normal", "power_law", "clique_ring"])
def test_cuts_stay_within_epsilon_and_only_live_pairs_are_kept(name, decodes):
    graph = Changing(FAMILIES[name](np.random.default_rng(1), 600), 0.3, 1)
    for _ in range(6):
        graph.sketch.sparsifier(reuse=True)
        graph.churn(30)
    kept, truth = graph.sketch.sparsifier(reuse=True), graph.edges.matrix()
    assert len(decodes) <= 4
    assert graph.edges.error_of(kept) <= kept.epsilon == 0.3
    true_weights = truth[kept.sources, kept.targets]
    assert true_weights.all()
    np.testing.assert_allclose(kept.weights[~kept.sampled], true_weights[~kept.sampled])
    np.testing.assert_allclose(matrix_of(kept, truth).sum(0), truth.sum(0), rtol=0.05)


def test_deleting_the_very_edges_that_were_kept_brings_a_decode(decodes):
    graph = Changing(block(np.random.default_rng(0), 700, 1), 0.25, 0)
    first = graph.sketch.sparsifier(reuse=True)
    graph.delete(first.targets[first.sources == 0] - 1)
    kept = graph.sketch.sparsifier(reuse=True)
    assert len(decodes) == 2
    assert kept.weights[kept.sources == 0].sum() == pytest.approx(graph.sketch.degrees()[0], 0.05)


def test_a_sampled_bundle_that_loses_much_is_decoded_and_becomes_exact(decodes):
    rng = np.random.default_rng(0)
    edges = joined(links(rng, 1000, 300, 0, 300), block(rng, 300, 1), block(rng, 300, 1, 300))
    graph = Changing(edges, 0.25, 0)
    graph.sketch.sparsifier(reuse=True)
    graph.delete(np.arange(960))
    kept = graph.sketch.sparsifier(reuse=True)
    assert kept.weights[(kept.sources < 300) & (kept.targets >= 300)].tolist() == [1] * 40
    assert len(decodes) == 2


def test_undone_changes_the_callers_edits_and_plain_calls_leave_no_trace(decodes):
    sketch = Changing(block(np.random.default_rng(0), 400, 1), 0.25, 0).sketch
    plain = sketch.sparsifier()
    sketch.sparsifier(reuse=True).weights[:] = 0
    sketch.insert([0], [500], [-1], [0.3])
    assert sketch.sparsifier(reuse=True).targets.max() == 500
    sketch.delete([500], [0], [-1], [0.3])
    np.testing.assert_array_equal(sketch.sparsifier(reuse=True).weights, plain.weights)
    assert len(decodes) == 2


def test_merges_and_bad_deletes_are_not_overlooked():
    sketch, more = GraphSketch(), GraphSketch()
    sketch.insert([0, 1], [1, 2], [0, 1])
    more.insert([2], [3], [2])
    sketch.sparsifier(reuse=True)
    sketch.merge(more)
    assert len(sketch.sparsifier(reuse=True)) == 3
    sketch.delete([0], [1], [0], [1.5])
    with pytest.raises(StreamError):
        sketch.sparsifier(reuse=True)


def test_an_interrupt_just_after_a_batch_leaves_no_old_answer(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    sketch = GraphSketch()
    sketch.insert([0, 1, 2], [1, 2, 0])
    assert (len(sketch.sparsifier(reuse=True)), sketch.min_cut().value) == (3, 2)
    monkeypatch.setattr(Store, "_give_back", interrupt)
    with pytest.raises(KeyboardInterrupt):
        sketch.delete([0], [1])
    assert (len(sketch.sparsifier(reuse=True)), sketch.min_cut().value) == (2, 1)


@pytest.mark.parametrize("seed", range(30))
def test_one_demand_is_routed_only_if_the_maximum_flow_allows(seed):
    sources, targets, weights = scattered(seed, 9, 25, [0.5, 1, 4])
    graph = Graph.merged(9, sources, targets, weights)
    network = nx.from_numpy_array(scattered(seed, 9, 25, [0.5, 1, 4]).matrix())
    most, ends = nx.maximum_flow_value(network, 0, 8, "weight"), np.array([[0, 8], [8, 0]])
    router = Router(graph)
    router.allow(1, 10**6)
    assert router.route(*ends, np.full(2, most / 8))
    assert not router.route(*ends, np.array([3 * most / 8, 3 * most / 8 + 0.01]))
