"""Each status names its real cause."""

from dataclasses import replace

import pytest

from livecut.db.heartbeat import heartbeat_obstacle
from livecut.service.values.status import State
from tests.service.small import WRITTEN, side
from tests.support.neo4j import wait_for
from tests.support.service import NET, running_service, stored, wait_stored

pytestmark = pytest.mark.neo4j


def test_a_blocked_heartbeat_is_named(triangles):
    with running_service(triangles.settings, NET, lease_seconds=1) as service:
        wait_stored(triangles)
        assert heartbeat_obstacle(triangles) is None
        with triangles.session() as session, session.begin_transaction() as user:
            user.run("MATCH (n:LivecutService) SET n.migrated = true").consume()
            wait_for(lambda: "an open transaction holds the lock" in (service.problem or ""))
        wait_for(lambda: service.problem is None)


def test_a_read_only_database_is_named(triangles):
    switch = "CALL testing.readOnly($on)"
    with running_service(triangles.settings, NET, lease_seconds=1) as service:
        wait_stored(triangles)
        triangles.run(switch, on=True)
        try:
            wait_for(lambda: "read-only" in (service.problem or ""))
            assert service.graph("net").current().min_cut.value == 3
        finally:
            triangles.run(switch, on=False)
        wait_for(lambda: service.problem is None)


def test_a_new_graph_is_ready_only_once_its_result_is_stored(triangles, service):
    assert service.define(WRITTEN).settled_status().state is State.READY
    assert stored(triangles)["state"] == "ready" and len(side(triangles)) == 3
    triangles.write("CREATE ()-[:TAKEN]->()")
    status = service.define(replace(WRITTEN, write_type="TAKEN")).settled_status()
    assert status.state is State.WRITING and "is in use on" in status.error


def test_weights_that_are_text_get_advice_that_works(triangles, service):
    triangles.write("MATCH ()-[r:R]->() SET r.w = toString(r.w)")
    advice = service.define(NET).current().warnings[-1]
    triangles.write(advice.partition("Convert it: ")[2])
    wait_stored(triangles, minCut=3, warnings=None)
