"""Native CDC against the stand-in, and the choice between the two sources."""

import pytest

from livecut.db.errors import DatabaseError
from livecut.sources.choose import pick_source
from livecut.sources.contract import HistoryGoneError, Selection
from livecut_core.errors import InputError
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
    database.run("CALL testing.afterCdcQuery($query)", query=LINK_B_E)
    assert len(triangles.step()) == 0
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
    with pytest.raises(DatabaseError, match="txLogEnrichment"):
        pick_source(database, "cdc")
    database.run("CALL testing.cdc('DIFF')")
    assert [pick_source(database, kind) for kind in ("auto", "feed")] == ["cdc", "feed"]
    with pytest.raises(InputError, match="auto, feed, cdc"):
        pick_source(database, "kafka")
