"""The source that needs only a login, on a server that has no plugin."""

import itertools
import random
import time

import numpy as np
import pytest

from livecut.db.database import Database
from livecut.db.errors import MissingPluginError, UnreachableError
from livecut.service.runtime.deadline import NO_DEADLINE
from livecut.sources import held_scan
from livecut.sources import rows as raw
from livecut.sources.choose import choose_source, open_source, pick_source
from livecut.sources.contract import HistoryGoneError, Selection
from livecut.sources.held_scan import HeldScan
from livecut.sources.rows import Kind
from livecut.watches.labels import FollowedLabel
from tests.sources import test_contract as contract
from tests.sources import test_networks as networks
from tests.sources import test_races as races
from tests.sources.network import Reader, dump, network_in
from tests.support.neo4j import CD, LINK_B_E, SHARED, TWO_TRIANGLES, empty, new_sandbox, wait_for
from tests.support.service import NET, ServiceProcess, running_service, wait_stored
from tests.support.webhook import Receiver

PLAIN = Selection(("R",), ("N",), "w")
CONFIG = """
[graphs.net]
nodeLabels = "N"
relationshipTypes = "R"
relationshipWeightProperty = "w"
nodeNameProperty = "k"
rootLabels = "Plant"
impactProperty = "mw"
statusProperty = "s"
downValues = ["down", 0]
alertCutOff = 0
writeRedundancyProperty = "redundancy"
watches.across = {sourceLabels = "Plant", targetNames = "e", alertBelow = 1}
"""
GROW = "UNWIND range(1, $n) AS i CREATE (:N)-[:R {w: i}]->(:N)"


@pytest.fixture(scope="module")
def bare_server(tmp_path_factory):
    server = new_sandbox(tmp_path_factory.mktemp("neo4j"), config=SHARED, with_plugin=False).start()
    yield server
    server.kill()


@pytest.fixture
def database(bare_server):
    with Database(bare_server.settings) as connection:
        empty(connection)
        yield connection


@pytest.fixture
def kind():
    return "auto"


@pytest.fixture(autouse=True)
def _no_rest(request, monkeypatch):
    if "rests" not in request.node.name:
        monkeypatch.setattr("livecut.sources.poll_scanner.SHARE", 1.0)


