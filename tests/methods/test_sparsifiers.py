"""Every sparsifier of the papers, judged by an independent search for its worst cut."""

import itertools
import tracemalloc
from functools import cache

import numpy as np
import pytest

from livecut_core.errors import StreamError
from livecut_core.graph.graph import Graph
from livecut_core.methods import tasks
from livecut_core.methods.options import Options
from livecut_core.methods.registry import find_method, method_names
from livecut_core.stream import Updates
from tests.support import families
from tests.support.streams import ArrayStream, inserts, with_churn

METHODS = [name for name in method_names("sparsify") if name != "live"]
STAGED = ["refinement", "refinement-multipass", "refinement-onepass"]
PASSES = {"refinement": 12, "refinement-multipass": 12, "refinement-twopass": 2, "uniform": 2}
HALF = Options(epsilon=0.5, seed=1)

each_method = pytest.mark.parametrize("method", METHODS)


@cache
def dense():
    return families.block(np.random.default_rng(0), 400, 0.9)


@cache
def barbell():
    rng = np.random.default_rng(1)
    blocks = (families.block(rng, 400, 0.9, first) for first in (0, 400))
    return families.joined(*blocks, families.links(rng, 3, 400, 0, 400))


def multigraph(node_count, count, weights=None):
    return families.scattered(2, node_count, count, weights)


def stream_for(method, edges):
    return with_churn(edges) if find_method("sparsify", method).deletes else inserts(edges)


@each_method
def test_a_dense_graph_shrinks_within_epsilon_in_the_papers_passes(method):
    stream = inserts(dense())
    answer = tasks.sparsify(stream, method, HALF)
    assert len(answer.result) <= 0.7 * stream.update_count
    assert dense().error_of(answer.result) <= 0.5
    assert (answer.result.exact, answer.result.epsilon) == (False, 0.5)
    assert stream.passes == answer.passes == PASSES.get(method, 1)


@each_method
def test_three_edges_between_two_dense_blocks_survive(method):
    kept = tasks.sparsify(inserts(barbell()), method, HALF).result
    assert kept.weights[(kept.sources < 400) & (kept.targets >= 400)].sum() == 3


def test_mincut_finds_the_three_edges_exactly():
    cut = tasks.min_cut(inserts(barbell()), "agm", HALF).result
    assert (cut.value, cut.exact, cut.side.tolist()) == (3, True, list(range(400)))


@pytest.mark.parametrize("method", STAGED)
def test_the_second_stage_shrinks_the_sample_further(method):
    edges = families.block(np.random.default_rng(3), 300, 1)
    one, two = (
        tasks.sparsify(inserts(edges), method, Options(epsilon=0.8, second_stage=staged)).result
        for staged in (False, True)
    )
    assert len(two) < len(one)
    assert edges.error_of(two) <= 0.8


@each_method
@pytest.mark.parametrize("randomness", ["hash", "nisan"])
def test_weights_loops_parallel_edges_and_deletes(method, randomness):
    edges = multigraph(30, 20_000, [0, 0.1, 0.11, 3, 3.7])
    edges = families.joined(edges, families.Edges(*np.array([[0], [30]]), np.array([1e-9])))
    options = Options(epsilon=0.5, randomness=randomness)
    kept = tasks.sparsify(stream_for(method, edges), method, options).result
    assert edges.error_of(kept) <= 0.5
    assert kept.exact == (method == "uniform")
    claimed = ~kept.sampled
    assert claimed[kept.targets == 30].all()
    assert kept.weights[claimed] == pytest.approx(
        edges.matrix()[kept.sources, kept.targets][claimed], rel=1e-12
    )


@each_method
def test_a_chain_of_cliques_keeps_every_link(method):
    rng = np.random.default_rng(4)
    cliques = [families.block(rng, 20, 1, first) for first in range(0, 100, 20) for _ in range(30)]
    bundles = zip((1, 20, 100, 400), range(0, 80, 20), strict=True)
    edges = families.joined(*cliques, *(families.links(rng, n, 20, a, a + 20) for n, a in bundles))
    assert edges.error_of(tasks.sparsify(inserts(edges), method, HALF).result) <= 0.5


