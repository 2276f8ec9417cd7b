"""The commands on files, against known answers and networkx."""

import csv
import io
import itertools
import subprocess
import sys
from types import SimpleNamespace

import networkx as nx
import pytest

from livecut.cli.main import main
from livecut_core.methods.registry import method_names
from tests.support.files import write

TRIANGLES = "a-b:5 b-c:5 a-c:5 d-e:5 e-f:5 d-f:5 c-d:1 a-f:2"


@pytest.fixture
def file(tmp_path):
    """`a-b:5` is an insert of weight 5, and `!a-b:5` its delete."""

    def make(edges):
        rows = (
            ("-," if e[0] == "!" else "+,") + e.lstrip("!").replace("-", ",").replace(":", ",")
            for e in edges.split()
        )
        return write(tmp_path, "op,source,target,weight\n" + "\n".join(rows), "edges.csv")

    return make


def graph_of(text):
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (u, v, float(w)) for u, v, w in list(csv.reader(io.StringIO(text)))[1:]
    )
    return graph


def test_float_weights_give_the_right_side_and_leave_no_trace(cli, file):
    path = file("a-b:0.1 a-c:0.2 b-c:0.7 b-d:0.15 c-d:0.16 x-y:0.1 x-y:0.2 !x-y:0.1 !x-y:0.2")
    cut = cli.json("mincut", path, "--largest-component")
    assert (cut["side"], cut["value"], cut["exact"]) == (["a"], pytest.approx(0.3), True)
    assert set(graph_of(cli("sparsify", path))) == set("abcd")
    assert "2 nodes without any" in cli.err
    assert cli.json("components", path)["members"] == [list("abcd"), ["x"], ["y"]]


def test_the_heaviest_edge_is_the_cut_under_every_numbering(cli, file):
    """Nodes are numbered by name, so renaming them gives each order. The halves are symmetric."""
    edges = "a-b:4 a-c:4 b-c:3 d-e:4 d-f:4 e-f:3 a-d:6"
    for order in map("".join, itertools.permutations("abcdef")):
        if order[1] < order[2] and order[4] < order[5] and order[0] < order[3]:
            renamed = edges.translate(str.maketrans("abcdef", order))
            cut = cli.json("mincut", file(renamed), "--epsilon", 0.1)
            assert cut["value"] == 6
            assert cut["side"] in (sorted(order[:3]), sorted(order[3:]))


def test_a_disconnected_graph_is_an_answer(cli, file):
    cut = cli.json("mincut", file(f"{TRIANGLES} g-g:1"))
    assert (cut["value"], cut["exact"], cut["side"], cut["cut_edges"]) == (0, True, ["g"], [])
    assert "--largest-component" in cli.err
    cut = cli.json("mincut", file("a-b:2 b-c:0 c-d:2"))
    assert (cut["value"], cut["side"]) == (0, ["a", "b"])


@pytest.mark.parametrize("edges", ["a-a:1", ""])
def test_fewer_than_two_nodes(cli, file, edges):
    assert "fewer than two nodes" in cli.error("mincut", file(edges))
    assert cli.json("components", file(edges))["count"] == len(edges.split())
    assert cli("sparsify", file(edges)) == "source,target,weight\n"
    assert cli.json("bridges", file(edges))["count"] == 0


def test_parallel_edges_add_up_and_loops_do_not_count(cli, file):
    edges = "a-b:1 a-b:1 b-a:1 b-c:4 a-a:9 c-c:1"
    for more, value in (("", 3), (" !a-b:1", 2)):
        cut = cli.json("mincut", file(edges + more))
        assert (cut["value"], cut["side"]) == (value, ["a"])


def test_large_weights_do_not_wrap(cli, file):
    cut = cli.json("mincut", file("a-b:3000000000 b-c:3000000000 a-c:2000000000"))
    assert cut["value"] == 5_000_000_000
    assert cut["side"] in (["a"], ["c"])
    assert f"minimum cut: {2**63} (exact)" in cli("mincut", file(f"a-b:{2**62} a-b:{2**62}"))


def test_answers_for_people(cli, file):
    path = file(f"{TRIANGLES} f-\x1b[2J:9")
    assert cli("mincut", path) == (
        "minimum cut: 3 (exact)\nside of 3: a, b, c\ncrossing pairs: 2\n  a -- f  2\n  c -- d  1\n"
    )
    assert "source = 'source', target = 'target', weight = 'weight', op = 'op'" in cli.err
    assert cli("components", path).startswith("components: 1 (exact)\n  of 7: '\\x1b[2J', a, b")
    assert cli("bridges", path).splitlines()[2].split() == ["f", "'\\x1b[2J'", "9", "1"]
    assert cli("weak-cuts", path, "--count", 1).startswith("cut 1: 3 (exact)\nside of 3: a, b, c")


def test_names_are_printed_without_a_locale(file, monkeypatch):
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["mincut", str(file("Zoë-b:1 b-c:2"))]) == 0
    output.flush()
    assert "side of 1: Zoë".encode() in output.buffer.getvalue()


