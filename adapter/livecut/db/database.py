"""One Neo4j database over Bolt. Its methods raise livecut's errors, not the driver's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Self, TypeVar

import neo4j
from neo4j import exceptions

from livecut.db import errors
from livecut.db.drivers import Drivers
from livecut.db.settings import Settings

T = TypeVar("T")

OWN_METADATA = {"app": "livecut"}
"""Marks livecut's transactions in SHOW TRANSACTIONS, the query log, triggers and CDC."""
GIVE_WAY = "CALL livecut.relay.giveWay() YIELD givesWay"
"""From here on the transaction raises `LockHeldError` rather than wait for a lock."""


class Database:
    """Thread-safe. It connects on first use; `connect` also checks the login."""

    def __init__(self, settings: Settings, retry_seconds: float = 5.0) -> None:
        self.settings = settings
        with self.plain_errors():
            self._drivers = Drivers(partial(_new_driver, settings, retry_seconds))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._drivers.close()

    @contextmanager
    def session(self, **config: Any) -> Iterator[neo4j.Session]:
        """A driver session on this database. Use it inside `plain_errors`."""
        # No bookmarks: all goes to the writing server, and a restored one would never reach them.
        config = {"database": self.settings.database, **config}
        with self._drivers.lend() as driver, driver.session(**config) as session:
            yield session

    def run(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """The rows of an auto-commit query on the writing server. It is tried once."""
        with self.plain_errors(), self.session() as session:
            return list(session.run(neo4j.Query(query, OWN_METADATA), parameters))

    def stream(
        self, query: str, /, *, fetch_size: int = 1000, **parameters: Any
    ) -> Iterator[neo4j.Record]:
        """Like `run`, for scans: it holds `fetch_size` rows at a time, and has no time limit."""
        with self.plain_errors(), self.session(fetch_size=fetch_size) as session:
            yield from session.run(neo4j.Query(query, OWN_METADATA, timeout=0), parameters)

    def write(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """The rows of one query, tried again after a deadlock or a lost connection."""
        return self.transact(lambda tx: list(tx.run(query, parameters)))

    def transact(
        self,
        work: Callable[[neo4j.ManagedTransaction], T],
        timeout: float | None = None,
        retry: bool = True,
        graph: str | None = None,
    ) -> T:
        """Run `work` in one transaction. It may run more than once, so keep it free of effects.

        `graph` marks it as that graph's write-back, which tells it from others' changes to outputs.
        """
        metadata = OWN_METADATA if graph is None else {**OWN_METADATA, "graph": graph}

        @neo4j.unit_of_work(metadata=metadata, timeout=timeout)
        def marked(tx: neo4j.ManagedTransaction) -> T:
            return work(tx)

        config = {} if retry else {"max_transaction_retry_time": 0}
        with self.plain_errors(), self.session(**config) as session:
            return session.execute_write(marked)

    def can_give_way(self) -> bool:
        """Whether `GIVE_WAY` works here, which takes the plugin."""
        try:
            return bool(self.run(f"{GIVE_WAY} RETURN givesWay")[0][0])
        except (errors.MissingPluginError, errors.ForbiddenError):
            return False

    def name(self) -> str:
        """As the server says it, which also names a user's home database."""
        return str(self.run("CALL db.info() YIELD name RETURN name")[0][0])

    def procedures(self, prefix: str) -> set[str]:
        """The installed procedures whose names start with `prefix`."""
        query = "SHOW PROCEDURES YIELD name WHERE name STARTS WITH $prefix RETURN name"
        return {row["name"] for row in self.run(query, prefix=prefix)}

    @contextmanager
    def plain_errors(self) -> Iterator[None]:
        """Turn the driver's errors into ones that say what to do."""
        try:
            yield
        except exceptions.Neo4jError as error:
            raise _server_error(error, self.settings) from error
        except exceptions.DriverError as error:
            raise _driver_error(error, self.settings) from error


def connect(settings: Settings) -> Database:
    """A database that has answered a first query."""
    database = Database(settings)
    try:
        database.run("RETURN 1")
    except BaseException:
        database.close()
        raise
    return database


def _new_driver(settings: Settings, retry_seconds: float) -> neo4j.Driver:
    password = settings.password
    return neo4j.GraphDatabase.driver(
        settings.uri,
        auth=None if password is None else (settings.username, password),
        user_agent="livecut",
        connection_timeout=10.0,
        max_transaction_retry_time=retry_seconds,
        initial_retry_delay=0.05,
        notifications_min_severity="OFF",
        telemetry_disabled=True,
    )


def _server_error(error: exceptions.Neo4jError, settings: Settings) -> errors.DatabaseError:
    code, said = error.code or "", error.message or str(error)
    user, uri = settings.username, settings.uri
    match code.rpartition(".")[2]:
        case "Unauthorized" | "AuthenticationRateLimit":
            cause = "no password is set" if settings.password is None else "wrong name or password"
            return errors.LoginError(
                f"Neo4j at {uri} refused the login of {user!r}: {cause}. "
                "Set NEO4J_USERNAME and NEO4J_PASSWORD, or pass --env-file.",
                code,
            )
        case "CredentialsExpired":
            return errors.LoginError(
                f"the password of {user!r} must be changed before its first use. "
                "Change it in Neo4j Browser or cypher-shell, then set NEO4J_PASSWORD.",
                code,
            )
        case "DatabaseNotFound":
            return errors.MissingDatabaseError(
                f"Neo4j at {uri} has no database {settings.database or 'for this user'!r}. "
                "Set NEO4J_DATABASE to a name that SHOW DATABASES lists.",
                code,
            )
        case "ProcedureNotFound" if "livecut." in said:
            return errors.MissingPluginError(
                f"Neo4j at {uri} does not have this release's livecut plugin. "
                "Run `livecut plugin install NEO4J_HOME` on the server and restart Neo4j.",
                code,
            )
        case "Forbidden":
            return errors.ForbiddenError(
                f"the Neo4j user {user!r} lacks a privilege: {said} "
                "Connect as an administrator, or grant it.",
                code,
            )
        case "LockAcquisitionTimeout":
            return errors.LockHeldError(f"another transaction holds a lock: {said}", code)
        case "ForbiddenOnReadOnlyDatabase" | "WriteOnReadOnlyAccessDatabase":
            return errors.ReadOnlyError(f"the database at {uri} is read-only: {said}", code)
        case "DatabaseUnavailable":
            return errors.UnreachableError(f"the database at {uri} is not available: {said}", code)
    passing = error.is_retryable() or ".Transaction.Terminated" in code
    return (errors.TransientError if passing else errors.DatabaseError)(
        f"Neo4j answered {code}: {said}", code
    )


def _driver_error(error: exceptions.DriverError, settings: Settings) -> errors.DatabaseError:
    uri = settings.uri
    if isinstance(error, exceptions.IncompleteCommit):
        return errors.CommitUnknownError(f"the connection to {uri} broke during a commit.")
    if isinstance(error, exceptions.ConfigurationError):
        return errors.DatabaseError(f"cannot use NEO4J_URI {uri}: {error}")
    if "CERTIFICATE_VERIFY_FAILED" in _story(error):
        return errors.UnreachableError(
            f"cannot trust the TLS certificate of {uri}. Name its authority's file in "
            "SSL_CERT_FILE, or accept a self-signed one with the scheme bolt+ssc or neo4j+ssc."
        )
    return errors.UnreachableError(
        f"cannot reach Neo4j at {uri}. Check that it runs, and that NEO4J_URI has its Bolt port "
        "and the right scheme (+s for TLS). `livecut sandbox` starts a local server."
    )


def _story(error: BaseException | None) -> str:
    """The messages of an error and of all that led to it."""
    if error is None:
        return ""
    members = error.exceptions if isinstance(error, BaseExceptionGroup) else ()
    return " ".join([str(error), *map(_story, members), _story(error.__cause__)])
