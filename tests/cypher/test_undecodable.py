"""A call that needs a decode, of a sketch that will not decode."""

import pytest

from livecut.db.errors import DatabaseError
from livecut_core.errors import DecodeError, StreamError
from livecut_core.live import snapshot
from tests.support.neo4j import wait_for
from tests.support.requests import one
from tests.support.service import wait_stored

pytestmark = pytest.mark.neo4j

WEAKEST = "CALL livecut.weakCuts('net', {count: 1})"


@pytest.mark.parametrize("fault", [DecodeError, StreamError])
def test_the_caller_is_told_to_ask_again(net, service, monkeypatch, fault):
    graph, decode = service.graph("net"), snapshot.decode
    # With a bridge the service knows the cut, so the call is the first to decode.
    net.run("MATCH (f:N {k: 'f'}) CREATE (f)-[:R {w: 1}]->(:N {k: 'g'})")
    wait_stored(net, minCut=1)

    def unlucky(store):
        if graph.status().rebuilds:
            return decode(store)
        raise fault("give each edge its own id")

    monkeypatch.setattr(snapshot, "decode", unlucky)
    net.run("MATCH (f:N {k: 'f'}), (g:N {k: 'g'}) CREATE (g)-[:R {w: 0.5}]->(:N {k: 'h'})")
    with pytest.raises(DatabaseError, match=r"graph 'net' would not decode.*ask again"):
        net.run(WEAKEST)
    wait_for(lambda: graph.status().rebuilds)
    assert one(net, WEAKEST)["value"] == 0.5
