"""A table of nodes beside the edges: names, roots, impact and status; and merged links."""

import csv
import tempfile

import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import livecut
from livecut.api.inputs import Input
from livecut.files.options import ReadOptions
from livecut.sketching.build import sketch_files
from livecut_core.errors import InputError
from tests.support.data import data_file
from tests.support.files import read, read_paths, small_chunks, write

LINKS = "source,target,mva,state\na,b,5,up\nb,c,,FALSE\nc,a,2,\nb,a,1,up\nc,d,7,up\n"
NODES = (
    "id,name,mw,state,kind\na,North,10,up,plant\nb,Mid,,,\nc,Mid,2.5,up,\nd,,4,0.0,\ne,Far,1,,\n"
)


@pytest.fixture
def network(tmp_path):
    links, nodes = write(tmp_path, LINKS, "links.csv"), write(tmp_path, NODES, "table.csv")
    return lambda **options: read_paths([links], node_tables=(str(nodes),), **options)


def by_name(names, values):
    return dict(zip(names, values.tolist(), strict=True))


def test_the_german_grid_has_its_roots_and_loads():
    links, nodes = data_file("grid-de/links.csv"), data_file("grid-de/nodes.csv")
    with open(nodes, encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    loads = {row["id"]: float(row["load_mw"]) for row in rows}
    plants = {row["id"] for row in rows if float(row["plant_mw"]) >= 2000}
    asked = {"node_tables": (str(nodes),), "root_where": ("plant_mw>=2000",), "impact": "load_mw"}

    found, named = read_paths([links], **asked), sketch_files([links], ReadOptions(**asked))
    frames = [pd.read_csv(path, dtype={"id": str}) for path in (links, nodes)]
    python = Input(frames[0], {"node_table": frames[1], "roots": plants, "impact": "load_mw"})
    assert (len(found.nodes), len(found.edges), len(plants)) == (585, 948, 6)
    for names, facts in (
        (found.nodes, found.file.node_facts),
        (named.names.array.to_pylist(), named.node_facts),
        (python.names, python.node_facts),
    ):
        assert by_name(names, facts.impact) == loads
        assert {name for name, root in by_name(names, facts.roots).items() if root} == plants
        assert facts.down is None

    names = sketch_files([links], ReadOptions(node_tables=(str(nodes),), node_names="name")).names
    assert len(names) == 585
    assert names.take(names.numbers(["1", "Landesbergen"])) == ["Hannover/West", "Landesbergen"]


def test_names_roots_and_impacts(network):
    found = network(node_names="name", roots=("d",), root_where=("kind=plant",), impact="MW")
    assert found.nodes == ["North", "Mid (b)", "Mid (c)", "d", "Far"]
    facts = found.file.node_facts
    assert facts.roots.tolist() == [True, False, False, True, False]
    assert facts.impact.tolist() == [10, 0, 2.5, 4, 1]
    assert "no edge ends at 1 node, such as 'e'" in found.notes


def test_what_is_down_carries_nothing_but_stays_a_member(network):
    for values in ({"down_values": ("false", "0")}, {"up_values": ("up",)}):
        found = network(status="state", weight="mva", default_weight=3, **values)
        assert found.edges == [("a", "b", 5), ("c", "a", 2), ("b", "a", 1)]
        assert found.file.node_facts.down.tolist() == [False, False, False, True, False]
        assert (found.file.update_count, found.file.node_count) == (3, 5)


changes = st.tuples(*[st.sampled_from("abc")] * 2, st.integers(1, 3), st.booleans(), st.booleans())


@given(st.lists(changes, min_size=1, max_size=10), st.booleans(), st.booleans())
def test_status_deletes_and_merging_together(rows, weighted, merge):
    lines = [f"+,{i},{u},{v},{w},{down}" for i, (u, v, w, down, _) in enumerate(rows)]
    lines += [f"-,{i},,,," for i, (*_, deleted) in enumerate(rows) if deleted]
    options = {"status": "off", "down_values": ("true",), "merge_parallel": merge}
    with small_chunks(16):
        content = "\n".join(["op,id,from,to,mva,off", *lines])
        found = read(content, weight="mva" if weighted else None, **options)
    expected, totals = {}, {}
    for u, v, weight, down, deleted in rows:
        if not down and not deleted:
            total = expected.get(frozenset((u, v)), 0) + (weight if weighted else 1)
            expected[frozenset((u, v))] = 1 if merge and not weighted else total
    for (u, v, weight), sign in zip(found.edges, found.signs, strict=True):
        totals[frozenset((u, v))] = totals.get(frozenset((u, v)), 0) + sign * weight
    assert {pair: total for pair, total in totals.items() if total} == expected
    assert not merge or len(found.edges) == len(expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"impact": "mws"}, "no node has 'mws'.*Did you mean 'mw'"),
        ({"impact": "name"}, "node 'a': the impact 'North' is not a number"),
        ({"root_where": ("mw>100",)}, "no node passes"),
        ({"root_where": ("mw",)}, "takes a test"),
        ({"roots": ("z",)}, "there is no node 'z'"),
        ({"status": "stat", "down_values": ("x",)}, "neither edges nor nodes have 'stat'"),
        ({"status": "state"}, "goes with --down-value"),
        ({"node_id": "mw"}, "none of its ids, such as '10'.*--node-id"),
        ({"node_id": "name", "impact": "mw"}, "line 4: an earlier row has the id 'Mid'"),
    ],
)
def test_faults_name_their_cause(network, options, message):
    with pytest.raises(InputError, match=message):
        _ = network(**options).file.node_facts


