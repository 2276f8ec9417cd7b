"""Matrices, adjacency lists, workbooks, Pajek, GEXF, JSON, KONECT, PACE and TNTP."""
# ruff: noqa: E501

import io
import json
import zipfile
from collections import Counter

import igraph
import networkx as nx
import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from livecut.files import limits
from livecut_core.errors import InputError
from tests.files.test_formats import graphs, undirected, written
from tests.support.files import read, read_paths, small_chunks, write


def workbook(merge=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(file := io.BytesIO())
    return file.getvalue()


def same(found, graph, weighted=True):
    edges = graph.edges(data="weight") if weighted else ((u, v, 1) for u, v in graph.edges)
    assert undirected(found.edges) == undirected(edges)
    assert sorted(found.nodes) == sorted(map(str, graph))


@settings(max_examples=30)
@given(graphs(), st.booleans(), st.sampled_from(",;\t"), st.sampled_from([7, 4096]))
def test_a_labelled_matrix_as_pandas_saves_it(graph, words, separator, chunk):
    graph = nx.relabel_nodes(graph, lambda node: f"stop {node}") if words else graph
    assume(words or len(graph) > 2)
    frame = nx.to_pandas_adjacency(graph).replace(0.125, 0.25)
    with small_chunks(chunk):
        same(read(frame.to_csv(sep=separator)), nx.from_pandas_adjacency(frame))


@settings(max_examples=30)
@given(graphs(), st.booleans(), st.sampled_from(" ,\t"), st.sampled_from([7, 4096]))
def test_adjacency_lists_as_networkx_saves_them(graph, both_ways, separator, chunk):
    listed = graph.to_directed() if both_ways else graph
    content = written(lambda it, file: nx.write_adjlist(it, file, delimiter=separator))(listed)
    with small_chunks(chunk):
        same(read(content), graph, weighted=False)


@settings(max_examples=10)
@given(graphs())
def test_pajek_as_igraph_saves_it(tmp_path_factory, graph):
    copy = igraph.Graph.from_networkx(graph)
    copy.vs["id"] = copy.vs["name"] = [f"stop {node}" for node in graph]
    copy.write_pajek(str(path := tmp_path_factory.mktemp("pajek") / "graph.net"))
    same(read_paths([path]), nx.relabel_nodes(graph, lambda node: f"stop {node}"))


@settings(max_examples=20)
@given(graphs(), st.sampled_from([5, 4096]))
def test_formats_that_count_their_nodes(graph, chunk):
    rows, n, m = list(graph.edges(data="weight")), len(graph), graph.size()
    konect = f"% sym posweighted\n% {m} {n} {n}\n" + "".join(f"{u} {v}\t{w}\n" for u, v, w in rows)
    pace = f"c made here\np tw {n} {m}\n" + "".join(f"{u} {v}\n" for u, v, _ in rows)
    tntp = f"<NUMBER OF NODES> {n}\n<NUMBER OF LINKS> {m}\n<END OF METADATA>\n\n"
    tntp += "~ \tInit node \tTerm node \tCapacity \t;\n"
    tntp += "".join(f"\t{u}\t{v}\t{w};\n" for u, v, w in rows)
    with small_chunks(chunk):
        same(read(konect), graph)
        same(read(pace), graph, weighted=False)
        same(read(tntp, weight="capacity"), graph)


@settings(max_examples=8)
@given(graphs())
def test_a_workbook_of_edges_and_nodes(tmp_path_factory, graph):
    edges = [["Links in March"], [], [None, "From", "To", "Weight"]]
    edges += [[None, *edge] for edge in graph.edges(data="weight")]
    content = workbook(Notes=[["by us"]], Links=edges, Nodes=[["id"], *([node] for node in graph)])
    path = write(tmp_path_factory.mktemp("book"), content, "book.xlsx")
    same(read_paths([path], node_tables=(str(path),)), graph)


GEXF = '<gexf><graph><attributes class="edge"><attribute id="0" title="km"><default>9</default>'
GEXF += '</attribute></attributes><nodes><node id="1" label="a"/><node id="2" label="b"/></nodes>'


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ('"a" "b" "c"\n"a" 0 2 0\n"b" 2 0 3\n"c" 0 3 0\n', {}, "a-b:2 b-c:3"),
        ("Distances\n\nkm;a;b;c\na;-;;\nb;1,5;-;\nc;2;;-\n", {}, "a-b:1.5 a-c:2"),
        (",a,b\na,1,2\nb,3,1\n", {}, "a-b:2 a-b:3"),
        (",a,b,c\nc,0,1,0\na,0,1,0\nb,1,0,1\n", {}, "a-b:1 b-c:1"),
        (",a,b\na,,x\nb,x,\n", {"format": "matrix", "weight": "none"}, "a-b:1"),
        (workbook(M=[[None, "a", "b"], ["a", 0, 2], ["b", 2.0, None]]), {}, "a-b:2"),
        (workbook("A2:A3", L=[["from", "to"], ["#a", "b"], [None, "c"]]), {}, "#a-b:1 #a-c:1"),
        (workbook(A=[["u", "v"], [1, 2]], B=[["u", "v"], [3, 4.0]]), {"sheet": "B"}, "3-4:1"),
        ('%\n*Network x\n*vertices 3\n1 "a b" 0.1 0.2\n*Arcs :1 "r"\n1: 1 2 2.5 c Blue\n2 3 c Red\n'
         "*Partition p\n*Vertices 3\n1\n1\n2\n", {}, "2-3:1 2-a b:2.5"),
        ("*Vertices 4\n*Edgeslist\n1 2 -3\n*Arcslist\n4 1\n2\n", {}, "1-2:1 1-3:1 1-4:1"),
        ("*Vertices 3\n*Matrix\n0 2 0\n2 0\n3\n0 3 0\n", {}, "1-2:2 2-3:3"),
        ("*Vertices 3 1\n*Matrix\n4 5\n", {}, "1-2:4 1-3:5"),
        ("*Vertices 2\n0 a\n1 b\n*Edges\n0 1\n", {}, "a-b:1"),
        (GEXF + '<edge source="1" target="2"/><edge source="1" target="2" weight="2"/></graph></gexf>',
         {}, "a-b:1 a-b:2"),
        (GEXF + '<edge source="1" target="2"/><edge source="1" target="2"><attvalues><attvalue '
         'for="0" value="4"/></attvalues></edge></graph></gexf>', {"weight": "km"}, "a-b:4 a-b:9"),
        ('{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0}]}', {}, "a-b:1"),
        ('{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":1,"target":0}]}', {}, "a-b:1"),
        ('{"nodes":[{"id":"a"},"b"],"links":[{"source":{"id":"a"},"target":"b"}]}', {}, "a-b:1"),
        ('{"graph":{"nodes":{"a":{},"b":{}},"edges":[{"from":"a","to":"b","metadata":{"w":2}}]}}',
         {}, "a-b:2"),
        ('{"edges":[[18446744073709551617,18446744073709551616]]}', {},
         "18446744073709551616-18446744073709551617:1"),
        ('[{"data":{"id":"a"}},{"data":{"id":"b"}},{"data":{"source":"a","target":"b"}}]', {}, "a-b:1"),
        ('{"src":"a","dst":"b","weight":2}\n\n{"dst":"c","src":"b","weight":1e1}\n', {}, "a-b:2 b-c:10"),
        ('[[1,2],[2,3,{"x":1}]]', {}, "1-2:1 2-3:1"),
        ("% bip positive\n1 1 3 1700000000\n", {}, "left:1-right:1:3"),
        ("% asym signed\n1 2 -1\n", {}, "1-2:1"),
        ("p ocr 1 2 2\n1 2\n1 3\n", {}, "1-2:1 1-3:1"),
        ("Old Town,b,{'weight': 2, 'x': 1}\n", {}, "Old Town-b:2"),
    ],
)  # fmt: skip
def test_less_usual_forms(content, options, expected):
    edges = [f"{min(u, v)}-{max(u, v)}:{w:g}" for u, v, w in read(content, **options).edges]
    assert " ".join(sorted(edges)) == expected


