"""Components, certificates, spanners and motifs against exact answers."""

import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

from livecut_core.errors import InputError
from livecut_core.graph.graph import Graph
from livecut_core.methods import tasks
from livecut_core.methods.options import Options
from livecut_core.methods.patterns import PATTERNS, Pattern
from livecut_core.methods.registry import method_names
from tests.support.families import Edges, block, joined, links, scattered
from tests.support.small_graphs import all_cuts
from tests.support.streams import inserts, with_churn

VARIANTS = [{}, {"randomness": "nisan"}, {"constants": "proven"}]
each_variant = pytest.mark.parametrize("variant", VARIANTS, ids=["plain", "nisan", "proven"])


def sparse_matrix(edges, node_count):
    ones = np.ones(len(edges.sources))
    return csr_array((ones, (edges.sources, edges.targets)), (node_count, node_count))


@each_variant
@pytest.mark.parametrize("shape", ["scattered", "path"])
def test_the_sketched_forest_has_the_true_components(shape, variant):
    path = Edges(np.arange(1999), np.arange(1, 2000))
    edges = path if shape == "path" else scattered(1, 2000, 1500)
    stream = with_churn(edges, node_count=2003)
    found = tasks.components(stream, "agm", Options(**variant)).result
    count, labels = connected_components(sparse_matrix(edges, 2003), directed=False)
    assert found.count == count == len(set(zip(labels, found.labels, strict=True)))
    assert found.sizes.tolist() == sorted(np.bincount(labels), reverse=True)
    assert stream.passes == 1


@each_variant
@pytest.mark.parametrize("method", method_names("certificate"))
@pytest.mark.parametrize("weights", [None, [0, 1, 2, 9], [0.125, 0.3, 0.45]])
def test_certificates_keep_every_cut_up_to_k(method, weights, variant):
    for seed, (count, k) in enumerate(itertools.product([15, 60, 600], [1, 2, 5, 40])):
        edges = scattered(seed, 10, count, weights)
        stream = (with_churn if method == "agm" else inserts)(edges, node_count=10)
        kept = tasks.certificate(stream, method, Options(k=k, seed=seed, **variant)).result
        whole = Graph.merged(10, *edges[:2], np.ones(count) if weights is None else edges.weights)
        truth = all_cuts(whole)[1]
        held = all_cuts(Graph(10, kept.sources, kept.targets, kept.weights))[1]
        assert (held >= np.minimum(truth, k) - 1e-9).all() and (held <= truth + 1e-9).all()
        assert stream.passes == 1


@pytest.mark.parametrize(("method", "per_node"), [("agm", 5), ("refinement", 25)])
def test_certificates_are_sparse(method, per_node):
    edges = block(np.random.default_rng(0), 400, 0.9)
    kept = tasks.certificate(inserts(edges), method, Options(k=5)).result
    assert len(kept) <= per_node * 399
    assert edges.matrix()[kept.sources, kept.targets].all()
    assert np.bincount(np.r_[kept.sources, kept.targets]).min() >= 5


def worst_stretch(edges, spanner):
    matrix = edges.matrix()
    assert matrix[spanner.sources, spanner.targets].all(), "not a subgraph"
    hops = shortest_path(sparse_matrix(spanner, len(matrix)), directed=False, unweighted=True)
    return hops[matrix > 0].max()


@pytest.mark.parametrize(
    ("method", "k", "passes", "papers_stretch"),
    [
        ("baswana-sen", 2, 2, 3),
        ("baswana-sen", 4, 4, 7),
        ("recurse-connect", 2, 2, 4),
        ("recurse-connect", 4, 3, 24),
    ],
)
def test_spanners_of_a_dense_graph(method, k, passes, papers_stretch):
    edges = block(np.random.default_rng(0), 400, 0.9)
    stream = inserts(edges)
    answer = tasks.spanner(stream, method, Options(k=k))
    assert len(answer.result) < len(edges.sources) / 2
    assert worst_stretch(edges, answer.result) <= min(papers_stretch, answer.result.stretch)
    assert 2 <= stream.passes == answer.passes <= passes


@pytest.mark.parametrize("method", method_names("spanner"))
@pytest.mark.parametrize("k", [1, 2, 3, 4, 6, 1000])
def test_spanners_meet_their_stretch_after_deletes(method, k):
    rng = np.random.default_rng(k)
    ring = [links(rng, 30, 12, first, (first + 12) % 120) for first in range(0, 120, 12)]
    graphs = [scattered(k, 120, 200), scattered(k, 120, 900, [0, 0.5]), joined(*ring)]
    for edges, variant in zip(graphs, VARIANTS, strict=True):
        stream = with_churn(edges)
        spanner = tasks.spanner(stream, method, Options(k=k, seed=k, **variant)).result
        assert worst_stretch(edges, spanner) <= spanner.stretch
        if method == "baswana-sen":
            assert spanner.stretch <= 2 * k - 1 and stream.passes <= k
        else:
            assert spanner.stretch <= k ** np.log2(5) + 1e-9 or k & k - 1
            assert stream.passes <= np.log2(k) + 1


