"""Every question on one small graph, which nothing here changes, by both transports."""

import re
from datetime import UTC, datetime

import pytest

from livecut.client import Client, RequestError
from livecut.db.database import Database
from livecut.service.definition import GraphDefinition
from tests.support.neo4j import TWO_TRIANGLES, empty
from tests.support.requests import answering_service, node_ids, one
from tests.support.service import NET

pytestmark = pytest.mark.neo4j

# The triangles with a tail f-g, and apart from them the pair x-y.
EXTRA = """MATCH (f:N {k: 'f'})
    CREATE (f)-[:TAIL {w: 4}]->(:M {k: 'g'}), (:M {k: 'x'})-[:TAIL {w: 0.5}]->(:M {k: 'y'})"""
WIDE = GraphDefinition("wide", types=("R", "TAIL"), weight="w")


class World:
    def __init__(self, database):
        self.database = database
        self.node = node_ids(database)
        query = "MATCH (a)-[r]->(b) RETURN a.k + b.k, elementId(r)"
        self.link = dict(database.run(query))

    def nodes(self, names):
        return [self.node[name] for name in names]

    def names(self, element_ids):
        return "".join(sorted(name for name, key in self.node.items() if key in element_ids))

    def side(self, rows):
        return self.names([row["node"] for row in rows if row["side"] == 1])

    def pairs(self, rows):
        return {self.names([row["source"], row["target"]]): row.get("weight") for row in rows}


@pytest.fixture(scope="module")
def world(neo4j_server):
    with Database(neo4j_server.settings) as database:
        empty(database)
        database.run(TWO_TRIANGLES)
        database.run(EXTRA)
        with answering_service(database.settings, NET, WIDE):
            yield World(database)


@pytest.mark.compat
def test_a_minimum_cut_ignores_direction_and_gives_both_sides(world, client):
    began = datetime.now(UTC)
    [stats] = client.call("minCut.stats", "net", verify=True, listRelationships=True)
    assert (stats["minCut"], stats["exact"], stats["verifiedWeight"]) == (3, True, 3)
    assert (stats["lowerBound"], stats["upperBound"], stats["sideSize"]) == (3, 3, 3)
    assert (stats["nodeCount"], stats["relationshipCount"]) == (6, 8)
    assert stats["relationships"] == [world.link["af"], world.link["cd"]]
    assert stats["asOf"] >= began

    rows = client.call("minCut.stream", "net")
    assert world.names([row["node"] for row in rows]) == "abcdef"
    assert world.side(rows) in ("abc", "def")


def test_largest_component(world, client):
    whole = client.call("minCut.stream", "wide")
    assert (whole[0]["minCut"], world.side(whole)) == (0, "xy")
    largest = client.call("minCut.stream", "wide", largestComponent=True)
    assert (largest[0]["minCut"], world.side(largest), len(largest)) == (3, "abc", 7)


def test_between_nodes_the_marked_side_holds_the_sources(world, client):
    ends = {"sourceNodes": world.nodes("de"), "targetNodes": world.node["g"]}
    rows = client.call("minCut.stream", "wide", **ends)
    assert (rows[0]["minCut"], rows[0]["exact"], world.side(rows)) == (4, True, "abcdef")


def test_nodes_are_given_as_nodes_or_either_id(world):
    for form in ("n", "id(n)", "elementId(n)"):
        query = f"""MATCH (n:N) WHERE n.k IN ['a', 'b'] WITH collect({form}) AS side
            CALL livecut.cut.value('net', side) YIELD value RETURN value"""
        assert one(world.database, query)["value"] == 5 + 5 + 2


def test_components_and_bridges(world, client):
    rows = client.call("components", "wide")
    members = [world.names([r["node"] for r in rows if r["componentId"] == i]) for i in (0, 1)]
    assert members == ["abcdefg", "xy"]
    assert {(r["componentSize"], r["componentCount"]) for r in rows} == {(7, 2), (2, 2)}

    bridges = {world.names([r["from"], r["to"]]): r for r in client.call("bridges", "wide")}
    assert {name: (r["weight"], r["remainingSizes"]) for name, r in bridges.items()} == {
        "fg": (4, [1, 6]),
        "xy": (0.5, [1, 1]),
    }
    assert client.call("bridges", "net") == []


def test_weak_cuts_keep_to_the_side_size(world, client):
    rows = client.call("weakCuts", "net", minSideSize=2, verify=True, listRelationships=True)
    assert (rows[0]["rank"], rows[0]["value"]) == (1, 3)
    assert world.names(rows[0]["nodes"]) in ("abc", "def")
    assert set(rows[0]["relationships"]) == {world.link["af"], world.link["cd"]}
    assert all(len(row["nodes"]) >= 2 and row["value"] == row["verifiedWeight"] for row in rows)
    assert client.call("weakCuts", "net", minSideSize=4) == []


def test_a_sparse_graph_is_its_own_sparsifier(world, client):
    rows = client.call("sparsify.stream", "net")
    triangles = dict.fromkeys(("ab", "bc", "ac", "de", "ef", "df"), 5)
    assert world.pairs(rows) == {**triangles, "cd": 1, "af": 2}
    [stats] = client.call("sparsify.stats", "net")
    assert (stats["sparsifierSize"], stats["exact"], stats["epsilon"]) == (8, True, 0)


