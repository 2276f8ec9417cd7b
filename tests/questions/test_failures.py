"""Redundancy, single points, failure pairs and given failures, against brute force."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

import livecut
from tests.support import outages
from tests.support.data import data_file
from tests.support.files import write


def figures(graph, nodes):
    return len(nodes), outages.impact(graph, nodes)


def lost(row):
    return row["nodes_cut_off"], row["impact"]


def ranked(rows):
    assert rows.exact and rows.columns["rank"] == list(range(1, len(rows) + 1))
    assert rows.columns["impact"] == sorted(rows.columns["impact"], reverse=True)
    return rows


def some_failure(graph, seed):
    """A what-if, and the graph that it leaves."""
    rng = np.random.default_rng(seed)
    links = [link for link in nx.Graph(graph).edges if link[0] != link[1] and rng.random() < 0.15]
    nodes = [int(rng.integers(len(graph)))] if rng.random() < 0.7 or not links else []
    rest = graph.copy()
    rest.remove_edges_from(link for link in links for _ in graph[link[0]][link[1]])
    rest.remove_nodes_from(nodes)
    return {"without_nodes": nodes, "without_edges": links}, rest


@pytest.mark.parametrize("what_if", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_every_answer_equals_brute_force(seed, what_if):
    whole, roots = outages.random_network(seed)
    without, graph = some_failure(whole, seed) if what_if else ({}, whole)
    network = {"roots": roots, "impact": "impact", **without}

    levels = outages.redundancy(graph, roots)
    found = livecut.redundancy(whole, **network)
    assert {row["node"]: row["redundancy"] for row in found} == levels
    cut_off, exposed = ([node for node in graph if levels[node] == level] for level in (0, 1))
    assert (found.cut_off_nodes, found.cut_off_impact) == figures(graph, cut_off)
    assert (found.exposed_nodes, found.exposed_impact) == figures(graph, exposed)

    links = ranked(livecut.single_points(whole, **network))
    truth = {frozenset(link[:2]): some for link, some in outages.single_links(graph, roots).items()}
    assert len(links) == len(truth)
    for row in links:
        behind = truth[frozenset([row["from"], row["to"]])]
        assert lost(row) == figures(graph, behind) and row["to"] in behind

    nodes = ranked(livecut.single_points(whole, of="nodes", **network))
    truth = outages.single_nodes(graph, roots)
    assert {row["node"]: lost(row) for row in nodes} == {
        node: figures(graph, some) for node, some in truth.items()
    }

    pairs = ranked(livecut.failure_pairs(whole, **network))
    classes = outages.failure_classes(graph, roots)
    worst = Counter(max(figures(graph, some) for some in one.values()) for one in classes)
    assert Counter(map(lost, pairs)) == worst and pairs.pair_count == sum(map(len, classes))
    for row in pairs:
        named = Counter(map(frozenset, row["relationships"]))
        [(members, some)] = [
            ({link for two in one for link in two}, some)
            for one in classes
            for pair, some in one.items()
            if Counter(frozenset(link[:2]) for link in pair) == named
        ]
        assert (lost(row), row["class_size"]) == (figures(graph, some), len(members))


@pytest.mark.parametrize("seed", range(30))
def test_what_a_given_failure_cuts_off(seed):
    graph, roots = outages.random_network(seed)
    without, rest = some_failure(graph, seed)
    before, after = outages.redundancy(graph, roots), outages.redundancy(rest, roots)
    cut_off = [node for node in rest if before[node] > 0 == after[node]]
    exposed = [node for node in rest if (before[node], after[node]) == (2, 1)]
    found = livecut.cut_off(graph, roots=roots, impact="impact", **without)
    assert sorted(found.columns["node"]) == cut_off
    assert (found.cut_off_nodes, found.cut_off_impact) == figures(graph, cut_off)
    assert (found.exposed_nodes, found.exposed_impact) == figures(graph, exposed)


def test_a_node_that_is_down_is_cut_off_and_supplies_nothing():
    graph = nx.path_graph(4)
    graph.nodes[0]["status"] = "down"
    network = {"roots": [0, 3], "status": "status", "down_values": "down"}
    rows = livecut.redundancy(graph, **network)
    assert [(r["node"], r["redundancy"], r["down"]) for r in rows] == [
        (0, 0, True),
        (1, 1, False),
        (2, 1, False),
        (3, 2, False),
    ]
    assert livecut.single_points(graph, of="nodes", **network).columns["node"] == [3, 2]


def test_a_dense_graph_is_answered_exactly_and_its_sketch_is_left_alone():
    graph = nx.lollipop_graph(300, 2)
    sketch = livecut.GraphSketch(1.0)
    sketch.insert(*np.array(graph.edges).T)
    before = sketch.copy()
    assert not sketch.sparsifier().exact
    for given, reading in ((graph, {"epsilon": 1.0}), (sketch, {})):
        links = livecut.single_points(given, roots=0, **reading)
        assert links.exact and links.columns["to"] == [300, 301]
        assert livecut.cut_off(given, without_edges=(300, 301), **reading).columns["node"] == [301]
    assert livecut.cut_off(graph, without_nodes=299, epsilon=1.0).columns["node"] == [300, 301]
    assert sketch == before and sketch.kept is None


def test_sites_that_number_their_nodes_differently(cli, tmp_path):
    clique = [f"{a} {b}" for a, b in nx.complete_graph(300).edges]
    sites = {"east": [*clique, "0 x", "x y", "x y"], "west": [*reversed(clique), "y z"]}
    for name, lines in sites.items():
        cli("sketch", write(tmp_path, "\n".join(lines)), "--epsilon", 1, "--out", tmp_path / name)
    both = tmp_path / "east", tmp_path / "west"
    found = cli.json("single-points", *both)
    assert ([row["to"] for row in found["single_points"]], found["exact"]) == (["x", "z"], False)
    assert "share a --nodes list" in cli.error("cut-off", *both, "--without-node", "x")


def test_the_german_grid(cli):
    grid = data_file("grid-de/links.csv"), "--node-table", data_file("grid-de/nodes.csv")
    network = *grid, "--root-where", "plant_mw>=2000", "--impact", "load_mw"
    found = cli.json("redundancy", *network)
    assert (found["cut_off_nodes"], found["exposed_nodes"]) == (0, 135)
    assert found["exposed_impact"] == 13_946.1

    links = cli.json("single-points", *network)["single_points"]
    assert len(links) == 120
    assert [({row["from"], row["to"]}, *lost(row)) for row in links[:2]] == [
        ({"46", "47"}, 6, 1391.8),
        ({"69", "69_220kV"}, 8, 1156.3),
    ]
    nodes = cli.json("single-points", *network, "--of", "nodes")["single_points"]
    assert len(nodes) == 138
    assert [(row["node"], *lost(row)) for row in nodes[:2]] == [
        ("46", 6, 1391.8),
        ("13", 1, 1275.9),
    ]
    found = cli.json("failure-pairs", *network)
    pairs = found["failure_pairs"]
    assert (found["pair_count"], len(pairs)) == (220, 178)
    assert list(map(set, pairs[0]["relationships"])) == [{"13", "64"}] * 2
    assert lost(pairs[0]) == (1, 1275.9)
    assert cli.json("cut-off", *network, "--without-edge", 46, 47)["cut_off_impact"] == 1391.8


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda g: livecut.cut_off(g), "say what fails, with without_nodes or without_edges"),
        (lambda g: livecut.single_points(g, of="edges"), "of must be 'relationships' or 'nodes'"),
        (lambda g: livecut.single_points(g, limit=0), "limit must be an integer of at least 1"),
        (lambda g: livecut.redundancy(g, without_node=1), "Did you mean 'without_nodes'"),
        (lambda g: livecut.redundancy(g, without_nodes=9), "no node 9"),
        (lambda g: livecut.bridges(g, without_edges=(0, 2)), "no edge between 0 and 2"),
        (lambda g: livecut.bridges(g, without_edges=[0, 1]), "takes pairs of nodes, and 0 is"),
        (lambda g: livecut.cut_value(g, 1, without_nodes=1), "1 is in both nodes and without_"),
        (lambda g: livecut.disjoint_paths(g, [], 1), "sources must name at least one node"),
        (lambda g: livecut.disjoint_paths(g, 1, [1, 2]), "among both"),
        (lambda g: livecut.redundancy(g, epsilon=0), "epsilon must be"),
    ],
)
def test_mistakes_are_named(ask, message):
    with pytest.raises(livecut.InputError, match=message):
        ask(nx.path_graph(4))


def test_rows_stay_short_and_names_stay_text():
    rows = livecut.single_points(nx.relabel_nodes(nx.star_graph(50), "<b>{}".format))
    assert repr(rows) == "NamedRows(single_points, 50 rows, exact=True)"
    assert "&lt;b&gt;" in rows._repr_html_() and "<b>" not in rows._repr_html_()
    assert rows[-1] == rows[48:][1] == list(rows)[49]
