"""The graph formats, against what networkx, SciPy and pyarrow write."""

import bz2
import gzip
import io
import json
import lzma
from collections import Counter

import networkx as nx
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from livecut.files import limits
from livecut_core.errors import InputError
from tests.support.files import read, read_paths, small_chunks, write

MTX = "%%MatrixMarket matrix coordinate"


@st.composite
def graphs(draw):
    """Nodes from 1, some of them isolated."""
    graph = nx.empty_graph(range(1, draw(st.integers(2, 9)) + 1))
    pairs = st.sampled_from(list(nx.non_edges(graph)))
    for u, v in draw(st.lists(pairs, min_size=1, unique=True)):
        graph.add_edge(u, v, weight=draw(st.integers(1, 999) | st.sampled_from([0.125, 1e-7])))
    return graph


def written(writer):
    def as_bytes(graph):
        writer(graph, file := io.BytesIO())
        return file.getvalue()

    return as_bytes


def metis(graph):
    rows = (" ".join(f"{v} {d['weight']}" for v, d in graph[u].items()) for u in graph)
    return f"% made here\n{len(graph)} {graph.size()} 001\n" + "\n".join(rows) + "\n"


def dimacs(graph):
    rows = (f"a {u} {v} {w}\n" for u, v, w in graph.edges(data="weight"))
    return f"c made here\np cut {len(graph)} {graph.size()}\nn 1 s\n" + "".join(rows)


def matrix(dense, symmetry):
    def save(graph, file):
        whole = nx.to_scipy_sparse_array(graph, dtype=float)
        part = whole if symmetry == "symmetric" else scipy.sparse.triu(whole)
        scipy.io.mmwrite(file, part.toarray() if dense else part, symmetry=symmetry)

    return written(save)


WRITERS = {
    "metis": metis,
    "dimacs": dimacs,
    "graphml": written(nx.write_graphml),
    "gml": written(nx.write_gml),
    "edgelist": written(nx.write_edgelist),
    "gexf": written(nx.write_gexf),
    "pajek": written(nx.write_pajek),
    "json": lambda graph: json.dumps(nx.node_link_data(graph), indent=1),
    "json cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
    **{
        f"mtx {symmetry} {dense}": matrix(dense, symmetry)
        for dense in (False, True)
        for symmetry in ("general", "symmetric")
    },
}


def undirected(edges):
    return Counter((frozenset(map(str, (u, v))), weight) for u, v, weight in edges)


@pytest.mark.parametrize("form", WRITERS)
@settings(max_examples=25)
@given(graph=graphs(), chunk=st.sampled_from([5, 4096]))
def test_the_content_alone_tells_the_format(form, graph, chunk):
    with small_chunks(chunk):
        found = read(WRITERS[form](graph))
    assert undirected(found.edges) == undirected(graph.edges(data="weight"))
    nodes = [node for node in graph if graph[node] or form != "edgelist"]
    assert sorted(found.nodes) == list(map(str, nodes))


@pytest.mark.parametrize("form", ["graphml", "gml", "gexf", "json"])
@given(
    st.lists(
        st.text("a1 <&>\"'[]#é語", min_size=1).map(str.strip).filter(bool), min_size=2, unique=True
    )
)
def test_names_survive_markup(form, names):
    with small_chunks(7):
        assert read(WRITERS[form](nx.path_graph(names))).nodes == names


@pytest.mark.parametrize("form", [form for form in WRITERS if form not in ("edgelist", "pajek")])
def test_a_file_cut_short_is_refused(form):
    graph = nx.complete_graph(range(1, 6))
    nx.set_edge_attributes(graph, 2, "weight")
    content = WRITERS[form](graph)
    with pytest.raises(InputError, match=r"line \d+"):
        read(content[:-9], format=form.split()[0])


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("3 2 011 2\n7 7 2 4\n7 7 1 4 3 5\n7 7 2 5", [("1", "2", 4), ("2", "3", 5)]),
        ("3 2 110\n9 7 2\n9 7 1 3\n9 7 2\n\n\n", [("1", "2", 1), ("2", "3", 1)]),
        ("p edge 3 4\ne 1 2\ne 2 3\n", [("1", "2", 1), ("2", "3", 1)]),
        ("p min 2 1\nn 1 5\na 1 2 0 7 -3\n", [("1", "2", 7)]),
        ("%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", [("2", "1", 1)]),
        (f"{MTX} real general\n2 2 2\n1 2 4\n2 1 4\n", [("2", "1", 4)]),
        (f"{MTX} real general\n2 2 2\n1 2 4\n2 1 5\n", [("1", "2", 4), ("2", "1", 5)]),
        (f"{MTX} integer general\n1 2 1\n1 1 4\n", [("r1", "c1", 4)]),
        ('graph[edge[source 1 target 2]node[id 1 label "a"]node[id 2 label "a"]]', [("1", "2", 1)]),
        ("(0, 0) (0, 1) {'weight': np.float64(2.5), 'c': 'x'}\n", [("(0, 0)", "(0, 1)", 2.5)]),
        (
            '\n<?xml version="1.0" encoding="windows-1251"?><g:graphml xmlns:g="x">'
            '<g:key id="d" for="edge" attr.name="weight"><g:default>3</g:default></g:key><g:graph>'
            '<g:edge source="Я" target="b"><g:data key="y"><node id="z"/></g:data></g:edge>'
            "</g:graph></g:graphml>".encode("cp1251"),
            [("Я", "b", 3)],
        ),
    ],
)
def test_less_usual_forms(content, edges):
    assert read(content).edges == edges


