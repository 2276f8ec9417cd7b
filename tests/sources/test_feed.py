"""The plugin's feed: its order, its bounds and its gaps."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

from livecut.db.errors import DatabaseError, TransientError
from livecut.sources.contract import HistoryGoneError, Selection, StatusRule
from tests.sources.network import dump, network_in
from tests.support.neo4j import CD, LINK_B_E, TWO_TRIANGLES, wait_for
from tests.support.neo4j_mirror import min_cut, stored

pytestmark = pytest.mark.neo4j

AF = "MATCH ({k:'a'})-[r]->({k:'f'})"
GROW = "UNWIND range(1, $n) AS i CREATE (:N)-[:R {w: i}]->(:N)"


@pytest.fixture
def kind():
    return "feed"


@contextmanager
def committing(database, query):
    """Keeps a transaction between the listener and the store while the block runs."""

    def commit():
        with database.session() as session, session.begin_transaction({"hold": query}) as tx:
            tx.run(query).consume()

    held = """SHOW TRANSACTIONS YIELD metaData, status
              WHERE metaData.hold = $name AND status = 'Closing'"""
    database.run("CALL testing.hold($name)", name=query)
    with ThreadPoolExecutor() as pool:
        done = pool.submit(commit)
        try:
            wait_for(lambda: database.run(held, name=query))
            yield
        finally:
            database.run("CALL testing.release($name)", name=query)
        done.result()


def status(database):
    return database.run("CALL livecut.feed.status()")[0]


def test_nothing_overtakes_a_commit_in_flight(database, triangles):
    with committing(database, LINK_B_E):
        database.run(f"{CD} SET r.w = 6")
        batch = triangles.step()
        assert (len(batch), batch.caught_up) == (0, False)
        assert not triangles.source.reached(batch.cursor, triangles.source.now())
    assert triangles.catch_up() == stored(database, triangles.selection)


def test_a_first_scan_waits_for_commits_that_began_before_it(database, follow, monkeypatch):
    database.run(TWO_TRIANGLES)
    with committing(database, LINK_B_E), monkeypatch.context() as patch:
        patch.setattr("livecut.sources.feed.SETTLE_SECONDS", 0)
        with pytest.raises(TransientError, match="has been committing"):
            follow()
    assert min_cut(follow().content) == 7


@pytest.mark.compat
def test_a_weight_that_changes_under_a_committing_delete_leaves_no_trace(database, triangles):
    with committing(database, f"{CD} DELETE r"):
        database.run(f"{CD} SET r.w = 6")
        database.run(f"{CD} SET r.w = 7 WITH 1 AS _ {LINK_B_E}")
    assert triangles.catch_up() == stored(database, triangles.selection)
    assert min_cut(triangles.content) == 6


def test_nor_does_a_status(database, read):
    database.run(TWO_TRIANGLES)
    reader = read(Selection(status=StatusRule("s", ("down",))))
    with committing(database, f"{CD} DELETE r"):
        database.run(f"{CD} SET r.s = 'down'")
    with ExitStack() as delete, committing(database, f"{AF} SET r.s = 'down'"):
        delete.enter_context(committing(database, f"{AF} DELETE r"))
    assert [batch.deleted.weights.tolist() for batch in reader.catch_up()] == [[1], [], [1], [0]]
    assert reader.network == network_in(dump(database), reader.selection)


def test_an_own_label_on_a_linked_node_is_a_gap(database, read):
    database.run(TWO_TRIANGLES)
    unlabelled, labelled = read(Selection()), read(Selection(labels=("N",)))
    database.run("MATCH (d {k:'d'}) SET d:LivecutRequest")
    with pytest.raises(HistoryGoneError, match="own labels"):
        unlabelled.catch_up()
    labelled.catch_up()
    assert len(labelled.network.nodes) == 5


def test_long_metadata_is_left_out(database, triangles):
    with database.session() as session, session.begin_transaction({"note": "x" * 5000}) as tx:
        tx.run(f"{CD} DELETE r")
    assert triangles.step().cause.metadata == {"truncated": True}


def test_a_delete_takes_the_weight_of_an_earlier_commit_in_flight(database, triangles):
    with ExitStack() as delete, committing(database, f"{CD} SET r.w = 6"):
        delete.enter_context(committing(database, f"{CD} DELETE r"))
    # One transaction at a time, as a reader gets them at the edge of a page.
    log, (start, _, sequence) = triangles.source._log, triangles.cursor.rpartition(":")
    last = log.page(f"{start}:{int(sequence) + 1}")
    assert last.rows["value"].tolist() == [6]


def test_after_one_gap_the_feed_sees_what_triggers_do(database, follow):
    database.run(TWO_TRIANGLES)
    mirror = follow()
    database.run("CALL testing.trigger($q)", q="MATCH ({k:'a'})-[r]->({k:'f'}) SET r.w = r.w + 1")
    database.run(f"{CD} DELETE r")
    with pytest.raises(HistoryGoneError, match="another trigger"):
        mirror.step()
    mirror = follow()
    database.run("MATCH ({k:'a'})-[r]->({k:'b'}) DELETE r")
    assert min_cut(mirror.catch_up()) == 4


def test_an_unread_feed_overflows_and_then_costs_nothing(database, triangles):
    database.run("CALL testing.feedLimit(4096)")
    for _ in range(10):
        database.run(GROW, n=10)
        assert status(database)["bytes"] <= 4096
    with pytest.raises(HistoryGoneError, match=r"overflowed.*db\.livecut\.feed\.max_size"):
        triangles.step()
    assert status(database)["selections"] == 0


def test_a_reader_that_keeps_up_outlives_the_limit_but_its_old_cursor_does_not(database, triangles):
    database.run("CALL testing.feedLimit(4096)")
    old = triangles.cursor
    for _ in range(10):
        database.run(GROW, n=10)
        triangles.step()
    assert triangles.content == stored(database, triangles.selection)
    with pytest.raises(HistoryGoneError, match="overflowed"):
        triangles.source.read(old, triangles.members)


def test_a_transaction_larger_than_the_feed_commits_and_is_a_gap(database, triangles, follow):
    database.run("CALL testing.feedLimit(4096)")
    database.run(GROW, n=200)
    assert len(follow().content.relationships) == 208
    with pytest.raises(HistoryGoneError, match="one transaction was larger"):
        triangles.step()


def test_a_transaction_of_many_chunks_comes_whole(database, triangles, follow):
    database.run(GROW, n=9000)
    batch = triangles.step()
    assert (batch.transactions, len(batch.inserted), len(batch.joined)) == (1, 9000, 18000)
    assert follow().content == triangles.content


def test_a_rare_type_is_scanned_by_its_index(database, follow):
    database.run(TWO_TRIANGLES)
    database.run("UNWIND range(1, 100) AS i CREATE (:N)-[:S]->(:N)")
    mirror = follow(types=("R", "NEVER_USED"))
    assert mirror.content == stored(database, mirror.selection)


def test_a_label_that_moves_too_much_is_a_gap(database, triangles, monkeypatch):
    monkeypatch.setattr("livecut.sources.rewind.MAX_MOVED_ROWS", 2)
    database.run("MATCH (d {k:'d'}) REMOVE d:N")
    with pytest.raises(HistoryGoneError, match="label changes moved"):
        triangles.step()


def test_the_longest_unread_selection_gives_way(database, triangles):
    database.run(LINK_B_E)
    database.run(
        "UNWIND range(1, 64) AS i CALL livecut.feed.open({types: [i]}, 0) YIELD epoch FINISH"
    )
    with pytest.raises(HistoryGoneError, match="more than 64"):
        triangles.step()


@pytest.mark.compat
def test_a_plain_delete_clears_livecuts_relationships_and_no_others(database):
    database.run("""CREATE (a:A)-[:SPARSE {livecutGraph: 'g'}]->(b:B)-[:R]->(c:C),
                           (c)-[:SPARSE {livecutGraph: 'g'}]->(a),
                           (b)-[:SPARSE {livecutGraph: 'g'}]->(c)""")
    with pytest.raises(DatabaseError, match="still has relationships"):
        database.run("MATCH (b:B) DELETE b")
    database.run("MATCH (a:A) DELETE a")
    left = database.run("MATCH (:B)-[r]->(:C) RETURN type(r) AS type ORDER BY type")
    assert [row["type"] for row in left] == ["R", "SPARSE"]
    assert database.run("MATCH ()-[r]->() RETURN count(r)")[0][0] == 2


def test_the_feeds_procedures_are_for_administrators(database):
    listed = database.run(
        "SHOW PROCEDURES YIELD name, admin WHERE name STARTS WITH 'livecut.feed.'"
    )
    assert len(listed) == 10
    assert all(row["admin"] for row in listed)
