"""What is stored stays whole, and the user's data stays theirs, whatever happens under a write."""

from dataclasses import replace

import pytest

from livecut.db.errors import CommitUnknownError
from livecut.service.answer.rows import pair_rows, side_rows
from livecut.service.publish import mender
from livecut.service.recovery import upkeep
from livecut.service.runtime import tracker
from livecut.service.runtime.deadline import Deadline, DeadlineError
from livecut.writeback import fence
from livecut.writeback.fence import Fence, FencedError
from livecut.writeback.layouts import Kind, Output
from livecut.writeback.mirror import Mirror
from livecut_core.errors import InputError
from tests.service.small import WRITTEN, create, match, settled, side
from tests.support.neo4j import wait_for
from tests.support.service import NET, stored, wait_stored

pytestmark = pytest.mark.neo4j


def user_data(database):
    nodes = database.run("MATCH (n) WHERE NOT n:LivecutService RETURN properties(n) ORDER BY n.k")
    links = database.run("MATCH ()-[r]->() RETURN type(r), properties(r) ORDER BY id(r)")
    return nodes, links


def before_each_write(monkeypatch, action):
    apply = Mirror.apply

    def preceded(mirror, run, plan):
        action(mirror, plan)
        return apply(mirror, run, plan)

    monkeypatch.setattr(Mirror, "apply", preceded)


def is_blocked(database):
    query = """SHOW TRANSACTIONS YIELD status, metaData
        WHERE status STARTS WITH 'Blocked' AND metaData.app = 'livecut' RETURN status"""
    return database.run(query)


def test_only_the_difference_is_written(database, followed):
    ids = "MATCH ()-[r:THIN]->() RETURN id(r) ORDER BY id(r)"
    before = database.run(ids)
    wait_for(lambda: followed.status().writes == 8 + 8 + 6)
    database.write(f"{match('a-b')} SET r.w = 9")
    settled(database)
    wait_for(lambda: followed.status().writes == 22 + 2)
    assert database.run(ids) == before


def test_the_property_layout_adds_no_relationship_and_outlives_its_carrier(database, service):
    definition = replace(NET, write_relationship_property="thin")
    create(database, "a-b:1 a-b:1 b-a:1 b-c:4")
    service.define(definition)
    for _ in range(3):
        settled(database, definition)
        # The pair's weight stays the same, so the sparsifier shows no change.
        database.write("MATCH (a)-[r:R {thin: 3.0}]->(b) DELETE r CREATE (a)-[:R {w: 1}]->(b)")
    settled(database, definition)
    assert database.run("MATCH ()-[r]->() RETURN count(r)")[0][0] == 4


def test_state_is_not_ready_while_part_of_a_result_is_stored(triangles, service, monkeypatch):
    states = []
    monkeypatch.setattr(fence, "MAX_BATCH", 3)
    before_each_write(monkeypatch, lambda *_: states.append(stored(triangles)["state"]))
    service.define(WRITTEN)
    settled(triangles)
    assert states[:3] == ["writing"] * 3


def test_batches_are_small_while_users_write(database, followed, monkeypatch):
    sizes = []
    monkeypatch.setattr(tracker, "_BUSY_SECONDS", 600)
    before_each_write(monkeypatch, lambda mirror, plan: sizes.append(mirror._fence.batch_size))
    create(database, "b-e:4")
    settled(database)
    assert sizes[-1] == fence.BUSY_BATCH < fence.MAX_BATCH


@pytest.mark.parametrize("committed", [True, False])
def test_a_commit_of_unknown_outcome_leaves_no_duplicate(
    database, service, followed, monkeypatch, committed
):
    transact, armed, struck = service.database.transact, [], []

    def broken(work, timeout=None, **options):
        def doomed(tx):
            result = work(tx)
            if armed and not struck and timeout == fence.TIMEOUT_SECONDS and not committed:
                struck.append(True)
                raise CommitUnknownError("the connection broke")
            return result

        result = transact(doomed, timeout, **options)
        if armed and not struck and timeout == fence.TIMEOUT_SECONDS:
            struck.append(True)
            raise CommitUnknownError("the connection broke")
        return result

    before_each_write(monkeypatch, lambda mirror, plan: armed.extend(plan.create.lows))
    monkeypatch.setattr(service.database, "transact", broken)
    create(database, "b-e:4")
    wait_for(lambda: struck)
    create(database, "b-d:1")
    settled(database)


@pytest.mark.compat
def test_a_node_deleted_under_a_write_leaves_nothing_on_its_heir(database, followed, monkeypatch):
    doomed = []

    def delete_g(mirror, plan):
        if len(plan.create) and not doomed:
            doomed.extend(database.write("MATCH (g {k: 'g'}) DETACH DELETE g RETURN id(g)")[0])

    monkeypatch.setattr(fence, "MAX_BATCH", 1)
    before_each_write(monkeypatch, delete_g)
    create(database, "g-a:1 g-b:1")
    wait_for(lambda: doomed)
    settled(database)
    assert stored(database)["nodeCount"] == 6