def test_analyses(cli, file, tmp_path):
    path = file(f"{TRIANGLES} f-g:1")
    between = cli.json("mincut", path, "--from", "a", "--from", "b", "--to", "e")
    assert (between["value"], between["side"]) == (3, ["a", "b", "c"])
    side = write(tmp_path, "b\r\n\r\n".encode("utf-16"), "side")
    assert cli.json("cut-value", path, "--node", "a", "--side-file", side)["value"] == 12
    weak = cli.json("weak-cuts", path, "--min-side-size", 3)["cuts"][0]
    assert (weak["value"], weak["side_size"]) == (3, 3)
    assert cli.json("bridges", path)["bridges"] == [
        {"source": "f", "target": "g", "weight": 1, "side_size": 1, "confirmed": True}
    ]


def test_a_saved_sketch_answers_as_its_file_does(cli, file, tmp_path):
    path, saved = file(TRIANGLES), tmp_path / "saved"
    cli("sketch", path, "--out", saved)
    for command in ("mincut", "components", "bridges", "weak-cuts", "sparsify"):
        assert cli(command, saved) == cli(command, path)
    assert "saved sketch" in cli.error("spanner", saved, "--k", 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("mincut --from a", "both --from and --to"),
        ("mincut --from aa --to b", "no node 'aa'. Did you mean 'a'?"),
        ("mincut --method agn", "Did you mean 'agm'?"),
        ("mincut --epsilon 7", "epsilon must be"),
        ("mincut --weight size", "no column 'size'. The columns are: 1 'op'"),
        ("mincut --constants proven", "constants"),
        ("mincut missing.csv", "missing.csv: cannot open it"),
        ("sparsify --method ahn-guha", "delete"),
        ("sparsify --method agm --memory-limit 1", "memory"),
        ("sparsify --method agm --scheduler x", "leave out --scheduler"),
        ("sparsify --out no/folder.csv", "there is no folder"),
        ("cut-value", "--node"),
    ],
)
def test_plain_messages(cli, file, arguments, message):
    command, *rest = arguments.split()
    assert message in cli.error(command, file(f"{TRIANGLES} !a-f:2"), *rest)


def test_a_failed_run_leaves_no_output_and_loses_none(cli, file, tmp_path):
    path, out = file(f"{TRIANGLES} !a-e:1"), tmp_path / "out.csv"
    assert "line 10: this deletes an edge between 'a' and 'e'" in cli.error(
        "sparsify", path, "-o", out
    )
    assert list(tmp_path.iterdir()) == [path]
    out.write_text("earlier")
    cli.error("sparsify", path, "-o", out)
    assert out.read_text() == "earlier"
    assert "also an input" in cli.error("sparsify", path, "-o", path)


@pytest.mark.parametrize("method", method_names("sparsify"))
def test_every_method_reads_standard_input(cli, file, monkeypatch, method):
    monkeypatch.setattr(
        sys, "stdin", SimpleNamespace(buffer=io.BytesIO(file(TRIANGLES).read_bytes()))
    )
    graph = graph_of(cli("sparsify", "-", "--method", method))
    assert nx.cut_size(graph, set("abc"), weight="weight") == pytest.approx(3, rel=0.2)


def test_tasks_from_the_papers(cli, tmp_path):
    whole = nx.relabel_nodes(nx.barbell_graph(12, 0), str)
    path = write(tmp_path, "\n".join(nx.generate_edgelist(whole, data=False)))
    assert cli.json("mincut", path, "--method", "agm")["value"] == 1
    assert cli.json("components", path, "--method", "agm")["count"] == 1

    kept = graph_of(cli("certificate", path, "--k", 2))
    assert kept.size() <= 2 * 23
    assert list(nx.bridges(kept)) in ([("11", "12")], [("12", "11")])

    kept = graph_of(cli("spanner", path, "--k", 2))
    assert all(whole.has_edge(*edge) for edge in kept.edges)
    assert all(nx.shortest_path_length(kept, *edge) <= 3 for edge in whole.edges)

    sizes = [whole.subgraph(nodes).size() for nodes in itertools.combinations(whole, 3)]
    found = cli.json("motifs", path, "--pattern", "triangle", "--epsilon", 0.1)
    assert found["lower_bound"] <= sizes.count(3) / sum(map(bool, sizes)) <= found["upper_bound"]
    assert cli("motifs", path, "--pattern", "triangle", "--epsilon", 0.1).startswith("triangle: 0.")


@pytest.mark.parametrize(("more", "method"), [("", "agm"), ("x-$\\bad$語:1", "live")])
def test_plot_draws_the_answer(cli, file, tmp_path, more, method):
    path = file(f"{TRIANGLES} {more}")
    cut = cli.json("mincut", path, "--method", method, "--plot", tmp_path / "cut.svg")
    drawing = (tmp_path / "cut.svg").read_text()
    assert f"minimum cut: {cut['value']} (exact)" in drawing
    assert f"side: {cut['side_size']} nodes" in drawing


def test_mincut_loads_no_library_that_it_does_not_need(file):
    code = (
        "import sys; from livecut.cli.main import main; main(['mincut', sys.argv[1]]);"
        "print({'matplotlib', 'networkx', 'pandas', 'neo4j', 'dask'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, file(TRIANGLES)], capture_output=True, text=True
    )
    assert done.stdout.startswith("minimum cut: 3")
    assert done.stdout.endswith("set()\n")
