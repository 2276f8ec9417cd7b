"""The page in headless Chromium, served by a service on a real Neo4j."""

from dataclasses import replace
from itertools import combinations

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.monitoring import monitored
from tests.support.service import NET
from tests.support.tools import require_tool

pytestmark = pytest.mark.neo4j

SCRIPT = "<script>alert(1)</script>"
QUOTED = 'Ann\'s "net" <img src=x onerror=alert(2)> & ?#/'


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
        WITH a, b, a.i % 2 = b.i % 2 AS within WHERE within OR (a.i + b.i) % 60 = 1
        CREATE (a)-[:R {w: CASE WHEN within THEN 40 ELSE 1 END}]->(b)"""
    )
    true_cut = database.run("MATCH ()-[r:R {w: 1}]->() RETURN count(r)")[0][0]
    with monitored(database.settings, replace(NET, epsilon=0.5, alert_below=true_cut)) as site:
        cut = site.wait_cut(None)["answer"]["minCut"]
        assert not cut["exact"] and cut["lowerBound"] < true_cut < cut["upperBound"]
        assert site.metric("livecut_min_cut_lower_bound", graph="net") == cut["lowerBound"]
        assert site.metric("livecut_min_cut_upper_bound", graph="net") == cut["upperBound"]
        page.goto(site.url)
        expect(page.locator(".figures .note").first).to_contain_text(f"{cut['lowerBound']:.4g} to")
        expect(page.locator(".rules")).to_have_text(f"cut below {true_cut}: undecided")
        assert page.locator(".band").bounding_box()["height"] > 20
