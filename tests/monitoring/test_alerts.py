"""From a commit in a real Neo4j to the webhook and the log."""

import json
import shutil
import socket
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from livecut.service.runtime.listeners import Listeners
from tests.support.monitoring import monitored
from tests.support.neo4j import wait_for
from tests.support.service import NET

pytestmark = pytest.mark.neo4j

NAMED = replace(NET, name_property="k")
WEIGH = "MATCH (:N {k: $a})-[r:R]-(:N {k: $b}) SET r.w = $w"


def side(event):
    return "".join(sorted(node["name"] for node in event["cut"]["side"]))


@pytest.mark.compat
def test_an_alert_names_the_cut_and_fires_and_resolves_once(triangles, receiver, caplog):
    with monitored(triangles.settings, replace(NAMED, alert_below=3), webhook=receiver.url) as site:
        site.wait_cut(3)
        triangles.run(WEIGH, a="a", b="f", w=1.5)
        fired = receiver.wait(1)
        triangles.run(WEIGH, a="a", b="f", w=0.5)
        site.wait_cut(1.5)
        assert site.metric("livecut_alert_firing", graph="net", rule="below") == 1
        triangles.run(WEIGH, a="a", b="f", w=2)
        resolved = receiver.wait(2)
        assert site.json("/api/v1/alerts")["events"] == [resolved, fired]
    assert receiver.story() == [("below", "firing"), ("below", "resolved")]
    assert (fired["graph"], fired["limit"], fired["id"]) == ("net", 3, resolved["id"])
    cut = fired["cut"]
    assert (cut["value"], cut["exact"], cut["crossingComplete"]) == (2.5, True, True)
    assert side(fired) in ("abc", "def")
    assert all(link["inside"]["name"] in side(fired) for link in cut["crossing"])
    ids = triangles.run("MATCH ()-[r:R]->() WHERE r.w < 5 RETURN elementId(r) ORDER BY r.w DESC")
    assert [(link["elementId"], link["type"], link["weight"]) for link in cut["crossing"]] == [
        (ids[0][0], "R", 1.5),
        (ids[1][0], "R", 1.0),
    ]
    assert "alert below firing: The minimum cut is 2.5, below 3. Side of 3" in caplog.text
    links = {"abc": "'a'-'f', 'c'-'d'", "def": "'f'-'a', 'd'-'c'"}[side(fired)]
    assert f"Crossing: {links}." in caplog.text


def test_an_answer_that_is_heard_of_at_once_is_not_lost(triangles, receiver, monkeypatch):
    """The thread that announces it is held up just after it has told the listeners."""
    send = Listeners.send_answer
    monkeypatch.setattr(Listeners, "send_answer", lambda *both: (send(*both), time.sleep(0.5)))
    with monitored(triangles.settings, replace(NET, alert_below=3), webhook=receiver.url) as site:
        site.wait_cut(3)
        wait_for(lambda: "ok" in str(site.monitor.alerts.alarms.states("net")))
        triangles.run("MATCH ()-[r:R {w: 2}]->() DELETE r")
        assert receiver.wait(1)["cut"]["value"] == 1


def test_a_split_names_the_part_that_came_loose(triangles, receiver):
    triangles.run("MATCH (d {k: 'd'}) CREATE (d)-[:R {w: 9}]->(:N {k: 'g'}), (:N {k: 'lonely'})")
    definition = replace(NAMED, alert_on_split=True)
    with monitored(triangles.settings, definition, webhook=receiver.url) as site:
        wait_for(lambda: site.wait_cut(0)["alerts"][0]["state"] == "ok")
        triangles.run("MATCH ()-[r:R]->() WHERE r.w < 5 DELETE r")
        assert side(receiver.wait(1)) == "abc"
        triangles.run("MATCH (a {k: 'a'}), (d {k: 'd'}) CREATE (a)-[:R {w: 1}]->(d)")
        receiver.wait(2)
    assert receiver.story() == [("split", "firing"), ("split", "resolved")]


def test_alerts_are_set_from_cypher_and_end_with_their_graph(triangles, receiver):
    with monitored(triangles.settings, NAMED, webhook=receiver.url) as site:
        site.wait_cut(3)
        triangles.run("MATCH (g:LivecutGraph) SET g.alertDrop = 0.5")
        wait_for(lambda: [alert["state"] for alert in site.graph()["alerts"]] == ["ok"])
        triangles.run(WEIGH, a="a", b="f", w=0.5)
        assert receiver.wait(1)["summary"] == "The minimum cut has fallen from 3 to 1.5."
        assert site.metric("livecut_snapshots_total", graph="net") == 1
        site.service.drop("net")
        assert receiver.wait(2)["summary"] == "The graph was dropped."
        assert not [sample for sample in site.samples() if "graph" in sample.labels]


