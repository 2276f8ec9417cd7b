"""A call that meets a carried answer whose sketch will not decode."""

import threading

import pytest

from livecut.db.errors import DatabaseError
from livecut_core.errors import DecodeError, StreamError
from livecut_core.live import snapshot
from tests.support.neo4j import wait_for
from tests.support.requests import one
from tests.support.service import wait_stored

pytestmark = pytest.mark.neo4j

BRIDGES = "CALL livecut.bridges('net')"


@pytest.mark.parametrize("fault", [DecodeError, StreamError])
def test_the_caller_is_told_to_ask_again(net, service, monkeypatch, fault):
    graph, decode, asked = service.graph("net"), snapshot.decode, threading.Event()
    wait_stored(net, minCut=3)

    def unlucky(store):
        if graph.status().rebuilds:
            return decode(store)
        raise fault("give each edge its own id")

    def estimate(self):
        # Hold the service's own threads back, so that the call is the first to find out.
        if threading.current_thread().name in ("livecut-finish", "livecut-publish"):
            asked.wait()
        return real(self)

    real = snapshot.Snapshot.estimate
    monkeypatch.setattr(snapshot, "decode", unlucky)
    monkeypatch.setattr(snapshot.Snapshot, "estimate", estimate)
    try:
        net.run("MATCH ()-[r:R {w: 2}]->() DELETE r")
        with pytest.raises(DatabaseError, match=r"graph 'net' would not decode.*ask again"):
            net.run(BRIDGES)
    finally:
        asked.set()
    wait_for(lambda: graph.status().rebuilds)
    assert one(net, BRIDGES)["weight"] == 1
