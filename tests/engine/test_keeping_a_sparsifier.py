"""A reader who applies only a kept sparsifier's differences must hold a sparsifier of the graph."""

import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.errors import StreamError
from tests.support.changing import Changing
from tests.support.families import FAMILIES, Edges, block, joined, links, scattered


class Reader:
    """What an output would hold."""

    def __init__(self, sketch):
        self.kept, self.pairs, self.written, self.wholes = sketch.keep_sparsifier(), {}, 0, 0

    def read(self):
        step = self.step = self.kept.advance()
        if step is None:
            return
        if step.whole is not None:
            self.pairs, self.wholes = by_pair(step.whole), self.wholes + 1
        assert len(by_pair(step)) == len(step.sources)
        for (pair, weight), added in zip(by_pair(step).items(), step.added, strict=True):
            assert (self.pairs.pop(pair, None) is None) == added
            self.pairs |= {pair: weight} if weight else {}
        self.written += len(step.sources)
        assert step.size == len(self.pairs)

    def catch_up(self):
        self.read()
        if self.kept.wants_refresh:
            self.kept.refresh()
            self.read()
        assert self.step.current

    @property
    def edges(self):
        return Edges(*np.array(list(self.pairs)).T, np.array(list(self.pairs.values())))

    def check(self, truth, epsilon):
        assert truth.error_of(self.edges) <= self.step.epsilon == epsilon
        degrees = self.edges.matrix().sum(0)
        np.testing.assert_allclose(degrees, truth.matrix().sum(0), rtol=epsilon / 3)


def by_pair(edges):
    pairs = zip(edges.sources.tolist(), edges.targets.tolist(), strict=True)
    return dict(zip(pairs, edges.weights.tolist(), strict=True))


def true_pairs(edges):
    matrix = np.triu(edges.matrix())
    return by_pair(Edges(*np.nonzero(matrix), matrix[np.nonzero(matrix)]))


@pytest.mark.parametrize("weights", [None, [0, 0.1, 1, 3.7, 1e18]])
def test_a_sparse_graph_is_followed_exactly_and_never_decoded(weights, decodes):
    graph = Changing(scattered(0, 40, 300, weights), 0.25, 0)
    reader = Reader(graph.sketch)
    for _ in range(40):
        reader.catch_up()
        assert reader.pairs == pytest.approx(true_pairs(graph.edges), rel=1e-12)
        assert (reader.step.exact, reader.step.epsilon) == (True, 0)
        graph.churn(3)
    assert (len(decodes), reader.wholes) == (0, 1)
    assert reader.written <= 39 * 6


@pytest.mark.parametrize(("hubs", "most_decodes"), [(1, 0), (3, 1)])
def test_hubs_with_tables_stay_exact(hubs, most_decodes, decodes):
    spokes = Edges(np.repeat(np.arange(hubs), 700), np.tile(np.arange(1, 701), hubs))
    graph = Changing(joined(spokes, scattered(0, 701, 600)), 0.5, 0)
    reader = Reader(graph.sketch)
    for step in range(5):
        reader.catch_up()
        assert reader.step.exact and reader.pairs == true_pairs(graph.edges)
        graph.delete(np.array([step]))
    assert len(decodes) == most_decodes


