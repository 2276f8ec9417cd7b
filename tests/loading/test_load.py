"""`livecut load` on a real server, and what real APOC exports from there."""

import os

import pytest

from livecut.db.database import Database
from livecut.loading.call import create_call
from livecut.sandbox.release import DEFAULT_VERSION
from tests.support.apoc import APOC_SETTINGS, apoc_jar
from tests.support.data import data_file
from tests.support.files import read_paths, write
from tests.support.neo4j import empty
from tests.support.requests import answering_service

pytestmark = pytest.mark.neo4j

LINKS = """source,target,mva,status,kind,note
a,b,5,up,1,x
a,b,5,,2,"say ""hi"", \\ then"
b,a,1.5,up,3,
b,c,,up,4,
c,a,2,up,5,
c,'q` },7,up,6,
c,'q` },9,down,7,
c,c,4,up,8,
007,a,3,up,9,
"""
NODES = """id,name,mw,status,plant
a,North,10,up,true
b,Zoë <&>,,,false
c,"Mid, ""old"" one",2.5,up,false
'q` },Quay,4,up,false
007,Bond,1,down,false
e,Far,1,,false
"""
NETWORK = ("--weight", "mva", "--default-weight", 3, "--status", "status", "--down-value", "down")
READING = {"weight": "mva", "default_weight": 3, "status": "status", "down_values": ("down",)}
NAMES = ("--label", "Bus `stop`", "--type", "LINE '1'")
QUERY = "MATCH (a:Bus) OPTIONAL MATCH (a)-[r]-(b) RETURN a, r, b"
EXPORTS = [
    "csv.all(null, {stream: true})",
    "csv.all(null, {stream: true, quotes: 'ifNeeded', delim: ';'})",
    "csv.query($query, null, {stream: true})",
    *(
        f"json.all(null, {{stream: true, jsonFormat: '{form}'}})"
        for form in ("JSON_LINES", "ARRAY_JSON", "JSON", "JSON_ID_AS_KEYS")
    ),
    "json.query($query, null, {stream: true})",
    "graphml.all(null, {stream: true})",
    "graphml.all(null, {stream: true, useTypes: true, format: 'gephi'})",
    "graphml.all(null, {stream: true, format: 'tinkerpop'})",
]


@pytest.fixture
def files(tmp_path):
    return write(tmp_path, LINKS, "links.csv"), "--node-table", write(tmp_path, NODES, "table.csv")


def stored(database):
    nodes = database.run("MATCH (n) RETURN labels(n), properties(n) ORDER BY n.id")
    links = "MATCH (a)-[r]->(b) RETURN a.id, b.id, type(r), properties(r) ORDER BY r.kind"
    return [[list(row) for row in rows] for rows in (nodes, database.run(links))]


def test_a_second_run_changes_nothing_and_a_changed_file_only_its_rows(
    cli, database, neo4j_server, files
):
    database.run("CREATE (:Other {id: 'a'})-[:KNOWS {kind: 0}]->(:Other {id: 'zz'})")
    roots = ("--root-where", "plant=true", "--label-roots", "Plant")
    command = ("load", *files, *NAMES, *NETWORK, *roots, "--env-file", neo4j_server.env_file)
    call = cli(*command, "--batch-size", 4)
    assert "6 nodes (6 new) and 9 relationships (9 new)" in cli.err
    nodes, links = first = stored(database)
    north = {"id": "a", "name": "North", "mw": 10, "status": "up", "plant": True}
    assert [["Bus `stop`", "Plant"], north] in [[sorted(labels), it] for labels, it in nodes]
    assert [["Other"], {"id": "a"}] in nodes and len(nodes) == 8
    assert [(u, v, it.get("mva")) for u, v, _, it in links[1:6]] == [
        ("a", "b", 5), ("a", "b", 5), ("b", "a", 1.5), ("b", "c", None), ("c", "a", 2),
    ]  # fmt: skip
    assert {type for _, _, type, _ in links} == {"KNOWS", "LINE '1'"}

    assert cli(*command) == call and "(0 new) and 9 relationships (0 new)" in cli.err
    assert stored(database) == first

    header, *rows = LINKS.replace("c,a,2,", "c,a,8,").splitlines()
    files[0].write_text("\n".join([header, "e,a,1,up,10,", *rows[:-1]]))
    cli(*command)
    links = stored(database)[1]
    assert (len(links), links[5][3]["mva"], links[-1][:2]) == (11, 8, ["e", "a"])
    assert "1 more relationship under this label and type" in cli.err


