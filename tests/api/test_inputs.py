from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse

import livecut

EDGES = [
    *[(a, b, 5.0) for a, b in ("ab", "bc", "ac", "de", "ef", "df")],
    ("c", "d", 1.0),
    ("a", "f", 2.0),
]
"""Two triangles. The minimum cut is between them, and weighs 3."""


def network(kind=nx.Graph, weight="weight"):
    graph = kind()
    graph.add_weighted_edges_from(EDGES, weight=weight)
    return graph


def frame(*columns):
    return pd.DataFrame(EDGES, columns=columns or None)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_graphs_of_each_kind_keep_their_names(kind):
    names = dict(zip("abcdef", [(0, 1), "1", 1, frozenset("x"), 2.5, b"f"], strict=True))
    graph = nx.relabel_nodes(network(kind), names)
    graph.add_edge(names["d"], names["c"], weight=Decimal(4))
    graph.add_edge(1, 1, weight=9)
    graph.nodes["1"]["colour"] = "red"
    between = 4 if kind is nx.Graph else 5
    cut = livecut.min_cut(graph)
    assert (cut.value, cut.exact, cut.side) == (between + 2, True, {(0, 1), "1", 1})
    assert set(cut.edges) == {(1, frozenset("x"), between), ((0, 1), b"f", 2)}
    assert livecut.cut_between(graph, (0, 1), [2.5]).side == cut.side
    result = livecut.sparsify(graph)
    assert type(result) is nx.Graph and result.graph["exact"] and len(result.edges) == 8
    assert result.nodes["1"] == {"colour": "red"}
    assert result[1][frozenset("x")] == {"weight": between}


def test_the_weight_attribute():
    graph = network(weight="capacity")
    assert livecut.min_cut(graph).value == livecut.min_cut(network(), weight=None).value == 2
    assert livecut.sparsify(graph, weight="capacity")["a"]["f"] == {"capacity": 2}
    with pytest.raises(livecut.InputError, match="They have: 'capacity'"):
        livecut.min_cut(graph, weight="capcity")


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf"), "3", None, 10**400, [1], 1j])
def test_a_bad_weight_names_its_edge(weight):
    graph = network()
    graph["c"]["d"]["weight"] = weight
    with pytest.raises(livecut.InputError, match="from 'c' to 'd' has weight"):
        livecut.min_cut(graph)


@pytest.mark.parametrize("form", [sparse.csr_array, sparse.coo_matrix, sparse.lil_array, np.array])
def test_matrices(form):
    symmetric = nx.to_numpy_array(network(), nodelist="abcdef")
    for matrix in (symmetric, np.triu(symmetric), np.tril(symmetric).astype(np.int8)):
        cut = livecut.min_cut(form(matrix))
        assert (cut.value, cut.side) == (3, {0, 1, 2})
        result = livecut.sparsify(form(matrix))
        assert np.array_equal(result.toarray(), symmetric) and result.attrs["exact"]
    assert livecut.min_cut(form(symmetric), directed=True).value == 6
    assert livecut.min_cut(form(symmetric), weight=None).value == 2
    symmetric[2, 3] = np.nextafter(1, 2)
    assert livecut.min_cut(form(symmetric)).value == pytest.approx(3)


def test_repeated_matrix_entries_do_not_wrap_and_the_matrix_is_left_alone():
    matrix = sparse.coo_array((np.full(3, 100, np.int8), ([0, 0, 0], [1, 1, 1])), shape=(2, 2))
    assert livecut.min_cut(matrix).value == 300
    assert livecut.min_cut(matrix, weight=None).value == 1 and matrix.data.tolist() == [100] * 3


@pytest.mark.parametrize("form", [pd.DataFrame, pa.Table.from_pandas])
def test_data_frames(form):
    edges = frame("From", "To", "Weight")
    for variant in (edges, edges.astype({"From": "category", "To": "category"})):
        cut = livecut.min_cut(form(variant))
        assert (cut.value, cut.side) == (3, set("abc"))
    result = livecut.sparsify(form(frame("x", "y", "km")), source="x", target="y", weight="km")
    result = result if form is pd.DataFrame else result.to_pandas()
    assert sorted((*sorted((x, y)), km) for x, y, km in result.to_numpy()) == sorted(EDGES)
    edges.loc[len(edges)] = [None, "g", 1.0]
    with pytest.warns(UserWarning, match="missing end were skipped: 1") as caught:
        assert livecut.min_cut(form(edges)).value == 3
    assert caught[0].filename == __file__


@pytest.mark.parametrize("form", [pd.DataFrame, pa.table])
@pytest.mark.parametrize("ops", [["add", "Remove"], ["+", "−"], [1, -1], [1.0, -1.0]])
@pytest.mark.parametrize("ends", [("a", "b"), (None, None)])
def test_no_delete_in_a_data_frame_passes_for_an_edge_or_a_blank_row(form, ops, ends):
    rows = {"op": ops, "id": [7, 7], "source": ["a", ends[0]], "target": ["b", ends[1]]}
    with pytest.raises(livecut.InputError, match="holds deletes"):
        livecut.min_cut(form(rows))


def test_a_third_column_without_a_name_is_no_weight():
    assert livecut.min_cut(frame()).value == 2
    assert livecut.min_cut(frame(), weight=2).value == 3
    assert livecut.sparsify(frame()).attrs["exact"]


def test_large_ids_survive_columns_of_different_types():
    edges = pd.DataFrame({"source": [2**60, 2**60 + 1], "target": [1.0, 2.0]})
    assert livecut.components(edges).count == 2
    with pytest.warns(UserWarning, match="1 and '1' are different"):
        livecut.components(pd.DataFrame({"source": [1], "target": ["1"]}))


@pytest.mark.parametrize(
    ("graph", "keywords", "message"),
    [
        (EDGES, {}, "not list"),
        (np.ones((5, 2)), {}, "square"),
        (np.array([[0, -1], [-1, 0]]), {}, "weight -1"),
        (np.triu(np.ones((2, 2))), {"directed": False}, "not symmetric"),
        (frame("p", "q", "r"), {}, "source= and target="),
        (frame("source", "target", "w"), {"weight": "km"}, "no column 'km'"),
        (frame("source", "target", "w").assign(op="-"), {}, "holds deletes"),
        (frame("source", "target", "w").astype(str), {}, "weight '5.0'"),
        (nx.to_pandas_adjacency(network()), {}, "adjacency matrix"),
        (network(), {"source": "a"}, "no meaning"),
        (network(), {"epsilom": 0.1}, "Did you mean 'epsilon'"),
        (network(), {"method": "agn"}, "Did you mean 'agm'"),
        (livecut.GraphSketch(), {"epsilon": 0.1}, "built already"),
        (livecut.GraphSketch(), {"method": "agm"}, "edges themselves"),
        (nx.Graph(), {}, "fewer than two"),
        (frame("source", "target", "w")[:0], {}, "fewer than two"),
    ],
)
def test_what_cannot_be_read_says_why(graph, keywords, message):
    with pytest.raises(livecut.InputError, match=message):
        livecut.min_cut(graph, **keywords)
