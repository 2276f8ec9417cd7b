"""Watches in a service on a real Neo4j, against networkx on the database's own relationships."""

import json
import random
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

from livecut.client import Client, RequestError
from livecut.db.errors import DatabaseError
from livecut.monitoring.monitor import Monitor
from livecut.requests.extension import Requests
from livecut.watches.definition import WatchDefinition
from livecut.watches.registry import watches_of
from tests.support.monitoring import Receiver, Site
from tests.support.neo4j import wait_for
from tests.support.requests import answering_service, load, node_ids, one
from tests.support.service import NET, running_service

pytestmark = pytest.mark.neo4j

NAMED = replace(NET, name_property="k")
CREATE = "CALL livecut.watch.create('net', $name, $config)"


def listed(database):
    return {row["watchName"]: row for row in database.run("CALL livecut.watch.list('net')")}


def true_cut(database, is_source, is_target):
    """Between the nodes `n` for which these Cypher conditions hold."""
    graph = nx.Graph()
    graph.add_nodes_from(["source", "target"])
    for a, b, weight in database.run(
        """MATCH (a:N)-[r:R]->(b:N) WHERE a <> b
        AND NOT 'down' IN [coalesce(a.status, ''), coalesce(r.status, ''), coalesce(b.status, '')]
        RETURN a.k, b.k, r.w"""
    ):
        graph.add_edge(a, b, capacity=weight + graph.get_edge_data(a, b, {}).get("capacity", 0))
    for end, condition in (("source", is_source), ("target", is_target)):
        rows = database.run(f"MATCH (n:N) WHERE {condition} RETURN n.k")
        graph.add_edges_from((end, row[0]) for row in rows)
    return nx.minimum_cut_value(graph, "source", "target")


def test_watches_follow_failures_repairs_and_labels(database):
    chance, size = random.Random(3), 24
    load(database, [(i % size, chance.randrange(size), chance.randint(1, 9)) for i in range(70)])
    database.run("MATCH (n:N) WHERE n.k < 3 SET n:West")
    database.run("MATCH (n:N) WHERE n.k > 20 SET n:East")
    ids = node_ids(database)
    changes = [
        "MATCH (:N {k: $a})-[r:R]-() WITH r ORDER BY r.w LIMIT 1 DELETE r",
        "MATCH (a:N {k: $a}), (b:N {k: $b}) CREATE (a)-[:R {w: 1 + $b % 7}]->(b)",
        "MATCH (:N {k: $a})-[r:R]->() SET r.w = 1 + $b % 5, r.status = ['up', 'down'][$b % 2]",
        "MATCH (n:N {k: $a}) SET n.status = ['up', 'up', 'down'][$b % 3]",
        "MATCH (n:N {k: $a}) REMOVE n:West SET n:East",
        "MATCH (n:N {k: $a}) REMOVE n:East SET n:West",
        "MATCH (n:N {k: $a}) REMOVE n:West:East",
        "MATCH (a:N {k: $a}) CREATE (a)-[:R {w: 2}]->(:N:East {k: 100 * $step + 100})",
    ]
    status = {"statusProperty": "status", "downValues": ["down"]}
    with answering_service(
        database.settings, type(NET).from_config("net", {**NAMED.config(), **status})
    ):
        labels = {"sourceLabels": ["West"], "targetLabels": "East"}
        database.run(CREATE, name="labels", config=labels)
        nodes = {"sourceNodes": [ids[4], ids[5]], "targetNames": [9, "10"]}
        database.run(CREATE, name="nodes", config=nodes)
        seen = set()
        for step in range(40):
            a, b = chance.sample(range(size), 2)
            database.run(chance.choice(changes), a=a, b=b, step=step)
            found = {name: (row["minCut"], row["exact"]) for name, row in listed(database).items()}
            assert found == {
                "labels": (true_cut(database, "n:West", "n:East"), True),
                "nodes": (true_cut(database, "n.k IN [4, 5]", "n.k IN [9, 10]"), True),
            }
            seen.add(found["labels"])
        assert len(seen) > 8

        database.run("MATCH (n:N {k: 1}) SET n:West:East")
        both = listed(database)["labels"]
        assert both["minCut"] is None and "1 node is in both sets" in both["problem"]


def test_a_watch_outlasts_restarts_and_takes_no_stranger_for_its_node(triangles):
    ids = node_ids(triangles)
    config = {"sourceNodes": [ids["a"], ids["b"]], "targetNodes": [ids["e"]], "alertBelow": 2}
    with answering_service(triangles.settings, NET):
        assert one(triangles, CREATE, name="w", config=config)["minCut"] == 3
        triangles.run("MATCH (n:N {k: 'b'}) SET n = {k: 'b'}")
        wait_for(lambda: one(triangles, "MATCH (n:N {k: 'b'}) RETURN n.livecutWatches")[0], 60)
    with answering_service(triangles.settings, NET):
        row = listed(triangles)["w"]
        assert (row["minCut"], row["sourceCount"], row["configuration"]) == (3, 2, config)

    # Just what is left when, unseen, a node is deleted and a new one gets its id.
    triangles.run("MATCH (n:N {k: 'a'}) OPTIONAL MATCH (n)-[r]-() DELETE r SET n = {k: 'heir'}")
    triangles.run("MATCH (n:N {k: 'heir'}), (e:N {k: 'e'}) CREATE (n)-[:R {w: 50}]->(e)")
    with answering_service(triangles.settings, NET):
        row = listed(triangles)["w"]
        assert (row["minCut"], row["sourceCount"]) == (1, 1)
        assert row["warnings"] == ["1 of the 2 sourceNodes no longer exist."]

        triangles.run("MATCH (n:N {k: 'b'}) DETACH DELETE n")
        row = listed(triangles)["w"]
        assert (row["minCut"], row["sourceCount"]) == (0, 0)
        assert "no source node is in the graph" in row["warnings"][-1]

        triangles.run("CALL livecut.graph.drop('net')")
        left = "MATCH (n) WHERE n:LivecutWatch OR n.livecutWatches IS NOT NULL RETURN n"
        assert not triangles.run(left)


