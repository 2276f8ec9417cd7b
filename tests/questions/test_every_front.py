"""Each front end has every question, and a what-if gives what a real removal would."""

import csv
import inspect
import io
import typing

import networkx as nx
import pytest

import livecut
from livecut.client import Client
from livecut.db.database import Database
from livecut.questions.options import Front, snake_case
from livecut.questions.registry import find_question, questions_on_files
from livecut.service.definition import GraphDefinition
from tests.support.files import write
from tests.support.neo4j import empty
from tests.support.requests import answering_service, load, node_ids

# A ring a to f through the root a, with the chord b-e, a double link f-g, and spurs.
LINKS = "ab9 bc8 cd7 de6 ef5 fa9 be3 fg4 fg4 gh2 hi3 cj5 jk6 kc7 kl1 dm8 ma8"
EDGES = [(source, target, int(weight)) for source, target, weight in LINKS.split()]
LOADS = {name: 2.0**place for place, name in enumerate("abcdefghijklm")}
GONE_NODE, GONE_LINK = "m", ("b", "e")
REST = [edge for edge in EDGES if GONE_NODE not in edge and edge[:2] != GONE_LINK]

NEEDS = {
    "cut.value": {"nodes": ["c", "d"]},
    "disjointPaths": {"sourceNodes": ["a"], "targetNodes": ["d"]},
    "spanner": {"k": 1},
    "certificate": {"k": 99},
    "cutOff.stream": {"withoutNodes": ["c"]},
}
RELEASED = {"minCut.stream", "cut.value", "weakCuts", "components", "bridges", "motifs"}
SUBGRAPHS = {"sparsify.stream", "spanner", "certificate"}
"""These and `RELEASED` have forms of their own on files. The others give their rows."""
NAMES = [question.name for question in questions_on_files()]
PLAIN = [name for name in NAMES if name not in RELEASED | SUBGRAPHS]
each_what_if = pytest.mark.parametrize("what_if", [False, True], ids=["whole", "what-if"])


def options(name, front, what_if):
    given = dict(NEEDS.get(name, {}))
    if what_if:
        given["withoutNodes"] = [GONE_NODE, *given.get("withoutNodes", ())]
        given["withoutRelationships"] = [GONE_LINK]
    names = {option.key: option.name for option in find_question(name).options_at(front)}
    return {names[key]: value for key, value in given.items()}


def in_python(name, edges, what_if=False, **more):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(edges)
    keywords = options(name, Front.PYTHON, what_if) | more
    return getattr(livecut, find_question(name).function)(
        graph, roots="a", impact=LOADS, **keywords
    )


def on_files(cli, folder, name, edges, what_if=False):
    loads = "".join(f"\n{n},{w}" for n, w in LOADS.items() if any(n in edge for edge in edges))
    links = "".join("\n{},{},{}".format(*edge) for edge in edges)
    arguments = [
        find_question(name).command,
        write(folder, f"source,target,weight{links}", "e.csv"),
    ]
    arguments += ["--node-table", write(folder, f"id,load{loads}", "n.csv"), "--impact", "load"]
    for flag, value in options(name, Front.COMMAND, what_if).items():
        for one in value if isinstance(value, list) else [value]:
            arguments += [flag, *(one if isinstance(one, tuple) else [one])]
    if name in SUBGRAPHS:
        return list(csv.reader(io.StringIO(cli(*arguments))))
    return cli.json(*arguments, "--root", "a")


def canonical(value):
    """Without the orders that depend on how the nodes happen to be numbered."""
    if isinstance(value, nx.Graph):
        return canonical([list(value), list(value.edges(data="weight"))])
    if isinstance(value, livecut.NamedRows):
        return canonical([value.summary, list(value)])
    if hasattr(value, "__dataclass_fields__"):
        return canonical(vars(value))
    if isinstance(value, dict):
        ends = [value[key] for key in ("source", "target") if key in value]
        rest = {k: canonical(v) for k, v in value.items() if k not in ("source", "target")}
        return {**dict(sorted(rest.items())), "ends": sorted(ends)}
    if isinstance(value, list | tuple | frozenset):
        return sorted(map(canonical, value), key=repr)
    return float(value) if type(value) is int else value


@pytest.mark.parametrize("name", NAMES)
def test_a_python_function_takes_the_declared_options_with_their_defaults(name):
    question = find_question(name)
    own = inspect.signature(getattr(livecut, question.function)).parameters
    [rest] = (parameter for parameter in own.values() if parameter.kind is parameter.VAR_KEYWORD)
    taken = {*own, *typing.get_args(rest.annotation)[0].__annotations__}
    if name == "minCut.stream":
        taken |= inspect.signature(livecut.cut_between).parameters.keys()
    for option in question.options_at(Front.PYTHON):
        assert option.name in taken
        if option.name in own and own[option.name].default is not inspect.Parameter.empty:
            assert own[option.name].default == option.default


@pytest.mark.parametrize("name", [name for name in NAMES if name != "cutOff.stream"])
def test_a_what_if_equals_a_real_removal(cli, tmp_path, name):
    assert canonical(in_python(name, EDGES, True)) == canonical(in_python(name, REST))
    asked, real = on_files(cli, tmp_path, name, EDGES, True), on_files(cli, tmp_path, name, REST)
    assert canonical(asked) == canonical(real) != canonical(on_files(cli, tmp_path, name, EDGES))