@pytest.mark.neo4j
class TestWithoutThePlugin:
    """One class, so that one worker runs them all on one server."""

    def test_auto_falls_back_on_it_and_says_so(self, database):
        assert not database.procedures("livecut.")
        choice = choose_source(database)
        assert choice.name == "poll"
        assert "The plugin would add" in choice.notice and "plugin install" in choice.notice
        assert choose_source(database, "poll").notice is None
        assert "not one moment" in open_source(database, PLAIN).caveat
        with pytest.raises(MissingPluginError, match="plugin install"):
            pick_source(database, "feed")

    def test_every_kind_of_write_arrives_once(self, database, follow):
        contract.test_every_kind_of_write_arrives_once(database, follow)

    def test_auto_leaves_it_once_there_is_a_better_source(self, database, monkeypatch):
        monkeypatch.setattr("livecut.sources.poll.RECONSIDER_SECONDS", 0.0)
        database.run(TWO_TRIANGLES)
        by_name = Reader(open_source(database, PLAIN, "poll", 0))
        with running_service(database.settings, NET, poll_seconds=0.1) as service:
            graph = service.graph("net")
            label = FollowedLabel(service, "N")
            label.catch_up(NO_DEADLINE)
            assert graph.current().min_cut.value == 3
            assert (graph.status().source, graph.status().loads) == ("poll", 1)
            database.run("CALL testing.cdc('DIFF')")
            wait_for(lambda: graph.status().source == "cdc")
            label.catch_up(NO_DEADLINE)
            database.run(LINK_B_E)
            assert wait_stored(database, minCut=7).get("warnings") is None
            database.run("CREATE (:N)")
            label.catch_up(NO_DEADLINE)
            assert len(label.ids) == 7 and label._source.name == "cdc"
        assert sum(len(batch.inserted) for batch in by_name.catch_up()) == 1

    def test_odd_names_work(self, database, follow):
        contract.test_odd_names_work(database, follow)

    def test_a_snapshot_advances_to_exactly_a_later_cursor(self, database, triangles):
        contract.test_a_snapshot_advances_to_exactly_a_later_cursor(database, triangles)

    def test_a_long_poll_ends_at_the_first_change(self, database, triangles):
        database.run(LINK_B_E)
        assert len(triangles.step(wait=300).inserted) == 1

    def test_a_foreign_cursor_is_a_gap(self, triangles, follow):
        for cursor in ("", "feed:0:x:1", "nonsense", f"{triangles.cursor}:1"):
            contract.test_a_foreign_cursor_is_a_gap(triangles, cursor)
        contract.test_a_cursor_of_another_selection_is_a_gap(triangles, follow)

    def test_a_described_network_equals_brute_force(self, database, read):
        networks.follow_random_writes(database, read, "poll", rounds=6)

    def test_it_converges_once_four_writers_pause(self, database, read):
        races.follow_status_writers(database, read, rounds=1)

    def test_a_cause_names_what_went(self, database, read):
        networks.create_grid(database)
        networks.test_a_cause_names_what_the_commit_itself_did(database, read(networks.GRID))

    def test_livecuts_own_nodes_join_no_graph(self, database, read):
        networks.test_livecuts_own_nodes_join_no_graph(database, read)

    def test_it_is_blind_between_scans_and_dates_them(self, database, read):
        database.run(TWO_TRIANGLES)
        reader = read(PLAIN)
        database.run(f"{CD} SET r.w = 0")
        database.run(f"{CD} SET r.w = 1")
        before = time.time()
        [batch] = reader.commits(wait=60)
        assert (len(batch), batch.transactions) == (0, 0)
        assert before <= batch.scanned_at <= time.time()

    def test_a_node_that_left_with_its_last_link_is_heard_of_when_deleted(self, database, read):
        [[leaf]] = database.run("CREATE (a:Leaf)-[:R]->()-[:R]->() RETURN id(a)")
        reader = read(Selection())
        database.run("MATCH (:Leaf)-[r]->() DELETE r")
        assert [batch.destroyed.tolist() for batch in reader.catch_up()] == [[]]
        database.run("MATCH (a:Leaf) DELETE a")
        assert [batch.destroyed.tolist() for batch in reader.catch_up()] == [[leaf]]

    def test_a_later_process_goes_on_only_if_nothing_changed(self, database, read):
        database.run(TWO_TRIANGLES)
        reader = read(PLAIN)
        first = reader.cursor
        reader.source = open_source(database, PLAIN, poll_seconds=0)
        reader.commits()
        database.run(LINK_B_E)
        reader.catch_up()
        assert reader.network == network_in(dump(database), PLAIN)
        assert reader.source.reached(reader.cursor, first)
        with pytest.raises(HistoryGoneError, match="while no one was polling"):
            open_source(database, PLAIN).read(first, reader.members)

    def test_it_goes_on_after_a_scan_that_failed(self, database, read, monkeypatch):
        database.run(TWO_TRIANGLES)
        reader = read(PLAIN)
        database.run(LINK_B_E)
        with monkeypatch.context() as patch, pytest.raises(UnreachableError):
            patch.setattr(database, "stream", _unreachable)
            reader.catch_up()
        reader.source = open_source(database, PLAIN, reuse=reader.source)
        assert [len(batch.inserted) for batch in reader.catch_up()] == [1]

    def test_it_rests_nine_times_as_long_as_it_asks(self, database, monkeypatch):
        """Sleeps only ever run late, so a slow machine cannot fail this."""
        database.run(TWO_TRIANGLES)
        reader = Reader(open_source(database, Selection(), "poll", 600))
        stream, spans = database.stream, []

        def timed(*arguments, **options):
            began, records = time.monotonic(), list(stream(*arguments, **options))
            spans.append((began, time.monotonic()))
            return iter(records)

        monkeypatch.setattr(database, "stream", timed)
        reader.commits(wait=0.3)
        assert not spans and reader.source.lag >= 600
        scans = []
        for _ in range(3):
            reader.catch_up()
            scans.append((spans[0][0], spans[-1][1], sum(end - began for began, end in spans)))
            spans.clear()
        for (_, ended, asked), (began, _, _) in itertools.pairwise(scans):
            assert began - ended >= 9 * asked

    def test_large_graphs_come_in_pieces(self, database, read, monkeypatch):
        monkeypatch.setattr("livecut.sources.cypher_scan.COLLECTED_ROWS", 600)
        monkeypatch.setattr("livecut.sources.held_scan.PIECE_ROWS", 500)
        database.run(GROW, n=1200)
        hub = "MATCH (a:N) WITH a LIMIT 1 MATCH (b:N) WITH * LIMIT 700 CREATE (a)-[:R {w: 1}]->(b)"
        database.run(hub)
        reader = read(PLAIN)
        database.run("MATCH (n:N)-[r]->() WHERE r.w % 9 = 0 REMOVE n:N")
        database.run(GROW, n=300)
        reader.catch_up()
        assert reader.network == network_in(dump(database), PLAIN)
        monkeypatch.setattr("livecut.sources.poll_scanner.MAX_CHANGED_ROWS", 100)
        database.run(GROW, n=100)
        with pytest.raises(HistoryGoneError, match="over 100 rows changed"):
            reader.catch_up()
        assert Reader(reader.source).network == network_in(dump(database), PLAIN)

    def test_a_service_runs_on_it_from_a_file(self, database, tmp_path):
        """With outputs, alerts, a watch and request nodes."""
        networks.create_grid(database)
        (tmp_path / "livecut.toml").write_text(CONFIG)
        flags = "--config", tmp_path / "livecut.toml", "--poll-interval", 0.1
        redundancies = "MATCH (n:N) WITH n ORDER BY n.k RETURN collect(n.redundancy)"
        with (
            Receiver() as receiver,
            ServiceProcess(
                database.settings, tmp_path / "log", *flags, "--webhook", receiver.url
            ) as service,
        ):
            wait_stored(database, minCut=3, cutOffNodes=0)
            database.run("MATCH (n:N) WHERE n.k IN ['c', 'f'] SET n.s = 'down'")
            summary = wait_stored(database, minCut=0, cutOffNodes=4, cutOffImpact=40)
            assert any("not one moment" in warning for warning in summary["warnings"])
            wait_for(lambda: database.run(redundancies)[0][0] == [2, 1, 0, 0, 0, 0])
            receiver.wait(2)
            fired = {event["rule"]: event for event in receiver.events}
            assert fired.keys() == {"cutOff", "watch"}
            assert {node["name"] for node in fired["cutOff"]["cause"]["nodes"]} == {"c", "f"}

            database.run("MATCH (n:N) REMOVE n.s")
            database.run("CREATE (:LivecutRequest {procedure: 'minCut.stats', graphName: 'net'})")
            done = "MATCH (r:LivecutRequest {status: 'done'}) RETURN r.minCut"
            assert wait_for(lambda: database.run(done))[0][0] == 3
            assert receiver.wait(4)["status"] == "resolved"

            database.run("MATCH (n:LivecutGraph|LivecutWatch) DETACH DELETE n")
            wait_stored(database, minCut=3)
            wait_for(lambda: database.run("MATCH (w:LivecutWatch {name: 'across'}) RETURN w"))
            assert service.stop() == 0
            assert "The plugin would add" in service.log() and "Traceback" not in service.log()


def _unreachable(*_, **__):
    raise UnreachableError("the connection broke")


def test_two_held_scans_differ_by_exactly_their_changes(monkeypatch):
    monkeypatch.setattr(held_scan, "PIECE_ROWS", 64)
    chance = random.Random(5)

    def held(weights):
        scan, ids = HeldScan(None), chance.sample(sorted(weights), len(weights))
        for some in np.array_split(np.array(ids), 7):
            scan.add(raw.build(Kind.INSERTED, some, 1, 2, [weights[id_] for id_ in some]))
        return scan

    ids = [top << 60 | low for top in range(8) for low in range(100)]
    old, new = ({id_: chance.choice([1, 2]) for id_ in chance.sample(ids, 600)} for _ in "ab")
    assert held(old).digest == held(old).digest != held(new).digest
    pieces = list(held(new).changes_since(held(old)))
    assert max(map(len, pieces)) < 200
    for kind, mine, other in ((Kind.DELETED, old, new), (Kind.INSERTED, new, old)):
        rows = raw.of_kind(raw.join(*pieces), kind)
        assert sorted(rows[["id", "value"]].tolist()) == sorted(mine.items() - other.items())
