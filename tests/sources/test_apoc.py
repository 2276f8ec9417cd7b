"""livecut beside real APOC: its refactorings copy outputs, and its triggers see livecut's nodes."""

import pytest

from livecut.db.database import connect
from livecut.sandbox.release import DEFAULT_VERSION
from livecut.service.definition import GraphDefinition
from livecut.service.publish import mender
from livecut.service.recovery import upkeep
from tests.support.apoc import APOC_SETTINGS, apoc_jar
from tests.support.neo4j import (
    CD,
    SHARED,
    TWO_TRIANGLES,
    empty,
    new_sandbox,
    procedures_for_tests,
    wait_for,
)
from tests.support.service import running_service, wait_stored
from tests.support.truth import check_stored, eventually

pytestmark = pytest.mark.neo4j

RECORD = """UNWIND keys($assignedNodeProperties) AS key UNWIND $assignedNodeProperties[key] AS entry
    WITH DISTINCT entry.node AS n CREATE (:Change)-[:OF]->(n)"""
RECORDED = "MATCH (:Change)-[:OF]->(:LivecutGraph) RETURN count(*)"

LINKED = GraphDefinition("net", types=("K",), labels=("R",), write_type="S", write_property="side")
LINKS = "CREATE (:R {name: 'a'})-[:K]->(:R {name: 'b'}), (:R {name: 'b2'})-[:K]->(:R {name: 'c'})"
STORED = """MATCH (x)-[r:S]-(y) WHERE x.name < y.name
    RETURN x.name + '-' + y.name AS link ORDER BY link"""
REFACTORINGS = {
    "merge": (
        """MATCH (b {name: 'b'}), (b2 {name: 'b2'})
        CALL apoc.refactor.mergeNodes([b, b2], {properties: 'discard'}) YIELD node RETURN node""",
        ["a-b", "b-c"],
    ),
    "clone": (
        """MATCH (a {name: 'a'})
        CALL apoc.refactor.cloneNodes([a], true) YIELD output SET output.name = 'a2'""",
        ["a-b", "a2-b", "b2-c"],
    ),
    "invert": (
        "MATCH ()-[r]->({name: 'b'}) CALL apoc.refactor.invert(r) YIELD output RETURN output",
        ["a-b", "b2-c"],
    ),
    "relink": (
        "MATCH (a {name: 'a'})-[r]-(b) DELETE r WITH DISTINCT a, b CREATE (a)-[:K]->(b)",
        ["a-b", "b2-c"],
    ),
    "overwrite": ("MATCH (n {name: 'a'}) SET n = {name: 'a'}", ["a-b", "b2-c"]),
}


@pytest.fixture(scope="module")
def apoc_server(tmp_path_factory):
    # This APOC is made for this Neo4j, whichever version the other tests run on.
    server = new_sandbox(
        tmp_path_factory.mktemp("neo4j"),
        plugins=[apoc_jar(), procedures_for_tests()],
        config=SHARED | APOC_SETTINGS,
        version=DEFAULT_VERSION,
        cypher=None,
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("apoc.trigger.enabled", "true")
        patch.setenv("apoc.trigger.refresh", "200")
        server.start()
    yield server
    server.kill()


@pytest.fixture
def database(apoc_server):
    with connect(apoc_server.settings) as connection:
        empty(connection)
        yield connection


@pytest.mark.parametrize(("query", "links"), REFACTORINGS.values(), ids=REFACTORINGS)
def test_outputs_are_mended_after_a_refactoring(database, monkeypatch, query, links):
    monkeypatch.setattr(upkeep, "SURVEY_SECONDS", 600)
    monkeypatch.setattr(mender, "ASK_SECONDS", 0.05)
    database.run(LINKS)
    with running_service(database.settings, LINKED) as service:
        graph = service.graph("net")
        assert graph.settled_status().state == "ready"
        database.write(query)
        graph.current()
        eventually(lambda: check_stored(database, LINKED))
        assert [row["link"] for row in database.run(STORED)] == links
        assert graph.audit().matches and graph.status().loads == 1


def test_a_trigger_on_livecuts_nodes_does_not_feed_a_graph(database, request):
    def set_trigger(call, installed):
        with database.session(database="system") as session:
            session.run(call, {"query": RECORD}).consume()
        wait_for(lambda: bool(database.run("CALL apoc.trigger.list()")) == installed)

    database.run(TWO_TRIANGLES)
    set_trigger("CALL apoc.trigger.install('neo4j', 'record', $query, {phase: 'before'})", True)
    request.addfinalizer(lambda: set_trigger("CALL apoc.trigger.dropAll('neo4j')", False))
    with running_service(database.settings, GraphDefinition("net")) as service:
        wait_stored(database, nodeCount=6, relationshipCount=8, minCut=2)
        recorded = database.run(RECORDED)[0][0]
        database.run(f"{CD} DELETE r")
        wait_stored(database, nodeCount=6, relationshipCount=7, minCut=1)
        assert database.run(RECORDED)[0][0] > recorded > 0
        assert service.graph("net").current().node_count == 6
