"""Each commit is judged once, on its own, and what is kept current equals brute force."""

import random
import shutil
import threading
from dataclasses import replace

import networkx as nx
import pytest

from livecut.service.answer import cuts
from livecut.service.recovery.checkpoint import read_checkpoint, write_checkpoint
from livecut.service.runtime.folder import StateFolder
from livecut.service.values.judgement import NOT_A_MEMBER, Occasion
from livecut.service.values.status import RebuildReason
from livecut.sources.contract import MOST_COMMITS
from livecut_core.live.copying import SlicedCopy
from livecut_core.live.store import Store
from tests.service.small import WRITTEN, create, delete, settled, side
from tests.support.grid import GRID, Grid, check_grid, create_grid, random_step
from tests.support.neo4j import wait_for
from tests.support.service import NET, running_service, wait_stored
from tests.support.truth import eventually

pytestmark = pytest.mark.neo4j

BUSES = 24


class Listener:
    """Knows a graph only by its judgements, and remembers the last across restarts."""

    def __init__(self):
        self.heard, self.threads, self.seen = [], set(), 0

    def service(self, database, *definitions, **options):
        service = running_service(database.settings, *definitions, **options)
        service.on_judgement(self, lambda graph: self.heard[-1].cursor if self.heard else None)
        service.on_answer(lambda answer: self.threads.add(threading.current_thread().name))
        return service

    def __call__(self, judgement):
        self.threads.add(threading.current_thread().name)
        self.heard.append(judgement)

    def take(self, service, name):
        """The judgements since the last call, once they hold every commit."""
        service.graph(name).current()
        assert service.flush()
        new, self.seen = self.heard[self.seen :], len(self.heard)
        return new


def changes_in(judgement):
    found = judgement.changes
    return {
        int(n): (int(a), int(b)) for n, a, b in zip(found.ids, found.old, found.new, strict=True)
    }


def names(database):
    return dict(database.run("MATCH (n:N) RETURN id(n), n.k"))


def loose_parts(before, after):
    """The sizes of the pieces of each component that fell apart, but for its largest."""
    sizes = []
    for component in nx.connected_components(before.links):
        pieces = (part for part in nx.connected_components(after.links) if part & component)
        sizes += sorted(map(len, pieces))[:-1]
    return sorted(sizes)


def test_random_failures_and_repairs_equal_brute_force(database):
    create_grid(database, BUSES)
    rng, listener, before = random.Random(3), Listener(), Grid.read(database)
    with listener.service(database, GRID) as service:
        [baseline] = listener.take(service, "grid")
        assert baseline.kind is Occasion.BASELINE and not len(baseline.changes)
        assert baseline.standing.exposed_nodes == before.columns()["exposedNodes"] > 0
        moved = parts = 0
        for step in range(80):
            query, parameters = random_step(rng, BUSES)
            database.write(query, **parameters)
            after, heard = Grid.read(database), listener.take(service, "grid")
            old, new = before.redundancy(), after.redundancy()
            expected = {n: (old.get(n, NOT_A_MEMBER), new[n]) for n in new if old.get(n) != new[n]}
            assert len(heard) <= 1 and (changes_in(heard[0]) if heard else {}) == expected
            for judgement in heard:
                assert (judgement.kind, judgement.commits) == (Occasion.COMMIT, 1)
                assert set(judgement.left) == old.keys() - new.keys()
                assert set(judgement.joined) == new.keys() - old.keys()
                assert judgement.changes.impact.tolist() == [
                    after.load[n] for n in judgement.changes.ids
                ]
                figures = {
                    "componentCount": judgement.component_count,
                    **judgement.standing.columns(),
                }
                assert figures == pytest.approx(after.columns())
                found = sorted(len(part.nodes) for part in judgement.loose_parts)
                assert found == loose_parts(before, after)
                parts += len(found)
            before, moved = after, moved + len(expected)
            if step % 20 == 19:
                eventually(lambda: check_grid(database, service.graph("grid").replica()))
        assert moved > 40 and parts > 5
        assert service.graph("grid").audit().matches and not service.graph("grid").status().rebuilds
    assert listener.threads == {"livecut-listeners"}


