"""Check that livecut can work with a database, and say what to do where it cannot."""

import platform
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from importlib.metadata import version

from livecut.db.database import Database
from livecut.db.heartbeat import heartbeat_obstacle
from livecut.db.settings import Settings
from livecut.sandbox.tools import SandboxError, find_jdk, find_maven
from livecut.service.definition import GraphDefinition
from livecut.sources.catalog import unknown_names
from livecut.sources.choose import choose_source
from livecut.writeback.fence import GRAPH_LABEL, SERVICE_LABEL, TIMEOUT_SECONDS
from livecut.writeback.summary import Summary, read_summaries
from livecut_core.errors import LivecutError

OLDEST_NEO4J = (5, 26)
INSTALL = "Run `livecut plugin install NEO4J_HOME` on the server and restart Neo4j."


class Outcome(StrEnum):
    OK = "ok"
    WARNING = "warning"
    """The service will run, but something is missing or looks like a mistake."""
    FAILED = "failed"


@dataclass(frozen=True)
class Finding:
    check: str
    outcome: Outcome
    text: str


Result = tuple[Outcome, str]


def examine(settings: Settings, source: str = "auto") -> Iterator[Finding]:
    """Findings as they come. Nothing in the database is changed."""
    yield _finding("livecut", _own_versions)
    yield _finding("tools", _tools)
    with Database(settings) as database:
        yield (connection := _finding("connection", lambda: _connection(database)))
        if connection.outcome is Outcome.FAILED:
            return
        yield _finding("neo4j", lambda: _server(database))
        yield _finding("rights", lambda: _rights(database))
        yield _finding("source", lambda: _source(database, source))
        yield _finding("plugin", lambda: _plugin(database))
        yield _finding("service", lambda: _service(database))
        yield from _graphs(database)


def _finding(check: str, run: Callable[[], Result]) -> Finding:
    try:
        return Finding(check, *run())
    except LivecutError as error:
        return Finding(check, Outcome.FAILED, str(error))


def _own_versions() -> Result:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "neo4j"))
    return Outcome.OK, f"{version('livecut')} on Python {platform.python_version()}; {libraries}"


def _tools() -> Result:
    try:
        find_maven()
        return Outcome.OK, f"Java {find_jdk().version} and Maven"
    except SandboxError as error:
        return Outcome.WARNING, f"{error} Only `plugin`, `sandbox` and `demo` need it."


def _connection(database: Database) -> Result:
    name, settings = database.name(), database.settings
    return Outcome.OK, f"database {name!r} at {settings.uri}, as {settings.username!r}"


def _server(database: Database) -> Result:
    rows = database.run("CALL dbms.components() YIELD name, versions, edition")
    kernel = next((row for row in rows if row["name"] == "Neo4j Kernel"), rows[0])
    release = kernel["versions"][0]
    if tuple(map(int, re.findall(r"\d+", release)[:2])) < OLDEST_NEO4J:
        return Outcome.FAILED, f"{release} is too old. livecut needs 5.26 or later."
    return Outcome.OK, f"{release} {kernel['edition']}"


def _rights(database: Database) -> Result:
    """Try what the service will do, and roll it back."""
    query = f"""CREATE (s:{SERVICE_LABEL}), (g:{GRAPH_LABEL})
        SET s.token = '', g.state = '' DELETE s, g"""
    with database.plain_errors(), database.session() as session:
        transaction = session.begin_transaction(timeout=TIMEOUT_SECONDS)
        transaction.run(query).consume()
        transaction.rollback()
    return Outcome.OK, "may create, change and delete livecut's own nodes"


def _source(database: Database, kind: str) -> Result:
    choice = choose_source(database, kind)
    if choice.notice:
        return Outcome.WARNING, choice.notice
    if choice.protocol == 1:
        return Outcome.WARNING, f"the plugin's feed is too old for roots and status. {INSTALL}"
    names = {"feed": "the plugin's feed", "cdc": "native CDC", "poll": "the graph by polling"}
    return Outcome.OK, f"may read {names[choice.name]}"


def _plugin(database: Database) -> Result:
    if not database.procedures("livecut."):
        return Outcome.WARNING, f"not installed, so there is no CALL livecut.*. {INSTALL}"
    installed = database.run("CALL livecut.feed.status() YIELD version")[0][0]
    if installed != version("livecut"):
        return Outcome.WARNING, f"{installed}, but this livecut is {version('livecut')}. {INSTALL}"
    return Outcome.OK, installed


def _service(database: Database) -> Result:
    alive = database.run(f"MATCH (s:{SERVICE_LABEL}) WHERE s.aliveUntil > datetime() RETURN s")
    if not alive:
        if obstacle := heartbeat_obstacle(database):
            return Outcome.WARNING, f"one may be running, but {obstacle}"
        return Outcome.WARNING, "none is running, so no result is current. Start `livecut run`."
    holder = alive[0][0]
    text = f"{holder['version']}, process {holder['pid']} on {holder['host']!r}"
    return Outcome.OK if holder["version"] == version("livecut") else Outcome.WARNING, text


def _graphs(database: Database) -> Iterator[Finding]:
    try:
        summaries = read_summaries(database)
    except LivecutError as error:
        yield Finding("graph", Outcome.FAILED, str(error))
        return
    for name, stored in sorted(summaries.items()):
        found = _finding("graph", partial(_graph, database, stored))
        yield replace(found, text=f"{name!r}: {found.text}")


def _graph(database: Database, stored: Summary) -> Result:
    selection = GraphDefinition.from_summary(stored).selection()
    state, error = stored.properties.get("state", "not loaded"), stored.properties.get("error")
    if state == "failed":
        return Outcome.FAILED, str(error)
    if problems := unknown_names(database, selection):
        return Outcome.WARNING, " ".join(problems)
    return Outcome.OK if state in ("ready", "writing") else Outcome.WARNING, f"stored as {state}"
