"""Where edges are in tables, which cannot be listed, the answers must be just as exact."""

import igraph
import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.kept.results import HiddenEdgesError
from livecut_core.live.storage.nodes import TABLE_COUNT
from tests.kept.network import Network, check, check_cut
from tests.kept.test_following import MEANINGS, check_changes


def has_tables(network):
    return np.flatnonzero(network.sketch._store.rows[:, TABLE_COUNT]).tolist()


def clusters(seed, rooted, merged):
    """Three clusters of six nodes whose pairs are many edges each.

    A crowd of passing neighbours opens their tables, and those many edges keep them open.
    """
    network = Network(seed, 26, rooted, merged, weighted=seed % 2 == 1, epsilon=1.0)
    crowd = np.repeat(np.arange(18), 700), np.tile(np.arange(30, 730), 18)
    network.sketch.insert(*crowd)
    for first in (0, 6, 12):
        network.insert(network.rng.integers(6, size=(800 if seed % 2 else 400, 2)) + first)
    network.sketch.delete(*crowd)
    network.sketch.remove_nodes(crowd[1])
    network.kept.totals()
    assert has_tables(network) == list(range(18))
    network.facts[0] = True, 1.0, False
    network.kept.set_nodes([0], root=True)
    return network


@pytest.mark.parametrize(("rooted", "merged"), MEANINGS)
def test_links_between_dense_clusters_come_and_go(rooted, merged, seeds=(0, 1)):
    seed = seeds[rooted != merged]
    network = clusters(seed, rooted, merged)
    rng, links = network.rng, network.insert([(0, 6), (7, 12)])
    before, parts = check(network.kept, network.truth()), network.truth().parts()
    network.kept.take_changes()
    for _ in range(25):
        if rng.random() < len(links) / 9:
            network.delete([links.pop(rng.integers(len(links)))])
        else:
            links += network.insert([rng.choice([0, 1, 6, 7, 12, 13, 20], 2)])
        truth = network.truth()
        after = check(network.kept, truth)
        check_changes(network.kept.take_changes(), before, after, parts, truth)
        if truth.min_cut() < 4:
            check_cut(network.sketch.min_cut(), truth)
        before, parts = after, truth.parts()
    assert network.kept.passes == 1


@pytest.mark.parametrize(("rooted", "merged"), MEANINGS)
def test_a_dense_graph_that_thins_out_to_nothing(rooted, merged, seed=0):
    network = clusters(seed, rooted, merged)
    network.insert([(0, 6)] * 3 + [(7, 12)] * 300 + [(1, 13), (2, 20), (20, 21)])
    while network.edges:
        check(network.kept, network.truth())
        network.delete(network.some_edges(min(250, len(network.edges) // 4 + 1)))
    assert check(network.kept, network.truth()).tolist().count(0) == len(network.facts) - 1
    assert network.kept.passes <= 2


@pytest.mark.parametrize("seed", range(4))
def test_a_link_whose_copies_hide_in_tables_is_a_bridge_if_they_fail_as_one(seed):
    network = clusters(seed, False, True)
    network.insert([(0, 6)] * 900 + [(7, 12)] * 2)
    bypass = network.insert([(1, 8)])
    assert network.kept.totals().bridge_count == 1
    network.delete(bypass)
    assert network.kept.totals().bridge_count == 2
    assert network.sketch.copy().keep(merge_parallel=True).totals().bridge_count == 2
    check(network.kept, network.truth())


@pytest.mark.parametrize("seed", range(4))
def test_a_failure_pair_is_found_in_tables(seed):
    network = clusters(seed, True, False)
    network.insert([(0, 6), (1, 7), (8, 12), (8, 12)])
    found = network.kept.failure_pairs()
    assert found.exact
    assert found.first.tolist() == [[0, 6], [8, 12]]
    assert found.second.tolist() == [[1, 7], [8, 12]]
    assert found.counts.tolist() == [12, 6]


def test_a_hub_with_tables_among_leaves():
    network = Network(0, 700, epsilon=1.0)
    spokes = network.insert([(0, leaf) for leaf in range(1, 600)])
    network.insert(network.rng.integers(1, 700, (300, 2)))
    assert has_tables(network) == [0]
    for _ in range(40):
        network.delete([spokes.pop(network.rng.integers(len(spokes)))])
        graph, found = network.truth().graph, network.kept.bridges()
        bridges = sorted(graph.es[edge].tuple for edge in graph.bridges())
        assert sorted(map(tuple, np.sort([found.sources, found.targets], axis=0).T)) == bridges
    rest = igraph.Graph(700, [link for link in network.truth().links if 0 not in link])
    supplied, untouched = network.kept.largest_component(), network.sketch.copy()
    with network.sketch.without(nodes=[0]) as loss:
        assert len(loss.cut_off) == len(supplied) - 1 - max(rest.connected_components().sizes())
    assert network.sketch == untouched


def test_a_what_if_says_when_it_needs_the_edges_named():
    network = clusters(0, False, False)
    network.insert([(0, 6), (7, 12)])
    untouched = network.sketch.copy()
    for failure in ({"nodes": [0]}, {"pairs": [(0, 1)]}):
        with pytest.raises(HiddenEdgesError, match="links"), network.sketch.without(**failure):
            pass
        assert network.sketch == untouched
    with network.sketch.without(nodes=[0], links=network.updates(network.at(0))) as loss:
        assert loss.cut_off.tolist() == [1, 2, 3, 4, 5]
    assert network.sketch == untouched
    check(network.kept, network.truth())


@pytest.mark.parametrize("seed", range(3))
def test_cliques_whose_tables_are_too_full_to_peel(seed):
    rng, size = np.random.default_rng(seed), 330
    clique = np.triu_indices(size, 1)
    sketch = GraphSketch(1.0, seed)
    for first in range(0, 4 * size, size):
        sketch.insert(*np.add(clique, first))
    ring = np.stack([np.arange(4), np.arange(1, 5) % 4]) * size + rng.integers(size, size=(2, 4))
    sketch.insert(*ring)
    kept = sketch.keep()
    assert (sketch._store.rows[:, TABLE_COUNT] > 0).all()
    assert (kept.component_count, len(kept.bridges())) == (1, 0)
    assert kept.failure_pairs().class_sizes.tolist() == [4]
    for link in range(4):
        sketch.delete(*np.array(clique)[:, link::101])
        sketch.delete(*ring[:, link : link + 1])
        assert (kept.component_count, len(kept.bridges())) == (link + 1, 3 - link)
        found = kept.bridges()
        assert {*found.sources, *found.targets} == set(ring[:, link + 1 :].flat)
        assert kept.link_weights(found.sources, found.targets).tolist() == [1] * (3 - link)
    assert kept.passes == 1
