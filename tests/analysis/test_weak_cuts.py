import networkx as nx
import numpy as np
import pytest

from livecut import InputError
from livecut_core import analysis
from tests.support.data import data_file
from tests.support.sketches import sketch_of
from tests.support.small_graphs import (
    WEIGHTS,
    all_cuts,
    from_edges,
    from_networkx,
    joined_blocks,
    random_graph,
    same,
    to_networkx,
)


def weak_cuts(graph, count, least, epsilon=0.2):
    return analysis.weak_cuts(sketch_of(graph, epsilon).snapshot(), count, least)


def is_two_pieces(graph, side):
    parts = set(side), set(graph) - set(side)
    return all(nx.is_connected(graph.subgraph(part)) for part in parts)


@pytest.mark.parametrize("seed", range(40))
def test_the_first_is_the_weakest_by_brute_force(seed):
    graph = random_graph(seed, 11, [0.45, 0.6, 0.8][seed % 3], [*WEIGHTS.values()][seed % 4])
    least, expected = 1 + seed % 5, to_networkx(graph)
    assert nx.is_connected(expected)
    sides, values = all_cuts(graph)
    weakest = next(
        values[i]
        for i in np.argsort(values)
        if least <= sides[i].sum() <= 5 and is_two_pieces(expected, np.flatnonzero(sides[i]))
    )
    cuts = weak_cuts(graph, 3, least)
    assert same(cuts[0].value, weakest)
    assert len({tuple(cut.side) for cut in cuts}) == len(cuts)
    for cut in cuts:
        assert cut.exact and same(cut.value, nx.cut_size(expected, cut.side, weight="weight"))
        assert least <= len(cut.side) <= 5 and is_two_pieces(expected, cut.side)


def test_planted_cuts_are_found_behind_leaves_and_not_repeated():
    graph = joined_blocks(0, [1, 200, 220, 240, 260, 1], [1, 5, 400, 12, 1], density=0.6)
    cuts = weak_cuts(graph, 3, 20, epsilon=0.6)
    assert [len(cut.side) for cut in cuts] == [201, 261, 421]
    assert [(cut.value, cut.exact) for cut in cuts[:2]] == [(5, True), (12, True)]
    assert cuts[2].lower_bound <= 400 <= cuts[2].upper_bound


def test_a_disconnected_graph_lists_its_loose_parts_and_then_real_cuts():
    graph = joined_blocks(0, [10, 8, 6, 2, 2, 1], [3, 0, 0, 0, 0], density=1)
    cuts = weak_cuts(graph, 3, 4)
    assert [(cut.value, len(cut.side)) for cut in cuts] == [(0, 6), (0, 5), (3, 8)]


def test_a_graph_too_small_has_none():
    assert weak_cuts(from_edges(3, [(0, 1, 1), (1, 2, 1)]), 5, 2) == []


@pytest.mark.parametrize(("count", "least"), [(0, 1), (1, 0), (1.5, 1)])
def test_bad_numbers_are_refused(count, least):
    with pytest.raises(InputError, match="whole number from 1"):
        weak_cuts(from_edges(2, [(0, 1, 1)]), count, least)


def test_the_power_grid():
    grid = nx.convert_node_labels_to_integers(nx.read_gml(data_file("power.gml"), label="id"))
    snapshot = sketch_of(from_networkx(grid)).snapshot()
    found = analysis.bridges(snapshot)
    assert found.exact and len(found) == 1611
    assert len(analysis.weak_cuts(snapshot, 1, 1)[0].side) == found.side_sizes.max() < 50
    # No bridge cuts off 50 nodes, so 2 is the best possible.
    assert [cut.value for cut in analysis.weak_cuts(snapshot, 3, 50)] == [2, 2, 2]
    (cut,) = analysis.weak_cuts(snapshot, 1, 1000)
    assert cut.value == nx.cut_size(grid, cut.side.tolist()) <= 7 and len(cut.side) >= 1000
    assert analysis.cut_between(snapshot, 4458, 831).value == nx.edge_connectivity(grid, 4458, 831)


def test_islands_need_not_crowd_out_the_largest_component():
    graph = nx.disjoint_union_all([nx.barbell_graph(4, 0), nx.path_graph(3), nx.path_graph(3)])
    snapshot = sketch_of(from_networkx(graph)).snapshot()
    assert [cut.value for cut in analysis.weak_cuts(snapshot, 2, 3)] == [0, 0]
    first = analysis.weak_cuts(snapshot, 2, 3, largest_component=True)[0]
    assert (first.value, first.side.tolist() in ([0, 1, 2, 3], [4, 5, 6, 7])) == (1, True)
