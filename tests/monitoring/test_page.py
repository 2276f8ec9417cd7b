"""The page in headless Chromium, served by a service on a real Neo4j."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
from playwright.sync_api import expect, sync_playwright

from livecut.service.definition import GraphDefinition
from livecut.service.graph import FollowedGraph
from livecut.watches.definition import WatchDefinition
from livecut.watches.registry import watches_of
from tests.support import outages
from tests.support.monitoring import monitored
from tests.support.requests import load
from tests.support.service import NET
from tests.support.tools import require_tool

pytestmark = pytest.mark.neo4j

SCRIPT = "<script>alert(1)</script>"
QUOTED = 'Ann\'s "net" <img src=x onerror=alert(2)> & ?#/'
MARKUP = "<img src=x onerror=alert(1)>"
GRID = GraphDefinition.from_config(
    "net",
    {
        "relationshipTypes": ["R"],
        "nodeLabels": ["N"],
        "nodeNameProperty": "k",
        "rootLabels": ["Root"],
        "impactProperty": "homes",
        "statusProperty": "status",
        "downValues": ["down"],
        "alertCutOff": 0,
    },
)
TAKE_DOWN = "MATCH (:N {k: $a})-[r]-(:N {k: $b}) SET r.status = 'down'"


@pytest.fixture(scope="module")
def browser():
    program = require_tool("chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


@pytest.fixture
def page(browser):
    """A page that must raise no error and open no dialog."""
    faults = []
    with browser.new_page(viewport={"width": 1280, "height": 800}) as tab:
        tab.on("pageerror", faults.append)
        tab.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        yield tab
    assert not faults


def test_the_page_follows_the_graph_and_keeps_names_as_text(triangles, page):
    triangles.run("MATCH (n:N {k: 'a'}) SET n.k = $name", name=SCRIPT)
    definition = replace(NET, name=QUOTED, name_property="k", alert_below=3, alert_on_split=True)
    requested, cut = [], page.locator(".value").first
    page.on("request", lambda request: requested.append(request.url))
    with monitored(triangles.settings, definition) as site:
        site.wait_cut(3, QUOTED)
        page.goto(site.url)
        expect(cut).to_have_text("3")
        expect(page.locator("h2")).to_have_text(QUOTED)
        expect(page.locator(".state")).to_have_text("ready")
        expect(page.locator(".link")).to_have_count(2)
        expect(page.locator(".node").filter(has_text=SCRIPT)).to_have_count(1)
        assert page.locator("main script, main img").count() == 0

        triangles.run("MATCH ()-[r:R {w: 2}]->() DELETE r")
        expect(cut).to_have_text("1")
        expect(page.locator(".notice")).to_contain_text("The minimum cut is 1, below 3.")
        expect(page.locator(".drawing")).to_contain_text("Losing this relationship splits")

        triangles.run("MATCH ()-[r:R {w: 1}]->() DELETE r")
        expect(page).to_have_title("(2 firing) livecut")
        expect(page.locator(".drawing")).to_contain_text("Nothing joins these two sides.")
        expect(page.locator(".events li")).to_have_count(2)
        assert page.locator(".curve").get_attribute("d").count("H") == 3
    expect(page.locator("#offline")).to_contain_text("The service does not answer.")
    assert all(url.startswith(site.url) for url in requested)


def test_a_large_cut_stays_legible(database, page):
    database.run(
        """UNWIND range(0, 1) AS region CREATE (hub:N {k: 'hub ' + region})
        WITH hub, region UNWIND range(1, 2000) AS i
        CREATE (hub)-[:R {w: 1000}]->(:N {i: i, region: region, k: $long + region + '-' + i})""",
        long="W" * 150,
    )
    database.run(
        """MATCH (a:N {region: 0}) WHERE a.i <= 300 MATCH (b:N {region: 1, i: a.i % 17 + 1})
        CREATE (a)-[:R {w: 0.5 + a.i % 3}]->(b)"""
    )
    with monitored(database.settings, replace(NET, name_property="k")) as site:
        cut = site.wait_cut(450)["answer"]["minCut"]
        assert (len(cut["side"]), len(cut["crossing"])) == (100, 100)
        assert not cut["crossingComplete"]
        page.goto(site.url)
        expect(page.locator(".link")).to_have_count(12)
        expect(page.locator(".drawing")).to_contain_text("Smaller side: 2,001 nodes")
        boxes = page.eval_on_selector_all(
            ".drawing text", "texts => texts.map(text => text.getBoundingClientRect().toJSON())"
        )
        assert all(box["height"] >= 10 for box in boxes)
        assert not any(overlap(a, b) for a, b in combinations(boxes, 2))
        labels = page.locator(".node text").all_text_contents()
        assert len(set(labels)) == len(labels) > 12
        assert page.locator(".drawing *").count() < 600
        page.set_viewport_size({"width": 380, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 380


def overlap(a, b):
    across = a["left"] < b["right"] and b["left"] < a["right"]
    return across and a["top"] < b["bottom"] and b["top"] < a["bottom"]


def test_an_estimate_is_shown_with_its_bounds(database, page):
    database.run(
        """UNWIND range(1, 300) AS i CREATE (n:N {i: i}) WITH collect(n) AS nodes
        UNWIND nodes AS a UNWIND nodes AS b WITH a, b WHERE a.i < b.i
        WITH a, b, a.i % 2 = b.i % 2 AS within WHERE within OR (a.i + b.i) % 12 = 1
        CREATE (a)-[:R {w: CASE WHEN within THEN 40 ELSE 1 END}]->(b)"""
    )
    true_cut = database.run("MATCH ()-[r:R {w: 1}]->() RETURN count(r)")[0][0]
    with monitored(database.settings, replace(NET, epsilon=0.5, alert_below=true_cut)) as site:
        cut = site.wait_cut(None)["answer"]["minCut"]
        assert not cut["exact"] and cut["lowerBound"] < true_cut <= cut["upperBound"]
        assert site.metric("livecut_min_cut_lower_bound", graph="net") == cut["lowerBound"]
        assert site.metric("livecut_min_cut_upper_bound", graph="net") == cut["upperBound"]
        page.goto(site.url)
        expect(page.locator(".figures .note").first).to_contain_text(f"{cut['lowerBound']:,.0f} to")
        expect(page.locator(".rules")).to_have_text(f"cut below {true_cut:,}: undecided")
        assert page.locator(".band").bounding_box()["height"] > 20


def store(database, graph, root):
    load(database, [(a, b, 1) for a, b in graph.edges()])
    database.run("MATCH (n:N) SET n.homes = 10, n.status = 'up'")
    database.run("MATCH (n:N {k: $root}) SET n:Root", root=root)
    return dict(database.run("MATCH (n:N) RETURN n.k, id(n)"))


def test_the_page_leads_with_the_trouble_and_answers_clicks(database, page):
    graph = nx.MultiGraph(nx.cycle_graph(["plant", "a", "b", "c"]))
    nx.add_path(graph, ["b", MARKUP, "far", "end"])
    nx.add_path(graph, ["c", "twin", "c"])
    ids = store(database, graph, "plant")
    places = {name: [8 + i, 50 + i % 3] for i, name in enumerate(graph) if name != "end"}
    database.run("MATCH (n:N) SET n.Lon = $at[n.k][0], n.Lat = $at[n.k][1]", at=places)
    with monitored(database.settings, GRID) as site:
        site.wait_cut(1)
        watch = {"sourceLabels": "Root", "targetNames": "end", "alertBelow": 1}
        watches_of(site.service).create("net", WatchDefinition.from_config(MARKUP, watch))
        for name, node in ids.items():
            loss = site.json(f"/api/v1/graphs/net/loss?node={node}")
            lost = outages.cut_off(graph, ["plant"], nodes=[name])
            assert ({node["name"] for node in loss["worst"]}, loss["impact"]) == (
                lost,
                10 * len(lost),
            )

        page.goto(site.url)
        expect(page.locator(".verdict strong")).to_have_text(
            ["Nothing is cut off", "3 nodes one failure away"]
        )
        expect(page.locator(".site")).to_have_count(8)
        expect(page.locator(".site.exposed")).to_have_count(3)
        expect(page.locator(".point").first).to_contain_text("plant")
        sites = {name: page.locator(f'.site[data-subject="{ids[name]}"]') for name in ids}
        plant, a, b = (sites[name].bounding_box() for name in ("plant", "a", "b"))
        assert plant["x"] < a["x"] < b["x"] and plant["y"] > a["y"] > b["y"]

        sites["b"].click()
        expect(page.locator(".what-if")).to_contain_text("If b fails: 3 nodes (30 homes) cut off.")
        expect(page.locator(".site.would-cut")).to_have_count(3)
        twins = ",".join(map(str, sorted([ids["c"], ids["twin"]])))
        page.locator(f'.wire[data-subject="{twins}"]').click()
        expect(page.locator(".what-if")).to_contain_text("If all 2 links")
        expect(page.locator(".site.would-cut")).to_have_count(1)
        page.get_by_label("Close").click()

        database.run(TAKE_DOWN, a="b", b=MARKUP)
        expect(page.locator(".verdict strong").first).to_have_text("3 nodes cut off")
        expect(page.locator(".incident")).to_contain_text(f"b – {MARKUP} went down")
        expect(page.locator(".site.cut-off")).to_have_count(3)
        expect(page.locator(".failed")).to_have_count(1)
        expect(page.locator(".watch.bad")).to_contain_text(MARKUP)
        assert page.locator("main img").count() == 0
        incidents = site.json("/api/v1/incidents?graph=net&status=firing")["incidents"]
        assert sorted(incident["rule"] for incident in incidents) == ["cutOff", "watch"]

        for path, status in {
            "graphs/net/loss": 400,
            "graphs/net/loss?node=-1": 400,
            f"graphs/net/loss?node={2**50}": 400,
            f"graphs/net/loss?link={ids['a']},{ids['c']}": 400,
            "incidents?status=open": 400,
            "incidents?limit=0": 400,
            "incidents?graph=nett": 404,
            "watches?graph=nett": 404,
            "history?graph=net&series=watch:none": 404,
        }.items():
            assert site.request(f"/api/v1/{path}")[0] == status, path


def test_a_large_graph_is_shown_around_its_trouble(database, page, monkeypatch):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(46, 46))
    nx.add_path(graph, [100, *range(5000, 5200)])
    nx.add_path(graph, [900, *range(6000, 6012)])
    store(database, graph, 0)
    copies, frozen = [], FollowedGraph.frozen
    monkeypatch.setattr(
        FollowedGraph, "frozen", lambda *args, **named: copies.append(1) or frozen(*args, **named)
    )
    with monitored(database.settings, GRID) as site:
        site.wait_cut(1)
        page.goto(site.url)
        expect(page.locator("figcaption")).to_have_text(
            ["200 nodes (2,000 homes) behind one link", "12 nodes (120 homes) behind one link"]
        )
        expect(page.locator(".points")).to_contain_text("Nodes were ranked at")
        before = len(copies)
        for failed, (count, a, b) in enumerate([(12, 900, 6000), (212, 100, 5000)], 1):
            database.run(TAKE_DOWN, a=a, b=b)
            expect(page.locator(".verdict strong").first).to_have_text(f"{count} nodes cut off")
            expect(page.locator(".failed")).to_have_count(failed)
        expect(page.locator("figcaption strong")).to_have_text(
            ["200 nodes (2,000 homes) cut off", "12 nodes (120 homes) cut off"]
        )
        expect(page.locator(".bubble.cut-off")).to_have_text("164more")
        assert page.locator(".site").count() <= 100
        assert len(copies) == before
