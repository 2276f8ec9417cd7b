"""Request nodes as a user makes them in plain Cypher, and a server that has no plugin."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecut.client import Client
from livecut.requests import node_layout, request_nodes
from tests.support.neo4j import TWO_TRIANGLES, wait_for
from tests.support.requests import answering_service, one
from tests.support.service import NET


def finished(database, **properties):
    key = one(database, "CREATE (r:LivecutRequest $p) RETURN elementId(r)", p=properties)[0]
    query = "MATCH (r) WHERE elementId(r) = $key AND r.status IN ['done', 'failed'] RETURN r"
    return wait_for(lambda: database.run(query, key=key))[0][0]


scalars = st.none() | st.booleans() | st.integers(-9, 9) | st.floats(allow_nan=False) | st.text()
cells = scalars | st.lists(st.text(), max_size=3) | st.dictionaries(st.text(), scalars, max_size=2)


@given(cells, st.lists(cells, max_size=4))
def test_any_rows_survive_as_properties(shared, column):
    properties = node_layout.encode({"s": shared}, {"c": column})
    assert node_layout.decode(properties) == [{"s": shared, "c": cell} for cell in column]
    for value in properties.values():
        kinds = set(map(type, value)) if isinstance(value, list) else {type(value)}
        assert len(kinds) <= 1
        assert not kinds & {list, dict}


@pytest.mark.neo4j
def test_a_bad_request_fails_alone(net, monkeypatch):
    ask = {"procedure": "minCut.stream", "graphName": "net"}
    for properties, message in [
        ({"graphName": "net"}, "needs the property `procedure`"),
        ({**ask, "procedure": "mincut.stat"}, "Did you mean 'minCut.stats'?"),
        ({**ask, "graph": "net"}, "key 'graph'"),
        ({**ask, "graphName": 7}, "needs graphName"),
        ({**ask, "timeoutSeconds": "soon"}, "timeoutSeconds must be"),
        ({**ask, "configurationJson": "[1"}, "JSON text of a map"),
        ({**ask, "verify": float("nan")}, "verify must be"),
        ({**ask, "configurationJson": f'{{"withoutNodes": {2**70}}}'}, "withoutNodes must be"),
    ]:
        failed = finished(net, **properties)
        assert (failed["status"], message in failed["message"]) == ("failed", True), failed
    assert finished(net, **ask)["rowCount"] == 6

    monkeypatch.setattr(request_nodes, "MAX_VALUES", 10)
    assert "a request node takes 10" in finished(net, **ask)["message"]


@pytest.mark.neo4j
def test_a_locked_request_node_holds_up_no_other(triangles, monkeypatch):
    monkeypatch.setattr(request_nodes, "LOCK_SECONDS", 600)
    ask = {"procedure": "minCut.stats", "graphName": "net"}
    triangles.run("CREATE (:LivecutRequest $p)", p=ask)
    with triangles.session() as session, session.begin_transaction() as tx:
        tx.run("MATCH (r:LivecutRequest) SET r.id = 'locked'").consume()
        with answering_service(triangles.settings, NET):
            assert finished(triangles, **ask)["minCut"] == 3
            tx.commit()
            wait_for(lambda: triangles.run("MATCH (r {id: 'locked', minCut: 3}) RETURN r"))


@pytest.mark.neo4j
def test_old_results_expire_and_a_drop_takes_the_rest(triangles):
    triangles.run("""UNWIND [1, 25] AS hours CREATE (:LivecutRequest {id: hours, graphName: 'net',
        status: 'done', finishedAt: datetime() - duration({hours: hours})})""")
    left = "MATCH (r:LivecutRequest) RETURN collect(r.id)"
    with answering_service(triangles.settings):
        wait_for(lambda: one(triangles, left)[0] == [1])
        triangles.run("CALL livecut.graph.create('net')")
        triangles.run("CALL livecut.graph.drop('net')")
    assert one(triangles, left)[0] == []


@pytest.mark.neo4j
def test_request_nodes_can_be_turned_off(triangles):
    triangles.run("CREATE (:LivecutRequest {procedure: 'graph.list'})")
    with answering_service(triangles.settings, request_nodes=False):
        assert one(triangles, "CALL livecut.graph.create('net')")["minCut"] == 2
    assert one(triangles, "MATCH (r:LivecutRequest) RETURN r.status")[0] is None


@pytest.mark.neo4j
def test_the_client_works_on_a_server_without_the_plugin(new_server):
    server = new_server(with_plugin=False).start()
    with Client(server.env_file) as client:
        client.database.run("CALL testing.cdc('DIFF')")
        client.database.run(TWO_TRIANGLES)
        with answering_service(server.settings):
            assert client.transport == "nodes"
            [created] = client.call("graph.create", "net", relationshipWeightProperty="w")
            assert (created["source"], created["minCut"]) == ("cdc", 3)
            client.database.run("MATCH (:N {k:'c'})-[r:R]->(:N {k:'d'}) SET r.w = 6")
            assert client.call("minCut.stats", "net")[0]["minCut"] == 8
            [(c,)] = client.database.run("MATCH (c:N {k:'c'}) RETURN c")
            assert client.call("minCut.stats", "net", withoutNodes=c)[0]["minCut"] == 2