@pytest.mark.parametrize("save", [nx.write_graphml, nx.write_gml])
def test_the_attributes_in_a_graph_file_serve_as_its_table(save):
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": {"mw": 3, "state": "down"}, "c": {"mw": 4}})
    with tempfile.NamedTemporaryFile() as file:
        save(graph, file.name)
        asked = {"status": "state", "down_values": ("down",), "root_where": ("mw>3",)}
        found = read_paths([file.name], impact="mw", **asked)
    assert found.edges == [("b", "c", 1)]
    assert by_name(found.nodes, found.file.node_facts.impact) == {"a": 3, "b": 0, "c": 4}
    assert found.file.node_facts.roots.tolist() == [False, False, True]


def test_a_saved_sketch_takes_a_table_but_no_status(cli, tmp_path):
    links, nodes = write(tmp_path, LINKS, "links.csv"), write(tmp_path, NODES, "table.csv")
    cli("sketch", links, "--out", saved := tmp_path / "saved")
    named = sketch_files([saved], ReadOptions(node_tables=(str(nodes),), impact="mw", roots=("b",)))
    names = named.names.array.to_pylist()
    assert by_name(names, named.node_facts.impact) == {"a": 10, "b": 0, "c": 2.5, "d": 4, "e": 1}
    assert by_name(names, named.node_facts.roots)["b"]
    assert cli.json("components", saved, "--node-table", nodes)["count"] == 2
    for flags in (["--merge-parallel"], ["--status", "state", "--down-value", "0"]):
        assert "cannot change a saved sketch" in cli.error("components", saved, *flags)


@pytest.mark.parametrize("form", ["pandas", "arrow", "networkx"])
def test_python_agrees_with_files(tmp_path, form):
    links, nodes = (pd.read_csv(write(tmp_path, text)) for text in (LINKS, NODES))
    asked = {"weight": "mva", "default_weight": 3, "status": "state", "up_values": "up"}
    if form == "networkx":
        links = nx.from_pandas_edgelist(links, edge_attr=True, create_using=nx.MultiGraph)
        links.add_nodes_from((row["id"], row) for row in nodes.to_dict("records"))
    else:
        convert = pa.Table.from_pandas if form == "arrow" else pd.DataFrame
        links, asked = convert(links), asked | {"node_table": convert(nodes)}
    with pytest.warns(UserWarning) as caught:
        found = Input(links, asked | {"impact": "mw", "roots": "a", "merge_parallel": True})
        assert livecut.min_cut(links, largest_component=True, **asked).value == 2
    assert any("missing or negative for 1 node" in str(it.message) for it in caught)
    rows = found.rows(found.edges.sources, found.edges.targets, found.edges.weights)
    assert sorted((*sorted((u, v)), w) for u, v, w in rows) == [("a", "b", 6), ("a", "c", 2)]
    assert by_name(found.names, found.node_facts.impact) == dict(a=10, b=0, c=2.5, d=4, e=1)  # noqa: C408
    assert [name for name, down in by_name(found.names, found.node_facts.down).items() if down] == [
        "d"
    ]