def test_a_node_whose_id_comes_back_with_the_same_links_is_written_again(
    database, service, followed, monkeypatch
):
    def is_reused():
        database.write("UNWIND range(1, 200) AS i CREATE (:Spare)")
        return database.run("MATCH (n:Spare) WHERE id(n) = $id RETURN 1", id=old)

    [(old,)] = database.run("MATCH (e {k: 'e'}) RETURN id(e)")
    with monkeypatch.context() as patch:
        # Write-back misses the answers in between, and sees the same graph before and after.
        patch.setattr(followed._publisher, "_is_due", lambda: False)
        database.write("MATCH (e {k: 'e'}) DETACH DELETE e")
        wait_for(is_reused)
        database.write("MATCH (n:Spare) WHERE id(n) = $id SET n:N, n.k = 'e'", id=old)
        create(database, "d-e:5 e-f:5")
        followed.current()
    settled(database)


def test_a_lock_held_by_a_user_delays_only_the_write(database, followed):
    with database.session() as session, session.begin_transaction() as user:
        user.run("MATCH ()-[r:THIN {weight: 1.0}]-() SET r.seen = true REMOVE r.seen").consume()
        database.write(f"{match('c-d')} SET r.w = 2")
        database.write(f"{match('a-f')} SET r.w = 4")
        assert followed.current().min_cut.value == 6
        assert "holds a lock" in wait_stored(database, state="stale")["error"]
    settled(database)


def test_with_the_plugin_a_user_is_never_a_deadlocks_victim(database, followed, monkeypatch):
    tries = []
    before_each_write(monkeypatch, lambda mirror, plan: tries.append(mirror.output.kind))
    with database.session() as session, session.begin_transaction() as user:
        # The user holds one lock, so it would be the one that Neo4j sacrifices.
        user.run("MATCH (n:N {side: 1}) WITH n LIMIT 1 SET n.seen = true").consume()
        database.write("CREATE (:N {k: 'g'})")
        wait_for(lambda: Kind.SIDES in tries and (len(tries) > 3 or is_blocked(database)))
        user.run("MATCH (g:LivecutGraph) SET g.note = 'mine'").consume()
        user.commit()
    settled(database)
    assert stored(database)["note"] == "mine"


def test_without_the_plugin_a_deadlock_with_a_user_is_survived(triangles, service, monkeypatch):
    monkeypatch.setattr(service.database, "can_give_way", lambda: False)
    database = triangles
    service.define(WRITTEN)
    settled(database)
    database.write("UNWIND range(1, 200) AS i CREATE (:Ballast)")
    with database.session() as session, session.begin_transaction() as user:
        # Neo4j sacrifices the transaction that holds fewer locks.
        user.run("MATCH (n:Ballast) SET n.seen = true").consume()
        user.run("MATCH ()-[r:THIN {weight: 1.0}]-() SET r.seen = true REMOVE r.seen").consume()
        database.write(f"{match('c-d')} SET r.w = 2")
        wait_for(lambda: is_blocked(database))
        user.run("MATCH (g:LivecutGraph) SET g.note = 'mine'").consume()
        user.commit()
    settled(database)
    assert stored(database)["note"] == "mine"


def test_an_audit_mends_results_that_someone_changed(triangles, service, monkeypatch):
    monkeypatch.setattr(upkeep, "SURVEY_SECONDS", 600)
    monkeypatch.setattr(mender, "ASK_SECONDS", 600)
    database, followed = triangles, service.define(WRITTEN)
    wait_for(lambda: followed.status().writes == 8 + 8 + 6)
    database.write(
        "MATCH (a)-[r:THIN {weight: 1.0}]->(b) CREATE (b)-[c:THIN]->(a) SET c = properties(r)"
    )
    database.write("MATCH ()-[r:THIN {weight: 2.0}]->() DELETE r")
    database.write("MATCH (n:N) SET n.side = 1")
    report = followed.audit()
    assert report.matches and report.mended == followed.status().mended == 1 + 1 + 3
    settled(database)


@pytest.mark.parametrize(
    "damage",
    [
        "MATCH (:N {k: 'a'})-[r:THIN]-() DELETE r",
        "MATCH (a:N {k: 'a'}) SET a = {k: 'a'}",
        "MATCH (a:N {k: 'a'})-[r:THIN]-(b) CREATE (a)-[c:THIN]->(b) SET c = properties(r)",
    ],
)
def test_changes_that_no_source_told_of_are_mended_with_no_audit(
    triangles, service, monkeypatch, damage
):
    monkeypatch.setattr(upkeep, "SURVEY_SECONDS", 0.1)
    monkeypatch.setattr(upkeep, "_SURVEY_SHARE", 1)
    monkeypatch.setattr(mender, "ASK_SECONDS", 600)
    graph = service.define(WRITTEN)
    assert graph.settled_status().state == "ready"
    triangles.write(damage)
    settled(triangles)
    assert wait_for(lambda: graph.status().mended) and graph.status().last_audit is None


