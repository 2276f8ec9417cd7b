"""Status, roots, impact and the default weight, and each commit with its cause, on every source."""

import random

import pytest

from livecut.sources.catalog import unknown_names
from livecut.sources.contract import Selection, StatusRule
from livecut.sources.lookup import crossing_weight, relationships_at
from tests.sources.network import dump, network_in
from tests.support.neo4j import CD, LINK_B_E, TWO_TRIANGLES

pytestmark = pytest.mark.neo4j

DOWN = StatusRule("s", ("down", "0", "false", "2.5"))
GRID = Selection(("R",), ("N",), "w", roots=("Plant",), impact="mw", status=DOWN)
SELECTIONS = [
    GRID,
    Selection(("R",), (), "w", roots=("Plant",), impact="mw", status=DOWN, default_weight=3),
    Selection((), ("N",), status=StatusRule("s", ("up", "1", "true"), False), through=("M",)),
]
NODES = 7
A = "MATCH (a {k: $a})"
LINK = f"{A}-[r]-() WITH r ORDER BY r.k LIMIT 1"
WRITES = {
    f"{A}, (b {{k: $b}}) CREATE (a)-[:R {{w: $number, s: $status, k: $k}}]->(b)": 6,
    f"{LINK} DELETE r": 3,
    f"{LINK} SET r.s = $status": 4,
    f"{LINK} SET r.w = $number": 3,
    f"{A} SET a.s = $status": 5,
    f"{A} SET a.mw = $number": 2,
    f"{A} SET a = {{k: $a}}": 0.5,
    f"{A} SET a:Plant": 1,
    f"{A} REMOVE a:Plant": 1,
    f"{A} SET a:N": 2,
    f"{A} REMOVE a:N": 1,
    f"{A} SET a:M": 1,
    f"{A} REMOVE a:M": 1,
    f"{A} DETACH DELETE a CREATE (:N {{k: $a, s: $status, mw: $number}})": 1,
}
STATUSES = ["down", "down", "up", "up", "DOWN", 0, 0.0, 1, 2.5, True, False, "false", [0], None]
NUMBERS = [1, 2, 2.5, 7, 0, -1, float("nan"), float("inf"), "9", True, None, None]


def write_at_random(database, chance):
    def write(tx):
        for query in chance.choices(
            list(WRITES), list(WRITES.values()), k=chance.choice([1, 1, 3])
        ):
            a, b, k = chance.randrange(NODES), chance.randrange(NODES), chance.random()
            status, number = chance.choice(STATUSES), chance.choice(NUMBERS)
            tx.run(query, a=a, b=b, k=k, status=status, number=number)

    database.transact(write)


def create_ring(database):
    database.run("UNWIND range(0, $n - 1) AS k CREATE (:N {k: k, mw: k})", n=NODES)
    ring = "MATCH (a:N), (b:N) WHERE b.k = (a.k + 1) % $n CREATE (a)-[:R {w: 1, k: a.k}]->(b)"
    database.run(ring, n=NODES)


def create_grid(database):
    database.run(TWO_TRIANGLES)
    database.run("MATCH (n:N) SET n.mw = 10 WITH n WHERE n.k = 'a' SET n:Plant")


@pytest.fixture
def grid(database, read):
    create_grid(database)
    return read(GRID)


def follow_random_writes(database, read, seed, rounds):
    """Each round is a few commits, which are read only afterwards, and so must be wound back."""
    chance = random.Random(seed)
    create_ring(database)
    readers = [read(selection) for selection in SELECTIONS]
    for _ in range(rounds):
        moments = [dump(database)]
        for _ in range(chance.choice([1, 2, 6])):
            write_at_random(database, chance)
            moments.append(dump(database))
        most = chance.choice([0, 100])
        for reader in readers:
            truths = [network_in(moment, reader.selection) for moment in moments]
            mark, seen = reader.source.now(), truths[:1]
            while not reader.source.reached(reader.cursor, mark):
                source, cursor = reader.source, reader.cursor
                for batch in source.commits(cursor, reader.members, 0.2, reader.down, most):
                    reader.apply(batch)
                    assert reader.network in truths
                    seen.append(truths[truths.index(reader.network)])
            assert reader.network == truths[-1]
            if most and reader.source.name != "poll":
                assert all(truth in seen for truth in truths)
    for reader in readers:
        assert read(reader.selection).network == reader.network


@pytest.mark.compat
def test_every_commit_equals_brute_force(database, read, request):
    follow_random_writes(database, read, request.node.name, rounds=10)


@pytest.mark.parametrize("kind", ["feed", "cdc-DIFF"], indirect=True)
def test_a_link_that_is_down_for_one_transaction_is_seen(database, grid):
    [[link, start, end]] = database.run(
        f"{CD} RETURN elementId(r), elementId(startNode(r)), elementId(endNode(r))"
    )
    metadata = {"ticket": 'say "no"\n\\ 重', "tries": [1, 2.5, None], "by": {"hand": True}}
    with database.session() as session, session.begin_transaction(metadata) as tx:
        tx.run(f"{CD} SET r.s = 'down'")
    database.run(f"{CD} SET r.s = 'up'")
    first = grid.cursor
    failure, repair = grid.catch_up()
    assert (failure.deleted.weights.tolist(), failure.inserted.weights.tolist()) == ([1], [0])
    assert (repair.deleted.weights.tolist(), repair.inserted.weights.tolist()) == ([0], [1])
    assert failure.cause.listed() == {
        "relationships": [
            {"elementId": link, "change": "down", "startNode": start, "endNode": end}
        ],
        "nodes": [],
        "relationshipCount": 1,
        "nodeCount": 0,
        "user": database.settings.username,
        "metadata": metadata,
    }
    assert not repair.cause
    assert (failure.caught_up, repair.caught_up) == (False, True)

    grid.cursor = first
    [behind] = grid.commits(most=1)
    assert (behind.transactions, bool(behind.cause), behind.cause.metadata) == (2, False, {})
    assert behind.cause.user == database.settings.username
    grid.cursor = first
    [stopped] = grid.commits(until=failure.cursor)
    assert (stopped.cursor, stopped.caught_up) == (failure.cursor, True)
    assert stopped.inserted.weights.tolist() == [0]
    assert [batch.inserted.weights.tolist() for batch in grid.commits()] == [[1]]


