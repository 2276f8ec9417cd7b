"""What holds for every source."""

import threading
import time

import pytest

from livecut.db.errors import DatabaseError
from livecut.db.names import quote
from livecut.sources.contract import HistoryGoneError, Size
from tests.support.neo4j import CD, LINK_B_E, TWO_TRIANGLES
from tests.support.neo4j_mirror import content_of, min_cut, stored

pytestmark = pytest.mark.neo4j

D = "MATCH (d {k:'d'})"

EVERY_KIND_OF_WRITE = [
    LINK_B_E,
    f"{CD} SET r.w = 6",
    f"{CD} SET r.note = 'same weight'",
    f"{CD} SET r.w = 7 SET r.w = 0.25",
    f"{CD} REMOVE r.w",
    f"{CD} SET r.w = 3",
    f"{CD} SET r = {{other: 1}}",
    f"{CD} SET r.w = -1",
    f"{CD} SET r.w = 'heavy'",
    f"{CD} SET r.w = 2 DELETE r",
    f"{D} CREATE (d)-[:R {{w:9}}]->(d), (d)-[:R {{w:0}}]->(:N), (d)-[:S {{w:1}}]->(:N)",
    f"{D} CREATE (d)-[r:R {{w:9}}]->(n:N) DELETE r, n",
    f"{D} CREATE (d)-[:R {{w:1}}]->(:Other {{k:'o'}}), (d)-[:R]->(:N), (d)-[:R {{w:true}}]->(d)",
    "MATCH (o:Other) SET o:N",
    f"{D} SET d:M",
    f"{D} REMOVE d:N",
    f"{D} REMOVE d:M WITH d MATCH (d)-[r]-({{k:'e'}}) SET r.w = 8",
    f"{D} SET d:N WITH d MATCH (d)-[r]-({{k:'f'}}) DELETE r",
    f"{D} REMOVE d:N SET d:M",
    "MATCH (n) WHERE n.k IN ['a', 'b'] REMOVE n:N",
    "MATCH (n) WHERE n.k IN ['a', 'b'] SET n:N",
    f"{D} SET d:N DETACH DELETE d",
    "MATCH (n) DETACH DELETE n",
]
SELECTIONS = [
    {},
    {"labels": ("M", "N")},
    {"labels": ()},
    {"types": ("R", "S"), "weight": None},
    {"types": (), "labels": (), "weight": None, "ignored_types": ("S",)},
]


@pytest.mark.compat
def test_every_kind_of_write_arrives_once(database, follow):
    database.run(TWO_TRIANGLES)
    mirrors = [follow(**selection) for selection in SELECTIONS]
    for write in EVERY_KIND_OF_WRITE:
        database.run(write)
        for mirror in mirrors:
            assert mirror.catch_up() == stored(database, mirror.selection), write


@pytest.mark.parametrize("count", [3, 14, 17, 20, 22])
def test_many_transactions_in_one_batch_and_a_fresh_scan_agree(database, follow, count):
    database.run(TWO_TRIANGLES)
    mirror = follow()
    for write in EVERY_KIND_OF_WRITE[:count]:
        database.run(write)
    assert mirror.catch_up() == follow().content == stored(database, mirror.selection)


def test_a_reweight_and_a_delete_leave_no_trace(database, triangles):
    database.run(f"{CD} SET r.w = 6")
    database.run(f"{CD} DELETE r")
    batch = triangles.step()
    assert (batch.deleted.weights.tolist(), len(batch.inserted), batch.transactions) == ([1], 0, 2)
    assert min_cut(triangles.content) == 2


@pytest.mark.parametrize("write", ["DETACH DELETE d", "REMOVE d:N"])
def test_a_node_leaves_with_its_relationships(database, triangles, write):
    [[node]] = database.run(f"{D} RETURN id(d)")
    database.run(f"{D} {write}")
    batch, content = triangles.step(), triangles.content
    assert (len(content.nodes), len(content.relationships), min_cut(content)) == (5, 5, 2)
    assert batch.destroyed.tolist() == ([node] if "DELETE" in write else [])


def test_reading_twice_from_one_cursor_gives_one_answer(database, triangles):
    database.run(LINK_B_E)
    unused = triangles.source.read(triangles.cursor, triangles.members)
    batch = triangles.step()
    assert unused.inserted.ids.tolist() == batch.inserted.ids.tolist() != []
    assert batch.caught_up
    assert abs(batch.committed_at - time.time()) < 600
    assert len(triangles.step()) == 0
    assert min_cut(triangles.content) == 7


def test_a_transaction_that_fails_at_commit_is_not_seen(database, triangles):
    with pytest.raises(DatabaseError, match="still has relationships"):
        database.run(f"{CD} SET r.w = 50 WITH 1 AS _ {D} DELETE d")
    database.run(LINK_B_E)
    assert min_cut(triangles.catch_up()) == 7


