"""Restarts, gaps, drift and second services: each change counts once, or a rebuild is reported."""

import errno
import shutil
from dataclasses import replace

import pytest

from livecut.db.database import Database
from livecut.service.recovery import saver
from livecut.service.recovery.checkpoint import read_checkpoint, write_checkpoint
from livecut.service.runtime.deadline import Deadline
from livecut.service.runtime.folder import StateFolder
from livecut.service.supervise.lease import StandbyError
from livecut.service.values.status import RebuildReason, State
from tests.service.small import WRITTEN, create, delete, match, settled, side
from tests.support.neo4j import TWO_TRIANGLES, wait_for
from tests.support.service import NET, running_service, stored, wait_stored
from tests.support.truth import read_truth
from tests.support.writers import Writers

pytestmark = pytest.mark.neo4j

ALIVE = "MATCH (s:LivecutService) WHERE s.aliveUntil > datetime() RETURN s"


@pytest.fixture
def start(triangles, tmp_path):
    def make(*definitions, **options):
        return running_service(triangles.settings, *definitions, state_dir=tmp_path, **options)

    return make


@pytest.fixture
def checkpoint(start, triangles, tmp_path):
    """The file that a service left, which followed the two triangles and was then shut down."""
    with start(WRITTEN):
        settled(triangles)
    return StateFolder(tmp_path).checkpoint("net")


def outcome(service):
    """The cut, the number of scans, and the rebuilds."""
    graph = service.graph("net")
    return graph.current(Deadline(120)).min_cut.value, graph.status().loads, graph.status().rebuilds


@pytest.mark.compat
def test_a_restart_catches_up_without_a_scan(database, start, checkpoint):
    before = stored(database)
    assert before["state"] == "stopped" and not database.run(ALIVE)
    with start(WRITTEN) as service:
        assert wait_stored(database)["updatedAt"] == before["updatedAt"]
        assert outcome(service) == (3, 0, {}) and service.graph("net").status().writes == 0
        assert database.run(ALIVE)
    delete(database, "a-f")
    with start() as service:
        assert wait_stored(database)["minCut"] == 1
        assert outcome(service) == (1, 0, {})
        settled(database)


def test_a_change_applied_but_not_saved_counts_once(database, start, checkpoint):
    saved, base = checkpoint.read_bytes(), read_checkpoint(checkpoint)[1].sketch
    with start() as service:
        create(database, "b-e:4")
        assert outcome(service) == (7, 0, {})
    checkpoint.write_bytes(saved)
    with start() as service:
        assert outcome(service) == (7, 0, {})
        delete(database, "b-e")
        assert outcome(service) == (3, 0, {}) and service.graph("net").replica().sketch == base


def test_changes_to_one_relationship_keep_their_order(database, start, checkpoint):
    database.write(f"{match('c-d')} SET r.w = 6")
    delete(database, "c-d")
    service, cuts = start(), []
    service.on_answer(lambda answer: cuts.append(answer.min_cut.value))
    with service:
        settled(database)
        assert outcome(service) == (2, 0, {})
    assert cuts == [2]


def test_more_writes_than_the_feed_keeps_end_in_a_reported_rebuild(
    database, start, checkpoint, caplog
):
    database.run("CALL testing.feedLimit(2000)")
    delete(database, "a-f")
    for _ in range(100):
        create(database, "a-b:1 a-b:1")
    with start() as service:
        assert wait_stored(database)["minCut"] == 1
        assert outcome(service) == (1, 1, {RebuildReason.GAP: 1})
    assert "graph 'net' is rebuilding" in caplog.text


@pytest.mark.parametrize("failure", ["ScanFailure", "InvalidIdentifier"])
def test_a_cdc_cursor_that_outlived_the_log_ends_in_a_rescan(database, start, failure):
    database.run("CALL testing.cdc('DIFF')")
    with start(NET, source="cdc"):
        wait_stored(database, minCut=3)
    create(database, "b-e:4")
    database.run("CALL testing.cdcFail($failure)", failure=failure)
    with start(source="cdc") as service:
        assert wait_stored(database)["minCut"] == 7
        assert outcome(service) == (7, 1, {RebuildReason.GAP: 1})


@pytest.mark.parametrize("source", ["feed", "cdc"])
def test_the_cursor_moves_past_unrelated_writes(database, start, source):
    database.run("CALL testing.cdc('FULL')")
    with start(WRITTEN, source=source) as service:
        graph = service.graph("net")
        before = graph.replica().cursor
        database.run(
            "UNWIND range(1, 1000) AS i CALL () { CREATE (:Other) } IN TRANSACTIONS OF 1 ROW"
        )
        assert graph.replica().cursor != before
        create(database, "b-e:4")
        assert outcome(service) == (7, 1, {}) and graph.status().source == source
        settled(database)


def test_a_delete_by_a_later_trigger_is_not_missed(database, followed):
    database.run("CALL testing.trigger($cypher)", cypher=f"{match('a-f')} DELETE r")
    delete(database, "c-d")
    assert followed.current().min_cut.value == 0
    settled(database)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-9]), "cannot use the checkpoint"),
        (lambda path: path.write_text("notes"), "not a livecut checkpoint"),
        (lambda path: path.write_bytes(b"LIVECUTC\3" + path.read_bytes()[9:]), "newer livecut"),
        (lambda path: rewrite(path, database="another"), "another database"),
    ],
)
def test_a_bad_checkpoint_is_named_and_set_aside(start, checkpoint, caplog, spoil, message):
    spoil(checkpoint)
    spoilt = checkpoint.read_bytes()
    with start() as service:
        assert outcome(service) == (3, 1, {RebuildReason.CHECKPOINT: 1})
    [aside] = checkpoint.parent.glob("*.rejected-*")
    assert aside.read_bytes() == spoilt and read_checkpoint(checkpoint)
    assert message in caplog.text and aside.name in caplog.text