def test_konect_deletes_and_a_header_that_does_not_fit():
    assert read("% sym dynamic\n1 2 +1 5\n1 2 -1 6\n").signs == [1, -1]
    found = read("% sym unweighted\n% 9 5 5\n1 2\n")
    assert (found.nodes, "declares 9 edges" in found.notes) == (["1", "2"], True)


def test_tuples_name_nodes_in_json():
    found = read(json.dumps(nx.node_link_data(nx.grid_2d_graph(2, 2))))
    assert Counter(end for edge in found.edges for end in edge[:2]) == dict.fromkeys(found.nodes, 2)
    assert found.nodes[0] == "[0, 0]"


def zipped(**parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(f"{name}.xml", content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",a,b\na,0,1,1\nb,1,0\n", "line 2.*2 columns"),
        (",a,b,c,d,e\na,0,1,1,0,0\nb,1,0,0,0,0\nc,1,0,0,0,0\n", "cut short"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nC.,2,3,0\n", "line 1.*differ in 'c', 'c.'"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\nTotal,3,4,5\n", "differ in 'total'"),
        (",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2\n", "'Total' labels sums"),
        (",a,b,c\na,0,one,2\nb,1,0,3\nc,2,3,0\n", "line 2: the entry 'one'"),
        ("My report\n\na,b,c\nb,c\nc\n", "line 1.*a title or a node"),
        (",a,b\na,0,-1\nb,-1,0\n", "line 2.*negative"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: there is no node '3'"),
        ("*Vertices 2\n*Edges\n1\n", "line 3: '' is not a node number"),
        ('*Vertices 2\n1 "a\n*Edges\n', "line 2.*quote"),
        ("*Vertices 2\n*Matrix\n0 1 1\n", "cannot have 3 entries"),
        ("*Vertices 2\n*Edges\n*Vertices 2\n", "line 3: a second network"),
        ("*Vertices 99999999\n*Edges\n", "the limit is 1,000,000"),
        ("% sym unweighted\n% 1 99999999 99999999\n1 2\n", "the limit is 1,000,000"),
        ("p tw 3 3\n1 2\n", "cut short"),
        ("<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n1 2 ;\n", "cut short"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n", "file of links"),
        (GEXF + '<edge source="1" target="3"/></graph></gexf>', "no node has the id '3'"),
        (GEXF + '<edge source="1" target="2"><attvalues><attvalue for="weight" value="1"/>'
         '<attvalue for="weight" value="2"/></attvalues></edge></graph></gexf>', "changes over time"),
        ("<gexf>" + "<a>" * 10_000, "deeper than 100"),
        ("[" * 100_000, "deeper than 100"),
        ('{"links": [],\n"links": []}', "key 'links' twice"),
        ('{"nodes": ["a"],\n"links": [["a", "b"]]}', "item 1: no node has the id 'b'"),
        ('{"links": [{"source": 1}]}', "item 1: this edge has no target"),
        ('{"u": 1, "v": 2}\n{"u": 1,\n', "line 2: this is not valid JSON"),
        ("[[0,1,1],[1,0,1],[1,1,0]]", "item 1: expected an edge"),
        (json.dumps(nx.adjacency_data(nx.path_graph(3))), "'adjacency'"),
        (workbook(A=[["u", "v"], [1, 2]], B=[["u", "v"], [3, 4]]), "--sheet.*'A', 'B'"),
        (workbook(A=[["u", "v", "w"], [], [1, 2, "x"]]), "row 3: the weight 'x'"),
        (workbook(A=[["u", "v"]])[:-40], "damaged"),
        (zipped(workbook='<!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
        (zipped(edges="a b"), "unpack it"),
    ],
)  # fmt: skip
def test_faults_name_their_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("content", ['{"links": ["' + "x" * 5000, zipped(workbook=" " * 5000)])
def test_documents_past_the_limit_are_refused(monkeypatch, content):
    monkeypatch.setattr(limits, "MAX_DOCUMENT_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        read(content)
