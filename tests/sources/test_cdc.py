"""Native CDC against the stand-in, and the choice between the two sources."""

import time

import pytest

from livecut.db.database import Database
from livecut.db.errors import DatabaseError, ForbiddenError, TransientError
from livecut.sources.cdc_events import parameters, reduction, rows_of
from livecut.sources.choose import choose_source, open_source, pick_source
from livecut.sources.contract import HistoryGoneError, Selection
from livecut.sources.rows import Kind
from livecut_core.errors import InputError
from tests.sources.network import Network, Reader
from tests.support.neo4j import CD, LINK_B_E
from tests.support.neo4j_mirror import min_cut

SELECTION = Selection(("R",), ("M", "N"), "w")


@pytest.fixture
def kind(database):
    database.run("CALL testing.cdc('DIFF')")
    return "cdc"


@pytest.mark.neo4j
@pytest.mark.parametrize("status", ["ScanFailure", "InvalidIdentifier"])
def test_a_pruned_or_unknown_cursor_is_a_gap(database, triangles, follow, status):
    database.run(LINK_B_E)
    database.run("CALL testing.cdcFail($status)", status=status)
    with pytest.raises(HistoryGoneError, match="log"):
        triangles.step()
    assert min_cut(follow().content) == 7


@pytest.mark.neo4j
def test_turning_cdc_off_voids_the_cursor_for_good(database, triangles):
    database.run("CALL testing.cdc('OFF')")
    with pytest.raises(HistoryGoneError, match="turned off"):
        triangles.step()
    database.run("CALL testing.cdc('FULL')")
    with pytest.raises(HistoryGoneError, match="does not know the cursor"):
        triangles.step()


@pytest.mark.neo4j
def test_a_member_that_lags_is_asked_again(database, triangles):
    database.run(LINK_B_E)
    database.run("CALL testing.cdcFail('FutureIdentifier', 2)")
    assert len(triangles.step().inserted) == 1


@pytest.mark.neo4j
def test_a_commit_just_after_an_empty_poll_is_not_skipped(database, triangles):
    # The first query of a read only asks whether anything at all has happened.
    database.run("CREATE (:Other)")
    database.run("CALL testing.afterCdcQuery($query, 1)", query=LINK_B_E)
    before = triangles.cursor
    assert len(triangles.step()) == 0
    assert triangles.cursor != before
    assert min_cut(triangles.catch_up()) == 7


@pytest.mark.neo4j
def test_the_capture_mode_may_change_midway(database, triangles):
    database.run(f"{CD} SET r.w = 6")
    database.run("CALL testing.cdc('FULL')")
    database.run(f"{CD} SET r.w = 2, r.note = 'x'")
    assert min_cut(triangles.catch_up()) == 4


@pytest.mark.neo4j
def test_cdc_is_preferred_where_it_is_on(database):
    assert pick_source(database) == "feed"
    with pytest.raises(DatabaseError, match=r"txLogEnrichment.*Business Critical.*console.*pause"):
        pick_source(database, "cdc")
    database.run("CALL testing.cdc('DIFF')")
    assert [pick_source(database, kind) for kind in ("auto", "feed")] == ["cdc", "feed"]
    with pytest.raises(InputError, match="auto, feed, cdc"):
        pick_source(database, "kafka")


@pytest.mark.neo4j
@pytest.mark.parametrize(
    ("options", "mode", "source", "asked"),
    [
        ({}, "OFF", "feed", False),
        ({"txLogEnrichment": "OFF"}, "OFF", "feed", False),
        ({"txLogEnrichment": "DIFF"}, "DIFF", "cdc", True),
        (None, "DIFF", "cdc", True),
    ],
)
def test_cdc_is_not_called_where_it_is_listed_as_off(database, options, mode, source, asked):
    """Neo4j would write an error to its log."""
    queries = []

    class Enterprise(Database):
        def run(self, query, /, **parameters):
            queries.append(query)
            rows = super().run(query, **parameters)
            if "dbms.components" in query:
                return [["enterprise"]]
            return [[options] for _ in rows] if "RETURN options" in query else rows

    database.run("CALL testing.cdc($mode)", mode=mode)
    with Enterprise(database.settings) as enterprise:
        assert pick_source(enterprise) == source
    assert any("db.cdc." in query for query in queries) == asked


@pytest.mark.neo4j
@pytest.mark.parametrize("admitted", [False, True])
def test_the_cursor_never_moves_back_on_a_member_that_lags(database, triangles, admitted):
    database.run(LINK_B_E)
    database.run(f"{CD} SET r.w = 6")
    assert min_cut(triangles.catch_up()) == 12
    cursor = triangles.cursor
    database.run("CALL testing.cdcLag(2, $admitted)", admitted=admitted)
    with Database(database.settings, retry_seconds=0) as impatient:
        source = open_source(impatient, triangles.selection, "cdc")
        if admitted:
            with pytest.raises(TransientError, match="FutureIdentifier"):
                source.read(cursor, triangles.members)
        else:
            assert source.read(cursor, triangles.members).cursor == cursor
        behind = source.now()
    database.run("CALL testing.cdcLag(0, false)")
    [batch] = triangles.source.commits(cursor, triangles.members, until=behind)
    assert (len(batch), batch.cursor) == (0, cursor)
    assert len(triangles.step()) == 0


