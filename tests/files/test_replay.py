"""Times, and windows against networkx."""

import csv
import random
from datetime import UTC, datetime, timedelta

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from livecut_core.errors import InputError
from tests.support.data import data_file
from tests.support.files import read, write


def times(*cells, **options):
    content = "from\tto\ttime\n" + "".join(f"a\tb\t{cell}\n" for cell in cells)
    return read(content, time="auto", **options).file.times.tolist()


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%dT%H:%M:%SZ", "%Y/%m/%d %H:%M:%S.%f", "%d.%m.%Y %H:%M:%S", "%d/%m/%y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p", "%d-%b-%Y %H:%M:%S", "%B %d, %Y %H:%M:%S",
        "%a, %d %b %Y %H:%M:%S %z",
    ],
)  # fmt: skip
@settings(max_examples=10)
@given(st.lists(st.datetimes(datetime(1970, 1, 1), datetime(2060, 1, 1)), max_size=5))
def test_dates_agree_with_datetime(pattern, moments):
    moments = [m.replace(microsecond=0, tzinfo=UTC) for m in (*moments, datetime(2024, 2, 29))]
    assert times(*(m.strftime(pattern) for m in moments)) == [m.timestamp() for m in moments]


@pytest.mark.parametrize(
    ("cell", "options", "seconds"),
    [
        ("1970-01-02T01:00:00.5+01:30", {}, 86400 - 1799.5),
        ("1970-01-01 00:00-0200", {}, 7200),
        ("9:30", {}, 34200),
        ("1700000000123", {}, 1700000000.123),
        ("2,5", {"time_unit": "d"}, 216000),
        ("19700102", {"time_format": "%Y%m%d"}, 86400),
    ],
)
def test_other_times(cell, options, seconds):
    assert times(cell, **options) == [seconds]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["01/02/2024"], "line 2.*day or the month"),
        (["13/02/2024", "02/13/2024"], "line 3.*not written like the others"),
        (["2023-02-28", "2023-02-29"], "line 3.*not a date"),
        (["5", ""], "line 3.*no time"),
        (["5", "soon"], "line 3.*not a number"),
        (["45293.41"], "spreadsheet's days"),
        (["20240131", "20240201"], "--time-format"),
    ],
)
def test_doubtful_times_are_refused(cells, message):
    with pytest.raises(InputError, match=message):
        times(*cells)


def truth(edges):
    graph = nx.Graph()
    for u, v, weight in edges:
        graph.add_edge(u, v, weight=weight + graph.get_edge_data(u, v, {"weight": 0})["weight"])
    count = nx.number_connected_components(graph)
    value = nx.stoer_wagner(graph)[0] if count == 1 else 0 if count else None
    return {"nodes": len(graph), "edges": len(edges), "components": count, "min_cut": value}


@pytest.mark.parametrize(("window", "step"), [(20, 20), (30, 7), (5, 12), (500, 500)])
def test_windows_over_unsorted_inserts_and_deletes(cli, tmp_path, window, step):
    rng = random.Random(window)
    lives = [(*rng.sample("abcdef", 2), rng.randint(1, 4), rng.randint(-9, 99)) for _ in range(70)]
    lives = [(*life, life[3] + rng.choice([1, 9, 1000])) for life in lives]
    rows = [f"+,{id},{u},{v},{w},{born}" for id, (u, v, w, born, _) in enumerate(lives)]
    rows += [f"-,{id},,,,{life[4]}" for id, life in enumerate(lives) if life[4] < 500]
    rng.shuffle(rows)
    path = write(tmp_path, "op,id,from,to,weight,t\n" + "\n".join(rows))
    windows = cli.json("replay", path, "--window", window, "--step", step)["windows"]
    assert windows[0]["start"] <= min(life[3] for life in lives) < windows[0]["start"] + step
    assert windows[-1]["end"] > max(life[3] for life in lives)
    for found in windows:
        start, end = found["start"], found["end"]
        expected = truth([life[:3] for life in lives if start <= life[3] < end <= life[4]])
        assert {key: found[key] for key in expected} == expected


def test_a_tenth_of_a_second_has_sharp_ends(cli, tmp_path):
    path = write(tmp_path, "from,to,time\n" + "".join(f"a,b,0.{t}\n" for t in range(10)))
    windows = cli.json("replay", path, "--window", "100ms")["windows"]
    assert [(w["start"], w["edges"]) for w in windows] == [(t / 10, 1) for t in range(10)]
    assert "longer --step" in cli.error("replay", path, "--window", "0.000001")


def test_weeks_of_bike_trips(cli, tmp_path):
    path, out, plot = data_file("healthyride-2022-q1.csv"), tmp_path / "out.csv", tmp_path / "p.svg"
    cli("replay", path, "--time", "starttime", "--window", "1w", "--out", out, "--plot", plot)
    with open(path, newline="") as file:
        trips = [
            (datetime.strptime(row[1], "%m/%d/%Y %H:%M"), row[5], row[7])
            for row in list(csv.reader(file))[1:]
        ]
    windows = list(csv.DictReader(out.read_text().splitlines()))
    assert len(windows) == 13
    for found in windows:
        start = datetime.fromisoformat(found["start"][:-1])
        week = [
            (u, v, 1)
            for at, u, v in trips
            if u and v and u != v and start <= at < start + timedelta(7)
        ]
        expected = truth(week)
        assert {key: int(found[key]) for key in expected} == expected
    assert "13 windows" in plot.read_text()
    assert cli("replay", path, "--window", "1w").splitlines()[1].split()[:3] == [
        windows[0][key] for key in ("start", "end", "nodes")
    ]
