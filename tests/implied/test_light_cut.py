"""The minimum cut of a dense graph with a light node, which takes no decode, beside igraph's."""

import weakref

import igraph
import numpy as np
import pytest
from scipy import sparse

from livecut import GraphSketch
from livecut_core.implied import paths_through
from livecut_core.live import snapshot
from livecut_core.live.decode.light_cut import light_cut
from tests.support.ratings import read_ratings, true_min_cut

EPSILON, LIGHT = 0.7, 7
"""At this ε a node of up to 8 edges is light, and one of some hundreds has tables."""


def blocks(seed):
    """Dense blocks in a row, a few edges between neighbours, and one light node. Ids have gaps."""
    rng = np.random.default_rng(seed)
    count, size = 1 + seed % 3, 30
    inner = rng.integers(size, size=(2, count * 9000)) + size * rng.integers(
        count, size=count * 9000
    )
    between = [
        rng.integers(size, size=(2, rng.integers(1, 2 * LIGHT))) + size * np.array([[k], [k + 1]])
        for k in range(count - 1)
    ]
    light = [[count * size] * LIGHT, rng.integers(size, size=LIGHT)]
    ends = np.hstack([inner, *between, light])
    ends = 3 * rng.permutation(count * size + 1)[ends[:, ends[0] != ends[1]]]
    weights = rng.uniform(1, 2, ends.shape[1]) if seed % 2 else np.ones(ends.shape[1])
    return *ends, np.arange(len(weights)), weights


def check(cut, sources, targets, weights):
    nodes, ends = np.unique([sources, targets], return_inverse=True)
    graph = igraph.Graph(len(nodes), ends.reshape(2, -1).T.tolist(), edge_attrs={"w": weights})
    truth = graph.simplify(combine_edges="sum").mincut_value(capacity="w")
    crosses = np.isin(sources, cut.side) != np.isin(targets, cut.side)
    assert cut.exact and 2 * len(cut.side) <= len(nodes)
    assert (cut.value, weights[crosses].sum()) == pytest.approx((truth, truth))


@pytest.mark.parametrize("seed", range(12))
def test_it_is_exact_and_is_carried_through_deletes(seed, monkeypatch):
    monkeypatch.delattr(snapshot, "decode")
    sources, targets, ids, weights = columns = blocks(seed)
    sketch = GraphSketch(EPSILON, seed)
    sketch.insert(*columns)
    kept = sketch.keep()
    decode = kept.start_decode()
    check(cut := decode.run(), sources, targets, weights)
    kept.adopt(decode)
    gone = ids % 1000 == 0
    gone[np.argmax(np.isin(sources, cut.side) != np.isin(targets, cut.side))] = cut.value > 2
    sketch.delete(*(column[gone] for column in columns))
    check(
        kept.min_cut() or kept.start_decode().run(), sources[~gone], targets[~gone], weights[~gone]
    )


def test_a_table_that_will_not_peel_leaves_the_cut_to_a_decode():
    """The light node's few edges weigh so much that no other nodes can be merged in time."""
    sources, targets = np.triu_indices(600, 1)
    sketch = GraphSketch(EPSILON)
    sketch.insert(sources, targets)
    sketch.insert([600, 600], [0, 1], weights=[256, 256])
    copy = sketch.snapshot()
    assert light_cut(copy.store, copy.nodes, copy.k) is None
    assert sketch.keep().start_decode().run().side.tolist() == [600]


def test_a_refresh_frees_its_copy_before_it_thins(monkeypatch):
    sketch = GraphSketch(EPSILON)
    sketch.insert(*blocks(0))
    copy, kept = sketch.snapshot(), sketch.keep_sparsifier()
    job, store, held = kept.begin_refresh(copy), weakref.ref(copy.store), []
    del copy
    estimate = snapshot.estimate
    monkeypatch.setattr(snapshot, "estimate", lambda *a: held.append(store()) or estimate(*a))
    job.run()
    assert held == [None]


@pytest.mark.parametrize("seed", range(6))
def test_the_oracle_of_the_ratings_agrees_with_igraph_on_all_pairs(seed):
    rng = np.random.default_rng(seed)
    rated = np.kron(np.eye(2), np.ones((6, 12))) * (rng.random((12, 24)) < 0.7)
    rated = np.vstack([rated, *(np.isin(np.arange(24), [k, 12 + k]) for k in range(4 * seed))])
    rated[0, 0] *= 2
    graph = igraph.Graph.Weighted_Adjacency(rated.T @ rated, "upper", loops=False)
    assert true_min_cut(sparse.csr_array(rated)) == graph.mincut_value(capacity="weight")


def test_the_ratings_before_and_after_the_busiest_user_and_the_films_that_no_one_else_rated():
    users, films, _ = read_ratings()
    rated, ids = sparse.csr_array((np.ones(len(users)), (users, films))), np.arange(len(users))
    sketch = GraphSketch()
    for batch in paths_through(users, films):
        sketch.apply(batch)
    kept = sketch.keep()
    assert kept.start_decode().run().value == true_min_cut(rated) == 20
    theirs = users == np.bincount(users).argmax()
    for batch in paths_through(users[theirs], films[theirs], ids[theirs]):
        sketch.delete(batch.sources, batch.targets, batch.ids, batch.weights)
    rated = rated[np.unique(users[~theirs])]
    assert kept.min_cut().value == true_min_cut(rated) == 0
    sketch.remove_nodes(np.setdiff1d(films, films[~theirs]))
    rated = rated[:, np.unique(films[~theirs])]
    assert kept.start_decode().run().value == true_min_cut(rated) == 20