@pytest.mark.neo4j
def test_a_restore_to_before_the_cursor_is_a_gap_in_the_end(database, triangles, monkeypatch):
    database.run(LINK_B_E)
    triangles.catch_up()
    database.run("CALL testing.cdcLag(1, true)")
    with Database(database.settings, retry_seconds=0) as impatient:
        source = open_source(impatient, triangles.selection, "cdc")
        with pytest.raises(TransientError):
            source.read(triangles.cursor, triangles.members)
        first_try = time.monotonic()
        source = open_source(impatient, triangles.selection, "cdc", reuse=source)
        time.sleep(0.2)
        monkeypatch.setattr("livecut.sources.cdc.FUTURE_SECONDS", time.monotonic() - first_try)
        with pytest.raises(HistoryGoneError, match="after a restore"):
            source.read(triangles.cursor, triangles.members)


@pytest.mark.neo4j
def test_a_user_who_may_not_read_changes_is_told_what_to_grant(database, kind):
    database.run("CALL testing.cdcForbid()")
    with pytest.raises(ForbiddenError, match=r"EXECUTE BOOSTED PROCEDURE db\.cdc\.query"):
        pick_source(database, "cdc")
    choice = choose_source(database)
    assert choice.name == "feed" and "EXECUTE BOOSTED" in choice.notice


@pytest.mark.neo4j
@pytest.mark.parametrize(
    ("privileges", "enough"),
    [
        ([("GRANTED", "transaction_management", "*", "USER(*)")], True),
        ([("GRANTED", "show_transaction", "neo4j", "USER(*)")], True),
        ([("GRANTED", "show_transaction", "other", "USER(*)")], False),
        ([("GRANTED", "show_transaction", "*", "USER(neo4j)")], False),
        ([("GRANTED", "database_actions", "*", "database")], False),
        (
            [
                ("GRANTED", "transaction_management", "*", "USER(*)"),
                ("DENIED", "show_transaction", "*", "USER(app)"),
            ],
            False,
        ),
    ],
)
def test_seeing_everyones_transactions_is_checked(database, kind, privileges, enough):
    class Enterprise(Database):
        def run(self, query, /, **parameters):
            return privileges if "PRIVILEGES" in query else super().run(query, **parameters)

    with Enterprise(database.settings) as enterprise:
        if enough:
            assert pick_source(enterprise, "cdc") == "cdc"
        else:
            with pytest.raises(ForbiddenError, match=r"SHOW TRANSACTION \(\*\) ON DATABASE neo4j"):
                pick_source(enterprise, "cdc")


@pytest.mark.neo4j
def test_transactions_stay_whole_wherever_a_page_ends(database, triangles, monkeypatch):
    monkeypatch.setattr("livecut.sources.cdc_pages.PAGE_EVENTS", 6)
    counts = [2, 1, 1, 5, 4, 1, 2]
    for count in counts:
        database.run("UNWIND range(1, $n) AS i CREATE (:N)-[:R {w: i}]->(:N)", n=count)
    reader = Reader(triangles.source)
    reader.cursor = triangles.cursor
    reader.network = Network(triangles.content.nodes, triangles.content.relationships)
    assert [len(batch.inserted) for batch in reader.catch_up()] == counts


def rows(database, event):
    """What the source makes of one event, written as the manual shows them."""
    query = f"WITH $event AS event, {{captureMode: 'DIFF'}} AS metadata {reduction(SELECTION)}"
    [[changes]] = database.run(
        f"{query} RETURN collect(change)", event=event, **parameters(SELECTION)
    )
    return rows_of([changes], SELECTION)[0]


@pytest.mark.neo4j
@pytest.mark.parametrize("before", [{"properties": {}}, {"properties": {"w": None}}, {}])
def test_an_added_weight_may_be_absent_or_null_before(database, before):
    event = {
        "eventType": "r",
        "operation": "u",
        "type": "R",
        "elementId": "5:db:6917529027641081911",
        "start": {"elementId": "4:db:3"},
        "end": {"elementId": "4:db:8"},
        "state": {"before": before, "after": {"properties": {"w": 9}}},
    }
    found = rows(database, event)
    assert found["kind"].tolist() == [Kind.DELETED, Kind.INSERTED]
    assert found["id"].tolist() == [6917529027641081911] * 2
    assert found["value"][0] < 0 and found["value"][1] == 9
    with pytest.raises(DatabaseError, match="element ids"):
        rows(database, {**event, "elementId": "opaque"})


@pytest.mark.neo4j
@pytest.mark.parametrize(
    ("labels", "expected"), [(["N"], [Kind.LEFT]), ([], [Kind.LEFT]), (["M", "N"], []), (["M"], [])]
)
def test_an_events_labels_may_be_those_before_or_after(database, labels, expected):
    state = {"before": {"labels": ["N"]}, "after": {"labels": []}}
    event = {"eventType": "n", "operation": "u", "elementId": "4:db:3", "state": state}
    assert rows(database, {**event, "labels": labels})["kind"].tolist() == expected