@pytest.mark.parametrize("name", ["two_blocks", "log_normal", "power_law", "clique_ring"])
def test_dense_graphs_keep_their_bound_while_refreshes_overlap_with_changes(name):
    graph = Changing(FAMILIES[name](np.random.default_rng(1), 500), 0.3, 1)
    reader, job = Reader(graph.sketch), None
    reader.catch_up()
    for step in range(24):
        graph.churn(len(reader.pairs) // 150)
        if job is not None:
            job.run()
            reader.kept.finish_refresh(job)
        reader.read()
        job = reader.kept.begin_refresh() if reader.kept.wants_refresh else None
        if step % 12 == 11 and reader.step.current:
            reader.check(graph.edges, 0.3)
    reader.kept.cancel_refresh()
    reader.catch_up()
    reader.check(graph.edges, 0.3)


def follow_at_random(seed, steps):
    """Bursts of edges come and go among few nodes or many, while refreshes begin and end."""
    rng, sketch, job = np.random.default_rng(seed), GraphSketch(0.5, seed), None
    weights = [[1.0], [1, 2, 64], [0.3, 1, 1.7, 900]][seed % 3]
    reader, bursts, next_id = Reader(sketch), [], 0
    for _ in range(steps):
        if bursts and rng.random() < 0.4:
            sketch.delete(*bursts.pop(rng.integers(len(bursts))))
        else:
            count, first = rng.choice([1, 5, 30, 3000]), rng.integers(100)
            ends = [first + rng.integers(0, rng.choice([2, 40, 100]), count) for _ in range(2)]
            bursts.append((*ends, next_id + np.arange(count), rng.choice(weights, count)))
            sketch.insert(*bursts[-1])
            next_id += count
        if job is not None and rng.random() < 0.7:
            job.run()
            reader.kept.finish_refresh(job)
            job = None
        reader.read()
        job = reader.kept.begin_refresh() if reader.kept.wants_refresh else job
        if reader.step is not None and reader.step.current and reader.pairs:
            truth = joined(*(Edges(*burst[:2], burst[3]) for burst in bursts))
            assert truth.errors_of(reader.edges).cut <= reader.step.epsilon + 1e-9 <= 0.51
            pairs = true_pairs(truth)
            for pair, sampled in zip(by_pair(reader.step), reader.step.sampled, strict=True):
                if pair in reader.pairs and not sampled:
                    assert reader.pairs[pair] == pytest.approx(pairs[pair])


@pytest.mark.parametrize("seed", range(3))
def test_mixed_multigraphs_are_followed_through_any_changes(seed):
    follow_at_random(seed, 30)


def test_steady_changes_take_few_decodes_and_few_writes(decodes):
    graph = Changing(block(np.random.default_rng(0), 500, 0.8), 0.25, 0)
    reader = Reader(graph.sketch)
    for _ in range(60):
        reader.catch_up()
        graph.churn(100)
    assert 2 <= len(decodes) <= 5
    assert reader.written < 2 * 60 * 200
    assert len(reader.pairs) <= 1.5 * 500 / 0.25**2


def test_changes_outside_the_dense_parts_are_passed_on_as_they_are(decodes):
    rng = np.random.default_rng(0)
    tail = Edges(np.arange(599, 699), np.arange(600, 700))
    edges = joined(links(rng, 9, 300, 0, 300), tail, block(rng, 300, 1), block(rng, 300, 1, 300))
    graph = Changing(edges, 0.25, 0)
    reader = Reader(graph.sketch)
    reader.catch_up()
    for edge in range(20):
        graph.delete(np.array([edge]))
        reader.catch_up()
        assert by_pair(reader.step) == {(edges.sources[edge], edges.targets[edge]): 0}
    assert len(decodes) == 1


def test_a_dense_part_whose_bound_is_lost_stays_put_and_says_so():
    graph = Changing(
        joined(block(np.random.default_rng(0), 300, 1), Edges(*np.c_[[1, 300]])), 0.3, 0
    )
    reader = Reader(graph.sketch)
    reader.catch_up()
    graph.delete(np.append(np.arange(200), 300 * 299 // 2))
    reader.read()
    assert by_pair(reader.step) == {(1, 300): 0}
    assert not reader.step.current and reader.kept.wants_refresh
    graph.delete(np.arange(200, 299))
    graph.sketch.remove_nodes([0])
    reader.read()
    assert min(reader.pairs)[0] == 1
    reader.catch_up()
    assert graph.edges.error_of(reader.edges) <= 0.3


def test_a_graph_that_grows_dense_is_thinned():
    sketch, edges = GraphSketch(0.3), block(np.random.default_rng(0), 300, 1)
    reader = Reader(sketch)
    for part in np.array_split(np.random.default_rng(1).permutation(len(edges.sources)), 30):
        sketch.insert(edges.sources[part], edges.targets[part])
        reader.catch_up()
    reader.check(edges, 0.3)
    assert len(reader.pairs) <= 1.5 * 300 / 0.3**2


def test_a_merge_during_a_refresh_gives_the_graph_as_it_was_and_then_as_it_is():
    graph, more = Changing(block(np.random.default_rng(0), 200, 1), 0.3, 0), GraphSketch(0.3)
    more.insert([0], [200])
    reader = Reader(graph.sketch)
    reader.read()
    assert reader.step is None
    job = reader.kept.begin_refresh()
    graph.sketch.merge(more)
    job.run()
    reader.kept.finish_refresh(job)
    reader.read()
    assert not reader.step.current and (0, 200) not in reader.pairs
    reader.catch_up()
    assert reader.pairs[0, 200] == 1


def test_a_pair_is_listed_again_when_its_node_number_is_reused():
    sketch = GraphSketch()
    sketch.insert([0, 1], [1, 2], [0, 1])
    reader = Reader(sketch)
    reader.read()
    sketch.delete([1], [2], [1])
    sketch.remove_nodes([2])
    sketch.insert([1], [2], [1])
    reader.read()
    assert by_pair(reader.step) == {(1, 2): 1}


def test_a_bad_delete_is_never_passed_on():
    sketch = GraphSketch()
    sketch.insert([0, 1], [1, 2], [0, 1])
    kept = sketch.keep_sparsifier()
    kept.advance()
    sketch.delete([0], [2], [0])
    assert kept.advance() is None
    with pytest.raises(StreamError):
        kept.refresh()


def test_figures_alone_are_exact_when_sparse_and_trail_when_dense(decodes):
    sparse = Changing(scattered(0, 40, 300), 0.25, 0)
    kept = sparse.sketch.keep_sparsifier(pairs=False)
    for _ in range(10):
        step = kept.advance()
        assert (step.size, step.epsilon, step.whole) == (len(true_pairs(sparse.edges)), 0, None)
        sparse.churn(5)
    dense = Changing(block(np.random.default_rng(0), 300, 1), 0.25, 0)
    kept = dense.sketch.keep_sparsifier(pairs=False)
    kept.refresh()
    size = kept.advance().size
    dense.churn(5000)
    assert (kept.advance().size, kept.wants_refresh, len(decodes)) == (size, False, 1)
    assert size == pytest.approx(len(dense.sketch.sparsifier()), rel=0.03)
    dense.churn(1000)
    assert kept.advance().epsilon == 0.25 and kept.wants_refresh