@pytest.mark.parametrize("kind", ["feed", "cdc-DIFF"], indirect=True)
def test_a_cause_names_what_the_commit_itself_did(database, grid):
    names = dict(
        database.run("""MATCH (n) RETURN elementId(n) AS id, n.k AS name UNION
            MATCH (a)-[r]->(b) RETURN elementId(r) AS id, a.k + b.k AS name""")
    )
    for write, expected in [
        ("MATCH (d {k:'d'}) SET d.s = false", {"d": "down"}),
        ("MATCH (d {k:'d'}) SET d.s = true, d.mw = 3", {}),
        ("MATCH (a {k:'a'}) REMOVE a:Plant", {"a": "root"}),
        (f"{CD} SET r.w = 0", {"cd": "weight"}),
        ("MATCH (b {k:'b'}) REMOVE b:N", {"b": "left"}),
        ("MATCH (e {k:'e'}) DETACH DELETE e", dict.fromkeys(["e", "de", "ef"], "deleted")),
    ]:
        database.run(write)
        [cause] = [batch.cause.listed() for batch in grid.catch_up()]
        lost = cause["relationships"] + cause["nodes"]
        assert {names[one["elementId"]]: one["change"] for one in lost} == expected, write
        assert grid.network == network_in(dump(database), GRID)


@pytest.mark.parametrize("kind", ["feed", "block", "cdc-DIFF"], indirect=True)
def test_livecuts_own_nodes_join_no_graph(database, read):
    database.run(TWO_TRIANGLES)
    record = "MATCH (n:LivecutGraph|LivecutRequest) CREATE (:Change)-[:OF]->(n)"
    database.run("CREATE (:LivecutGraph:N), (:LivecutService)")
    database.run(record)
    selections = [Selection(), Selection(labels=("N",)), Selection(status=DOWN)]
    readers = [read(selection) for selection in selections]
    before = [network_in(dump(database), selection) for selection in selections]
    assert [len(network.nodes) for network in before] == [6, 6, 6]
    for write in (
        "MATCH (a {k:'a'}) CREATE (a)-[:ASKED]->(:LivecutRequest {s: 'down'})",
        record,
        "MATCH (n:LivecutService) SET n:N",
        "MATCH (n:LivecutRequest) DETACH DELETE n",
    ):
        database.run(write)
        for reader, network in zip(readers, before, strict=True):
            assert not any(map(len, reader.catch_up())), write
            assert reader.network == network
    assert [read(selection).network for selection in selections] == before


@pytest.mark.parametrize("kind", ["feed"], indirect=True)
def test_look_ups_agree_with_the_source(database, grid):
    database.run(LINK_B_E)
    database.run(LINK_B_E)
    database.run(f"{CD} SET r.s = 0 WITH 1 AS _ MATCH (f {{k:'f'}}) SET f.s = 'down'")
    grid.catch_up()
    with grid.source.snapshot() as scan:
        found = relationships_at(database, GRID, scan.nodes)
    weights = {id_: weight for id_, (_, _, weight) in grid.network.links.items()}
    assert dict(zip(found.ids.tolist(), found.weights.tolist(), strict=True)) == weights
    [[side]] = database.run("MATCH (n) WHERE n.k < 'd' RETURN collect(id(n))")
    side = scan.nodes[[node in side for node in scan.nodes]]
    assert crossing_weight(database, GRID, side) == 8
    assert crossing_weight(database, Selection(status=DOWN), side, merge_parallel=True) == 1


def test_a_name_that_the_database_lacks_is_named_with_the_nearest(triangles_with_status):
    database = triangles_with_status
    misspelt = Selection(
        ("R",), ("N",), roots=("Plnat",), impact="laod", status=StatusRule("staus", ("down",))
    )
    assert (
        unknown_names(database, misspelt)
        == unknown_names(database, misspelt, True)
        == [
            "no node has the root label 'Plnat'. Did you mean 'Plant'?",
            "no followed node has the impact property 'laod'. Did you mean 'load'?",
            "no followed node or relationship has the status property 'staus'. "
            "Did you mean 'status'?",
        ]
    )
    right = Selection(roots=("Plant",), impact="load", status=StatusRule("status", ("down",)))
    assert unknown_names(database, right) == []
    unused = Selection(weight="capacity", default_weight=1, status=StatusRule("broken", ("1",)))
    assert len(unknown_names(database, unused)) == 2
    assert unknown_names(database, unused, faults_only=True) == []


@pytest.fixture
def triangles_with_status(database):
    database.run(TWO_TRIANGLES)
    database.run(
        f"{CD} SET r.status = 'up' WITH 1 AS _ MATCH (a {{k:'a'}}) SET a:Plant, a.load = 1"
    )
    return database
