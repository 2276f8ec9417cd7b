import doctest
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import livecut
from livecut.cli.main import main
from tests.support.cut_error import worst_cut_error

BARBELL = nx.relabel_nodes(nx.barbell_graph(6, 0), "n{}".format)


def test_the_examples_in_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = Path(__file__).parents[2] / "docs" / "python.md"
    text = page.read_text("utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert failed == 0 < attempted
    assert [name for name in livecut.__all__ if name not in text] == []


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, livecut; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
    assert all(hasattr(livecut, name) for name in livecut.__all__)


def test_a_dense_graph_comes_back_smaller_with_its_cuts():
    graph = nx.relabel_nodes(nx.gnp_random_graph(300, 0.8, seed=1), str)
    result = livecut.sparsify(graph, epsilon=0.4, seed=3)
    assert len(result.edges) < len(graph.edges) / 4 and not result.graph["exact"]
    assert worst_cut_error(*map(nx.to_numpy_array, (graph, result))) <= result.graph["epsilon"]


@pytest.mark.parametrize("method", livecut.methods("min_cut"))
def test_every_method_finds_the_bridge_of_a_barbell(method):
    cut = livecut.min_cut(BARBELL, method=method, epsilon=0.5)
    assert cut.lower_bound <= 1 <= cut.upper_bound and cut.edges == [("n5", "n6", 1)]


def test_the_other_tasks():
    assert nx.is_connected(livecut.certificate(BARBELL, 1))
    spanner = livecut.spanner(BARBELL, 2)
    stretch = max(nx.shortest_path_length(spanner, a, b) for a, b in BARBELL.edges)
    assert stretch <= spanner.graph["stretch"]
    assert livecut.motifs(nx.complete_graph(6)).fraction == 1
    for method in livecut.methods("components"):
        found = livecut.components(nx.union(nx.empty_graph(1), BARBELL), method=method)
        assert list(found) == [set(BARBELL), {0}]


def test_a_saved_sketch_answers_with_its_names(tmp_path):
    nx.write_edgelist(BARBELL, tmp_path / "edges.txt", data=False)
    assert main(["sketch", str(tmp_path / "edges.txt"), "--out", str(tmp_path / "saved")]) == 0
    assert livecut.min_cut(tmp_path / "saved") == livecut.min_cut(BARBELL)
    assert nx.utils.edges_equal(livecut.sparsify(tmp_path / "saved").edges, BARBELL.edges)
    with pytest.raises(livecut.InputError, match="no node 'x'"):
        livecut.cut_value(tmp_path / "saved", ["n1", "x"])


def test_results_stay_short_and_names_stay_text():
    graph = nx.relabel_nodes(nx.star_graph(50), "<b>{}".format)
    leaves = [f"<b>{leaf}" for leaf in range(1, 51)]
    for result in (
        livecut.cut_value(graph, leaves),
        livecut.bridges(graph),
        livecut.components(graph),
    ):
        assert "exact" in repr(result) and len(repr(result)) < 300
        assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()