def test_the_cursor_moves_past_unrelated_writes(database, triangles):
    database.run(
        "UNWIND range(1, 1000) AS i CALL () { CREATE (:Other) } IN TRANSACTIONS OF 20 ROWS"
    )
    before = triangles.cursor
    assert len(triangles.step()) == 0
    assert triangles.cursor != before
    assert triangles.source.reached(triangles.cursor, triangles.source.now())


def test_a_long_poll_ends_at_the_first_change(database, triangles):
    writer = threading.Timer(0.2, database.run, [LINK_B_E])
    writer.start()
    assert len(triangles.step(wait=300).inserted) == 1
    writer.join()


def test_writes_during_the_scan_count_once(database, follow, kind):
    database.run(TWO_TRIANGLES)
    mirror = follow()
    writes = EVERY_KIND_OF_WRITE[:18]

    def write_once(count):
        while count and writes:
            database.run(writes.pop(0))

    with mirror.source.snapshot(write_once) as snapshot:
        assert not writes
        assert content_of(snapshot) == content_of(snapshot) == stored(database, mirror.selection)


def test_a_snapshot_advances_to_exactly_a_later_cursor(database, triangles):
    start = triangles.cursor
    database.run(f"{CD} SET r.w = 6")
    with triangles.source.snapshot() as snapshot:
        with pytest.raises(ValueError, match="back in time"):
            snapshot.advance(start)
        database.run(f"{D} REMOVE d:N")
        triangles.catch_up()
        database.run(LINK_B_E)
        snapshot.advance(triangles.cursor)
        assert content_of(snapshot) == triangles.content != stored(database, triangles.selection)


def test_a_label_change_is_wound_back_to_its_batch(database, triangles, monkeypatch):
    database.run(f"{D} REMOVE d:N")
    expected = stored(database, triangles.selection)
    members = triangles.members

    def write_before_the_lookup(ids):
        monkeypatch.undo()
        database.run(f"{CD.replace(':N', '')} SET r.w = 6")
        database.run(f"{D} MATCH (d)-[r]-({{k:'e'}}), (b {{k:'b'}}) DELETE r CREATE (b)-[:R]->(d)")
        return members(ids)

    monkeypatch.setattr(triangles, "members", write_before_the_lookup)
    triangles.step()
    assert triangles.content == expected
    database.run(f"{D} SET d:N")
    assert triangles.catch_up() == stored(database, triangles.selection)


def test_a_later_trigger_is_seen_or_reported(database, triangles, follow):
    database.run("CALL testing.trigger($q)", q="MATCH ({k:'a'})-[r]->({k:'f'}) DELETE r")
    database.run(f"{CD} DELETE r")
    try:
        content = triangles.catch_up()
    except HistoryGoneError as gap:
        assert "another trigger" in str(gap)
        content = follow().content
    assert min_cut(content) == 0


@pytest.mark.parametrize("cursor", ["", "feed:0:x:1", "cdc:0:abc", "nonsense"])
def test_a_foreign_cursor_is_a_gap(triangles, cursor):
    with pytest.raises(HistoryGoneError):
        triangles.source.read(cursor, triangles.members)


def test_a_cursor_of_another_selection_is_a_gap(triangles, follow):
    with pytest.raises(HistoryGoneError, match="another selection"):
        follow(weight=None).source.read(triangles.cursor, triangles.members)


def test_odd_names_work(database, follow):
    label, type_, weight = "Ro`ut er'", 'связь "1"`) DETACH DELETE a //', "重 {w}`$x"
    create = f"CREATE (:{quote(label)})-[:{quote(type_)} {{{quote(weight)}: 2}}]->(:{quote(label)})"
    database.run(create)
    mirror = follow((type_,), (label,), weight)
    database.run(create)
    assert [weight for *_, weight in mirror.catch_up().relationships.values()] == [2, 2]
    assert mirror.source.size() == Size(nodes=4, relationships=2)


def test_large_scans_and_backlogs_come_in_pieces(database, follow, monkeypatch):
    monkeypatch.setattr("livecut.sources.snapshot.PIECE_ROWS", 1000)
    monkeypatch.setattr("livecut.sources.cdc_pages.PAGE_EVENTS", 700)
    grow = "UNWIND range(1, $n) AS i CREATE (:N)-[:R {w: i}]->(:N)"
    database.run(grow, n=2500)
    mirror = follow()
    for _ in range(3):
        database.run(grow, n=300)
    database.run("MATCH (n:N)-[r]->() WHERE r.w < 9 REMOVE n:N")
    assert mirror.catch_up() == stored(database, mirror.selection)
