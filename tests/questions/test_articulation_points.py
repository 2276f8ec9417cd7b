"""Articulation points, against igraph and brute force."""

import doctest

import igraph
import networkx as nx
import pytest

import livecut
from livecut_core.analysis import articulation
from tests.analysis.test_node_failures import Sampled, snapshot_of, with_missed_edges
from tests.support import outages
from tests.support.data import data_file
from tests.support.files import read_paths

COUNTS = {"power.gml": 1229, "garr/Garr201201.graphml": 17, "grid-de/links.csv": 140}


def described(found):
    columns = found.part_counts, found.smallest_parts, found.largest_parts
    return dict(zip(found.nodes.tolist(), zip(*columns, strict=True), strict=True))


@pytest.mark.parametrize("seed", range(60))
def test_none_is_missing_and_only_true_ones_are_confirmed(seed):
    graph, _ = outages.random_network(seed, 20)
    parts = {node: list(map(len, outages.parts_left(graph, node))) for node in graph}
    truth = {n: (len(left), left[0], left[-1]) for n, left in parts.items() if len(left) > 1}
    whole, missed = snapshot_of(graph), with_missed_edges(graph, seed)
    for snapshot in (whole, Sampled(missed, whole)):
        found = articulation.articulation_points(snapshot)
        assert described(found) == truth and found.confirmed.all()
    blind = articulation.articulation_points(Sampled(missed))
    assert truth.keys() <= described(blind).keys()
    assert all(described(blind)[node] == truth[node] for node in blind.nodes[blind.confirmed])


def test_a_node_that_two_dense_regions_share_is_flagged():
    graph = nx.compose(nx.complete_graph(300), nx.complete_graph(range(299, 599)))
    graph.add_edge(0, 599)
    found = livecut.articulation_points(graph, epsilon=1)
    assert (found.columns["node"], found.columns["exact"]) == ([0, 299], [True, False])
    assert not found.exact


@pytest.mark.parametrize(
    "name",
    [*COUNTS, "as20000102.txt", "routes.csv", "small.metis", "email-Eu-core-temporal.txt.gz"],
)
def test_public_graphs(cli, name):
    graph = igraph.Graph.TupleList({edge[:2] for edge in read_paths([data_file(name)]).edges})
    truth = {graph.vs[node]["name"] for node in graph.articulation_points()}
    found = cli.json("articulation-points", data_file(name))
    assert {row["node"] for row in found["articulation_points"]} == truth
    assert found["count"] == COUNTS.get(name, len(truth))


def test_the_example_in_the_docstring():
    assert doctest.testmod(articulation) == (0, 4)