def rewrite(path, change=lambda replica: None, **fields):
    origin, replica = read_checkpoint(path)
    change(replica)
    write_checkpoint(path, replace(origin, **fields), replica)


def test_a_full_disk_stops_nothing_but_checkpoints(database, start, checkpoint, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with start(checkpoint_seconds=0.1) as service:
        graph = service.graph("net")
        with monkeypatch.context() as patch:
            patch.setattr(saver, "write_checkpoint", full)
            create(database, "b-e:4")
            assert "No space left" in wait_for(lambda: graph.status().checkpoint_error)
            wait_stored(database, minCut=7)
        wait_for(lambda: not graph.status().checkpoint_error)
        assert read_checkpoint(checkpoint)[1].relationship_count == 9


@pytest.fixture
def drifted(database, checkpoint):
    """The checkpoint has one weight that the database does not."""
    truth = read_truth(database, NET)

    def overweigh_one(replica):
        ends = [replica.numbering.numbers(end[:1]) for end in (truth.sources, truth.targets)]
        replica.sketch.delete(*ends, truth.ids[:1], truth.weights[:1])
        replica.sketch.insert(*ends, truth.ids[:1], truth.weights[:1] + 1)

    rewrite(checkpoint, overweigh_one)


@pytest.mark.compat
def test_a_scheduled_audit_finds_drift_and_rebuilds(database, start, drifted):
    with start(audit_seconds=0.3) as service:
        graph = service.graph("net")
        wait_for(lambda: graph.status().rebuilds)
        wait_for(lambda: (report := graph.status().last_audit) and report.matches)
        assert outcome(service) == (3, 1, {RebuildReason.DRIFT: 1})
        settled(database)


def test_an_audit_on_demand_says_how_far_the_drift_goes(start, drifted):
    with start() as service:
        graph = service.graph("net")
        report = graph.audit()
        assert (report.matches, report.drifted_nodes, report.relationship_count) == (False, 2, 8)
        assert graph.audit().matches and outcome(service) == (3, 1, {RebuildReason.DRIFT: 1})


def test_audits_raise_no_false_alarm_under_writes(database, service):
    with Writers(database.settings, seed=1, nodes=60, relationships=3000, rate=3000) as writers:
        graph = service.define(replace(NET, epsilon=0.5))
        while writers.total < 5000 or not graph.status().transactions:
            assert graph.audit().matches
    assert not graph.status().rebuilds and not writers.unexplained()


def test_deleting_the_summary_node_drops_the_graph(database, service, followed):
    database.write("MATCH (g:LivecutGraph) DELETE g")
    wait_for(lambda: not side(database) and not database.run("MATCH ()-[r:THIN]->() RETURN r"))
    assert not service.statuses() and not stored(database)


def test_a_summary_node_deleted_while_no_service_ran_is_noticed(database, start, checkpoint):
    database.write("MATCH (g:LivecutGraph) DELETE g")
    with start():
        wait_for(lambda: not checkpoint.exists())
    assert not side(database) and not database.run("MATCH ()-[r:THIN]->() RETURN r")


def test_a_graph_from_the_command_line_outlives_a_wipe_of_the_database(database, start):
    with start(WRITTEN) as service:
        settled(database)
        database.write("MATCH (n) DETACH DELETE n")
        database.write(TWO_TRIANGLES)
        settled(database)
        assert service.graph("net").status().rebuilds == {RebuildReason.GAP: 1}
        assert database.run(ALIVE)


@pytest.mark.parametrize("same_folder", [True, False])
def test_a_second_service_stands_by_and_takes_over(database, start, tmp_path, same_folder):
    folder = tmp_path if same_folder else tmp_path / "second"
    second = running_service(database.settings, WRITTEN, state_dir=folder, lease_seconds=2)
    with start(WRITTEN) as first:
        settled(database)
        with second:
            assert first.active and not second.active and not second.statuses()
            with pytest.raises(StandbyError):
                second.define(NET)
            first.stop()
            create(database, "b-e:4")
            settled(database)
            assert outcome(second) == (7, 0 if same_folder else 1, {})


def test_restarts_crashes_and_restores_of_neo4j(private_server, tmp_path):
    server = private_server
    with Database(server.settings) as database, running_service(server.settings) as service:
        database.write(TWO_TRIANGLES)
        graph = service.define(WRITTEN)
        settled(database)

        server.stop()
        wait_for(lambda: graph.status().state is State.STALE and not graph.status().connected)
        shutil.copytree(server.home / "data", tmp_path / "backup")
        server.start()
        create(database, "b-e:4")
        assert outcome(service) == (7, 1, {})

        delete(database, "a-f")
        server.kill()
        server.start()
        assert outcome(service) == (5, 2, {RebuildReason.GAP: 1})
        settled(database)

        server.stop()
        shutil.rmtree(server.home / "data")
        shutil.copytree(tmp_path / "backup", server.home / "data")
        server.start()
        assert outcome(service) == (3, 3, {RebuildReason.GAP: 2})
        settled(database)
