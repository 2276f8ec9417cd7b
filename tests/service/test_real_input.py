"""Public graphs, half stored before the service starts and half while it runs."""

import gzip

import numpy as np
import pytest

from livecut.service.definition import GraphDefinition
from tests.support.cut_error import adjacency, worst_cut_error
from tests.support.data import data_file
from tests.support.neo4j import wait_for
from tests.support.service import create_nodes, create_relationships, running_service, wait_stored
from tests.support.truth import stored_sides, stored_sparsifiers

pytestmark = pytest.mark.neo4j

GRAPH = GraphDefinition("net", ("R",), ("N",), write_type="THIN", write_property="side")


def contacts():
    return np.loadtxt(data_file("primaryschool.csv.gz"), np.int64, skiprows=1, usecols=(1, 2))


def clique_benchmark():
    with gzip.open(data_file("p_hat1000-3.clq.gz"), "rt") as file:
        return np.loadtxt((line for line in file if line[0] == "e"), np.int64, usecols=(1, 2))


def stored_error(database, ids, edges):
    [pairs] = stored_sparsifiers(database, GRAPH)
    ends = np.searchsorted(ids, np.array(list(pairs))).T
    sparsifier = adjacency(len(ids), *ends, np.array(list(pairs.values())))
    return worst_cut_error(adjacency(len(ids), *edges.T, np.ones(len(edges))), sparsifier)


@pytest.mark.parametrize(
    ("read", "count", "min_cut"), [(contacts, 125_773, 130), (clique_benchmark, 371_746, 582)]
)
def test_stored_results_are_within_epsilon(database, read, count, min_cut):
    names, edges = np.unique(read(), return_inverse=True)
    ids = create_nodes(database, len(names))
    create_relationships(database, ids[edges[: count // 2]])
    with running_service(database.settings, GRAPH) as service:
        create_relationships(database, ids[edges[count // 2 :]])
        summary = wait_stored(database, relationshipCount=count, nodeCount=len(ids))
        assert summary["minCut"] == pytest.approx(min_cut, rel=GRAPH.epsilon)
        assert summary["lowerBound"] <= min_cut <= summary["upperBound"]
        assert summary["sparsifierSize"] <= 4 * len(ids) / GRAPH.epsilon**2
        assert stored_error(database, ids, edges) <= GRAPH.epsilon

        graph, person = service.graph("net"), int(ids[100])
        wait_for(lambda: graph.status().writes >= summary["sparsifierSize"])
        writes = graph.status().writes
        database.write("MATCH (n)-[r:R]-() WHERE id(n) = $id WITH r SKIP 5 DELETE r", id=person)
        after = wait_stored(database, minCut=5, exact=True, sideSize=1)
        assert [node for node, mark in stored_sides(database, GRAPH).items() if mark] == [person]
        wait_for(lambda: graph.status().writes > writes)
        assert graph.status().writes - writes < after["sparsifierSize"] / 4
        assert graph.audit().matches and not graph.status().rebuilds
