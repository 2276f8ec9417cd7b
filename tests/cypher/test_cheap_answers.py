"""What is kept current is answered with no copy and no decode, and no further than it is read."""

import pytest

from livecut.requests import asking, relay
from livecut.requests.subjects.state import Live
from livecut.service.definition import GraphDefinition
from livecut.service.graph import FollowedGraph
from livecut_core import analysis
from tests.support.neo4j import wait_for
from tests.support.requests import answering_service, load, node_ids, one

pytestmark = pytest.mark.neo4j

LENGTH = 3 * asking.FIRST_ROWS
PATH = GraphDefinition("path", types=("R",), labels=("N",))


@pytest.fixture
def path(database):
    load(database, [(node, node + 1, 1) for node in range(LENGTH)])
    with answering_service(database.settings, PATH) as service:
        service.graph("path").current()
        yield database


def counting(monkeypatch, owner, name):
    calls, real = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(a[1:]) or real(*a, **k))
    return calls


def test_kept_answers_and_their_what_ifs_take_no_copy(path, monkeypatch):
    copies = [counting(monkeypatch, FollowedGraph, name) for name in ("frozen", "copy", "spool")]
    nodes = node_ids(path)
    link = one(path, "MATCH ({k: 9})-[r:R]->() RETURN elementId(r)")[0]
    for what_if, exposed, cut in (
        ({}, LENGTH, 1),
        ({"withoutNodes": nodes[4]}, LENGTH - 5, 0),
        ({"withoutRelationships": link}, LENGTH - 10, 0),
        ({}, LENGTH, 1),
    ):

        def call(name, what_if=what_if):
            return path.run(f"CALL livecut.{name}('path', $config)", config=what_if)

        assert call("minCut.stats")[0]["minCut"] == cut
        assert call("components")[0]["componentCount"] == 2 - cut
        assert len(call("singlePoints")) == exposed <= len(call("bridges"))
        assert call("redundancy.stats")[0]["exposedNodes"] >= exposed - 1
        assert len(call("redundancy.stream")) == LENGTH + 1 - ("withoutNodes" in what_if)
    assert copies == [[], [], []]


def test_rows_past_a_limit_are_not_worked_out(path, monkeypatch):
    monkeypatch.setattr(relay, "OFFER_MILLIS", 10_000)
    limits, sends = (
        counting(monkeypatch, Live, "bridges"),
        counting(monkeypatch, relay._Reply, "send"),
    )
    query = "CALL livecut.bridges('path') YIELD from, to, sideSize RETURN from.k, to.k, sideSize"
    first = path.run(f"{query} LIMIT 10")
    wait_for(lambda: sends)
    assert limits == [(asking.FIRST_ROWS,)]

    rows = path.run(query)
    assert limits[1:] == [(asking.FIRST_ROWS,), (None,)] and rows[:10] == first
    assert sorted(min(a, b) for a, b, _ in rows) == list(range(LENGTH))
    assert [size for *_, size in rows] == sorted([*range(1, LENGTH // 2 + 1)] * 2, reverse=True)


def test_single_nodes_are_remembered_until_a_change(path, monkeypatch):
    passes = counting(monkeypatch, analysis, "single_nodes")
    query = "CALL livecut.singlePoints('path', {of: 'nodes', limit: $limit})"
    assert one(path, query, limit=1)["nodesCutOff"] == LENGTH // 2
    assert len(path.run(query, limit=9999)) == LENGTH - 1 and len(passes) == 1
    path.run("MATCH (a:N {k: 1}), (b:N {k: $last}) CREATE (a)-[:R]->(b)", last=LENGTH)
    assert one(path, query, limit=9999)["node"]["k"] == 1 and len(passes) == 2


def test_merged_relationships_fail_as_one(database):
    load(database, [("a", "b", 1), ("b", "a", 1), ("b", "c", 1), ("c", "d", 1), ("d", "b", 1)])
    merged = GraphDefinition("merged", types=("R",), merge_parallel=True)
    query = """MATCH ({k: 'a'})-[r:R]->()
        CALL livecut.cutOff.stats($name, {withoutRelationships: r})
        YIELD cutOffNodes RETURN cutOffNodes"""
    with answering_service(database.settings, PATH, merged):
        assert [one(database, query, name=name)[0] for name in ("path", "merged")] == [0, 1]


@pytest.mark.parametrize("way", [{}, {"seed": 1}], ids=["sketch", "scan"])
def test_what_ifs_on_an_implied_graph(database, way):
    """User u joins the films a, b and c. User v joins c and d."""
    load(database, [(user, film, 1) for user, film in ("ua", "ub", "uc", "vc", "vd")])
    database.run("MATCH (n:N) WHERE n.k IN ['u', 'v'] SET n:User REMOVE n:N")
    nodes = node_ids(database)
    rating = one(database, "MATCH ({k: 'u'})-[r]->({k: 'a'}) RETURN elementId(r)")[0]
    implied = GraphDefinition("films", types=("R",), labels=("N",), through_labels=("User",))

    def parts(**what_if):
        rows = database.run("CALL livecut.components('films', $config)", config=what_if | way)
        groups = [[r["node"]["k"] for r in rows if r["componentId"] == i] for i in range(4)]
        return sorted("".join(sorted(group)) for group in groups if group)

    with answering_service(database.settings, implied):
        assert parts(withoutNodes=nodes["c"]) == ["ab", "d"]
        assert parts(withoutNodes=nodes["u"]) == ["a", "b", "cd"]
        assert parts(withoutRelationships=rating) == ["a", "bcd"]
        assert parts() == ["abcd"]
        config = {"withoutNodes": [nodes["v"], nodes["d"]], **way}
        cut = one(database, "CALL livecut.minCut.stats('films', $config)", config=config)
        assert (cut["minCut"], cut["nodeCount"], cut["relationshipCount"]) == (2, 3, 3)
        size = one(database, "CALL livecut.graph.estimate($config)", config=implied.config())
        assert (size["pathCount"], [g["size"] for g in size["largestGroups"]]) == (4, [3, 2])
