"""Creating, changing and dropping graphs, and the write modes."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from livecut.client import RequestError
from livecut.db.errors import DatabaseError
from livecut.requests import asking
from tests.support.neo4j import TWO_TRIANGLES
from tests.support.requests import answering_service, node_ids, one
from tests.support.service import stored, wait_stored

pytestmark = pytest.mark.neo4j

CONFIG = {"relationshipTypes": ["R"], "nodeLabels": ["N"], "relationshipWeightProperty": "w"}
CUT = "CALL livecut.minCut.stats('net')"


def contents(database):
    """All that is in the database, but for the service's own node."""
    nodes = "MATCH (n) WHERE NOT n:LivecutService RETURN id(n), labels(n), properties(n)"
    links = "MATCH ()-[r]->() RETURN id(r), type(r), properties(r)"
    return [sorted(map(tuple, database.run(query))) for query in (nodes, links)]


def test_a_graph_from_its_creation_to_its_drop(service, triangles, client):
    before, name = contents(triangles), "it's a `net`"
    assert client.call("graph.exists", name) == [{"graphName": name, "exists": False}]
    assert client.call("graph.list") == []

    kept = {"writeRelationshipType": "SPARSE", "writeProperty": "side"}
    [created] = client.call("graph.create", name, **CONFIG, **kept, alertBelow=2)
    assert (created["state"], created["minCut"], created["relationshipCount"]) == ("ready", 3, 8)
    assert client.call("graph.exists", name)[0]["exists"]
    with pytest.raises(RequestError, match="exists already"):
        client.call("graph.create", name, **CONFIG)

    client.call("graph.alter", name, alertBelow=None, alertOnSplit=True)
    [listed] = client.call("graph.list")
    assert "alertBelow" not in listed["configuration"]
    assert listed["configuration"].items() >= {**CONFIG, **kept, "alertOnSplit": True}.items()
    assert service.graph(name).status().loads == 1

    assert client.call("graph.alter", name, relationshipWeightProperty=None)[0]["minCut"] == 2
    assert client.call("graph.rebuild", name)[0]["minCut"] == 2
    assert service.graph(name).status().loads == 2
    [audit] = client.call("graph.audit", name)
    assert (audit["matches"], audit["driftedNodes"], audit["relationshipCount"]) == (True, 0, 8)

    wait_stored(triangles, name, minCut=2)
    client.call("minCut.write", name, writeProperty="once")
    client.call("sparsify.write", name, writeRelationshipType="ONCE")
    client.call("sparsify.write", name, writeRelationshipProperty="kept")
    assert contents(triangles) != before
    assert client.call("graph.drop", name)[0]["relationshipCount"] == 8
    assert contents(triangles) == before

    assert client.call("graph.drop", name, failIfMissing=False) == []
    with pytest.raises(RequestError, match="there is no graph"):
        client.call("graph.drop", name)


@pytest.mark.compat
def test_a_call_sees_every_earlier_commit(net):
    for weight in (6, 2, 7, 3, 0.25):
        net.run("MATCH (:N {k:'c'})-[r:R]->(:N {k:'d'}) SET r.w = $w", w=weight)
        assert one(net, CUT)["minCut"] == weight + 2


def test_a_call_sees_an_edit_of_the_summary_node(net):
    net.run("MATCH (g:LivecutGraph) REMOVE g.relationshipWeightProperty")
    assert one(net, CUT)["minCut"] == 2
    net.run("CREATE (:LivecutGraph {name: 'broken', epsilon: 7})")
    states = "CALL livecut.graph.list() YIELD graphName, state RETURN collect(graphName + state)"
    assert one(net, states)[0] == ["brokenfailed", "netready"]
    assert one(net, "CALL livecut.graph.alter('broken', {epsilon: 0.5})")["minCut"] == 2
    net.run("MATCH (g:LivecutGraph {name: 'net'}) DELETE g")
    with pytest.raises(DatabaseError, match="there is no graph 'net'"):
        net.run(CUT)


@pytest.mark.parametrize("tries", [asking.TRIES, 0], ids=["copy", "scan"])
def test_each_answer_is_of_one_moment_while_others_write(net, monkeypatch, tries):
    """Each write replaces both joining relationships by two that again add up to 3."""
    monkeypatch.setattr(asking, "TRIES", tries)
    shift = """MATCH (c:N {k:'c'})-[x:R]->(d:N {k:'d'}), (a:N {k:'a'})-[y:R]->(f:N {k:'f'})
        CREATE (c)-[:R {w: y.w}]->(d), (a)-[:R {w: x.w}]->(f) DELETE x, y"""
    nodes, done = node_ids(net), threading.Event()

    def write():
        while not done.wait(0.002):
            net.write(shift)

    def cut(**config):
        return one(net, "CALL livecut.minCut.stats('net', $config)", config=config)["minCut"]

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(write)
        try:
            for _ in range(4):
                assert cut() == cut(withoutNodes=nodes["b"]) == cut(seed=1) == 3
                assert cut(withoutNodes=nodes["c"]) in (1, 2)
        finally:
            done.set()
    writer.result()


def test_a_cached_answer_says_how_far_it_has_read(net, service):
    def while_ingest_waits(_):
        [(changed_at,)] = net.run(
            "MATCH (:N {k:'c'})-[r:R]->(:N {k:'d'}) SET r.w = 6 RETURN datetime.realtime()"
        )
        return changed_at, one(net, "CALL livecut.minCut.stats('net', {cached: true})")

    changed_at, cached = service.graph("net").ask(while_ingest_waits)
    assert cached["minCut"] == 3
    assert cached["asOf"].to_native().timestamp() < changed_at.to_native().timestamp() + 0.001
    assert one(net, CUT)["minCut"] == 8


