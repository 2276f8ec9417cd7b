"""Files of the kinds that have been misread or refused, against their known answers."""

import re

import numpy as np
import pandas as pd
import pytest

import livecut
from livecut.api.remarks import GuessWarning
from tests.support.data import data_file
from tests.support.files import read, read_paths


def case(name):
    return data_file(f"../file-cases/{name}")


@pytest.mark.parametrize(
    ("command", "value"),
    [
        ("out.weighted", 12),
        ("out.weighted --weight none", 2),
        ("numbered-matrix.csv", 2),
        ("roads.tntp", 2),
        ("roads.tntp --weight capacity", 120),
        ("names-with-spaces-tab.edgelist", 5),
        ("networkx.adjlist", 2),
        ("browser-quotes.csv --from x --to y", 2),
        ("browser-quotes.csv --from x --to y --weight r.capacity", 5),
        ("bus0-bus1.csv", 2),
        ("string-export.tsv", 2),
        ("gephi.gexf", 5),
        ("pajek.net", 5),
        ("node-link.json", 2),
    ],
)
def test_minimum_cuts(cli, command, value):
    name, *options = command.split()
    found = cli.json("mincut", case(name), *options)
    assert (found["value"], found["exact"]) == (value, True)


@pytest.mark.parametrize(
    ("command", "nodes", "components", "bridges"),
    [
        ("id-spaces.csv", 6, 2, 4),
        ("out.bipartite", 6, 2, 4),
        ("guess-a1-a2.csv", 4, 1, 1),
        ("incidence-matrix.csv --format matrix", 7, 1, 6),
        ("apoc-export-all.csv", 4, 2, 0),
        ("mostly-two-way.csv", 6, 1, 0),
        ("mostly-two-way.csv --merge-parallel", 6, 1, 1),
    ],
)
def test_structure(cli, command, nodes, components, bridges):
    name, *options = command.split()
    parts = cli.json("components", case(name), *options)
    assert (parts["node_count"], parts["count"]) == (nodes, components)
    assert cli.json("bridges", case(name), *options)["count"] == bridges
    assert ("--merge-parallel" in cli.err) == (command == "mostly-two-way.csv")


def test_the_advice_of_a_refusal_leads_to_the_answer(cli):
    path = case("guess-start-end.csv")
    advice = re.search(r"--source \d --target \d", cli.error("mincut", path))[0]
    assert cli.json("mincut", path, *advice.split())["value"] == 2
    assert "--format matrix" in cli.error("mincut", case("incidence-matrix.csv"))
    assert "Names that hold spaces" in cli.error("mincut", case("names-with-spaces.edgelist"))


def test_new_yorks_roads():
    found = read_paths([data_file("NY.gr.xz")])
    assert (len(found.nodes), len(found.edges)) == (264_346, 365_050)


def test_users_and_films_are_not_merged():
    path = data_file("movielens-ratings.csv.gz")
    assert len(read_paths([path], source="1", target="2", two_sides=True).nodes) == 610 + 9724
    assert "pass --two-sides" in read_paths([path], source="1", target="2").notes
    assert len(read("userId,movieId\n1,1\n1,2\n").nodes) == 3


def test_a_masked_entry_is_no_edge():
    masked = np.ma.masked_equal([[9, 1, 9], [1, 9, 9], [9, 9, 9]], 9)
    assert livecut.components(masked).count == 2


@pytest.mark.filterwarnings("error")
def test_python_says_what_it_guessed():
    frame = pd.read_csv(case("bus0-bus1.csv"))
    with pytest.warns(GuessWarning, match="source='bus0', target='bus1'") as caught:
        assert livecut.min_cut(frame).value == 2
    assert caught[0].filename == __file__
    assert livecut.min_cut(frame, source="bus0", target="bus1").value == 2
    with pytest.raises(livecut.InputError, match="source='person', target='friend'"):
        livecut.min_cut(pd.read_csv(case("guess-start-end.csv")))
    with pytest.raises(livecut.InputError, match="source= and target="):
        livecut.min_cut(pd.read_csv(case("incidence-matrix.csv")))
    ratings = pd.DataFrame({"user_id": [1, 1, 2], "item_id": [1, 2, 3]})
    with pytest.warns(GuessWarning, match="different kinds|Guessed"):
        assert livecut.components(ratings).count == 2
    gaps = pd.DataFrame({"source": [1, 2, 3, 4], "target": [2, None, None, None]})
    with pytest.raises(livecut.InputError, match="Most rows have a missing end"):
        livecut.components(gaps)
