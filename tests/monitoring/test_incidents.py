"""Incidents, from a commit in a real Neo4j to the webhook, the listings and the metrics."""

import json
import re
import time
from dataclasses import replace

import pytest

from livecut.cli.main import main
from livecut.client import Client
from livecut.monitoring import alerts
from livecut.monitoring.incidents import policy
from livecut.service.definition import GraphDefinition
from livecut.service.values.status import RebuildReason
from livecut_core.errors import LivecutError
from tests.support.monitoring import Site, monitored
from tests.support.neo4j import wait_for
from tests.support.service import ServiceProcess

pytestmark = pytest.mark.neo4j

SPLITS = GraphDefinition("net", ("K",), ("R",), name_property="name", alert_on_split=True)
SUPPLY = replace(SPLITS, alert_on_split=False, root_labels=("Root",), alert_cut_off=0)


def build(database, links, root="a"):
    """Links such as "ab bc", between nodes that are named by one letter."""
    query = """UNWIND $links AS link MERGE (a:R {name: link[0]}) MERGE (b:R {name: link[1]})
        CREATE (a)-[:K]->(b) WITH [a, b] AS ends UNWIND ends AS n
        WITH n WHERE n.name = $root SET n:Root"""
    database.write(query, links=[list(link) for link in links.split()], root=root)


def cut(database, link):
    query = "MATCH ({name: $a})-[r:K]-({name: $b}) WITH r, elementId(r) AS id DELETE r RETURN id"
    return database.write(query, a=link[0], b=link[1])[0][0]


def names(message):
    return "".join(sorted(node["name"] for node in message["nodes"]))


def story(receiver):
    return [
        f"{m['status']} {m['rule']} {names(m) if 'nodes' in m else ''}" for m in receiver.events
    ]


def settled(site):
    """Once all that has been committed is judged, and its messages have arrived."""
    site.service.graph("net").current()
    site.monitor.alerts.catch_up()
    wait_for(lambda: site.metric("livecut_webhook_unsent_messages") == 0)


@pytest.mark.compat
def test_each_split_is_told_with_its_own_part_and_link(database, receiver):
    build(database, "ab bc cd de ef")
    with monitored(database.settings, SPLITS, webhook=receiver.url) as site:
        settled(site)
        links = cut(database, "ab"), cut(database, "cd")
        receiver.wait(2)
        build(database, "ab")
        receiver.wait(3)
        settled(site)
        assert [(one["state"], one["count"]) for one in site.graph()["alerts"]] == [("firing", 1)]
        build(database, "cf")
        receiver.wait(4)
    assert story(receiver) == [
        f"{status} split {part}" for status in ("firing", "resolved") for part in ("a", "bc")
    ]
    first, second, *ends = receiver.events
    assert [end["id"] for end in ends] == [first["id"], second["id"]]
    for message, link in zip((first, second), links, strict=True):
        assert [one["elementId"] for one in message["cause"]["relationships"]] == [link]
        assert (message["cut"]["side"], message["cut"]["value"]) == (message["nodes"], 0)
    assert (second["cut"]["sideSize"], second["cut"]["otherSideSize"]) == (2, 4)


def test_a_split_outlives_the_node_that_it_came_loose_from(database, receiver):
    build(database, "ab bc cd de ce")
    with monitored(database.settings, SPLITS, webhook=receiver.url) as site:
        settled(site)
        cut(database, "ab")
        database.write("MATCH (n {name: 'b'}) DETACH DELETE n")
        settled(site)
        assert story(receiver) == ["firing split a"]
        build(database, "ae")
        assert receiver.wait(2)["status"] == "resolved"


