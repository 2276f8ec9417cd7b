"""Writes in Neo4j become stored results."""

import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from livecut.service.definition import GraphDefinition
from livecut.service.runtime.deadline import Deadline, DeadlineError
from livecut.service.runtime.memory import MemoryBudget
from livecut.service.runtime.tracker import UnavailableError
from livecut.service.values.status import RebuildReason, State
from livecut.sources.contract import Size
from livecut_core.errors import DecodeError, InputError, MemoryLimitError
from livecut_core.live import snapshot
from livecut_core.live.parameters import estimate_nbytes
from livecut_core.live.store import layout_for
from tests.service.small import WRITTEN, create, delete, match, settled, side
from tests.support.neo4j import wait_for
from tests.support.service import NET, running_service, stored, wait_stored

pytestmark = pytest.mark.neo4j


@pytest.mark.compat
def test_every_kind_of_change_reaches_every_output(database, followed):
    summary = stored(database)
    assert (summary["minCut"], summary["lowerBound"], summary["upperBound"]) == (3, 3, 3)
    assert summary["exact"] and (summary["componentCount"], summary["epsilon"]) == (1, 0.2)
    for change, cut in (
        (f"{match('c-d')} SET r.w = 6", 8),
        (f"{match('a-f')} DELETE r", 6),
        ("CREATE (:N {k: 'g'})", 0),
        ("MATCH (a {k: 'a'}), (g {k: 'g'}) CREATE (g)-[:R {w: 0.5}]->(a)", 0.5),
        ("MATCH (g {k: 'g'}) REMOVE g:N", 6),
        ("MATCH (g {k: 'g'}) SET g:N", 0.5),
        ("MATCH (g {k: 'g'}) DETACH DELETE g", 6),
    ):
        database.write(change)
        assert followed.current().min_cut.value == cut
        settled(database)
    assert not followed.status().rebuilds


@pytest.mark.parametrize("change", ["DETACH DELETE d", "REMOVE d:N"])
def test_a_node_that_leaves_is_not_left_behind(database, followed, change):
    database.write(f"MATCH (d:N {{k: 'd'}}) {change}")
    wait_stored(database, nodeCount=5, relationshipCount=5, minCut=2)
    assert side(database) == "ef"
    settled(database)


def test_float_weights_leave_no_trace(database, service):
    create(database, "a-b:0.1 a-c:0.2 b-c:0.7 b-d:0.15 c-d:0.16")
    graph = service.define(WRITTEN)
    assert wait_stored(database)["minCut"] == pytest.approx(0.3) and side(database) == "a"
    for step, link in ((create, "x-y:0.1"), (create, "x-y:0.2"), (delete, "x-y"), (delete, "x-y")):
        step(database, link)
        graph.current()
    wait_stored(database, componentCount=3, sparsifierSize=5)
    settled(database)


@pytest.mark.parametrize(
    ("links", "value", "sides"),
    [
        ("a-b:4 a-c:4 b-c:3 d-e:4 d-f:4 e-f:3 a-d:6", 6, ("abc", "def")),
        ("a-b:2 b-c:0 c-d:2", 0, ("ab", "cd")),
        ("a-b:3000000000 b-c:3000000000 a-c:2000000000", 5e9, ("a", "c")),
        (f"a-b:{2**62} a-b:{2**62}", 2.0**63, ("a", "b")),
    ],
)
def test_cuts_that_other_libraries_got_wrong(database, service, links, value, sides):
    create(database, links)
    service.define(replace(WRITTEN, epsilon=0.15))
    assert wait_stored(database, exact=True)["minCut"] == value and side(database) in sides


def test_parallel_relationships_add_up_and_loops_count_for_nothing(database, service):
    service.define(WRITTEN)
    create(database, "a-b:1 a-b:1 b-a:1 b-c:4 a-a:9 c-c:1")
    wait_stored(database, minCut=3, relationshipCount=6)
    delete(database, "a-b")
    wait_stored(database, minCut=2)
    assert side(database) == "a"
    settled(database)


def test_fewer_than_two_nodes_have_no_cut(database, service):
    service.define(WRITTEN)
    for count in (0, 1):
        summary = wait_stored(database, nodeCount=count, minCut=None)
        assert "fewer than two nodes" in summary["warnings"][-1]
        database.write("CREATE (:N {k: $k})", k="ab"[count])
    wait_stored(database, minCut=0, componentCount=2, sideSize=1)
    create(database, "a-b:1")
    wait_stored(database, minCut=1, warnings=None)


