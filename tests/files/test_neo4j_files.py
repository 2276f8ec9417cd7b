"""neo4j-admin's import files and Browser's exports. tests/loading has APOC's own."""

import json

import pytest

from livecut_core.errors import InputError
from tests.support.files import read, read_paths, write

TEAMS = "id:ID(Team),name,size:int,:LABEL\n1,Red,4,Team;Lead\n2,Blue,5,Team\n3,Idle,1,Team\n"
TOOLS = ":ID(Tool){id-type:long}\n1\n2\n"
USES = ":START_ID(Team),:END_ID(Tool),weight:float,:TYPE\n1,1,2,USES\n2,1,3,USES\n"
EDGES = [("Team:1", "Tool:1", 2), ("Team:2", "Tool:1", 3)]
NODES = ["Team:1", "Team:2", "Team:3", "Tool:1", "Tool:2"]


def folder(tmp_path, **files):
    for name, content in files.items():
        write(tmp_path, content, f"{name}.csv")
    return [tmp_path]


def test_node_files_in_any_order_add_nodes_and_their_columns(tmp_path):
    paths = folder(tmp_path, a=TEAMS, m=USES, z=TOOLS)
    found = read_paths(paths, impact="size", root_labels=("Lead",))
    assert (found.edges, sorted(found.nodes)) == (EDGES, NODES)
    facts = found.file.node_facts
    assert (facts.impact[:3].tolist(), facts.roots.nonzero()[0].tolist()) == ([4, 5, 1], [0])
    assert read_paths(paths, node_names="name").edges[0] == ("Red", "Tool:1", 2)
    tables = (str(tmp_path / "a.csv"), str(tmp_path / "z.csv"))
    assert sorted(read_paths([tmp_path / "m.csv"], node_tables=tables).nodes) == NODES


def test_headers_in_files_of_their_own(tmp_path):
    files = {}
    for name, content in (("teams", TEAMS), ("tools", TOOLS), ("uses", USES)):
        header, first, rest = content.split("\n", 2)
        files |= {f"{name}_header": header, name: first, f"{name}_part2": rest}
    found = read_paths(folder(tmp_path, **files))
    assert (found.edges, sorted(found.nodes)) == (EDGES, NODES)


def test_ids_that_differ_anyway_keep_their_names_and_their_edge_ids():
    plain = read("source,target\n1,7\n2,7\n")
    spaced = read(":START_ID(Team),:END_ID(Tool)\n1,7\n2,7\n")
    assert (spaced.edges, spaced.ids) == (plain.edges, plain.ids)
    assert len(read(":START_ID(Team),:END_ID(Tool)\n1.0,1\n2.0,1\n").nodes) == 3
    assert read(USES, two_sides=False).nodes == ["1", "2"]
    assert read("u,v\n1,7\n", two_sides=True).nodes == ["source:1", "target:7"]


def test_spaces_hold_across_files(tmp_path):
    teams, tools = (f":START_ID({name}),:END_ID({name})\n1,2\n" for name in ("Team", "Tool"))
    assert len(read_paths(folder(tmp_path, a=teams, b=tools)).nodes) == 4
    with pytest.raises(InputError, match="'1' is in several id spaces"):
        read_paths(folder(tmp_path, c="from,to\n1,9\n"))


def test_nodes_alone_are_no_graph_and_a_file_called_nodes_holds_nodes(tmp_path):
    with pytest.raises(InputError, match="only nodes"):
        read(TEAMS)
    found = read_paths(folder(tmp_path, nodes="Id,Label\n1,a\n3,c\n", edges="Source,Target\n1,2\n"))
    assert (found.edges, found.nodes) == ([("1", "2", 1)], ["1", "2", "3"])


@pytest.mark.parametrize("quote", ['"""', ""])
def test_an_optional_match_in_browser_gives_nodes_without_edges(quote):
    rows = "a.name,b.name,r.weight\n<x>,<y>,2\n<p>,null,null\n<q>,null,null\n"
    found = read(rows.replace("<", quote).replace(">", quote))
    assert (found.edges, found.nodes) == ([("x", "y", 2)], ["x", "y", "p", "q"])


@pytest.mark.parametrize(
    "content",
    [
        "_ID, _LABELS, _START, _END, _TYPE\n1, :A, , , \n2, :A, , , \n3, :A, , , \n, , 1, 2, R\n",
        "_end,_start,_labels,_id\n,,:A,1\n,,:A,2\n,,:A,3\n2,1,,\n",
    ],
)
def test_apocs_csv_keeps_its_nodes_after_someone_has_edited_it(content):
    found = read(content)
    assert (found.edges, found.nodes) == ([("1", "2", 1)], ["1", "2", "3"])


def test_browsers_json_counts_each_relationship_once():
    def node(id):
        return {"identity": id, "labels": ["A"], "properties": {"name": f"n{id}"}}

    link = {"identity": 7, "start": 1, "end": 2, "type": "R", "properties": {"weight": 3}}
    segment = {"start": node(1), "relationship": link, "end": node(2)}
    rows = [{"p": {"start": node(1), "end": node(2), "segments": [segment]}}, {"r": link}]
    assert read(json.dumps(rows), node_names="name").edges == [("n1", "n2", 3)]
    with pytest.raises(InputError, match="no relationships"):
        read(json.dumps([{"a": node(1), "b": node(2)}]))