@pytest.mark.parametrize("method", [{}, {"seed": 1}], ids=["sketch", "spool"])
def test_what_if_changes_the_answer_and_not_the_graph(world, client, method):
    def stats(graph="net", **what_if):
        [row] = client.call("minCut.stats", graph, verify=True, **method, **what_if)
        return row["minCut"], row["verifiedWeight"], row["nodeCount"], row["relationshipCount"]

    assert stats(withoutRelationships=[world.link["af"]]) == (1, 1, 6, 7)
    assert stats(withoutNodes=world.nodes("d")) == (2, 2, 5, 5)
    both = {"withoutNodes": world.nodes("cd"), "withoutRelationships": world.link["cd"]}
    assert stats(**both) == (2, 2, 4, 3)
    assert stats() == (3, 3, 6, 8)

    cut_off = client.call("components", "wide", withoutNodes=world.nodes("f"), **method)
    assert world.names([row["node"] for row in cut_off if row["componentSize"] == 1]) == "g"


def test_what_if_on_the_other_questions(world, client):
    without = {"withoutRelationships": [world.link["af"]]}
    [bridge] = client.call("bridges", "net", **without)
    assert world.names([bridge["from"], bridge["to"]]) == "cd"
    [cut] = client.call(
        "cut.value", "net", nodes=world.nodes("abc"), listRelationships=True, **without
    )
    assert (cut["value"], cut["relationships"]) == (1, [world.link["cd"]])
    assert client.call("weakCuts", "net", **without)[0]["value"] == 1


def test_mistakes_are_named(world, client):
    a, g = world.node["a"], world.node["g"]
    for procedure, graph, configuration, message in [
        ("minCut.stats", "nett", {}, "no graph 'nett'. Did you mean 'net'?"),
        ("graph.list", "nett", {}, "no graph 'nett'. Did you mean 'net'?"),
        ("minCut.stats", None, {}, "needs graphName"),
        ("minCut.stats", "net", {"verfy": True}, "key 'verfy'. Did you mean 'verify'?"),
        ("minCut.stats", "net", {"timeout": 1}, "Did you mean 'timeoutSeconds'?"),
        ("minCut.stats", "net", {"timeoutSeconds": 0}, "timeoutSeconds must be a number above 0"),
        ("minCut.stats", "net", {"verify": "yes"}, "verify must be true or false, not 'yes'"),
        ("minCut.stats", "net", {"sourceNodes": [a]}, "targetNodes must name at least one node"),
        ("minCut.stats", "net", {"sourceNodes": a, "targetNodes": a}, "among both"),
        ("minCut.stats", "net", {"sourceNodes": a, "targetNodes": g}, "not part of graph 'net'"),
        ("minCut.stats", "net", {"sourceNodes": a, "largestComponent": True}, "either"),
        ("minCut.stats", "net", {"withoutNodes": None}, "withoutNodes must be a list of nodes"),
        ("minCut.stats", "net", {"withoutNodes": ["a"]}, "'a', which is no node"),
        ("minCut.stats", "net", {"withoutNodes": world.link["af"]}, "which is no node"),
        ("minCut.stats", "net", {"withoutNodes": [g]}, "not part of graph 'net'"),
        ("minCut.stats", "net", {"withoutNodes": world.nodes("abcde")}, "fewer than two nodes"),
        ("minCut.stats", "net", {"withoutNodes": a, "cached": True}, "no cached answer"),
        ("bridges", "net", {"withoutRelationships": a}, "which is no relationship"),
        ("bridges", "net", {"withoutRelationships": world.link["fg"]}, "not part of graph"),
        ("minCut.stats", "net", {"method": "unifrom"}, "Did you mean 'uniform'?"),
        ("weakCuts", "net", {"minSideSize": 1.5}, "minSideSize must be an integer"),
        ("spanner", "net", {}, "needs k"),
        ("minCut.write", "net", {}, "needs writeProperty"),
        ("sparsify.write", "net", {}, "needs either writeRelationshipType or"),
    ]:
        with pytest.raises(RequestError, match=re.escape(message)):
            client.call(procedure, graph, **configuration)


def test_whatever_makes_the_service_write_is_for_administrators(world):
    query = """SHOW PROCEDURES YIELD name, admin, mode
        WHERE name STARTS WITH 'livecut.' AND NOT name STARTS WITH 'livecut.feed.'
        RETURN substring(name, 8), admin, mode"""
    shown = world.database.run(query)
    writing = {name for name, _, mode in shown if mode == "WRITE"}
    assert writing >= {
        "graph.create",
        "graph.alter",
        "graph.drop",
        "minCut.write",
        "sparsify.write",
    }
    service_side = {name for name, _, _ in shown if name.startswith("relay.")}
    admin = {name for name, admin, _ in shown if admin}
    assert admin == writing | service_side | {"graph.rebuild", "graph.audit"}


def test_both_transports_give_the_same_rows(world):
    def rows(transport, procedure, **configuration):
        with Client(world.database.settings, transport) as client:
            found = client.call(procedure, "wide", **configuration)
        return [{**row, "asOf": 0, "computeMillis": 0, "lagSeconds": 0} for row in found]

    for procedure, configuration in [
        *((name, {}) for name in ("minCut.stats", "minCut.stream", "sparsify.stream", "bridges")),
        *((name, {}) for name in ("sparsify.stats", "components", "weakCuts", "graph.list")),
        ("cut.value", {"nodes": world.nodes("ab"), "listRelationships": True}),
    ]:
        through_plugin = rows("plugin", procedure, **configuration)
        assert through_plugin
        assert rows("nodes", procedure, **configuration) == through_plugin