@pytest.mark.parametrize("method", ["ahn-guha", "refinement-onepass", "refinement-twopass"])
def test_light_edges_after_heavy_ones_are_still_thinned(method):
    heavy = multigraph(10, 40_000, [1e6])
    light = families.block(np.random.default_rng(5), 300, 1, first=9)
    edges = families.joined(heavy, light._replace(weights=np.full(len(light.sources), 1e-3)))
    kept = tasks.sparsify(inserts(edges), method, Options(epsilon=1)).result
    assert len(kept) < 0.7 * len(light.sources)
    assert edges.error_of(kept) <= 1


@each_method
def test_proven_constants_keep_a_small_graph_whole(method):
    edges = multigraph(12, 300, [0.3, 0.4])
    options = Options(epsilon=0.5, constants="proven")
    kept = tasks.sparsify(stream_for(method, edges), method, options).result
    assert kept.exact and kept.epsilon == 0 and not kept.sampled.any()
    assert edges.error_of(kept) < 1e-12


@pytest.mark.parametrize("method", [name for name in METHODS if not name.startswith("agm")])
def test_proven_constants_do_sample_a_heavy_enough_graph(method):
    # Benczúr–Karger adds up parallel edges first, so only a large clique gives it work.
    clique = families.block(np.random.default_rng(6), 500, 1)
    edges = clique if method == "benczur-karger" else multigraph(4, 100_000)
    kept = tasks.sparsify(inserts(edges), method, Options(epsilon=1, constants="proven")).result
    assert not kept.exact
    assert edges.error_of(kept) <= 1


class Clique:
    """A clique made up as it is read, so that only the method can hold it."""

    def __init__(self, node_count):
        self.node_count, self.update_count = node_count, node_count * (node_count - 1) // 2

    def __iter__(self):
        nodes = np.arange(self.node_count)
        for first in range(0, self.node_count, 20):
            rows, targets = np.nonzero(nodes[first : first + 20, None] < nodes)
            yield Updates(first + rows, targets)


@pytest.mark.parametrize("method", ["ahn-guha", "refinement-multipass", "refinement-onepass"])
def test_streaming_methods_take_less_memory_than_the_graph(method):
    tasks.sparsify(inserts(multigraph(10, 2000)), method, HALF)  # Compiling takes memory too.
    stream = Clique(2200)
    tracemalloc.start()
    try:
        tasks.sparsify(stream, method, Options(epsilon=1))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 24 * stream.update_count


@pytest.mark.parametrize("method", ["ahn-guha", "refinement", "refinement-onepass"])
def test_the_sample_does_not_depend_on_how_the_stream_is_cut_up(method):
    updates = inserts(multigraph(50, 40_000, [1, 2.5])).updates
    one, other = (
        tasks.sparsify(ArrayStream(50, updates, batch), method, HALF).result
        for batch in (777, 50_000)
    )
    assert np.array_equal(one.weights, other.weights)


@pytest.mark.parametrize("method", ["agm", "agm-simple"])
@pytest.mark.parametrize("copies", [90, 5000])
def test_parallel_edges_without_ids_are_refused_where_they_would_be_sampled(method, copies):
    stream = ArrayStream(2, Updates(np.zeros(copies, np.int64), np.ones(copies, np.int64)))
    for seed in range(8):
        with pytest.raises(StreamError, match="needs an id"):
            tasks.sparsify(stream, method, Options(epsilon=1, seed=seed))


@pytest.mark.parametrize("method", method_names("mincut"))
@pytest.mark.parametrize("weights", [None, [0.25, 0.3, 5.0]])
def test_the_true_minimum_cut_lies_within_the_bounds(method, weights):
    edges = multigraph(10, 12_000, weights)
    stream = with_churn(edges) if find_method("mincut", method).deletes else inserts(edges)
    cut = tasks.min_cut(stream, method, HALF).result
    matrix = edges.matrix()
    graph = Graph(10, *np.triu_indices(10, 1), matrix[np.triu_indices(10, 1)])
    sides = [np.array(side) for side in itertools.product([False, True], repeat=10)][1:-1]
    truth = min(map(graph.cut_value, sides))
    assert cut.lower_bound * (1 - 1e-9) <= truth <= cut.upper_bound * (1 + 1e-9)
    assert graph.cut_value(np.isin(np.arange(10), cut.side)) <= cut.upper_bound * (1 + 1e-9)
    assert cut.value == pytest.approx(truth, rel=1e-9 if cut.exact else 0.5)
