"""What others do to outputs is mended from the source's word of it, with no pass over them."""

import pytest

from livecut.service.publish import mender
from livecut.service.recovery import upkeep
from livecut.writeback.layouts import Kind, Output
from livecut.writeback.mirror import Mirror
from livecut.writeback.touched import MOST_PLACES, Touched
from tests.service.small import WRITTEN, match, settled
from tests.support.neo4j import wait_for
from tests.support.service import running_service

pytestmark = pytest.mark.neo4j

A = "MATCH (a:N {k: 'a'})"
DAMAGE = (
    f"{A}-[r:THIN]-() DELETE r",
    f"{A}-[r:THIN]-() SET r.weight = 99",
    f"{A}-[r:THIN]-(b) CREATE (a)-[c:THIN]->(b) SET c = properties(r)",
    f"{A}-[r:THIN]-() WITH a, r LIMIT 1 CREATE (a)-[c:THIN]->(a) SET c = properties(r)",
    f"{A}-[r:R]-() REMOVE r.thin",
    f"{A}-[r:R]-() SET r.thin = 99.0",
    f"{A} SET a = {{k: 'a'}}",
    f"{A} SET a.side = 1 - a.side",
    "CREATE (:Copy {side: 1})",
)


@pytest.fixture(params=["feed", "cdc"])
def source(request, database):
    if request.param == "cdc":
        database.run("CALL testing.cdc('DIFF')")
    return request.param


def places(rows):
    return set(zip(rows.lows.tolist(), rows.highs.tolist(), strict=True))


def test_only_the_places_that_were_touched_are_read(triangles, source, monkeypatch):
    survey, surveyed = Mirror.survey, []

    def noted(mirror, places=None):
        surveyed.append(places)
        return survey(mirror, places)

    monkeypatch.setattr(Mirror, "survey", noted)
    monkeypatch.setattr(upkeep, "SURVEY_SECONDS", 600)
    monkeypatch.setattr(mender, "ASK_SECONDS", 0.05)
    with running_service(triangles.settings, WRITTEN, source=source) as service:
        graph = service.graph("net")
        settled(triangles)
        wait_for(lambda: surveyed and surveyed[-1] is not None)
        surveyed.clear()
        for damage in DAMAGE:
            assert graph.settled_status().state == "ready"
            before = graph.status().mended
            triangles.write(damage)
            wait_for(lambda before=before: graph.status().mended > before)
            settled(triangles)
        wait_for(lambda: not triangles.run("MATCH (n:Copy) WHERE n.side IS NOT NULL RETURN n"))
        assert all(places is not None for places in surveyed)


@pytest.mark.compat
def test_the_source_tells_of_others_commits_to_outputs_only(triangles, source):
    touched = Touched(triangles, "net")
    ids = dict(triangles.run("MATCH (n:N) RETURN n.k, id(n)"))
    assert touched.take(source, WRITTEN.outputs) is None
    triangles.transact(lambda tx: tx.run("MATCH (n:N) SET n.side = 0").consume(), graph="net")
    triangles.write(f"{A}, (e {{k: 'e'}}) CREATE (a)-[:THIN]->(e), (a)-[:R {{w: 1}}]->(a)")
    assert places(touched.take(source, WRITTEN.outputs)) == {tuple(sorted(map(ids.get, "ae")))}
    triangles.write(f"{match('a-b')} SET r.w = 2")
    triangles.write("MATCH (n:N) SET n.seen = true")
    with triangles.session() as session, session.begin_transaction() as user:
        user.run("MATCH (n:N) SET n.side = 1").consume()
        user.rollback()
    assert places(touched.take(source, WRITTEN.outputs)) == set()
    triangles.write(f"{A} REMOVE a.side WITH a MATCH ()-[r:THIN]->() DELETE r")
    expected = {(ids["a"], ids["a"]), tuple(sorted(map(ids.get, "ae")))}
    assert places(touched.take(source, WRITTEN.outputs)) == expected
    assert touched.take(source, (Output(Kind.SIDES, "other"),)) is None


def test_too_many_places_mean_everywhere(database):
    touched, outputs = Touched(database, "net"), (Output(Kind.SIDES, "side"),)
    touched.take("feed", outputs)
    database.run("UNWIND range(0, 1000) AS i CREATE (:N)")
    for value in range(MOST_PLACES // 1000):
        database.run("MATCH (n:N) SET n.side = $value", value=value)
    assert touched.take("feed", outputs) is None
    assert len(touched.take("feed", outputs)) == 0
