"""No call waits without end: locks, time limits, cancelling, and a service that is not there."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from neo4j.exceptions import ClientError

from livecut.client import Client, RequestError
from livecut.db.errors import DatabaseError
from livecut.requests import handlers, relay
from livecut.requests.table import Table
from tests.support.neo4j import wait_for
from tests.support.requests import answering_service, node_ids, one
from tests.support.service import NET, wait_stored

pytestmark = pytest.mark.neo4j

CUT = "CALL livecut.minCut.stats('net')"


@pytest.fixture
def stuck(monkeypatch):
    """Makes `bridges` work until the test ends, like a kernel. Lists the requests that came."""
    requests, release, usual = [], threading.Event(), handlers.answer_question

    def work(call):
        if call.procedure.name != "bridges":
            return usual(call)
        requests.append(call.request)
        release.wait(120)
        return Table({}, {"from": np.empty(0, np.int64)})

    monkeypatch.setattr(handlers, "answer_question", work)
    yield requests
    release.set()


@pytest.fixture
def pool():
    with ThreadPoolExecutor(70) as threads:
        yield threads


@pytest.mark.compat
def test_no_call_waits_on_its_callers_locks(service, triangles):
    triangles.run(
        "CALL livecut.graph.create('net', $config)",
        config={**NET.config(), "writeProperty": "side", "writeRelationshipType": "SPARSE"},
    )
    for lock in ("SET a.seen = true", "SET a.k = a.k"):
        for call in ("minCut.write('net', {writeProperty: 'p'})", "graph.drop('net')"):
            with triangles.session() as session:
                tx = session.begin_transaction()
                tx.run(f"MATCH (a:N {{k: 'a'}}) {lock}").consume()
                with pytest.raises(ClientError, match="Commit first"):
                    tx.run(f"CALL livecut.{call}").consume()

    # Write-back now needs a node that the caller has locked. Questions do not wait for it.
    wait_stored(triangles, minCut=3)
    with triangles.session() as session, session.begin_transaction() as tx:
        tx.run("MATCH (a:N {k: 'a'}) SET a.seen = true").consume()
        triangles.run("MATCH (:N {k: 'c'})-[r:R]->(:N {k: 'd'}) SET r.w = 100")
        assert tx.run(CUT).single()["minCut"] == 10
        assert tx.run("CALL livecut.sparsify.stats('net', {seed: 1})").single()["exact"]


def test_only_nodes_that_the_caller_can_see_come_back(net):
    """Community has no roles. A delete in the caller's transaction hides a node in the same way."""
    with net.session() as session, session.begin_transaction() as tx:
        tx.run("MATCH (c:N {k: 'c'}) DETACH DELETE c").consume()
        rows = tx.run("CALL livecut.minCut.stream('net')")
        assert sorted(row["node"]["k"] for row in rows) == list("abdef")
        assert len(list(tx.run("CALL livecut.sparsify.stream('net')"))) == 5
        query = "CALL livecut.weakCuts('net', {count: 1, listRelationships: true})"
        cut = tx.run(query).single()
        assert [link["w"] for link in cut["relationships"]] == [2]
        assert "c" not in [node["k"] for node in cut["nodes"]]
        tx.rollback()


def test_a_call_ends_at_its_time_limit(net, stuck, client):
    with pytest.raises(RequestError, match=r"passed its time limit.*timeoutSeconds"):
        client.call("bridges", "net", timeoutSeconds=1)
    wait_for(lambda: all(request.cancelled.is_set() for request in stuck))
    assert client.call("minCut.stats", "net")[0]["minCut"] == 3


def test_a_terminated_query_is_cancelled_in_the_service(net, stuck, pool):
    call = pool.submit(net.run, "CALL livecut.bridges('net')")
    wait_for(lambda: stuck)
    query = """SHOW TRANSACTIONS YIELD transactionId, currentQuery
        WHERE currentQuery STARTS WITH 'CALL livecut.bridges' RETURN transactionId"""
    net.run("TERMINATE TRANSACTION $id", id=one(net, query)[0])
    assert "Terminated" in call.exception(60).code
    assert stuck[0].cancelled.wait(60)


@pytest.mark.parametrize("cancel", ["DELETE r", "SET r.status = 'cancelled'"])
def test_a_request_node_can_be_cancelled(net, stuck, cancel):
    net.run("CREATE (:LivecutRequest {procedure: 'bridges', graphName: 'net'})")
    wait_for(lambda: stuck)
    net.run(f"MATCH (r:LivecutRequest) {cancel}")
    assert stuck[0].cancelled.wait(60)


def test_without_a_service_a_call_says_how_to_start_one(triangles, pool):
    def ask(transport):
        with Client(triangles.settings, transport) as client:
            client.call("minCut.stats", "net")

    for call in [pool.submit(ask, transport) for transport in ("plugin", "nodes")]:
        with pytest.raises(RequestError, match=r"No livecut service is running.*`livecut run`"):
            call.result()
    assert not triangles.run("MATCH (r:LivecutRequest) RETURN r")


def test_calls_that_a_stopped_service_had_taken_fail(triangles, stuck, pool):
    with answering_service(triangles.settings, NET):
        call = pool.submit(triangles.run, "CALL livecut.bridges('net')")
        triangles.run("CREATE (:LivecutRequest {procedure: 'bridges', graphName: 'net'})")
        wait_for(lambda: len(stuck) == 2)
    with answering_service(triangles.settings, NET):
        with pytest.raises(DatabaseError, match=r"service (restarted|stopped)"):
            call.result()
        failed = "MATCH (r:LivecutRequest {status: 'failed'}) RETURN r.message"
        assert "restarted" in wait_for(lambda: triangles.run(failed))[0][0]


def test_the_number_of_open_calls_is_bounded(pool, net, stuck):
    calls = [pool.submit(net.run, "CALL livecut.bridges('net')") for _ in range(64)]
    wait_for(lambda: len(stuck) == len(calls))
    with pytest.raises(DatabaseError, match="64 livecut calls are open"):
        net.run(CUT)


def test_answers_come_in_pages_and_an_unread_one_frees_its_place(net, monkeypatch):
    monkeypatch.setattr(relay, "PAGE_ROWS", 1)
    rows = net.run("CALL livecut.sparsify.stream('net')")
    assert sorted(row["weight"] for row in rows) == [1, 2, *[5] * 6]
    first_of_each = """UNWIND range(1, 70) AS i
        CALL (i) { CALL livecut.sparsify.stream('net') YIELD weight RETURN weight LIMIT 1 }
        RETURN count(*)"""
    assert one(net, first_of_each)[0] == 70
    for _ in range(70):
        net.run("CALL livecut.sparsify.stream('net') YIELD weight RETURN weight LIMIT 1")
    assert one(net, CUT)["minCut"] == 3


def test_concurrent_callers_each_get_their_own_answer(net, pool):
    degrees = {"a": 12, "b": 10, "c": 11, "d": 11, "e": 10, "f": 12}
    nodes, query = node_ids(net), "CALL livecut.cut.value('net', $node)"
    calls = [(name, pool.submit(one, net, query, node=nodes[name])) for name in list(degrees) * 5]
    assert all(call.result()["value"] == degrees[name] for name, call in calls)