def test_the_users_own_values_are_set_aside_and_given_back(triangles, service):
    triangles.write(
        "MATCH (n:N) WHERE n.k < 'c' SET n.side = CASE n.k WHEN 'a' THEN 'north' ELSE 1 END"
    )
    triangles.write("CREATE (:Later {k: 'g', side: 'south'})")
    before = user_data(triangles)
    [warning] = service.define(replace(NET, write_property="side")).current().warnings
    assert "livecutSaved_side" in warning and wait_stored(triangles)["warnings"] == [warning]
    triangles.write("MATCH (g:Later) SET g:N")
    wait_stored(triangles, nodeCount=7)
    assert side(triangles) == "g"
    triangles.write("MATCH (n:N) WHERE n.k IN ['b', 'g'] REMOVE n:N")
    wait_stored(triangles, nodeCount=5)
    assert triangles.run("MATCH (g:Later) RETURN properties(g)")[0][0] == {
        "k": "g",
        "side": "south",
    }
    assert service.graph("net").audit().mended == 0
    service.drop("net")
    assert user_data(triangles) == before


@pytest.mark.parametrize(
    ("theirs", "output"),
    [
        ("CREATE (:Other {side: 1})", {"write_property": "side"}),
        ("CREATE ()-[:THIN]->()", {"write_type": "THIN"}),
        (f"{match('a-b')} SET r.thin = 0.5", {"write_relationship_property": "thin"}),
    ],
)
def test_a_name_that_holds_the_users_data_is_not_taken(triangles, service, theirs, output):
    triangles.write(theirs)
    before = user_data(triangles)
    service.define(replace(NET, **output))
    assert "is in use on" in wait_stored(triangles, state="failed")["error"]
    service.drop("net")
    assert user_data(triangles) == before


def test_an_output_that_is_renamed_leaves_nothing_under_its_old_name(database, service, followed):
    renamed = replace(
        WRITTEN, write_type="LEAN", write_property="half", write_relationship_property=None
    )
    service.define(renamed)
    settled(database, renamed)
    left = "MATCH (n)-[r]-() WHERE r:THIN OR r.thin IS NOT NULL OR n.side IS NOT NULL RETURN r"
    assert not database.run(left) and followed.status().loads == 1


@pytest.mark.compat
def test_a_drop_removes_all_that_was_written_and_nothing_else(triangles, service):
    triangles.write("CREATE (:Other {k: 'z', side: 'left'})")
    before = user_data(triangles)
    answer = service.define(WRITTEN).frozen()
    settled(triangles)
    kept, nodes = answer.snapshot.sparsifier(), answer.snapshot.nodes
    pairs = pair_rows(answer.numbering, kept.sources, kept.targets, kept.weights)
    for _ in range(2):
        assert service.write_once("net", Output(Kind.RELATIONSHIPS, "ONCE"), pairs) == 8
    assert triangles.run("MATCH ()-[r:ONCE]->() RETURN sum(r.weight)")[0][0] == 33
    sides = side_rows(answer.numbering, nodes, nodes[:1])
    assert service.write_once("net", Output(Kind.SIDES, "once"), sides) == 6
    with pytest.raises(InputError, match="kept current"):
        service.write_once("net", Output(Kind.SIDES, "side"), sides)
    service.drop("net")
    assert user_data(triangles) == before and not service.statuses()


def test_a_drop_goes_on_after_its_caller_gave_up(database, service, followed):
    with database.session() as session, session.begin_transaction() as user:
        user.run("MATCH (n:N) SET n.seen = true").consume()
        with pytest.raises(DeadlineError, match="being dropped"):
            service.drop("net", Deadline(0.2))
        assert stored(database)["state"] == "dropping"
    wait_for(lambda: not stored(database))
    assert side(database) == ""


def test_a_writer_that_was_replaced_can_commit_nothing(database, followed):
    with pytest.raises(FencedError):
        Fence(database, "net", "an earlier token", lambda: None).run("CREATE (:Late)")
    Fence(database, "net", followed.token, lambda: None).run("CREATE (:Timely)")
    assert database.run("MATCH (n:Late|Timely) RETURN labels(n)")[0][0] == ["Timely"]
    assert not database.run("MATCH (n:Late) RETURN n")


def test_a_plain_delete_of_a_node_still_works(database, followed):
    database.write("MATCH (d:N {k: 'd'})-[r:R]-() DELETE r, d")
    wait_stored(database, nodeCount=5, minCut=2)
    settled(database)
