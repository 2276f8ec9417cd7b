"""Public graphs, stored in Neo4j and asked about in Cypher, against independent answers."""

import csv
import gzip
import random

import networkx as nx
import pytest

from tests.support.data import data_file
from tests.support.requests import answering_service, load, node_ids, one

pytestmark = pytest.mark.neo4j


def power_grid():
    graph = nx.read_gml(data_file("power.gml"), label="id")
    return [(source, target, 1) for source, target in graph.edges]


def autonomous_systems():
    lines = data_file("as20000102.txt").read_text().splitlines()
    return [(*line.split(), 1) for line in lines if not line.startswith("#")]


def air_routes():
    with gzip.open(data_file("air-routes-latest-edges.csv.gz"), "rt", newline="") as file:
        routes = [row for row in csv.DictReader(file) if row["~label"] == "route"]
    return [(row["~from"], row["~to"], int(row["dist:int"])) for row in routes]


def merged(edges):
    graph = nx.Graph()
    for source, target, weight in edges:
        if source != target:
            earlier = graph.get_edge_data(source, target, {"capacity": 0})["capacity"]
            graph.add_edge(source, target, capacity=earlier + weight)
    return graph


@pytest.mark.parametrize(
    ("read", "nodes", "components", "largest", "bridges", "min_cut"),
    [
        (power_grid, 4941, 1, 4941, 1611, 1),
        (autonomous_systems, 6474, 1, 6474, 2451, 1),
        (air_routes, 3476, 6, 3463, 2, 12),
    ],
)
def test_known_figures_and_cuts_between_nodes(
    database, read, nodes, components, largest, bridges, min_cut
):
    edges = read()
    load(database, edges)
    graph, ids = merged(edges), node_ids(database)
    with answering_service(database.settings):
        created = one(database, "CALL livecut.graph.create('g', {relationshipWeightProperty: 'w'})")
        assert (created["nodeCount"], created["relationshipCount"]) == (nodes, len(edges))

        query = """CALL livecut.components('g') YIELD componentId, componentSize
            RETURN count(*), count(DISTINCT componentId), max(componentSize)"""
        assert tuple(one(database, query)) == (nodes, components, largest)

        query = "CALL livecut.bridges('g') YIELD from, to, exact RETURN from.k, to.k, exact"
        found = database.run(query)
        assert len(found) == bridges
        assert {frozenset(row[:2]) for row in found} <= set(map(frozenset, nx.bridges(graph)))
        assert all(row["exact"] for row in found)

        cut = one(database, "CALL livecut.minCut.stats('g', {largestComponent: true})")
        assert (cut["minCut"], cut["exact"]) == (min_cut, True)

        hubs = sorted(graph, key=graph.degree, reverse=True)[:100]
        chosen = [*hubs[:2], *random.Random(0).sample(hubs[2:], 4)]
        for source, target in zip(chosen[::2], chosen[1::2], strict=True):
            config = {"sourceNodes": ids[source], "targetNodes": ids[target], "verify": True}
            cut = one(database, "CALL livecut.minCut.stats('g', $config)", config=config)
            truth = nx.minimum_cut_value(graph, source, target)
            assert (cut["minCut"], cut["verifiedWeight"], cut["exact"]) == (truth, truth, True)
