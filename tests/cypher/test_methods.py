"""The registry's methods, and the live sketch where it has to sample, on a stored dense graph."""

import itertools

import networkx as nx
import pytest

from livecut.client import Client, RequestError
from livecut.db.database import Database
from livecut.service.definition import GraphDefinition
from livecut_core.methods.registry import method_names
from tests.support.neo4j import empty
from tests.support.requests import answering_service, load, node_ids

pytestmark = pytest.mark.neo4j

BLOCK, EPSILON = 40, 0.5
JOINS = [(0, BLOCK), (1, BLOCK + 1), (2, BLOCK + 2)]
GRAPH = nx.disjoint_union(*(nx.gnp_random_graph(BLOCK, 0.9, seed) for seed in (1, 2)))
GRAPH.add_edges_from(JOINS)

# A clique with so many relationships that the live sketch cannot keep them all.
HOSTS, COPIES = [f"host {number}" for number in range(90)], 3


@pytest.fixture(scope="module")
def ask(neo4j_server):
    """Calls a procedure, with nodes named by their numbers in `GRAPH`."""
    with Database(neo4j_server.settings) as database, Client(database.settings) as client:
        empty(database)
        load(database, [(source, target, 1) for source, target in GRAPH.edges])
        load(database, [(a, b, 1) for a, b in itertools.combinations(HOSTS, 2)] * COPIES, "M", "S")
        ids = node_ids(database)
        names = {element_id: name for name, element_id in ids.items()}

        def call(procedure, graph="blocks", **configuration):
            for key in configuration.keys() & {"nodes", "withoutNodes", "sourceNodes"}:
                configuration[key] = [ids[name] for name in configuration[key]]
            rows = client.call(procedure, graph, **configuration)
            ends = ("node", "source", "target")
            return [{k: names[v] if k in ends else v for k, v in row.items()} for row in rows]

        definitions = (
            GraphDefinition("blocks", types=("R",), epsilon=EPSILON),
            GraphDefinition("traffic", types=("S",), epsilon=EPSILON),
        )
        with answering_service(database.settings, *definitions):
            yield call


def subgraph(rows):
    kept = nx.empty_graph(len(GRAPH))
    kept.add_weighted_edges_from((r["source"], r["target"], r.get("weight", 1)) for r in rows)
    assert all(GRAPH.has_edge(*pair) for pair in kept.edges)
    return kept


@pytest.mark.parametrize("method", method_names("sparsify"))
def test_every_sparsifier_keeps_the_cut_between_the_blocks(ask, method):
    rows = ask("sparsify.stream", method=method)
    weight = nx.cut_size(subgraph(rows), range(BLOCK), weight="weight")
    assert weight == pytest.approx(len(JOINS), rel=EPSILON)
    [stats] = ask("sparsify.stats", method=method)
    assert (stats["method"], stats["sparsifierSize"]) == (method, len(rows))


def test_minimum_cut_and_components_by_a_method(ask):
    rows = ask("minCut.stream", method="agm", verify=True)
    assert (rows[0]["minCut"], rows[0]["verifiedWeight"]) == (3, 3)
    assert len({row["side"] for row in rows if row["node"] < BLOCK}) == 1

    parts = ask("components", method="agm", withoutNodes=[0, 1, 2])
    assert {(row["node"] < BLOCK, row["componentSize"]) for row in parts} == {
        (True, BLOCK - 3),
        (False, BLOCK),
    }
    largest = ask("minCut.stream", method="agm", withoutNodes=[0, 1, 2], largestComponent=True)
    assert sorted(row["node"] for row in largest) == list(range(BLOCK, 2 * BLOCK))


@pytest.mark.parametrize("method", method_names("spanner"))
def test_spanners_meet_their_stretch(ask, method):
    rows = ask("spanner", k=2, method=method)
    distance = dict(nx.all_pairs_shortest_path_length(subgraph(rows)))
    assert max(distance[a][b] for a, b in GRAPH.edges) <= rows[0]["stretch"]
    assert len(rows) < GRAPH.number_of_edges()


@pytest.mark.parametrize("method", method_names("certificate"))
def test_certificates_keep_small_cuts(ask, method):
    kept = subgraph(ask("certificate", k=4, method=method))
    assert nx.stoer_wagner(kept)[0] == 3
    assert min(degree for _, degree in kept.degree(weight="weight")) >= 4
    assert kept.number_of_edges() < GRAPH.number_of_edges()


def test_motifs_by_name_or_by_edges(ask):
    triples = itertools.combinations(GRAPH, 3)
    counts = [sum(GRAPH.has_edge(*p) for p in itertools.combinations(t, 2)) for t in triples]
    truth = counts.count(3) / (len(counts) - counts.count(0))
    for pattern in ("triangle", [[0, 1], [1, 2], [0, 2]]):
        [row] = ask("motifs", pattern=pattern)
        assert row["lowerBound"] <= truth <= row["upperBound"] <= truth + 0.1


def test_options_reach_the_method(ask):
    with pytest.raises(RequestError, match="'provn'"):
        ask("sparsify.stats", method="uniform", constants="provn")
    with pytest.raises(RequestError, match="only the live sketch"):
        ask("minCut.stats", method="agm", sourceNodes=[0])
    sizes = [ask("sparsify.stats", epsilon=e)[0]["sparsifierSize"] for e in (1, 0.05)]
    assert sizes[0] < sizes[1] == GRAPH.number_of_edges()
    [proven] = ask("sparsify.stats", method="benczur-karger", constants="proven")
    assert proven["sparsifierSize"] == GRAPH.number_of_edges()


def test_a_sampled_cut_has_bounds_and_verify_gives_the_truth(ask):
    [cut] = ask("cut.value", "traffic", nodes=HOSTS[:45], verify=True)
    assert not cut["exact"]
    assert cut["lowerBound"] <= cut["verifiedWeight"] == 45 * 45 * COPIES <= cut["upperBound"]
    [cut] = ask("minCut.stats", "traffic", withoutNodes=HOSTS[:2], verify=True)
    assert cut["lowerBound"] <= cut["verifiedWeight"] == 87 * COPIES <= cut["upperBound"]