def test_a_link_that_is_down_for_one_commit_is_seen_unless_the_service_is_behind(database):
    create(database, "a-b:1 b-c:1 c-d:1")
    listener = Listener()
    flap = """UNWIND range(1, $count) AS i CALL (i) {
        MATCH (:N {k: 'a'})-[r:R]->() SET r.w = 1 - i % 2 } IN TRANSACTIONS OF 1 ROW"""
    with listener.service(database, NET) as service:
        graph, cuts = service.graph("net"), []
        listener.take(service, "net")
        service.on_answer(lambda answer: cuts.append(answer.min_cut.value))
        graph.ask(lambda state: database.run(flap, count=6))
        heard = listener.take(service, "net")
        assert [j.component_count for j in heard] == [2, 1] * 3 and cuts == [0, 1] * 3
        assert graph.status().merged_commits == 0
        graph.ask(lambda state: database.run(flap, count=4 * MOST_COMMITS + 1))
        heard = listener.take(service, "net")
        assert heard[-1].component_count == 2
        assert graph.status().merged_commits == sum(j.commits for j in heard if j.commits > 1) > 0


def test_a_kill_neither_repeats_a_judgement_nor_hides_one(database, tmp_path):
    create(database, "a-b:1 b-c:1 c-d:1 d-e:1 e-f:1 f-g:1 g-h:1 h-i:1")
    listener, name, path = Listener(), names(database), StateFolder(tmp_path).checkpoint("net")

    def run(*links):
        with listener.service(database, NET, state_dir=tmp_path) as service:
            service.graph("net").current()
            for link in links:
                delete(database, link)
            heard = listener.take(service, "net")
        return [
            (j.kind, "".join(sorted(name[n] for n, (_, new) in changes_in(j).items() if new == 0)))
            for j in heard
        ]

    assert run() == [(Occasion.BASELINE, "")]
    shutil.copy(path, tmp_path / "early")
    assert run("a-b") == [(Occasion.RESUMED, ""), (Occasion.COMMIT, "a")]
    shutil.copy(tmp_path / "early", path)
    delete(database, "b-c")
    delete(database, "h-i")
    assert run() == [(Occasion.RESUMED, ""), (Occasion.COMMIT, "b"), (Occasion.COMMIT, "i")]
    assert listener.heard[-3].component_count == 2

    # The feed loses its history, so the checkpoint is all there is to compare with.
    shutil.copy(tmp_path / "early", path)
    database.run("CALL testing.feedLimit(2000)")
    delete(database, "g-h")
    for _ in range(100):
        create(database, "d-e:1 d-e:1")
    assert run() == [(Occasion.GAP, "abhi")] and listener.heard[-1].cause is None
    parts = ("".join(name[n] for n in part.nodes) for part in listener.heard[-1].loose_parts)
    assert sorted(parts) == list("abhi")


def test_a_commit_that_meets_a_rebuild_is_reported_once(database):
    create(database, "a-b:1 b-c:1 c-d:1")
    listener, name = Listener(), names(database)
    with listener.service(database, NET) as service:
        listener.take(service, "net")
        graph = service.graph("net")
        graph.ask(lambda state: (delete(database, "a-b"), graph.rebuild()))
        heard = listener.take(service, "net")
    assert heard[-1].kind is Occasion.GAP
    assert [name[n] for j in heard for n, (_, new) in changes_in(j).items() if new == 0] == ["a"]


def test_the_damage_of_a_commit_that_shows_drift_is_reported(database):
    create(database, "a-b:1 b-c:1 c-d:1 d-e:1")
    listener, name = Listener(), names(database)
    with listener.service(database, replace(NET, labels=())) as service:
        listener.take(service, "net")
        graph = service.graph("net")
        graph.ask(lambda state: state.replica.mentions.fill(0))
        delete(database, "b-c")
        [gap] = listener.take(service, "net")
        assert graph.status().rebuilds == {RebuildReason.DRIFT: 1}
    assert gap.kind is Occasion.GAP
    assert {name[n] for n, (_, new) in changes_in(gap).items() if new == 0} == {"a", "b"}


