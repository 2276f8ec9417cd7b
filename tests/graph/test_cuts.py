import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from livecut_core.errors import InputError, TooFewNodesError
from livecut_core.graph import contraction, mincut
from livecut_core.graph.bridges import find_bridges
from livecut_core.graph.components import components
from livecut_core.graph.contraction import connected_groups
from livecut_core.graph.flow import minimum_cut_between
from livecut_core.graph.graph import Graph
from livecut_core.graph.mincut import minimum_cut
from tests.support.small_graphs import (
    all_cuts,
    from_edges,
    from_networkx,
    same,
    small_graphs,
    to_networkx,
)

many = settings(max_examples=400, derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("stalled", [0.0, mincut._STALLED], ids=["flows", "scans"])
@many
@given(small_graphs())
def test_minimum_cut_matches_brute_force(stalled, graph):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mincut, "_STALLED", stalled)
        value, inside = minimum_cut(graph)
    assert same(value, all_cuts(graph)[1].min())
    assert value == graph.cut_value(inside)
    assert 0 < 2 * inside.sum() < len(inside) + inside[0]


@pytest.mark.parametrize("seed", range(20))
def test_minimum_cut_matches_stoer_wagner_on_joined_regular_graphs(seed):
    rng = np.random.default_rng(seed)
    degree = int(rng.integers(3, 9))
    halves = (nx.random_regular_graph(degree, 30, seed=2 * seed + i) for i in (0, 1))
    graph = nx.disjoint_union_all(halves)
    graph.add_edges_from(rng.integers(30, size=(degree - seed % 2, 2)) + np.array([0, 30]))
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.uniform(0.9, 1.1) if seed % 3 else 0.1
    assert same(minimum_cut(from_networkx(graph))[0], nx.stoer_wagner(graph)[0])


def lattice(rows, columns, weight):
    """A torus, which is a cycle with one row and a closed ladder with two."""
    nodes = np.arange(rows * columns).reshape(rows, columns)
    sources = np.tile(nodes.ravel(), 2)
    targets = np.concatenate([np.roll(nodes, 1, axis).ravel() for axis in (0, 1)])
    return Graph.merged(nodes.size, sources, targets, np.full(len(sources), weight))


@pytest.mark.parametrize("weight", [1.0, 0.1])
@pytest.mark.parametrize(
    ("rows", "columns", "edges"), [(1, 50_000, 2), (3, 20_000, 4), (200, 200, 4)]
)
def test_lattices_on_which_scans_stall(rows, columns, edges, weight):
    assert same(minimum_cut(lattice(rows, columns, weight))[0], edges * weight)


def test_a_long_cycle_is_one_group():
    assert connected_groups(lattice(1, 100_000, 1.0), 2)[1] == 1


def test_one_node_has_no_cut():
    with pytest.raises(TooFewNodesError, match="fewer than two nodes"):
        minimum_cut(from_edges(1, []))


@many
@given(small_graphs(), st.randoms(use_true_random=False))
def test_cut_between_sets_matches_brute_force(graph, random):
    nodes = random.sample(range(graph.node_count), random.randint(2, min(4, graph.node_count)))
    sources, targets = np.split(np.array(nodes), [random.randint(1, len(nodes) - 1)])
    value, inside = minimum_cut_between(graph, sources, targets)
    sides, values = all_cuts(graph)
    assert same(value, values[sides[:, sources].all(1) & ~sides[:, targets].any(1)].min())
    assert inside[sources].all() and not inside[targets].any()


def test_overlapping_sets_are_refused():
    with pytest.raises(InputError, match="overlap"):
        minimum_cut_between(from_edges(3, [(0, 1, 1)]), np.array([0, 1]), np.array([1]))


@pytest.mark.parametrize("scans", [1, contraction._SCANS], ids=["flows", "scans"])
@many
@given(small_graphs(), st.sampled_from([0.25, 1, 2, 3, 5, 12]))
def test_groups_are_well_connected_and_leave_nothing_dense(scans, graph, threshold):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(contraction, "_SCANS", scans)
        labels, count = connected_groups(graph, threshold)
    sides, values = all_cuts(graph)
    light = sides[values < threshold * (1 - 1e-12)]
    first = np.unique(labels, return_index=True)[1]
    assert len(first) == count and (light == light[:, first[labels]]).all()
    rest = to_networkx(graph.contracted(labels, count))
    while rest:
        node, degree = min(rest.degree(weight="weight"), key=lambda item: item[1])
        assert degree < threshold * (1 + 1e-12)
        rest.remove_node(node)


@many
@given(small_graphs(16))
def test_components_and_bridges_match_networkx(graph):
    expected = to_networkx(graph)
    labels, count = components(graph)
    found = [set(np.flatnonzero(labels == label)) for label in range(count)]
    assert found == sorted(nx.connected_components(expected), key=min)
    pairs = np.column_stack([graph.sources, graph.targets])[np.sort(find_bridges(graph).edges)]
    assert pairs.tolist() == sorted(sorted(pair) for pair in nx.bridges(expected))
