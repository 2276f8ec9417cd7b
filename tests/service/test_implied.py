"""Graphs that `throughLabels` implies, on a real server."""

import random
import threading

import numpy as np
import pytest

from livecut.service.definition import GraphDefinition
from livecut.service.ingest import implied
from livecut_core.errors import InputError
from livecut_core.implied.adjacency import Spokes
from livecut_core.live import snapshot
from tests.support.implied import check_implied, implied_graph
from tests.support.service import running_service, wait_stored
from tests.support.truth import eventually

pytestmark = pytest.mark.neo4j

CONFIG = {
    "nodeLabels": ["Film"],
    "throughLabels": ["User"],
    "relationshipTypes": ["RATED"],
    "relationshipWeightProperty": "stars",
    "statusProperty": "status",
    "downValues": ["down"],
    "writeRelationshipType": "CO_RATED",
    "maxGroupSize": 6,
}
TASTE = GraphDefinition.from_config("taste", CONFIG)
ONE, TWO = "MATCH (a:Any {k: $a})", "MATCH (a:Any {k: $a}), (b:Any {k: $b})"
RATE = f"{TWO} CREATE (a)-[:RATED {{stars: $stars}}]->(b)"
CHANGES = (
    *[RATE] * 5,
    f"{RATE}, (a)<-[:RATED {{stars: 2}}]-(b)",
    f"{ONE}-[r:RATED]-() WITH r LIMIT 2 DELETE r",
    f"{ONE}-[r:RATED]-() SET r.stars = $stars",
    f"{ONE} SET a:User",
    f"{ONE} SET a:Film",
    f"{ONE} REMOVE a:User",
    f"{ONE} REMOVE a:Film SET a:User",
    f"{ONE} REMOVE a:Film:User",
    f"{ONE} SET a.status = CASE a.status WHEN 'down' THEN 'up' ELSE 'down' END",
    f"{ONE} DETACH DELETE a CREATE (:Any:Film:User {{k: $a}})",
)
NODES = 14


def change(database, rng, queries=CHANGES):
    a, b, stars = rng.randrange(NODES), rng.randrange(NODES), rng.choice([0, 0.5, 1, 3])
    database.write(rng.choice(queries), a=a, b=b, stars=stars)


@pytest.fixture
def rng(database):
    """With films, users, nodes that are both, and ratings among them all."""
    database.write("UNWIND range(0, $last) AS k CREATE (:Any {k: k})", last=NODES - 1)
    database.write("MATCH (a:Any) WHERE a.k < 9 SET a:Film")
    database.write("MATCH (a:Any) WHERE a.k > 5 SET a:User")
    rng = random.Random(5)
    for _ in range(70):
        change(database, rng, [RATE])
    return rng


@pytest.mark.parametrize("source", ["feed", "cdc", "poll"])
def test_every_kind_of_change_is_followed_across_a_restart(
    database, rng, source, tmp_path, monkeypatch
):
    monkeypatch.setattr(implied, "LISTED_PATHS", 4)
    if source == "cdc":
        database.run("CALL testing.cdc('FULL')")
    options = {"source": source, "state_dir": tmp_path, "poll_seconds": 0.05}
    left_out = set()
    for start in range(2):
        with running_service(database.settings, TASTE, **options) as service:
            graph = service.graph("taste")
            for _ in range(6):
                graph.current()
                for _ in range(rng.randrange(1, 8)):
                    change(database, rng)
                warnings = " ".join(graph.current().warnings)
                large = eventually(lambda: check_implied(database, TASTE), 20)
                assert ("left out" in warnings) == bool(large)
                assert all(f"node {middle} (" in warnings for middle in large)
                left_out.add(tuple(large))
            assert graph.audit().matches
            if source != "poll":
                assert (graph.status().loads, graph.status().rebuilds) == (1 - start, {})
        change(database, rng)
    assert len(left_out) > 1


def test_an_audit_finds_a_stored_relationship_that_is_on_no_path_yet(database, rng, service):
    graph = service.define(TASTE)
    graph.current()
    stray = Spokes(*np.array([[0], [1], [2**40]]), np.ones(1))
    graph.ask(lambda state: state.replica.implied.apply(inserted=stray))
    assert not graph.audit().matches
    graph.current()
    assert graph.audit().matches


def test_a_method_that_reads_the_database_gets_the_paths(database, rng, service):
    nodes, pairs, _ = implied_graph(database, TASTE)
    with service.define(TASTE).spool() as spool:
        ids, [paths] = spool.numbering.ids, spool
    assert ids[: spool.node_count].tolist() == sorted(nodes)
    links = paths.sources != paths.targets
    ends = np.sort([ids[paths.sources[links]], ids[paths.targets[links]]], axis=0)
    assert set(zip(*ends.tolist(), strict=True)) == set(pairs)
    assert paths.weights[links].sum() == sum(pairs.values())


def test_paths_that_would_not_fit_are_refused_before_they_are_sketched(database):
    database.write("CREATE (u:User) FOREACH (k IN range(1, 3000) | CREATE (u)-[:RATED]->(:Film))")
    definition = GraphDefinition("all", ("RATED",), ("Film",), through_labels=("User",))
    with running_service(database.settings, memory_limit=10 * 2**20) as service:
        with pytest.raises(Exception, match=r"4,498,500 .*memory limit"):
            service.define(definition).current()
        assert service.graph("all").status().sketch_bytes == 0


@pytest.mark.parametrize("key", [{"mergeParallel": True}, {"writeRelationshipProperty": "thin"}])
def test_an_option_without_a_meaning_is_refused_by_name(key):
    with pytest.raises(InputError, match=next(iter(key))):
        GraphDefinition.from_config("taste", CONFIG | key)


def test_the_first_cut_is_stored_before_the_sparsifier_is_drawn(database, service, monkeypatch):
    release, decode = threading.Event(), snapshot.decode
    monkeypatch.setattr(snapshot, "decode", lambda store: release.wait(120) and decode(store))
    database.write(
        """CREATE (many:User), (few:User)-[:RATED]->(:Film) WITH many, few
        UNWIND range(1, 40) AS k CREATE (many)-[:RATED]->(film:Film)
        WITH few, film WHERE k <= 3 CREATE (few)-[:RATED]->(film)"""
    )
    config = {key: CONFIG[key] for key in ("nodeLabels", "throughLabels", "relationshipTypes")}
    config |= {"writeRelationshipType": "CO_RATED", "epsilon": 1.0}
    try:
        service.define(GraphDefinition.from_config("taste", config))
        first = wait_stored(database, "taste", 60, state="writing", minCut=3, exact=True)
    finally:
        release.set()
    assert (first["nodeCount"], first["sideSize"]) == (41, 1) and "sparsifierSize" not in first
    size = wait_stored(database, "taste", minCut=3)["sparsifierSize"]
    assert 0 < size == database.run("RETURN COUNT { ()-[:CO_RATED]->() }")[0][0] < 40 * 39 / 2