@pytest.mark.parametrize("repair", ["link", "delete"])
def test_a_leaf_that_leaves_a_graph_without_labels_is_cut_off(database, receiver, tmp_path, repair):
    build(database, "ab bc")
    definition = replace(SPLITS, labels=(), alert_cut_off=0)
    for step in (lambda: cut(database, "ab"), lambda: None):
        with monitored(
            database.settings, definition, webhook=receiver.url, state_dir=tmp_path
        ) as site:
            settled(site)
            step()
            settled(site)
        assert story(receiver) == ["firing cutOff a", "firing split a"]
    with monitored(database.settings, definition, webhook=receiver.url, state_dir=tmp_path) as site:
        settled(site)
        if repair == "link":
            build(database, "ac")
        else:
            database.write("MATCH (n {name: 'a'}) DELETE n")
        receiver.wait(4)
    assert sorted(story(receiver)[2:]) == ["resolved cutOff a", "resolved split a"]


def test_a_new_graph_inherits_nothing_from_a_dropped_one(database, receiver):
    build(database, "ab bc cd")
    with monitored(database.settings, SPLITS, webhook=receiver.url) as site:
        settled(site)
        cut(database, "ab")
        receiver.wait(1)
        site.service.drop("net")
        database.write("MATCH (n:R) DETACH DELETE n")
        build(database, "wx xy yz")
        site.service.define(SPLITS)
        settled(site)
        cut(database, "yz")
        settled(site)
        assert [names(one) for one in site.monitor.alerts.incidents()] == ["z"]
    assert story(receiver) == ["firing split a", "resolved split a", "firing split z"]
    assert receiver.events[1]["summary"] == "The graph was dropped."


@pytest.mark.parametrize("running", [True, False])
def test_a_clean_up_does_not_end_the_alerts_in_silence(database, receiver, tmp_path, running):
    def service():
        return monitored(database.settings, webhook=receiver.url, state_dir=tmp_path)

    def clean_up_and_define_again(site):
        assert (receiver.wait(1)["rule"], receiver.wait(1)["status"]) == ("ended", "firing")
        assert site.metric("livecut_alert_firing", graph="net", rule="ended") == 1
        assert site.monitor.alerts.ended() == ["net"]
        assert database.run("CALL livecut.incidents('net') YIELD rule")[0][0] == "ended"
        site.service.define(SUPPLY)
        assert (receiver.wait(2)["id"], receiver.wait(2)["status"]) == (
            receiver.wait(1)["id"],
            "resolved",
        )

    build(database, "ab bc")
    with service() as site:
        site.service.define(SUPPLY)
        settled(site)
        if running:
            database.write("MATCH (n) WHERE NOT (n)--() DELETE n")
            clean_up_and_define_again(site)
    if not running:
        database.write("MATCH (n) WHERE NOT (n)--() DELETE n")
        with service() as site:
            clean_up_and_define_again(site)
    assert len(receiver.events) == 2


def test_a_graph_that_went_with_its_checkpoint_is_missed_too(
    database, receiver, tmp_path, monkeypatch
):
    monkeypatch.setattr(alerts, "ABSENCE_SECONDS", 0.3)
    build(database, "ab bc")
    with monitored(database.settings, SUPPLY, webhook=receiver.url, state_dir=tmp_path) as site:
        settled(site)
        cut(database, "bc")
        settled(site)
    database.write("MATCH (g:LivecutGraph) DELETE g")
    next(tmp_path.glob("*.checkpoint")).unlink()
    with monitored(database.settings, webhook=receiver.url, state_dir=tmp_path):
        receiver.wait(3)
    assert story(receiver) == ["firing cutOff c", "resolved cutOff c", "firing ended "]