def test_without_labels_a_node_goes_with_its_last_relationship(triangles, service):
    definition = replace(WRITTEN, labels=())
    service.define(definition)
    create(triangles, "f-g:0")
    wait_stored(triangles, nodeCount=7, minCut=0)
    delete(triangles, "f-g")
    wait_stored(triangles, nodeCount=6, minCut=3)
    settled(triangles, definition)


def test_bad_weights_are_left_out_and_counted(database, followed, caplog):
    database.write(f"{match('c-d')} SET r.w = -1")
    summary = wait_stored(database, skippedRelationships=1, minCut=2)
    assert "'w' is missing, negative" in summary["warnings"][0]
    assert summary["warnings"][0] in caplog.text
    database.write(f"{match('c-d')} SET r.w = 4")
    wait_stored(database, skippedRelationships=0, minCut=6, warnings=None)


@pytest.mark.parametrize(
    ("mistake", "name"),
    [({"types": ("RR",)}, "RR"), ({"labels": ("NN",)}, "NN"), ({"weight": "ww"}, "ww")],
)
def test_a_misspelt_name_comes_with_every_result(triangles, service, caplog, mistake, name):
    warning = service.define(replace(NET, **mistake)).current().warnings[0]
    assert repr(name) in warning and repr(name[0]) in warning
    assert warning in wait_stored(triangles)["warnings"] and warning in caplog.text


@pytest.mark.compat
def test_names_of_any_kind_stay_names(database, service):
    database.run(
        """CREATE (a:`a ``b'`)-[:`联 "x"` {`w``}`: 2}]->(b:`a ``b'`)-[:`联 "x"` {`w``}`: 3}]->(a)"""
    )
    outputs = {
        "write_type": "t`]-() //",
        "write_property": "ж д",
        "write_relationship_property": "$x",
    }
    definition = GraphDefinition('it\'s "a" `net`', ('联 "x"',), ("a `b'",), "w`}", **outputs)
    service.define(definition)
    assert settled(database, definition).min_cut() == 5


def test_several_graphs_do_not_see_what_the_others_write(database, service, followed):
    everything = GraphDefinition("all", write_type="ALL_THIN")
    service.define(everything)
    service.define(replace(NET, name="third", write_type="THIRD"))
    create(database, "b-e:4")
    wait_stored(database, "third", minCut=7)
    wait_stored(database, "all", minCut=3, relationshipCount=9)
    settled(database, everything)
    settled(database)
    with pytest.raises(InputError, match="kept current for graph 'net'"):
        service.define(replace(NET, name="fourth", write_property="side"))


def test_plain_cypher_defines_changes_and_corrects_a_graph(triangles, service):
    triangles.write("CREATE (:LivecutGraph {name: 'net', relationshipTypes: 'R', written: [7]})")
    wait_stored(triangles, minCut=2, epsilon=0.2)
    change = "MATCH (g:LivecutGraph) SET g += $config"
    triangles.write(change, config={"epsilon": 7})
    assert "epsilon must be" in wait_stored(triangles, state="failed")["error"]
    with pytest.raises(InputError, match="epsilon must be"):
        service.graph("net")
    triangles.write(change, config={"epsilon": 0.1, "relationshipWeightProperty": "w"})
    wait_stored(triangles, minCut=3, error=None)
    graph = service.graph("net")
    triangles.write(change, config={"alertBelow": 2, "writeProperty": "side"})
    wait_for(lambda: side(triangles))
    assert graph.definition.alert_below == 2 and graph.status().loads == 1
    with pytest.raises(InputError, match="Did you mean 'net'"):
        service.graph("nett")


def test_with_no_changes_nothing_is_rewritten(database, followed):
    before, answer, writes = stored(database), followed.current(), followed.status().writes
    database.write("CREATE (:Other)-[:ELSE]->(:Other)")
    assert followed.audit().matches and followed.current() is answer
    time.sleep(1.5)
    assert stored(database) == before and followed.status().writes == writes


@pytest.fixture
def held_decodes(monkeypatch):
    """Once the event is cleared, decodes wait for it."""
    release, decode = threading.Event(), snapshot.decode
    release.set()
    monkeypatch.setattr(snapshot, "decode", lambda store: release.wait() and decode(store))
    yield release
    release.set()