def test_misspelt_names_never_give_a_plain_answer(service, triangles):
    triangles.run("CREATE (:Other)")
    create = "CALL livecut.graph.create($name, $config)"
    assert one(triangles, create, name="net", config=CONFIG)["minCut"] == 3
    for wrong, message in [
        ({"nodeLabels": ["NN"]}, "label 'NN'. Did you mean 'N'?"),
        ({"relationshipWeightProperty": "ww"}, "'ww'. Did you mean 'w'?"),
        ({"relationshipTypes": "RR"}, "type 'RR'. Did you mean 'R'?"),
        ({"nodeLabel": "N"}, "key 'nodeLabel'. Did you mean 'nodeLabels'?"),
        ({"epsilon": 7}, "epsilon must be a number from 0.01 to 1"),
    ]:
        with pytest.raises(DatabaseError, match=re.escape(message)):
            triangles.run(create, name="bad", config={**CONFIG, **wrong})
    assert not stored(triangles, "bad")

    config = {**CONFIG, "nodeLabels": ["NN"], "allowMissingNames": True}
    assert "'NN'" in one(triangles, create, name="early", config=config)["warnings"][0]
    with pytest.raises(DatabaseError, match=r"fewer than two nodes.*'NN'"):
        triangles.run("CALL livecut.minCut.stats('early')")


def test_a_graph_can_be_created_before_its_data(database):
    with answering_service(database.settings):
        created = one(database, "CALL livecut.graph.create('net', $config)", config=CONFIG)
        assert created["minCut"] is None
        assert "'N'" in " ".join(created["warnings"])
        database.run(TWO_TRIANGLES)
        answer = one(database, CUT)
        assert (answer["minCut"], answer["warnings"]) == (3, [])


def test_skipped_relationships_come_with_every_result_and_cross_no_cut(net):
    net.run("""MATCH (b:N {k:'b'}), (e:N {k:'e'}) CREATE (b)-[:R {w: -1}]->(e),
        (b)-[:R {w: 'x'}]->(e), (b)-[:R]->(e), (b)-[:R {w: 0}]->(e), (b)-[:R {w: 9}]->(b),
        (b)-[:R {w: 9}]->(:Other), (b)-[:S {w: 9}]->(e)""")
    cut = one(net, "CALL livecut.minCut.stats('net', {verify: true, listRelationships: true})")
    assert (cut["minCut"], cut["verifiedWeight"], len(cut["relationships"])) == (3, 3, 2)
    without_b = "MATCH (b:N {k:'b'}) CALL livecut.minCut.stats('net', {withoutNodes: b})"
    assert tuple(one(net, f"{without_b} YIELD minCut, nodeCount RETURN minCut, nodeCount")) == (
        3,
        5,
    )
    for procedure in ("minCut.stream", "sparsify.stream", "components", "weakCuts", "motifs"):
        row = net.run(f"CALL livecut.{procedure}('net')")[0]
        assert row["skippedRelationships"] == 3
        assert "3 relationships are left out" in row["warnings"][0]


def test_the_write_modes_store_once_and_replace_what_they_stored(net):
    sides = "MATCH (n:N) WITH n ORDER BY n.k RETURN collect(n.side)"
    weights = "MATCH ()-[r:SPARSE]->() WITH r ORDER BY r.weight RETURN collect(r.weight)"
    write_sides = """MATCH (a:N {k: 'a'}), (f:N {k: $target})
        CALL livecut.minCut.write('net', {writeProperty: 'side', sourceNodes: a, targetNodes: f})
        YIELD nodePropertiesWritten RETURN nodePropertiesWritten"""
    write_pairs = "CALL livecut.sparsify.write('net', {writeRelationshipType: 'SPARSE'})"
    assert one(net, write_sides, target="f")[0] == 6
    assert one(net, sides)[0] == [1, 1, 1, 0, 0, 0]
    assert one(net, write_pairs)["relationshipsWritten"] == 8

    net.run("MATCH (:N {k:'a'})-[r:R]->(:N {k:'f'}) DELETE r")
    assert one(net, CUT)["minCut"] == 1
    assert one(net, weights)[0] == [1, 2, *[5] * 6]
    net.run(write_pairs)
    assert one(net, weights)[0] == [1, *[5] * 6]
    with pytest.raises(DatabaseError, match="does not follow its own writes"):
        net.run("CALL livecut.sparsify.write('net', {writeRelationshipType: 'R'})")


def test_estimate(triangles):
    with answering_service(triangles.settings, memory_limit=200 * 2**20):
        stored_graph = one(triangles, "CALL livecut.graph.estimate($config)", config=CONFIG)
        assert (stored_graph["nodeCount"], stored_graph["relationshipCount"]) == (6, 8)
        assert stored_graph["fits"]

        def planned(epsilon):
            config = {"nodeCount": 10_000, "relationshipCount": 10**9, "epsilon": epsilon}
            return one(triangles, "CALL livecut.graph.estimate($config)", config=config)

        tight = planned(0.05)
        assert not tight["fits"]
        assert tight["bytesMax"] > tight["bytesAvailable"] == 200 * 2**20
        assert planned(tight["epsilonThatFits"])["fits"]