def test_an_incident_names_who_did_it_and_is_listed_everywhere(
    database, receiver, neo4j_server, tmp_path, capsys
):
    build(database, "ab bc ca cd de")
    database.write("MATCH (n:R) SET n.load = 10.5")
    definition = replace(SUPPLY, impact_property="load", alert_exposed=21)
    with monitored(database.settings, definition, webhook=receiver.url, state_dir=tmp_path) as site:
        settled(site)
        with database.session() as session, session.begin_transaction({"ticket": "T-1"}) as change:
            change.run("MATCH ({name: 'c'})-[r]->({name: 'd'}) DELETE r")
        cut(database, "ab")
        build(database, "ab")
        rows = [row.data() for row in database.run("CALL livecut.incidents('net')")]
        assert [(r["rule"], r["status"], r["nodeCount"], r["impact"]) for r in rows] == [
            ("cutOff", "firing", 2, 21),
            ("exposed", "resolved", 2, 21),
        ]
        fired = receiver.wait(1)
        assert (rows[0]["id"], rows[0]["cause"]) == (fired["id"], fired["cause"])
        assert fired["summary"] == "2 nodes with an impact of 21 are cut off."
        assert (fired["cause"]["user"], fired["cause"]["metadata"]) == ("neo4j", {"ticket": "T-1"})
        build(database, "ad")
        cut(database, "de")
        settled(site)
        with Client(database.settings, "nodes") as client:
            (firing,) = client.call("incidents", "net", status="firing")
            assert (names(firing), firing["remaining"]) == ("e", 1)
            with pytest.raises(LivecutError, match="Did you mean 'net'"):
                client.call("incidents", "nett")
        listed = site.json("/api/v1/incidents?graph=net")["incidents"]
        assert main(["incidents", "net", "--json", "--env-file", str(neo4j_server.env_file)]) == 0
        printed = json.loads(capsys.readouterr().out)
        assert [one["id"] for one in printed["incidents"]] == [one["id"] for one in listed]
        figures = {"cut_off_nodes": 1, "cut_off_impact": 10.5, "exposed_nodes": 1}
        assert {key: site.metric(f"livecut_{key}", graph="net") for key in figures} == figures
        assert site.metric("livecut_incidents_total", graph="net", rule="cutOff") == 2
        assert site.metric("livecut_incidents_open", graph="net", rule="cutOff") == 1
    assert main(["incidents", "--json", "--state-dir", str(tmp_path)]) == 0
    assert json.loads(capsys.readouterr().out) == printed
    assert main(["incidents", "--status", "firing", "--state-dir", str(tmp_path)]) == 0
    assert "link 'd'-'e' was deleted (user 'neo4j')" in capsys.readouterr().out


def test_the_baseline_and_new_nodes_are_no_incidents_but_a_blip_is(database, receiver):
    build(database, "ab xy")
    with monitored(
        database.settings, replace(SUPPLY, alert_exposed=0), webhook=receiver.url
    ) as site:
        settled(site)
        database.write("CREATE (:R {name: 'n'})")
        build(database, "bn")
        # Ingest waits while the graph is asked, so it meets both commits at once.
        site.service.graph("net").ask(lambda _: (cut(database, "bn"), build(database, "bn")))
        settled(site)
        assert site.metric("livecut_cut_off_nodes", graph="net") == 2
    assert story(receiver) == ["firing cutOff n", "resolved cutOff n"]


def test_a_service_that_is_behind_says_that_it_judged_commits_together(database, receiver):
    def commit_many(_):
        cut(database, "bc")
        for _ in range(300):
            build(database, "ab")
        cut(database, "bd")

    build(database, "ab bc bd")
    with monitored(database.settings, SUPPLY, webhook=receiver.url) as site:
        settled(site)
        site.service.graph("net").ask(commit_many)
        settled(site)
        merged = site.metric("livecut_merged_commits_total", graph="net")
    last = receiver.events[-1]
    assert "".join(map(names, receiver.events)) == "cd" and last["cause"]["commits"] == merged > 1
    assert last["summary"].endswith(f"{merged:g} commits were judged together.")


def test_a_pinned_graph_keeps_its_incidents_through_a_clean_up(database, receiver):
    build(database, "ab bc ad")
    with monitored(database.settings, SUPPLY, webhook=receiver.url) as site:
        settled(site)
        first = site.service.graph("net")
        cut(database, "bc")
        receiver.wait(1)
        database.write("MATCH (g:LivecutGraph) DELETE g")
        wait_for(lambda: site.service.running("net") not in (None, first))
        settled(site)
        build(database, "bc")
        settled(site)
    assert story(receiver) == ["firing cutOff c", "resolved cutOff c"]
    assert receiver.events[1]["summary"] == "None of its nodes is cut off any more."


