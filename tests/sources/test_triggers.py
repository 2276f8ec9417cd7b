"""A trigger that records every update must not make livecut follow itself."""

import pytest

from livecut.db.database import connect
from livecut.service.definition import GraphDefinition
from tests.support.apoc import APOC_SETTINGS, apoc_jar
from tests.support.neo4j import CD, TWO_TRIANGLES, procedures_for_tests, wait_for
from tests.support.service import running_service, wait_stored

pytestmark = pytest.mark.neo4j

RECORD = """UNWIND keys($assignedNodeProperties) AS key UNWIND $assignedNodeProperties[key] AS entry
    WITH DISTINCT entry.node AS n CREATE (:Change)-[:OF]->(n)"""
RECORDED = "MATCH (:Change)-[:OF]->(:LivecutGraph) RETURN count(*)"


def test_an_apoc_trigger_on_livecuts_nodes_does_not_feed_a_graph(new_server, monkeypatch):
    monkeypatch.setenv("apoc.trigger.enabled", "true")
    monkeypatch.setenv("apoc.trigger.refresh", "200")
    server = new_server(plugins=[apoc_jar(), procedures_for_tests()], config=APOC_SETTINGS).start()
    with connect(server.settings) as database:
        database.run(TWO_TRIANGLES)
        with database.session(database="system") as session:
            install = "CALL apoc.trigger.install('neo4j', 'record', $query, {phase: 'before'})"
            session.run(install, {"query": RECORD}).consume()
        wait_for(lambda: database.run("CALL apoc.trigger.list()"))
        with running_service(server.settings, GraphDefinition("net")) as service:
            wait_stored(database, nodeCount=6, relationshipCount=8, minCut=2)
            recorded = database.run(RECORDED)[0][0]
            database.run(f"{CD} DELETE r")
            wait_stored(database, nodeCount=6, relationshipCount=7, minCut=1)
            assert database.run(RECORDED)[0][0] > recorded > 0
            assert service.graph("net").current().node_count == 6
