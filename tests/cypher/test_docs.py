"""Every Cypher example in the README and the docs runs, page by page, on the example network."""

import json
import re
import time
from pathlib import Path

import pytest

from livecut.service.definition import GraphDefinition
from tests.support.cypher_examples import Statement, statements
from tests.support.monitoring import monitored
from tests.support.requests import answering_service

ROOT = Path(__file__).parents[2]
PAGES = {
    str(path.relative_to(ROOT)): found
    for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
    if (found := statements(path.read_text(encoding="utf-8")))
}
NETWORK = PAGES["docs/cypher.md"][0].text
NET = GraphDefinition("net", types=("LINK",), labels=("Router",), weight="capacity")
DEFINES_NET = re.compile(r"(graph\.create\(|(CREATE|MERGE) \(\w*:LivecutGraph \{\s*name: )'net'")
PATIENCE_SECONDS = 60


def shown(value):
    """A value as the tables in the docs write it."""
    return value if isinstance(value, str) else json.dumps(value, default=str)


def complaint(statement, keys, rows):
    if statement.table and statement.table[0] == keys:
        found = [[shown(value) for value in row] for row in rows]
        return None if found == statement.table[1:] else f"the rows are {found}"
    if not rows and re.search(r"\bRETURN\b", statement.text):
        return "there is no row"
    return None


def run_example(database, statement):
    """One that only reads is repeated, since it may wait for write-back or a request node."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        with database.session() as session:
            result = session.run(statement.text)
            problem = complaint(statement, list(result.keys()), list(result))
            only_reads = result.consume().query_type == "r"
        if problem is None:
            return
        assert only_reads and time.monotonic() < deadline, f"{problem}:\n{statement.text}"
        time.sleep(0.1)


@pytest.mark.neo4j
@pytest.mark.parametrize(
    "page",
    [pytest.param(p, marks=pytest.mark.compat) if p == "docs/cypher.md" else p for p in PAGES],
)
def test_the_examples_run(database, page):
    texts = [statement.text for statement in PAGES[page]]
    if NETWORK not in texts:
        database.run(NETWORK)
    with monitored(database.settings) as site:
        if not any(map(DEFINES_NET.search, texts)):
            site.service.define(NET).current()
        for statement in PAGES[page]:
            run_example(database, statement)


def test_examples_are_found_and_checked():
    page = """<!-- setup: CREATE () -->
        ```cypher\nRETURN 1; // one\nRETURN 2 AS n;\n```\n\n| n |\n| --- |\n| 2 |\n
        <!-- needs Enterprise -->\n```cypher\nGRANT\n```"""
    last = Statement("RETURN 2 AS n", [["n"], ["2"]])
    assert statements(page) == [Statement("CREATE ()"), Statement("RETURN 1"), last]
    assert complaint(last, ["n"], [[2]]) is None
    assert complaint(last, ["n"], [[3]])
    assert complaint(Statement("MATCH (n) RETURN n"), ["n"], [])


@pytest.mark.neo4j
def test_the_clients_example_runs(database, neo4j_server, tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs/cypher.md").read_text(encoding="utf-8")
    [example] = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    (tmp_path / "credentials.env").write_bytes(neo4j_server.env_file.read_bytes())
    monkeypatch.chdir(tmp_path)
    database.run(NETWORK)
    with answering_service(database.settings, NET):
        exec(example, {})
    assert capsys.readouterr().out.startswith("3.0 True\n3.0 [")