def test_a_hold_time_damps_flapping(database, receiver):
    build(database, "ab bc")
    with monitored(
        database.settings, replace(SUPPLY, alert_hold_seconds=600), webhook=receiver.url
    ) as site:
        settled(site)
        for _ in range(3):
            cut(database, "bc")
            build(database, "bc")
        cut(database, "bc")
        settled(site)
        assert (receiver.events, site.metric("livecut_incidents_damped_total", graph="net")) == (
            [],
            3,
        )
        database.write("MATCH (g:LivecutGraph) SET g.alertHoldSeconds = 0.5")
        assert names(receiver.wait(1)) == "c"
        began = time.monotonic()
        build(database, "bc")
        assert receiver.wait(2)["status"] == "resolved"
        assert receiver.times[1] - began >= 0.5


def test_a_storm_is_grouped_and_names_every_node(database, receiver, monkeypatch):
    monkeypatch.setattr(policy, "STORM_RATE", 0.0)
    leaves = [chr(0x100 + leaf) for leaf in range(50)]
    build(database, " ".join(f"a{leaf}" for leaf in leaves))
    with monitored(database.settings, SUPPLY, webhook=receiver.url) as site:
        settled(site)
        links = {cut(database, f"a{leaf}") for leaf in leaves}
        wait_for(lambda: sum(message["nodeCount"] for message in receiver.events) == 50)
        fired = list(receiver.events)
        assert site.metric("livecut_incidents_grouped_total", graph="net") >= 25
        database.write("MATCH (n:R) WHERE NOT n:Root DELETE n")
        receiver.wait(2 * len(fired))
    assert len(fired) < 30 and sum(message["grouped"] for message in fired) == 50
    assert sorted("".join(map(names, fired))) == leaves
    assert {link["elementId"] for m in fired for link in m["cause"]["relationships"]} == links
    assert {m["id"] for m in receiver.events[len(fired) :]} == {m["id"] for m in fired}


def test_what_changed_in_a_gap_is_one_incident_with_no_cause(database, receiver, tmp_path):
    def service():
        definition = replace(SUPPLY, alert_on_split=True)
        return monitored(database.settings, definition, webhook=receiver.url, state_dir=tmp_path)

    build(database, "ab ac ad ae af ag")
    with service() as site:
        settled(site)
        cut(database, "ab"), cut(database, "ac")
        settled(site)
    database.run("CALL testing.feedLimit(2000)")
    build(database, "ab")
    cut(database, "ad"), cut(database, "ae")
    for _ in range(20):
        build(database, "af " * 10)
    with service() as site:
        settled(site)
        assert site.service.graph("net").status().rebuilds == {RebuildReason.GAP: 1}
    assert sorted(story(receiver)[4:]) == [
        "firing cutOff de",
        "firing split d",
        "firing split e",
        "resolved cutOff b",
        "resolved split b",
    ]
    assert not any(m["cause"]["known"] for m in receiver.events[4:] if m["status"] == "firing")