def test_a_decode_holds_up_neither_ingest_nor_what_is_known(triangles, held_decodes):
    with running_service(triangles.settings, NET, stale_seconds=2) as service:
        graph = service.graph("net")
        wait_stored(triangles)
        decodes = graph.status().decodes
        held_decodes.clear()
        create(triangles, "b-e:400")
        for count in (10, 11):
            create(triangles, "b-e:1")
            assert graph.ask(lambda state: state.relationship_count) == count
        with pytest.raises(DeadlineError, match="while graph 'net' was catching up"):
            graph.current(Deadline(0.1))
        create(triangles, "g-a:100")
        assert wait_stored(triangles, state="writing", exposedNodes=1)["minCut"] == 3
        assert "behind the database" in wait_stored(triangles, state="stale", minCut=3)["error"]
        assert graph.status().lag_seconds > 2
        triangles.write("CREATE (:N {k: 'h'})")
        assert graph.current(Deadline(30)).min_cut.value == 0
        wait_stored(triangles, minCut=0, cutOffNodes=1, error=None)
        triangles.write("MATCH (h:N {k: 'h'}) DELETE h")
        held_decodes.set()
        wait_stored(triangles, minCut=11, error=None)
        assert graph.status().lag_seconds == 0 and graph.status().decodes > decodes


@pytest.mark.parametrize(("change", "cut"), [("a-f", 1), ("a-b", 3)])
def test_a_carried_cut_is_stored_with_no_decode(database, service, held_decodes, change, cut):
    create(database, "a-b:9 a-c:9 b-c:9 d-e:9 d-f:9 e-f:9 c-d:1 a-f:2")
    graph = service.define(NET)
    wait_stored(database, minCut=3)
    held_decodes.clear()
    delete(database, change)
    answer = graph.current(Deadline(30))
    assert (answer.min_cut.value, answer.min_cut.exact) == (cut, True)
    assert (answer.relationship_count, answer.component_count) == (7, 1)
    wait_stored(database, minCut=cut, sparsifierSize=7)


def test_a_sketch_that_will_not_decode_gets_another_seed(triangles, service, monkeypatch):
    decode = snapshot.decode

    def unlucky(store):
        if store.layout.level_salt == layout_for(NET.epsilon, 0).level_salt:
            raise DecodeError("collided")
        return decode(store)

    monkeypatch.setattr(snapshot, "decode", unlucky)
    graph = service.define(NET)
    wait_stored(triangles, minCut=3, seed=0)
    assert graph.replica().sketch.seed == 1 and graph.status().rebuilds == {RebuildReason.DECODE: 1}


def test_a_frozen_copy_is_shared_until_the_graph_changes(database, followed):
    first = followed.frozen()
    assert followed.frozen().snapshot is first.snapshot
    delete(database, "a-f")
    assert followed.frozen().sketch.min_cut().value == 1 and first.sketch.min_cut().value == 3


def test_a_spool_can_be_read_twice_and_ignores_later_writes(database, followed):
    with followed.spool() as spool:
        create(database, "b-e:4")
        assert (spool.node_count, spool.update_count) == (6, 8)
        for _ in range(2):
            assert sum(part.weights.sum() for part in spool) == 33
            assert set(np.concatenate([part.sources for part in spool])) <= set(range(6))


def test_a_graph_that_would_not_fit_is_refused_with_the_epsilon_that_would(database):
    database.run("CREATE (a:N), (b:N) WITH * UNWIND range(1, 20000) AS i CREATE (a)-[:R]->(b)")
    database.run("UNWIND range(1, 2000) AS i CREATE (:Other)")
    definition = GraphDefinition("net", ("R",), epsilon=0.02)
    with running_service(database.settings, memory_limit=100_000) as service:
        with pytest.raises(MemoryLimitError, match=r"2 nodes, 20,000 rel.* Epsilon") as refusal:
            service.define(definition)
        assert not stored(database)
        fitting = float(str(refusal.value).split("Epsilon ")[1].split()[0])
        graph = service.define(replace(definition, epsilon=fitting))
        assert graph.current().relationship_count == 20000
        assert graph.status().sketch_bytes <= 100_000
        database.run("MATCH (a:Other) CREATE (a)-[:R]->(:Other)")
        assert "--memory-limit" in wait_stored(database, state="failed")["error"]
        assert graph.status().state is State.FAILED
        with pytest.raises(UnavailableError, match="memory limit"):
            graph.current()


def test_the_memory_limit_is_for_the_whole_process():
    budget, size = MemoryBudget(600 * 2**20), Size(nodes=1_000_000, relationships=1_300_000)
    assert estimate_nbytes(size.nodes, size.relationships, NET.epsilon, True) < budget.limit / 3
    with pytest.raises(MemoryLimitError, match="No epsilon would fit"):
        budget.reserve(NET, size)
    small = Size(nodes=1000, relationships=1300)
    budget.reserve(NET, small)
    assert budget.forecast(replace(NET, name="other"), small).free < budget.limit