def test_a_restart_delivers_what_was_unsent_and_repeats_nothing(triangles, receiver, tmp_path):
    def service():
        definition = replace(NAMED, alert_below=4)
        return monitored(triangles.settings, definition, webhook=receiver.url, state_dir=tmp_path)

    receiver.status = 503
    with service():
        wait_for(lambda: receiver.attempts, 400)
    receiver.status = 200
    with service() as site:
        assert site.wait_cut(3)["alerts"][0]["id"] == receiver.wait(1)["id"]
        triangles.run(WEIGH, a="a", b="f", w=3)
        assert receiver.wait(2)["id"] == receiver.wait(1)["id"]
    assert receiver.story() == [("below", "firing"), ("below", "resolved")]


def test_the_first_release_s_alerts_are_delivered_and_resolved(triangles, receiver, tmp_path):
    stored = Path(
        shutil.copy(Path(__file__).parent / "frozen/alerts-1.json", tmp_path / "alerts.json")
    )
    released = json.loads(stored.read_text())
    triangles.run("MATCH ()-[r:R]->() WHERE r.w < 5 DELETE r")
    definition = replace(NAMED, alert_below=2, alert_on_split=True)
    with monitored(
        triangles.settings, definition, webhook=receiver.url, state_dir=tmp_path
    ) as site:
        ids = {rule: one["id"] for rule, one in released["graphs"]["net"]["firing"].items()}
        assert {alert["rule"]: alert["id"] for alert in site.wait_cut(0)["alerts"]} == ids
        triangles.run("MATCH (a {k: 'a'}), (d {k: 'd'}) CREATE (a)-[:R {w: 2}]->(d)")
        receiver.wait(3)
        wait_for(lambda: [alert["state"] for alert in site.graph()["alerts"]] == ["ok", "ok"])
    assert receiver.events[:1] == released["unsent"]
    assert {m["rule"]: m["id"] for m in receiver.events[1:] if m["status"] == "resolved"} == ids
    assert len(receiver.events) == 3 and not stored.exists()


def test_a_lost_database_makes_the_answer_stale(triangles, receiver):
    definition = replace(NAMED, alert_stale_seconds=2, alert_below=4)
    with (
        cable(triangles.settings) as (settings, plug),
        monitored(
            settings, replace(definition, alert_stale_seconds=None), webhook=receiver.url
        ) as site,
    ):
        site.wait_cut(3)
        receiver.wait(1)
        site.service.define(definition)
        plug(False)
        receiver.wait(2)
        wait_for(lambda: not site.graph()["current"])
        assert site.request("/readyz")[0] == 503
        assert site.request("/healthz")[0] == 200
        assert site.metric("livecut_min_cut", graph="net") is None
        assert site.metric("livecut_source_lag_seconds", graph="net") > 2
        plug(True)
        receiver.wait(3)
        site.wait_cut(3)
        values = [point["value"] for point in site.json("/api/v1/history?graph=net")["points"]]
        assert values[-3:] == [3, None, 3]
    assert receiver.story()[:3] == [("below", "firing"), ("stale", "firing"), ("stale", "resolved")]


@contextmanager
def cable(settings):
    """Settings that reach the test server through a relay, and a function that unplugs it."""
    listener, target = socket.create_server(("127.0.0.1", 0)), urlsplit(settings.uri)
    plugged, ends = threading.Event(), []

    def copy(source, sink):
        with suppress(OSError), source:
            while data := source.recv(65536):
                sink.sendall(data)

    def accept():
        with suppress(OSError):
            while near := listener.accept()[0]:
                if not plugged.is_set():
                    near.close()
                    continue
                far = socket.create_connection((target.hostname, target.port))
                ends.extend((near, far))
                for pair in ((near, far), (far, near)):
                    threading.Thread(target=copy, args=pair, daemon=True).start()

    def plug(on):
        (plugged.set if on else plugged.clear)()
        while ends and not on:
            with suppress(OSError):
                ends.pop().shutdown(socket.SHUT_RDWR)

    plug(True)
    threading.Thread(target=accept, daemon=True).start()
    with listener:
        yield replace(settings, uri=f"bolt://127.0.0.1:{listener.getsockname()[1]}"), plug
        ends.append(listener)
        plug(False)