def test_a_kill_neither_loses_nor_repeats_an_incident(database, receiver, tmp_path):
    def service():
        flags = "--graph net --type K --label R --root-label Root --name-property name"
        flags += " --alert-cut-off 0 --lease 1 --http-port 0 --checkpoint-interval 3600"
        arguments = (*flags.split(), "--webhook", receiver.url, "--state-dir", tmp_path / "state")
        return ServiceProcess(database.settings, tmp_path / "log", *arguments)

    def site_of(process):
        return Site(wait_for(lambda: re.search(r"http://127\.0\.0\.1:\d+/", process.log()), 180)[0])

    def unsent():
        return site.metric("livecut_webhook_unsent_messages")

    build(database, "ab ac ad ae")
    with service() as process:
        site = site_of(process)
        wait_for(
            lambda: site.metric("livecut_checkpoint_last_success_timestamp_seconds", graph="net"),
            180,
        )
        cut(database, "ab")
        build(database, "ab")
        cut(database, "ac")
        wait_for(lambda: len(receiver.events) == 3 and unsent() == 0)
        receiver.status = 503
        cut(database, "ad")
        wait_for(lambda: len(receiver.attempts) > 3)
        before = site.json("/api/v1/history?graph=net")["points"]
    link = cut(database, "ae")
    build(database, "ac")
    receiver.status = 200
    with service() as process:
        site = site_of(process)
        wait_for(lambda: len(receiver.events) >= 6, 180)
        build(database, "ad ae")
        wait_for(lambda: len(receiver.events) >= 8 and unsent() == 0)
        after = site.json("/api/v1/history?graph=net")["points"]
        assert site.metric("livecut_snapshots_total", graph="net") == 0
    assert [told.replace(" cutOff", "") for told in story(receiver)] == [
        *("firing b", "resolved b", "firing c", "firing d"),
        *("firing e", "resolved c", "resolved d", "resolved e"),
    ]
    assert len({message["id"] for message in receiver.events}) == 4
    assert receiver.events[4]["cause"]["relationships"][0]["elementId"] == link
    assert before and after[: len(before)] == before and after[len(before)]["value"] is None


def test_a_watch_fires_resolves_and_has_a_metric_and_a_history(database, receiver):
    build(database, "ab bc ca cd da")
    create = """MATCH (a {name: 'a'}), (c {name: 'c'})
        CALL livecut.watch.create('net', $name,
            {sourceNodes: a, targetNodes: c, alertBelow: $limit})
        YIELD minCut RETURN minCut"""
    with monitored(
        database.settings, replace(SUPPLY, alert_cut_off=None), webhook=receiver.url
    ) as site:
        settled(site)
        for name, limit in (("strict", 3), ("lax", 2)):
            database.run(create, name=name, limit=limit)
        wait_for(lambda: site.monitor.alerts.history("net", "watch:strict", 0))
        cut(database, "ab")
        fired = receiver.wait(1)
        assert [fired[key] for key in ("rule", "watch", "limit", "value")] == [
            "watch",
            "strict",
            3,
            2,
        ]
        assert site.metric("livecut_watch_min_cut", graph="net", watch="strict") == 2
        firing = {
            w: site.metric("livecut_watch_firing", graph="net", watch=w) for w in ("strict", "lax")
        }
        assert firing == {"strict": 1, "lax": 0}
        cut(database, "cd")
        assert receiver.wait(2)["watch"] == "lax"
        build(database, "cd")
        assert receiver.wait(3)["summary"] == "The cut of watch 'lax' is 2, no longer below 2."
        wait_for(lambda: len(site.monitor.alerts.history("net", "watch:strict", 0)) >= 4)
        history = site.monitor.alerts.history("net", "watch:strict", 0)
        assert [point.value for point in history if point.value] == [3, 2, 1, 2]
        database.run("CALL livecut.watch.drop('net', 'strict')")
        assert (receiver.wait(4)["id"], receiver.wait(4)["status"]) == (fired["id"], "resolved")


def test_an_implied_graph_has_incidents_and_names_its_cut(database, receiver):
    rate = """UNWIND $ratings AS pair MERGE (u:User {name: pair[0]}) MERGE (f:R {name: pair[1]})
        CREATE (u)-[:K]->(f)"""
    database.write(rate, ratings=[list(pair) for pair in ("1a", "1b", "1c", "2c", "2d")])
    definition = replace(SPLITS, through_labels=("User",), alert_cut_off=0, alert_below=2)
    with monitored(database.settings, definition, webhook=receiver.url) as site:
        (crossing,) = receiver.wait(1)["cut"]["crossing"]
        assert (crossing["inside"]["name"], crossing["outside"]["name"]) == ("d", "c")
        link = cut(database, "2c")
        settled(site)
        assert receiver.wait(2)["cause"]["relationships"][0]["elementId"] == link
        database.write(rate, ratings=[["2", "a"]])
        receiver.wait(5)
    assert sorted(story(receiver)[1:]) == [
        f"{status} {rule} d" for status in ("firing", "resolved") for rule in ("cutOff", "split")
    ]