def test_a_watch_alerts_and_has_a_metric_and_a_history(triangles):
    triangles.run("MATCH (n:N {k: 'b'}) SET n:Core")
    frozen = json.loads((Path(__file__).parent / "frozen/version-1.json").read_text())
    triangles.run("CREATE (w:LivecutWatch) SET w = $frozen", frozen=frozen)
    service = running_service(triangles.settings, NAMED)
    service.while_active(Requests(service))
    declared = {"sourceNames": ["a"], "targetNames": ["b", "nobody"]}
    watches_of(service).declare("net", WatchDefinition.from_config("declared", declared))
    with Receiver() as receiver, Monitor(service, 0, webhook=receiver.url) as monitor, service:
        site = Site(monitor.url)

        def history():
            points = site.json("/api/v1/history?graph=net&series=watch:frozen")["points"]
            return [point["value"] for point in points if point["value"] is not None]

        rows = listed(triangles)
        assert (rows["frozen"]["minCut"], rows["declared"]["minCut"]) == (3, 10)
        assert rows["declared"]["warnings"] == ["no node is named 'nobody'."]
        wait_for(history, 60)
        triangles.run("MATCH ()-[r:R {w: 2}]->() DELETE r")
        assert (receiver.wait(1)["rule"], receiver.events[0]["watch"]) == ("watch", "frozen")
        assert site.metric("livecut_watch_min_cut", graph="net", watch="frozen") == 1
        wait_for(lambda: history() == [3, 1], 60)
        assert [watch["minCut"] for watch in site.json("/api/v1/watches")["watches"]] == [10, 1]

        # Nothing but a label changes, and nobody asks.
        triangles.run("MATCH (n:N {k: 'f'}) SET n:Core")
        receiver.wait(2)
        assert receiver.story() == [("watch", "firing"), ("watch", "resolved")]

        triangles.run("MATCH (w:LivecutWatch) DELETE w")
        assert list(listed(triangles)) == ["declared"]


def test_mistakes_are_named_and_a_drop_leaves_nothing(triangles):
    triangles.run("CREATE (:Other {k: 'outside'})")
    ids = node_ids(triangles)
    ends = {"sourceNodes": ids["b"], "targetNodes": ids["e"]}
    with answering_service(triangles.settings, NET), Client(triangles.settings, "nodes") as client:
        assert listed(triangles) == {}
        [made] = client.call("watch.create", "net", watchName="w", **ends)
        assert (made["minCut"], made["exact"]) == (3, True)
        for config, message in [
            (ends, "has a watch 'w' already"),
            ({**ends, "targetNodes": ids["b"]}, "among both"),
            ({**ends, "targetNodes": ids["outside"]}, "is not in graph 'net'"),
            ({**ends, "targetNodes": 2**40}, "no node of this database"),
            ({**ends, "targetNames": "f"}, "needs a nodeNameProperty"),
            ({**ends, "alertBelow": -1}, "above 0"),
        ]:
            with pytest.raises(DatabaseError, match=message):
                triangles.run(CREATE, name="w", config=config)
        misspelt = {"sourceLabels": "Othre", "targetNodes": ids["e"]}
        assert (
            "Did you mean 'Other'"
            in one(triangles, CREATE, name="x", config=misspelt)["warnings"][0]
        )
        with pytest.raises(RequestError, match="no watch 'ww'"):
            client.call("watch.drop", "net", watchName="ww")
        assert client.call("watch.drop", "net", watchName="ww", failIfMissing=False) == []
        for name in "wx":
            assert one(triangles, "CALL livecut.watch.drop('net', $name)", name=name)[0] == name
        assert listed(triangles) == {}
        assert not triangles.run("MATCH (n) WHERE n.livecutWatches IS NOT NULL RETURN n")


def test_a_polled_graph_s_watch_follows_labels_too(triangles):
    triangles.run("MATCH (n:N {k: 'b'}) SET n:Core")
    with answering_service(triangles.settings, NAMED, source="poll"):
        config = {"sourceLabels": "Core", "targetNames": "e"}
        assert one(triangles, CREATE, name="w", config=config)["minCut"] == 3
        triangles.run("MATCH (n:N {k: 'f'}) SET n:Core WITH n MATCH (n)-[r]-({k: 'e'}) SET r.w = 7")
        assert listed(triangles)["w"]["minCut"] == true_cut(triangles, "n:Core", "n.k = 'e'") == 12
