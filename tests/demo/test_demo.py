import io
import math
import tempfile
from dataclasses import replace

import networkx as nx
import numpy as np
import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from livecut.cli.main import main
from livecut.cli.prompt import print_query, prompt
from livecut.demo import network, show
from livecut.demo.network_truth import true_figures
from livecut.demo.run import Comparison, Demo
from livecut.demo.scenario import Edges, from_file
from livecut.demo.truth import Truth, true_answer
from livecut.files.edges import read_edges
from livecut.files.options import ReadOptions
from livecut_core.results import Cut


@settings(max_examples=150)
@given(st.integers(2, 14), st.integers(0, 70), st.booleans(), st.integers(0, 2**32))
def test_the_truth_is_networkx_s(nodes, count, weighted, seed):
    random = np.random.default_rng(seed)
    sources, targets = random.integers(0, nodes, (2, count))
    weights = random.choice([0, 0.1, 1, 7.5], count) if weighted else np.ones(count)
    # Heavier halves, so that the weakest cut is seldom a single node.
    weights = weights * np.where(sources % 2 == targets % 2, 9, 1)
    graph = nx.empty_graph(nodes)
    for a, b, weight in zip(sources, targets, weights, strict=True):
        if a != b and weight:
            graph.add_edge(a, b, weight=weight + graph.get_edge_data(a, b, {"weight": 0})["weight"])
    truth = true_answer(nodes, Edges(np.arange(count), sources, targets, weights))
    assert truth.components == nx.number_connected_components(graph)
    assert math.isclose(truth.min_cut, nx.stoer_wagner(graph)[0] if truth.components == 1 else 0)


def test_the_truth_gives_up_in_time():
    ring = np.arange(50)
    assert true_answer(50, Edges(ring, ring, np.roll(ring, 1), np.ones(50)), -1).min_cut is None


def test_the_network_s_truth_is_right_on_a_network_small_enough_to_see():
    customers = {"plant": 0, "a": 1, network.CITY: 10, "spur": 100}
    stations = [network.Station(name, 0, 0, count, not count) for name, count in customers.items()]
    ends = [("plant", "a"), ("a", network.CITY), (network.CITY, "plant"), ("a", "spur")]
    ring = network.Network(stations, [network.Line(*pair, 5 + i) for i, pair in enumerate(ends)])
    assert true_figures(ring, []) == (0, 100, 12)
    assert true_figures(ring, [ends[0]]) == (0, 111, 7)
    assert true_figures(ring, [("a",)]) == (101, 10, 7)


def test_a_wrong_answer_is_called_wrong():
    right = Comparison("", Cut(10, False, 8, 12, np.zeros(1)), 1, 5, 0.1, Truth(5, 1, 11.0), [])
    assert right.agrees and "WRONG" not in show.row(right)
    for truth in (Truth(5, 1, 12.5), Truth(5, 2, 11.0), Truth(6, 1, 11.0)):
        assert "WRONG" in show.row(replace(right, truth=truth))


@pytest.mark.neo4j
def test_the_small_demo_runs_and_leaves_nothing(capsys, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    # Java's optimizing compiler would take more time than so short a run can win back.
    monkeypatch.setenv("JDK_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1")
    before = psutil.Process().children(recursive=True)
    assert main(["demo", "--relationships", "5000", "--http-port", "0"]) == 0
    lines = capsys.readouterr().out.splitlines()
    rows = [line[15:].split() for line in lines if line.startswith(("at the start", "link "))]
    expected = [str(links) for links in (*range(24, 0, -1), *range(7))]
    assert [row[1] for row in rows] == [row[2] for row in rows] == expected
    alerts = [line.split(":")[0].split()[1] for line in lines if line.startswith("  alert")]
    assert alerts == ["firing", "firing", "resolved"]
    events = ("all is well", *(event.label for event in network.EVENTS))
    figures = [line[22:].replace(",", "").split() for line in lines if line[:22].rstrip() in events]
    assert [row[::2] for row in figures] == [row[1::2] for row in figures]
    assert [row[0] != "0" for row in figures] == [i in (2, 8) for i in range(9)]
    incidents = [line.split(":")[0].split()[1] for line in lines if line.startswith("  incident")]
    assert (incidents.count("firing"), incidents.count("resolved")) == (6, 3)
    assert any("http://127.0.0.1:" in line for line in lines)
    assert all("north-" in line and "south-" in line for line in lines[-6:])
    assert max(map(len, lines)) <= 80
    assert psutil.Process().children(recursive=True) == before
    assert not list(tmp_path.iterdir())


@pytest.mark.neo4j
def test_a_file_with_weights_and_deletes_is_replayed(database, tmp_path, capsys):
    path = tmp_path / "edges.csv"
    rows = "a,b,2,+ a,b,2,+ a,b,2,+ b,c,3,+ c,a,0.5,+ a,b,2,- a,b,2,- c,d,9,+ d,a,0.25,+ a,a,1,+"
    path.write_text("\n".join(["source,target,weight,op", *rows.split()]))
    with read_edges([path], ReadOptions()) as edges:
        scenario = from_file(edges)
    with Demo(database.settings, scenario) as demo:
        demo.load()
        steps = [demo.start(), *demo.play(0)]
        stored = demo.stored()
        print_query(demo.database, scenario.query)
    assert [step.min_cut.value for step in steps] == [2, 4, 6, 3, 3.5, 3.5, 2.5, 2.5, 2.75, 2.75]
    assert all(step.agrees for step in steps)
    assert (stored["minCut"], stored["relationshipCount"]) == (2.75, 6)
    assert capsys.readouterr().out.splitlines()[1].split() == ["2.75", "true", "1", "a"]


@pytest.mark.neo4j
def test_the_prompt_survives_a_mistake(database, monkeypatch, capsys):
    monkeypatch.setattr(
        "sys.stdin", io.StringIO("RETRUN 1\n\nUNWIND range(1, 32) AS i RETURN i;\n")
    )
    prompt(database, "RETURN 6 * 7 AS suggested")
    out = capsys.readouterr().out
    assert "SyntaxError" in out and "suggested\n42" in out and "and 2 more rows" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["no-such-file.csv"], "no-such-file.csv"),
        (["--relationships", "5"], "from 1000"),
        (["--pace", "nan"], "--pace"),
    ],
)
def test_bad_input_is_refused_before_neo4j_starts(arguments, message, capsys):
    assert main(["demo", *arguments]) == 1
    out, err = capsys.readouterr()
    assert message in err and not out