def test_attributes_serve_as_columns_and_names():
    graph = nx.Graph([(0, 1, {"speed": 5, "kind": "a"}), (1, 2, {"kind": "b"})])
    nx.set_node_attributes(graph, {0: "x", 1: "y", 2: "z"}, "city")
    for form in ("graphml", "gml"):
        content = WRITERS[form](graph)
        found = read(content, weight="speed", where=("kind=a",), node_names="city")
        assert (found.edges, found.nodes) == ([("x", "y", 5)], ["x", "y", "z"])
        with pytest.raises(InputError, match=r"line \d+: this edge has no weight"):
            read(content, weight="speed")
        with pytest.raises(InputError, match=r"no node has the attribute 'town'.*'city'"):
            read(content, node_names="town")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.metis", "99999999999 1\n2\n1\n", "line 1.*the limit is 134,217,728"),
        ("g.metis", "3 2\n2\n3\n1 2\n", "listed from both ends"),
        ("g.metis", "2 1\n2\n1\n1\n", "line 4.*lines go on"),
        ("g.metis", "2 1\n3\n1\n", "line 2: there is no node '3'"),
        ("g.metis", "2 1 1\n2\n1 4\n", "line 2.*weight.*missing"),
        ("g", "p edge 100000000 1\ne 1 2\n", "line 1.*beyond the edges' ends"),
        ("g", "p edge 100000000 90000000\ne 1 2\n", "line 1.*cut short"),
        ("g", "p edge 2 1\ne 0 1\n", "line 2: there is no node '0'"),
        ("g", "p edge 2 2\ne 1 2\ne 1 2 5\n", "line 3: expected 3 fields"),
        ("g", "p cnf 2 1\n1 -2 0\n", "line 2.*starts with e or a"),
        ("g", f"{MTX} complex general\n1 1 1\n1 1 1 1\n", "complex"),
        ("g", f"{MTX} real general\n2 2 1\n1 2 1\n2 1 1\n", "line 4.*goes on"),
        ("g", '<!DOCTYPE g [<!ENTITY a "b">]>\n<graphml>&a;</graphml>', "line 1.*entities"),
        ("g", "<graphml>" + "<a>" * 10_000, "deeper than 100"),
        ("g", "<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ("g", "<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        ("g", '<graphml><node id="a"/>\n<node id="a"/></graphml>', "line 2.*id 'a' too"),
        ("g", "<?xml version='1.0'?><svg/>", "'svg', not GraphML"),
        ("g", "graph [" + "a [" * 10_000, "deeper than 100"),
        ("g", 'graph [\nnode [ id 1 label "a ]\n]', "line 2: a quote opens"),
        ("g", "graph [\nedge [ source 1 ]]", "line 2: this edge has no target"),
        ("g", 'graph [ node [ id 1 label "a" ]\nedge [ source 1 target 2 ]]', "line 2: no node"),
        ("g.gz", gzip.compress(b"1 2\n" * 5000)[:-9], "damaged or cut short"),
        ("g", b"PAR1\x15" + bytes(99), "Parquet file is damaged"),
    ],
)
def test_faults_name_their_cause(name, content, message):
    with pytest.raises(InputError, match=message):
        read(content, name)


@pytest.mark.parametrize("start", ['<graphml><node id="', "<graphml><data>", 'graph [ a "'])
def test_endless_values_are_refused(monkeypatch, start):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 1000)
    with small_chunks(100), pytest.raises(InputError, match="longer than the limit"):
        read(start + "x" * 20_000)


def parquet(**columns):
    pq.write_table(pa.table(columns), file := io.BytesIO(), row_group_size=2)
    return file.getvalue()


def test_parquet_types():
    content = parquet(
        src=[1e15, 2.0, np.nan, None, 3.0],
        dst=pa.array(["2", "3", "4", "5", None]).dictionary_encode(),
        weight=pa.array([0.125, 2, 3, 4, 5], pa.float32()),
        at=pa.array([0, 1500, 0, 0, 0], pa.timestamp("ms", "Asia/Tokyo")),
        unused=[[1], [], [], [], []],
    )
    for saved in (content, gzip.compress(content)):
        found = read(saved, time="at")
        assert found.edges == [("1000000000000000", "2", 0.125), ("2", "3", 2)]
        assert (found.file.skipped, found.file.times.tolist()) == (3, [0, 1.5])
    with pytest.raises(InputError, match="row 3: the weight '-1' is negative"):
        read(parquet(u=[1, 2, 3], v=[2, 3, 4], weight=[1, 1, -1]))


def zstd(data):
    return pa.compress(data, "zstd", asbytes=True)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, zstd])
def test_compression_is_told_by_content(compress):
    assert read(compress(b"1 2\n") + compress(b"2 3\n")).nodes == ["1", "2", "3"]


def test_a_folder_is_its_files_in_order(tmp_path):
    for name, content in (("part-10", "2 3"), ("part-9", "1 2"), ("_SUCCESS", "x"), (".crc", "x")):
        write(tmp_path, content, name)
    assert read_paths([tmp_path]).nodes == ["1", "2", "3"]