def test_a_what_if_on_a_saved_sketch(cli, tmp_path):
    file = write(tmp_path, "".join("{} {} {}\n".format(*edge) for edge in EDGES))
    cli("sketch", file, "--weight", 3, "--out", saved := tmp_path / "saved")
    what_if = "--without-node", GONE_NODE, "--without-edge", *GONE_LINK
    for command in ("bridges", "single-points", "weak-cuts"):
        assert cli(command, saved, *what_if) == cli(command, file, "--weight", 3, *what_if)
    assert "no edge between 'a' and 'c'" in cli.error("bridges", saved, "--without-edge", "a", "c")
    assert livecut.cut_value(saved, "b", without_edges=GONE_LINK).edges == [
        ("b", "a", 9),
        ("b", "c", 8),
    ]


@each_what_if
@pytest.mark.parametrize("name", PLAIN)
def test_the_command_prints_what_python_returns(cli, tmp_path, name, what_if):
    rows, printed = in_python(name, EDGES, what_if), on_files(cli, tmp_path, name, EDGES, what_if)
    assert canonical({key: printed[key] for key in rows.summary}) == canonical(rows.summary)
    assert canonical(printed.get(find_question(name).function, [])) == canonical(list(rows))
    assert rows.exact and (len(rows) or not rows.columns)


def test_verify_holds_the_sparsifier_against_the_graph(cli, tmp_path):
    graph = nx.complete_graph(150)
    kept = livecut.sparsify(graph, epsilon=0.5, verify=True, without_nodes=0)
    worst_node = max(abs(degree / 148 - 1) for _, degree in kept.degree(weight="weight"))
    assert kept.graph["verified"] and kept.graph["verified_cuts"] > 149
    assert worst_node - 1e-9 <= kept.graph["verified_error"] <= 0.5 and not kept.graph["exact"]
    assert kept.graph["verified_error"] > 0
    file = write(tmp_path, "\n".join(nx.generate_edgelist(graph, data=False)))
    cli("sparsify", file, "--epsilon", 0.5, "--verify")
    assert "verified on the full graph: the worst of" in cli.err
    cli("sketch", file, "--out", tmp_path / "saved")
    assert "give the edge files" in cli.error("sparsify", tmp_path / "saved", "--verify")


@pytest.fixture(scope="module")
def in_cypher(neo4j_server):
    """Calls a procedure on `EDGES`, with nodes by their names and relationships by their ends."""
    definition = GraphDefinition(
        "net",
        types=("R",),
        labels=("N",),
        weight="w",
        root_labels=("Root",),
        impact_property="load",
    )
    with Database(neo4j_server.settings) as database:
        empty(database)
        load(database, EDGES)
        database.run("MATCH (n:N) SET n.load = $loads[n.k]", loads=LOADS)
        database.run("MATCH (n:N {k: 'a'}) SET n:Root")
        links = database.run("MATCH (a)-[r:R]->(b) RETURN [a.k, b.k], elementId(r)")
        pairs = [*node_ids(database).items(), *((tuple(ends), key) for ends, key in links)]
        ids, names = dict(pairs), {key: name for name, key in pairs}

        def swapped(value, mapping):
            if isinstance(value, list):
                return [swapped(member, mapping) for member in value]
            return mapping.get(value, value) if isinstance(value, str | tuple) else value

        def call(name, transport, what_if=False, **more):
            given = options(name.replace("Off.stats", "Off.stream"), Front.CYPHER, what_if) | more
            with Client(database.settings, transport) as client:
                rows = client.call(name, "net", **{k: swapped(v, ids) for k, v in given.items()})
            return [{snake_case(k): swapped(v, names) for k, v in row.items()} for row in rows]

        with answering_service(database.settings, definition):
            yield call


@pytest.mark.neo4j
@each_what_if
@pytest.mark.parametrize("transport", ["plugin", "nodes"])
def test_cypher_yields_what_python_returns(in_cypher, transport, what_if):
    for name, more in [*((name, {}) for name in PLAIN), ("singlePoints", {"of": "nodes"})]:
        rows = in_python(name, EDGES, what_if, **more)
        expected = list(rows) if rows.columns else [rows.summary]
        found = in_cypher(name, transport, what_if, **more)
        found = [{key: row[key] for key in expected[0]} for row in found]
        assert canonical(found) == canonical(expected), name
        if name.endswith(".stream"):
            [stats] = in_cypher(name.replace(".stream", ".stats"), transport, what_if)
            assert stats.items() >= rows.summary.items()


@pytest.mark.neo4j
def test_verify_and_largest_component_in_cypher(in_cypher):
    [stats] = in_cypher("sparsify.stats", "plugin", verify=True)
    assert (stats["verified"], stats["verified_error"]) == (True, 0) and stats["verified_cuts"]
    assert in_cypher("sparsify.stats", "plugin")[0]["verified"] is None
    split = {"withoutNodes": ["h"], "count": 1}
    assert in_cypher("weakCuts", "plugin", **split)[0]["nodes"] == ["i"]
    assert in_cypher("weakCuts", "plugin", **split, largestComponent=True)[0]["nodes"] == ["l"]
