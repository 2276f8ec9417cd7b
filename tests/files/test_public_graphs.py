"""Real files against figures from python-igraph and networkx."""

import csv

import networkx as nx
import numpy as np
import pytest

from tests.support.cut_error import adjacency, worst_cut_error
from tests.support.data import data_file
from tests.support.files import read_paths

ROUTES = "air-routes-latest-edges.csv.gz --where ~label=route"
# nodes, edges, loops, pairs, components, largest, bridges, minimum cut of the largest
FIGURES = {
    "primaryschool.csv.gz": (242, 125_773, 0, 8317, 1, 242, 0, 130),
    "email-Eu-core-temporal.txt.gz": (986, 332_334, 0, 16_064, 1, 986, 50, 1),
    "p_hat1000-3.clq.gz": (1000, 371_746, 0, 371_746, 1, 1000, 0, 582),
    "power.gml": (4941, 6594, 0, 6594, 1, 4941, 1611, 1),
    "as20000102.txt": (6474, 13_895, 1323, 12_572, 1, 6474, 2451, 1),
    f"{ROUTES} --weight dist:int": (3476, 50_637, 0, 25_488, 6, 3463, 2, 12),
    ROUTES: (3476, 50_637, 0, 25_488, 6, 3463, 2, 1),
    "air-routes-latest-edges.csv.gz": (3742, 57_645, 0, 32_496, 1, 3742, 69, 1),
    "soc-sign-bitcoinotc.csv.gz": (5881, 35_592, 0, 21_492, 4, 5875, 833, 1),
    "routes.csv": (3330, 37_274, 1, 19_079, 7, 3304, 36, 1),
    "healthyride-2022-q1.csv": (77, 5648, 1559, 685, 1, 77, 0, 2),
    "prgen_20_70_2.net": (20, 135, 0, 135, 1, 20, 0, 3407),
    "prgen_50_40_2.net": (50, 515, 0, 515, 1, 50, 0, 10_056),
    "small.metis": (8, 14, 0, 14, 1, 8, 0, 2),
    "small-wgt.metis": (8, 14, 0, 14, 1, 8, 0, 3),
    "small-wgt2.metis": (8, 14, 0, 14, 1, 8, 0, 3),
}
# date:nodes/edges/pairs/bridges
GARR = """
199901:16/18/18/12 199904:23/25/25/19 199905:23/25/25/19 200004:22/24/24/18 200109:22/24/24/18
200112:24/26/26/20 200212:27/29/28/23 200404:22/24/24/18 200902:54/71/68/31 200908:54/68/68/32
200909:55/69/69/33 200912:54/68/68/32 201001:54/68/68/32 201003:54/71/68/31 201004:54/71/68/31
201005:55/72/69/32 201007:55/74/69/30 201008:55/74/69/30 201010:56/75/70/31 201012:56/75/70/31
201101:56/76/70/31 201102:57/77/71/32 201103:58/81/72/30 201104:59/83/74/31 201105:59/84/74/29
201107:59/85/74/29 201108:59/85/74/29 201109:59/86/74/28 201110:59/87/74/28 201111:60/87/74/30
201112:61/89/75/30 201201:61/89/75/30
"""
for _date, _counts in (entry.split(":") for entry in GARR.split()):
    _nodes, _edges, _pairs, _bridges = map(int, _counts.split("/"))
    FIGURES[f"garr/Garr{_date}.graphml"] = (_nodes, _edges, 0, _pairs, 1, _nodes, _bridges, 1)


@pytest.mark.parametrize("command", FIGURES)
def test_figures(cli, command):
    name, *options = command.split()
    nodes, edges, loops, pairs, count, largest, bridges, value = FIGURES[command]
    arguments = (data_file(name), *options)

    rows = read_paths(arguments[:1], where=tuple(options[1:2])).edges
    assert len(rows) == edges
    assert len({(min(u, v), max(u, v)) for u, v, _ in rows if u != v}) == pairs

    parts = cli.json("components", *arguments)
    assert (parts["count"], parts["sizes"][0]) == (count, largest)
    assert (parts["node_count"], parts["edge_count"]) == (nodes, edges - loops)
    found = cli.json("bridges", *arguments)
    assert (found["count"], found["exact"]) == (bridges, True)
    cut = cli.json("mincut", *arguments, "--largest-component")
    assert cut["lower_bound"] <= value <= cut["upper_bound"]
    assert cut["value"] == (value if cut["exact"] else pytest.approx(value, rel=0.2))


def test_blank_stations_are_counted(cli):
    assert cli.json("mincut", data_file("healthyride-2022-q1.csv"))["skipped_rows"] == 2277
    assert "skipped 2,277 rows with a blank end, the first at line 2" in cli.err


def test_negative_ratings_and_blank_distances_name_their_line(cli):
    ratings = cli.error("mincut", data_file("soc-sign-bitcoinotc.csv.gz"), "--weight", 3)
    assert "line 597: the weight '-1' is negative" in ratings
    distances = cli.error("mincut", data_file(ROUTES.split()[0]), "--weight", "dist")
    assert "line 50639: this edge has no weight" in distances


def test_sparsifier_of_a_dense_file_is_within_epsilon(cli, tmp_path):
    path = data_file("p_hat1000-3.clq.gz")
    cli("sparsify", path, "--epsilon", 0.25, "--out", tmp_path / "out.csv")
    with open(tmp_path / "out.csv", newline="") as file:
        kept = np.array(list(csv.reader(file))[1:], float).T
    whole = np.array(read_paths([path]).edges, float).T
    graphs = (adjacency(1001, u.astype(int), v.astype(int), w) for u, v, w in (whole, kept))
    assert worst_cut_error(*graphs) <= 0.25
    assert kept.shape[1] <= 4 * 1000 / 0.25**2


def test_cuts_between_nodes_equal_networkx(cli):
    path = data_file("power.gml")
    graph = nx.read_gml(path, label="id")
    for source, target in ((2553, 4458), (12, 4000)):
        cut = cli.json("mincut", path, "--from", source, "--to", target)
        assert cut["value"] == nx.edge_connectivity(graph, source, target)
        assert (
            nx.cut_size(graph, map(int, cut["side"]), set(graph) - {*map(int, cut["side"])})
            == cut["value"]
        )