def test_deleted_rows_are_not_loaded_and_a_bad_file_writes_nothing(
    cli, database, neo4j_server, tmp_path
):
    connection = (*NAMES, "--env-file", neo4j_server.env_file)
    bad = write(tmp_path, "from,to,weight\na,b,1\nb,c,x\n")
    assert "line 3" in cli.error("load", bad, *connection)
    assert "--label-roots" in cli.error("load", write(tmp_path, "1 2\n"), "--root", 1, *connection)
    assert stored(database) == [[], []]
    cli("load", write(tmp_path, "+ a b\n+ b c\n+ b c\n- a b\n"), *connection)
    nodes, links = stored(database)
    assert (len(nodes), [link[:2] for link in links]) == (3, [["b", "c"]] * 2)


def test_id_spaces_stay_apart_in_the_database(cli, database, neo4j_server, tmp_path):
    teams = write(tmp_path, "id:ID(Team),size:int,:LABEL\n1,4,Team\n", "teams.csv")
    uses = write(tmp_path, ":START_ID(Team),:END_ID(Tool),:TYPE\n1,1,USES\n", "uses.csv")
    cli("load", teams, uses, *NAMES, "--env-file", neo4j_server.env_file)
    nodes, links = stored(database)
    assert [it for _, it in nodes] == [{"id": "Team:1", "size": 4}, {"id": "Tool:1"}]
    assert [link[:2] for link in links] == [["Team:1", "Tool:1"]]


@pytest.mark.parametrize("text", ["it's", "a\\", "\\u0027) RETURN 1 //", "a\nb\x1b\u2028", "😀"])
def test_the_printed_call_keeps_text_as_text(database, text):
    call = create_call(text, {"a": [text], "b": 1e21, "c": True})
    values = database.run(f"RETURN [{call.removeprefix('CALL livecut.graph.create(')[:-1]}]")
    assert values[0][0] == [text, {"a": [text], "b": 1e21, "c": True}]
    assert call.isprintable()


def test_the_printed_call_follows_the_german_grid(cli, database, neo4j_server):
    call = cli(
        *("load", data_file("grid-de/links.csv"), "--label", "Bus", "--type", "LINE"),
        *("--node-table", data_file("grid-de/nodes.csv"), "--node-names", "name"),
        *("--weight", "mva", "--impact", "load_mw", "--graph", "grid"),
        *("--root-where", "plant_mw>=2000", "--label-roots", "Plant"),
        *("--env-file", neo4j_server.env_file),
    )
    assert "rootLabels: ['Plant'], impactProperty: 'load_mw'" in call
    with answering_service(database.settings):
        database.run(call)
        found = database.run("CALL livecut.minCut.stats('grid')")[0]
    cut = cli.json("mincut", data_file("grid-de/links.csv"), "--weight", "mva")["value"]
    assert (found["nodeCount"], found["relationshipCount"], found["minCut"]) == (585, 948, cut)
    assert database.run("MATCH (n:Plant) RETURN count(n)")[0][0] == 6


@pytest.fixture
def apoc_server(request, new_server):
    if os.environ.get("LIVECUT_TEST_SERVER"):
        server = request.getfixturevalue("neo4j_server")
        with Database(server.settings) as database:
            if database.procedures("apoc.export"):
                empty(database)
                return server
    # This APOC is made for this Neo4j, whichever version the other tests run on.
    return new_server(
        plugins=[apoc_jar()], config=APOC_SETTINGS, version=DEFAULT_VERSION, cypher=None
    ).start()


def network(paths, **options):
    found = read_paths(paths, node_names="name", impact="mw", **READING, **options)
    facts = found.file.node_facts
    nodes = zip(
        found.nodes, facts.roots.tolist(), facts.impact.tolist(), facts.down.tolist(), strict=True
    )
    return sorted(found.edges), sorted(nodes)


def test_each_export_of_apoc_holds_the_files_graph(cli, apoc_server, files, tmp_path):
    roots = ("--root-where", "plant=true", "--label-roots", "Plant")
    names = ("--label", "Bus", "--type", "LINE", "--env-file", apoc_server.env_file)
    cli("load", *files, *names, *NETWORK, *roots)
    expected = network(files[:1], node_tables=(str(files[2]),), root_where=("plant=true",))
    answers = [
        cli.json(command, *files, *NETWORK)["count"] for command in ("components", "bridges")
    ]
    assert (len(expected[0]), len(expected[1]), answers) == (7, 6, [3, 1])
    with Database(apoc_server.settings) as database:
        # What a followed graph adds to its database is no part of the graph.
        database.run(
            "MATCH (a {id: 'a'}), (e {id: 'e'}) CREATE (:LivecutGraph {name: 'g'}), "
            "(a)-[:SPARSE {livecutGraph: 'g', mva: 1.0}]->(e)"
        )
        for export in EXPORTS:
            rows = database.run(f"CALL apoc.export.{export} YIELD data RETURN data", query=QUERY)
            path = write(tmp_path, "".join(row[0] or "" for row in rows), "export")
            assert network([path], root_labels=("Plant",)) == expected, export
            found = [cli.json(it, path, *NETWORK)["count"] for it in ("components", "bridges")]
            assert found == answers, export
