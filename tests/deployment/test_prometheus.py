"""A real Prometheus scrapes a service in trouble, and runs the rules and the dashboard."""

import json
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
import yaml

from tests.support.monitoring import monitored
from tests.support.neo4j import wait_for
from tests.support.prometheus import Prometheus
from tests.support.service import NET
from tests.support.tools import require_tool
from tests.support.webhook import Receiver

pytestmark = pytest.mark.neo4j

DEPLOY = Path(__file__).parents[2] / "deploy"
WATCH = """MATCH (a {k: 'a'}), (f {k: 'f'})
    CALL livecut.watch.create('net', 'a-f', {sourceNodes: a, targetNodes: f, alertBelow: 3})
    YIELD minCut RETURN minCut"""


def test_the_rules_fire_and_every_panel_has_data(triangles, tmp_path):
    triangles.run("MATCH (a {k: 'a'}) SET a:Root CREATE (a)-[:R {w: 9}]->(:N {k: 'leaf'})")
    alerts = {"alert_cut_off": 0, "alert_exposed": 0, "alert_on_split": True, "alert_below": 1}
    definition = replace(NET, root_labels=("Root",), alert_drop=0.5, **alerts)
    panels = json.loads((DEPLOY / "grafana-dashboard.json").read_text())["panels"]
    with (
        Receiver() as receiver,
        monitored(
            triangles.settings, definition, webhook=receiver.url, state_dir=tmp_path / "state"
        ) as site,
        Prometheus(tmp_path, site.url, DEPLOY / "prometheus-rules.yaml") as prometheus,
    ):
        site.wait_cut(3)
        triangles.run(WATCH)
        triangles.run("MATCH ({k: 'a'})-[r]->(far) WHERE far.k IN ['f', 'leaf'] DELETE r")

        def firing():
            return {
                labels["alertname"] for labels, _ in prometheus.query('ALERTS{alertstate="firing"}')
            }

        names = "NodesCutOff NodesExposed GraphSplit CutBelowLimit CutFell WatchBelowLimit"
        wait_for(lambda: firing() == {f"Livecut{name}" for name in names.split()})
        assert {rule["health"] for rule in prometheus.rules()} == {"ok"}

        def values(panel):
            queries = (target["expr"].replace("$graph", ".*") for target in panel["targets"])
            queries = (query.replace("$__rate_interval", "1m") for query in queries)
            return [[value for _, value in prometheus.query(query)] for query in queries]

        wait_for(lambda: all(all(values(panel)) for panel in panels))
        shown = {panel["title"]: values(panel) for panel in panels}
        check_names(site.samples(), site.request("/metrics")[1])
    expected = {"Open incidents": 6, "Nodes cut off": 1, "Impact exposed": 3, "Watches": 1}
    assert {title: shown[title][0][0] for title in expected} == expected


def check_names(samples, text):
    """Also the rules that do not fire, and the manual, name just what is served."""
    dashboard = json.loads((DEPLOY / "grafana-dashboard.json").read_text())
    groups = yaml.safe_load((DEPLOY / "prometheus-rules.yaml").read_text())["groups"]
    queries = [target["expr"] for panel in dashboard["panels"] for target in panel["targets"]]
    queries += [rule["expr"] for group in groups for rule in group["rules"]]
    queries.append(dashboard["templating"]["list"][1]["query"])
    for query in queries:
        used = re.findall(r"((?:livecut|process)_\w+|^up)(?:\{(.*?)\})?", query)
        assert used, query
        for name, matchers in used:
            wanted = dict(re.findall(r'(\w+)!?="(\w+)"', matchers.replace('job="livecut"', "")))
            fits = (s.name == name and wanted.items() <= s.labels.items() for s in samples)
            assert name == "up" or any(fits), query
    served = set(re.findall(r"# TYPE (livecut_\w+)", text.decode()))
    manual = (DEPLOY.parent / "docs/monitoring.md").read_text()
    assert set(re.findall(r"`(livecut_\w+)", manual)) == served
    subprocess.run([require_tool("promtool"), "check", "metrics"], input=text, check=True)
