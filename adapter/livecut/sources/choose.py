"""Decide between the plugin's feed and native CDC, and open the source."""

from pathlib import Path

from livecut.db.database import Database
from livecut.db.errors import DatabaseError, ForbiddenError, MissingPluginError
from livecut.sources import cdc, feed
from livecut.sources.contract import Selection, Source
from livecut.sources.source import LogSource
from livecut_core.errors import InputError

KINDS = ("auto", "feed", "cdc")

TURN_CDC_ON = "ALTER DATABASE ... SET OPTION txLogEnrichment 'DIFF'"


def open_source(
    database: Database,
    selection: Selection,
    kind: str = "auto",
    poll_seconds: float | None = None,
    folder: Path | None = None,
    reuse: Source | None = None,
) -> Source:
    log = cdc.CdcLog if pick_source(database, kind) == "cdc" else feed.FeedLog
    return LogSource(database, selection, log(database, selection))


def pick_source(database: Database, kind: str = "auto") -> str:
    """`feed` or `cdc`, having checked that it works here.

    `auto` prefers CDC where it is on, because that outlives a crash and a change of leader.
    """
    if kind not in KINDS:
        raise InputError(f"there is no source {kind!r}. Choose one of {', '.join(KINDS)}.")
    if kind != "feed":
        try:
            if _cdc_is_on(database):
                return "cdc"
        except ForbiddenError:
            if kind == "cdc" or not database.procedures("livecut.feed."):
                raise
    if kind == "cdc":
        raise DatabaseError(
            "native CDC is not on in this database. It needs Enterprise Edition or Aura, and "
            f"{TURN_CDC_ON}. Or use the plugin, with --source feed."
        )
    _check_feed(database)
    return "feed"


def _cdc_is_on(database: Database) -> bool:
    try:
        database.run(cdc.CURRENT)
    except DatabaseError as error:
        if error.code.endswith((".ProcedureNotFound", ".ChangeDataCapture.Disabled")):
            return False
        raise
    return True


def _check_feed(database: Database) -> None:
    try:
        status = database.run("CALL livecut.feed.status()")[0]
    except MissingPluginError as error:
        advice = f"{error} On Enterprise Edition or Aura, native CDC will do: {TURN_CDC_ON}."
        raise MissingPluginError(advice, error.code) from error
    if status["protocol"] != feed.PROTOCOL:
        raise MissingPluginError(
            f"the livecut plugin in Neo4j is version {status['version']}, which this release "
            "cannot read. Run `livecut plugin install NEO4J_HOME` and restart Neo4j."
        )
    if _writers(database) > 1:
        raise DatabaseError(
            "this database has several primaries, and the plugin's feed hears only the writes "
            f"of its own server. Use native CDC: {TURN_CDC_ON}."
        )


def _writers(database: Database) -> int:
    query = "SHOW DATABASES YIELD name, role WHERE name = $name AND role = 'primary' RETURN name"
    return len(database.run(query, name=database.name()))