def test_without_labels_a_node_that_loses_its_last_link_is_cut_off(database):
    create(database, "a-b:1 b-c:1 c-d:1")
    listener, number = Listener(), {k: node for node, k in names(database).items()}
    with listener.service(database, replace(NET, labels=())) as service:
        listener.take(service, "net")
        delete(database, "a-b")
        [cut] = listener.take(service, "net")
        [part] = cut.loose_parts
        assert changes_in(cut)[number["a"]] == (1, 0) and not len(cut.left)
        assert (part.nodes.tolist(), part.impact, part.rest) == ([number["a"]], 1, number["b"])
        assert len(cut.cause.relationships) == 1
        database.write("MATCH (a:N {k: 'a'}) DELETE a")
        [gone] = listener.take(service, "net")
        assert gone.left.tolist() == gone.destroyed.tolist() == [number["a"]]


def test_a_change_to_a_sparse_network_costs_no_copy_and_no_decode(database, service, monkeypatch):
    create(database, "a-b:1 b-c:1 c-a:1 c-d:1 d-e:1 e-f:1")
    definition = replace(WRITTEN, weight=None, write_redundancy_property="redundancy")
    graph, copies = service.define(definition), []
    settled(database, definition)
    for owner, method in ((Store, "copy"), (SlicedCopy, "step")):
        monkeypatch.setattr(owner, method, lambda *_: copies.append(1))
    for step, links in ((delete, "a-b"), (delete, "e-f"), (create, "f-a:1 g-a:1"), (delete, "c-d")):
        step(database, links)
        settled(database, definition)
    assert not copies and graph.status().decodes == 0


def test_a_large_side_is_listed_again_only_when_it_may_have_changed(database, service, monkeypatch):
    monkeypatch.setattr(cuts, "LISTED_SIDE", 1)
    create(database, "a-b:1 b-c:1 d-e:1 e-f:1 f-g:1")
    graph = service.define(WRITTEN)
    first = graph.current().min_cut
    create(database, "a-c:1 d-g:1")
    assert graph.current().min_cut is first
    database.write(
        """MATCH (c:N {k: 'c'})-[r:R]-(), (d:N {k: 'd'}) DELETE r
        WITH DISTINCT c, d CREATE (c)-[:R {w: 1}]->(d)"""
    )
    settled(database)
    assert side(database) == "ab"


def test_merged_parallels_are_one_link_also_after_a_restart(database, tmp_path):
    create(database, "a-b:1 b-a:1 b-c:1 c-d:1 d-b:1")
    definition = replace(NET, weight=None, merge_parallel=True)
    with running_service(database.settings, definition, state_dir=tmp_path):
        wait_stored(database, minCut=1, exposedNodes=1, relationshipCount=5, sparsifierSize=4)
    delete(database, "a-b")
    with running_service(database.settings, state_dir=tmp_path) as service:
        wait_stored(database, minCut=1, exposedNodes=1, relationshipCount=4)
        graph = service.graph("net")
        assert graph.audit().matches and graph.status().loads == 0
        delete(database, "b-a")
        wait_stored(database, minCut=0, cutOffNodes=1)


def test_node_states_are_in_the_checkpoint_and_the_audit(database, tmp_path):
    create_grid(database, BUSES)
    database.write("MATCH (a:Bus {k: 3}) SET a.status = 'down' REMOVE a.load")
    with running_service(database.settings, GRID, state_dir=tmp_path):
        assert "1 node counts for nothing" in wait_stored(database, "grid")["warnings"][0]
    path = StateFolder(tmp_path).checkpoint("grid")
    origin, replica = read_checkpoint(path)
    replica.descriptions.impact[0] += 1
    write_checkpoint(path, origin, replica)
    with running_service(database.settings, state_dir=tmp_path) as service:
        graph = service.graph("grid")
        report = graph.audit()
        assert (report.matches, report.drifted_nodes) == (False, 1)
        eventually(lambda: check_grid(database, graph.replica()))
        assert graph.status().rebuilds == {RebuildReason.DRIFT: 1}


def test_listeners_hear_how_a_graph_ended(triangles):
    service, endings, cleared = running_service(triangles.settings), [], []
    service.on_end(lambda ending: endings.append((ending.definition, ending.asked)))
    service.on_drop(cleared.append)
    with service:
        service.define(NET).current()
        service.drop("net")
        service.define(NET).current()
        triangles.write("MATCH (g:LivecutGraph) DELETE g")
        wait_for(lambda: len(cleared) == 2)
    assert endings == [(NET, True), (NET, False)]
