"""The metrics, the health checks and the JSON API of a service on a real Neo4j."""

import json
import re
import socket
from dataclasses import replace

import pytest

from livecut.cli.main import main
from tests.support.monitoring import Site, monitored
from tests.support.neo4j import wait_for
from tests.support.service import NET, ServiceProcess

pytestmark = pytest.mark.neo4j

ODD_NAME = 'a "quoted" \\ name/with\n<b>more</b>'
SCRIPT = "<script>alert(1)</script>"


def test_metrics_follow_the_graph(triangles):
    with monitored(triangles.settings, NET) as site:
        site.wait_cut(3)
        assert site.json("/readyz") == {"ready": True, "problems": []}
        assert site.metric("livecut_min_cut", graph="net") == 3
        assert site.metric("livecut_bridges", graph="net") == 0
        triangles.run("MATCH ({k: 'a'})-[r]->({k: 'f'}) DELETE r")
        site.wait_cut(1)
        expected = {
            "min_cut": 1,
            "min_cut_lower_bound": 1,
            "min_cut_upper_bound": 1,
            "min_cut_exact": 1,
            "min_cut_side_nodes": 3,
            "components": 1,
            "bridges": 1,
            "nodes": 6,
            "relationships": 7,
            "source_connected": 1,
            "snapshot_relationships_scanned_total": 8,
        }
        assert {name: site.metric(f"livecut_{name}", graph="net") for name in expected} == expected
        assert site.metric("livecut_events_total", graph="net", operation="delete") == 1
        assert site.metric("livecut_sketch_size_bytes", graph="net") > 0
        site.service.graph("net").rebuild()
        site.wait_cut(1)
        assert site.metric("livecut_rebuilds_total", graph="net", reason="request") == 1


@pytest.mark.compat
def test_odd_names_stay_text(triangles, receiver, caplog):
    triangles.run("MATCH (n:N) SET n.`the name` = $name", name=SCRIPT)
    definition = replace(NET, name=ODD_NAME, name_property="the name", alert_below=9)
    with monitored(triangles.settings, definition, webhook=receiver.url) as site:
        graph = site.wait_cut(3, ODD_NAME)
        assert site.metric("livecut_min_cut", graph=ODD_NAME) == 3
        event = receiver.wait(1)
        assert b"<" not in site.request("/api/v1/graphs")[1] + receiver.attempts[0][1]
    assert graph["name"] == event["graph"] == ODD_NAME
    assert graph["answer"]["minCut"]["side"][0]["name"] == event["cut"]["side"][0]["name"] == SCRIPT
    assert not any("\n" in message for message in caplog.messages)


def test_bad_requests_are_refused_plainly(triangles):
    with monitored(triangles.settings, NET) as site:
        status, body = site.request("/api/v1/graphs/nett")
        assert (status, json.loads(body)["error"][-19:]) == (404, "Did you mean 'net'?")
        for query in ("", "graph=net&seconds=x", "graph=net&seconds=nan", "graph=net&seconds=-1"):
            assert site.request(f"/api/v1/history?{query}")[0] == 400
        assert site.request("/../routes.py")[0] == 404
        assert site.request("/api/v1/graphs/net", "DELETE")[0] == 405
        assert site.request("/api/v1/graphs", Host="other.example")[0] == 403
        assert site.request("/", "HEAD", Host="localhost:1") == (200, b"")


def test_an_empty_and_an_invalid_graph_are_shown_as_such(database):
    database.run("CREATE (:LivecutGraph {name: 'bad', epsilon: 7})")
    with monitored(database.settings, NET) as site:
        assert wait_for(lambda: site.graph()["answer"], 400)["minCut"] is None
        bad = site.graph("bad")
        assert (bad["state"], bad["answer"]) == ("failed", None)
        assert "epsilon" in bad["error"]
        status, body = site.request("/readyz")
        assert (status, json.loads(body)["problems"]) == (503, ["Graph 'bad' is failed."])
        assert site.metric("livecut_min_cut", graph="net") is None


def test_a_standby_is_alive_but_not_ready_and_sends_nothing(triangles, receiver):
    definition = replace(NET, alert_below=9)
    with (
        monitored(triangles.settings, definition, webhook=receiver.url),
        monitored(triangles.settings, definition, webhook=receiver.url) as standby,
    ):
        receiver.wait(1)
        assert (standby.request("/healthz")[0], standby.request("/readyz")[0]) == (200, 503)
        assert standby.metric("livecut_active") == 0
    assert receiver.story() == [("below", "firing")]


def test_livecut_run_serves_and_posts(triangles, receiver, tmp_path, monkeypatch):
    monkeypatch.setenv("LIVECUT_WEBHOOK", receiver.url)
    flags = ["--graph", "net", "--weight", "w", "--alert-below", 4, "--http-port", 0]
    with ServiceProcess(triangles.settings, tmp_path / "log", *flags) as process:
        url = wait_for(lambda: re.search(r"http://127\.0\.0\.1:\d+/", process.log()), 180)[0]
        assert receiver.wait(1)["cut"]["value"] == 3
        assert Site(url).metric("livecut_components", graph="net") == 1
        assert process.stop() == 0
        assert "alert below firing" in process.log()


def test_a_port_in_use_is_named(neo4j_server, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert main(["run", "--env-file", str(neo4j_server.env_file), "--http-port", port]) == 1
    assert f"cannot listen on 127.0.0.1 port {port}" in capsys.readouterr().err
