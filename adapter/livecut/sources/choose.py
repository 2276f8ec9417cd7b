"""Decide among native CDC, the plugin's feed and polling, and open the source."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from livecut.db.database import Database
from livecut.db.errors import DatabaseError, ForbiddenError, MissingPluginError
from livecut.sources import cdc_rights
from livecut.sources.cdc import CdcLog
from livecut.sources.contract import Selection, Source
from livecut.sources.feed import FeedLog, FirstProtocolFeedLog
from livecut.sources.poll import PollSource
from livecut.sources.source import LogSource
from livecut_core.errors import InputError

KINDS = ("auto", "feed", "cdc", "poll")

_INSTALL = "Run `livecut plugin install NEO4J_HOME` on the server and restart Neo4j"
_POLLING = (
    "so livecut polls: it scans each graph again and again, and misses what comes and goes in "
    "between. The plugin would add every commit at once and with its cause, no repeated scans, "
    "and CALL livecut.*."
)


class _ClusterError(DatabaseError):
    """The plugin is there, but cannot hear all writes."""


@dataclass(frozen=True)
class Choice:
    """A source that works here."""

    name: str
    notice: str | None = None
    """What the user should be told, if `auto` had to do without something."""
    protocol: int = FeedLog.protocol


def open_source(
    database: Database,
    selection: Selection,
    kind: str = "auto",
    poll_seconds: float | None = None,
    folder: Path | None = None,
    reuse: Source | None = None,
) -> Source:
    """The source that `choose_source` names.

    `poll_seconds` is the time between two scans of `poll`, which keeps its last one in `folder`.
    `reuse` is this graph's source from before a fault. It is kept if it is still the one to take.
    """
    choice = choose_source(database, kind)
    # The plugin may be another after a restart, and the feed has nothing to remember.
    if reuse and (reuse.name, reuse.selection) == (choice.name, selection) and reuse.name != "feed":
        return reuse
    if choice.name == "poll":
        better = partial(_better_than_polling, database) if kind == "auto" else None
        return PollSource(database, selection, poll_seconds, folder, better)
    if choice.name == "cdc":
        return LogSource(database, selection, CdcLog(database, selection))
    if choice.protocol == FeedLog.protocol:
        return LogSource(database, selection, FeedLog(database, selection))
    _check_first_protocol(selection)
    return LogSource(database, selection, FirstProtocolFeedLog(database, selection))


def pick_source(database: Database, kind: str = "auto") -> str:
    """`feed`, `cdc` or `poll`, having checked that it works here."""
    return choose_source(database, kind).name


def choose_source(database: Database, kind: str = "auto") -> Choice:
    """`auto` prefers CDC where it is on, because that outlives a crash and a change of leader."""
    if kind not in KINDS:
        raise InputError(f"there is no source {kind!r}. Choose one of {', '.join(KINDS)}.")
    if kind == "poll":
        return Choice("poll")
    if kind == "feed":
        return Choice("feed", protocol=_feed_protocol(database))
    no_cdc = None
    try:
        # One who asks for CDC by name gets the word of CDC itself.
        may_be_on = kind == "cdc" or not cdc_rights.is_listed_as_off(database)
        if may_be_on and cdc_rights.is_on(database):
            return Choice("cdc")
    except ForbiddenError as error:
        if kind == "cdc":
            raise
        no_cdc = f"native CDC is not used: {error}"
    if kind == "cdc":
        raise DatabaseError(
            f"native CDC is not on in this database. {cdc_rights.TURN_ON} "
            "Or use the plugin, with --source feed, or neither, with --source poll."
        )
    try:
        return Choice("feed", no_cdc, _feed_protocol(database))
    except (MissingPluginError, ForbiddenError, _ClusterError) as error:
        notice = (
            f"neither the plugin's feed nor native CDC can be read, {_POLLING} The feed: {error}"
        )
        return Choice("poll", f"{notice} Also, {no_cdc}" if no_cdc else notice)


def _better_than_polling(database: Database) -> str | None:
    choice = choose_source(database)
    # An older plugin may refuse a graph that polling follows well.
    return choice.name if choice.name != "poll" and choice.protocol == FeedLog.protocol else None


def _feed_protocol(database: Database) -> int:
    try:
        status = database.run("CALL livecut.feed.status()")[0]
    except MissingPluginError as error:
        advice = f"{error} Native CDC will do as well. {cdc_rights.TURN_ON}"
        raise MissingPluginError(advice, error.code) from error
    if status["protocol"] > FeedLog.protocol:
        raise MissingPluginError(
            f"the livecut plugin in Neo4j is version {status['version']}, which this release "
            f"cannot read. {_INSTALL}."
        )
    if _writers(database) > 1:
        raise _ClusterError(
            "this database has several primaries, and the plugin's feed hears only the writes "
            f"of its own server. Use native CDC. {cdc_rights.TURN_ON}"
        )
    return min(FeedLog.protocol, int(status.get("newestProtocol", status["protocol"])))


def _check_first_protocol(selection: Selection) -> None:
    options = {
        "rootLabels": selection.roots,
        "impactProperty": selection.impact,
        "statusProperty": selection.status,
        "defaultWeight": selection.default_weight is not None,
        "throughLabels": selection.through,
    }
    if needed := [key for key, value in options.items() if value]:
        raise MissingPluginError(
            f"the livecut plugin in Neo4j is too old for {', '.join(needed)}. {_INSTALL}, "
            "or use --source poll."
        )


def _writers(database: Database) -> int:
    query = "SHOW DATABASES YIELD name, role WHERE name = $name AND role = 'primary' RETURN name"
    return len(database.run(query, name=database.name()))
