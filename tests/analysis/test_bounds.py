"""Answers on graphs so dense that the sketch misses edges."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from livecut import InputError
from livecut_core import analysis
from livecut_core.graph.flow import minimum_cut_between
from livecut_core.graph.mincut import minimum_cut
from livecut_core.live.decode.sample import Sample
from tests.support.sketches import sketch_of
from tests.support.small_graphs import from_edges, joined_blocks, same


def sampled(graph, epsilon=0.6, seed=0):
    snapshot = sketch_of(graph, epsilon, seed).snapshot()
    assert not snapshot.sample.exact
    return snapshot


def mask(graph, side):
    return np.isin(np.arange(graph.node_count), side)


def assert_honest(cut, truth):
    assert cut.lower_bound <= cut.value <= cut.upper_bound < np.inf
    assert cut.lower_bound * (1 - 1e-12) <= truth <= cut.upper_bound * (1 + 1e-12)
    assert not cut.exact or (same(cut.value, truth) and cut.lower_bound == cut.upper_bound)


def test_a_small_cut_between_dense_blocks_is_exact():
    graph = joined_blocks(0, [300, 200], [7])
    snapshot = sampled(graph)
    cut = analysis.min_cut(snapshot)
    assert (cut.value, cut.exact, cut.side.tolist()) == (7, True, list(range(300, 500)))
    edges = analysis.cut_edges(snapshot, cut.side)
    assert edges.exact and len(edges) == 7 and (edges.sources >= 300).all()
    between = analysis.cut_between(snapshot, [0, 1], {400})
    assert (between.value, between.exact, len(between.side)) == (7, True, 300)


@pytest.mark.parametrize("weights", [(1.0,), (0.55, 0.7, 0.9)])
@pytest.mark.parametrize("epsilon", [0.5, 1.0])
@pytest.mark.parametrize("links", [3, 30, 100, 170, 3000])
def test_the_truth_lies_within_the_bounds(links, epsilon, weights):
    graph = joined_blocks(links, [400, 400], [links], 0.8, weights)
    snapshot = sampled(graph, epsilon, seed=links)
    cut = analysis.min_cut(snapshot)
    assert_honest(cut, minimum_cut(graph)[0])
    assert cut.upper_bound <= graph.degrees.min() * (1 + 1e-12)
    ends = np.array([0, 1]), np.array([799])
    assert_honest(analysis.cut_between(snapshot, *ends), minimum_cut_between(graph, *ends)[0])
    for side in (cut.side, [3], [3, 4], np.arange(400), np.arange(0, 800, 2), np.arange(799)):
        truth = graph.cut_value(mask(graph, side))
        assert_honest(analysis.cut_value(snapshot, side), truth)
        edges = analysis.cut_edges(snapshot, side)
        assert mask(graph, side)[edges.sources].all() and not mask(graph, side)[edges.targets].any()
        assert same(edges.weights.sum(), truth) or not edges.exact


def test_the_lightest_node_has_its_true_degree_but_is_not_proved_lightest():
    graph = joined_blocks(1, [400], [])
    cut = analysis.min_cut(sampled(graph))
    assert (cut.value, cut.upper_bound, cut.exact) == (graph.degrees.min(), cut.value, False)


def test_bridges_between_dense_blocks():
    graph = joined_blocks(2, [300, 200, 250, 1], [1, 2, 1])
    found = analysis.bridges(sampled(graph))
    assert found.exact and found.side_sizes.tolist() == [300, 1]


@dataclass
class Blind:
    """A snapshot whose tables never peel."""

    sample: Sample

    def crossing(self, side):
        return None


def test_a_bridge_inside_a_group_is_settled_by_the_tables_or_flagged():
    square = [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1)]
    whole = sketch_of(from_edges(6, [*square, (0, 2, 1)])).snapshot()
    seen = sketch_of(from_edges(6, square)).snapshot().sample
    groups = np.array([0, 0, 0, 0, 4, 5])
    blind = Blind(replace(seen, groups=groups, degrees=whole.sample.degrees, exact=False))
    found = analysis.bridges(blind)
    assert not found.exact and sorted(found.sources[~found.confirmed]) == [0, 1, 2]
    blind.crossing = whole.crossing
    found = analysis.bridges(blind)
    assert found.exact and found.sources.tolist() == [2, 3, 4]


def test_ids_that_were_never_used_are_no_nodes():
    sketch = sketch_of(from_edges(0, []))
    sketch.insert([10, 20, 20, 50], [20, 30, 30, 60], ids=range(4))
    snapshot = sketch.snapshot()
    assert analysis.components(snapshot).members(0).tolist() == [10, 20, 30]
    assert analysis.min_cut(snapshot).side.tolist() == [50, 60]
    assert analysis.min_cut(snapshot, largest_component=True).side.tolist() == [10]
    assert analysis.bridges(snapshot).sources.tolist() == [10, 50]
    assert analysis.cut_between(snapshot, 30, 10).side.tolist() == [20, 30]


def test_an_empty_graph_has_empty_answers():
    snapshot = sketch_of(from_edges(0, [])).snapshot()
    assert analysis.components(snapshot).count == 0
    assert len(analysis.bridges(snapshot)) == 0
    assert analysis.weak_cuts(snapshot) == []


@pytest.mark.parametrize(
    ("sources", "message"),
    [([], "at least one"), ([7], "Node 7"), ([-1], "Node -1"), ([0.5], "whole"), ([1], "both")],
)
def test_bad_node_sets_are_named(sources, message):
    with pytest.raises(InputError, match=message):
        analysis.cut_between(sketch_of(from_edges(2, [(0, 1, 1)])).snapshot(), sources, [1])