def exact_fraction(edges, text):
    """Graphs of up to four nodes differ in their sorted degrees."""
    pattern = nx.Graph(part.split("-") for part in text.split(",") if "-" in part)
    pattern.add_nodes_from(part for part in text.split(",") if "-" not in part)
    matrix = edges.matrix() > 0
    sets = np.array(list(itertools.combinations(range(len(matrix)), len(pattern))))
    degrees = np.sort(matrix[sets[:, :, None], sets[:, None, :]].sum(axis=2))
    degrees = degrees[degrees.any(axis=1)]
    return (degrees == sorted(degree for _, degree in pattern.degree)).all(axis=1).mean()


@pytest.mark.parametrize("name", PATTERNS)
def test_motif_fractions_are_exact_on_a_small_graph(name):
    edges = scattered(3, 10, 40)
    found = tasks.motifs(with_churn(edges), options=Options(pattern=name)).result
    assert found.exact and found.fraction == found.lower_bound == found.upper_bound
    assert found.fraction == pytest.approx(exact_fraction(edges, PATTERNS[name]), abs=1e-12)


@each_variant
@pytest.mark.parametrize(
    ("name", "node_count", "epsilon"),
    [("triangle", 120, 0.05), ("wedge", 120, 0.3), ("diamond", 40, 0.1), ("4-path", 40, 0.2)],
)
def test_motif_fractions_are_within_epsilon_after_deletes(name, node_count, epsilon, variant):
    rng = np.random.default_rng(node_count)
    edges = joined(block(rng, node_count, 0.3), block(rng, node_count * 2 // 3, 0.7))
    truth = exact_fraction(edges, PATTERNS[name])
    for seed in range(3):
        stream = with_churn(edges, seed)
        options = Options(pattern=name, epsilon=epsilon, seed=seed, **variant)
        found = tasks.motifs(stream, options=options).result
        assert not found.exact and stream.passes == 1
        assert found.fraction - epsilon <= found.lower_bound <= truth
        assert truth <= found.upper_bound <= found.fraction + epsilon


@pytest.mark.parametrize(("pattern", "truth"), [("a-b,c,d", 0.99), ("edge", 0.99), ("star", 0)])
def test_one_edge_among_many_nodes_still_gives_enough_samples(pattern, truth):
    stream = inserts(Edges(np.array([5]), np.array([70])), 20_000)
    found = tasks.motifs(stream, options=Options(pattern=pattern)).result
    assert found.lower_bound <= truth <= found.upper_bound <= found.lower_bound + 0.05


def test_motif_estimates_scatter_like_independent_samples():
    """Sums of node hashes are only pairwise independent, and a hub is where that would show."""
    hub = Edges(np.zeros(149, np.int64), np.arange(1, 150))
    edges = joined(hub, scattered(0, 150, 150))
    truth, errors = exact_fraction(edges, PATTERNS["wedge"]), []
    for seed in range(150):
        options = Options(pattern="wedge", epsilon=0.3, seed=seed)
        found = tasks.motifs(inserts(edges), options=options).result
        errors.append((found.fraction - truth) * (found.samples / truth / (1 - truth)) ** 0.5)
    assert abs(np.mean(errors)) < 0.3 and np.std(errors) < 1.25 and np.abs(errors).max() < 4


def test_a_pattern_is_the_same_by_name_as_text_and_as_pairs():
    forms = "paw", "x-y, y-z, z-x, w-x", [(3, 1), (1, 2), (2, 3), (0, 2), (2, 0)]
    assert len({Pattern.of(form).codes for form in forms}) == 1


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("triangel", "Did you mean 'triangle'"),
        (None, "need a pattern"),
        ([(0, 1)], "3 or 4 nodes"),
        ("a-b,c-d,d-e", "3 or 4 nodes"),
        ("a-a,b-c", "will not do"),
        ("a,b,c", "at least one edge"),
        ([1, 2], "list of pairs"),
    ],
)
def test_a_bad_pattern_is_explained(pattern, message):
    with pytest.raises(InputError, match=message):
        tasks.motifs(inserts(scattered(0, 5, 9)), options=Options(pattern=pattern))
