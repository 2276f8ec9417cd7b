"""The SQLite file in the state folder. A fault in it is logged, and never stops alerting."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, TypeAlias

from livecut.service.runtime.folder import set_aside
from livecut_core.errors import FormatError

FILE_NAME = "monitoring.sqlite"
VERSION = 1
APPLICATION_ID = int.from_bytes(b"lcut")
BUSY_SECONDS = 1.0
RETRY_SECONDS = 30.0

_SCHEMA = (
    """CREATE TABLE graphs (
        name TEXT PRIMARY KEY,
        cursor TEXT,  -- the last commit that changed an incident
        alarm TEXT,   -- JSON: what the rules on the cut remember
        seen REAL     -- when the graph was last known to be followed
    )""",
    """CREATE TABLE incidents (
        id TEXT PRIMARY KEY, graph TEXT NOT NULL, rule TEXT NOT NULL,
        stage TEXT NOT NULL,  -- waiting, gathering, firing or resolved
        since REAL NOT NULL,
        progress TEXT,        -- JSON: what an open incident of a rule on nodes needs to go on
        remaining INTEGER,
        message TEXT,         -- JSON: as it was sent when it fired
        resolved_at REAL, resolution TEXT
    )""",
    "CREATE INDEX incidents_by_stage ON incidents (stage, graph, since)",
    """CREATE TABLE nodes (  -- of open incidents
        incident TEXT NOT NULL, node INTEGER NOT NULL, impact REAL NOT NULL,
        rest INTEGER, mended_at REAL,
        PRIMARY KEY (incident, node)
    ) WITHOUT ROWID""",
    """CREATE TABLE messages (
        number INTEGER PRIMARY KEY AUTOINCREMENT, body TEXT NOT NULL, unsent INTEGER NOT NULL
    )""",
    "CREATE INDEX unsent_messages ON messages (number) WHERE unsent",
    """CREATE TABLE history (
        graph TEXT NOT NULL, series TEXT NOT NULL, time REAL NOT NULL,
        value REAL, lower_bound REAL, upper_bound REAL
    )""",
    "CREATE INDEX history_by_time ON history (graph, series, time)",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {VERSION}",
)

Statement: TypeAlias = tuple[str, Sequence[Sequence[Any]]]
"""SQL, and the parameters of each time that it is run."""

log = logging.getLogger(__name__)


def once(sql: str, *parameters: object) -> Statement:
    return sql, [parameters]


class Store:
    """Thread-safe. Until it is opened on a folder, and while that fails, it works in memory."""

    def __init__(self) -> None:
        self.error: str | None = None
        """Why the file cannot be written."""
        self._lock = threading.Lock()
        self._path: Path | None = None
        self._retry_at = 0.0
        self._connection = _prepared(":memory:", list)

    @classmethod
    def to_read(cls, folder: Path) -> "Store":
        """The file in `folder`, which a service may be writing. Raises `FormatError`."""
        store, path = cls(), folder / FILE_NAME
        try:
            connection = sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)
            _check_format(connection)
        except sqlite3.Error as error:
            raise FormatError(f"cannot read the incidents in {path}: {error}.") from None
        store._switch(connection)
        return store

    def open(self, folder: Path, first_rows: Callable[[], list[Statement]] = list) -> None:
        """Go on with the file in `folder`. A new file gets `first_rows` as it is made."""
        with self._lock:
            self._path, self.error = folder / FILE_NAME, None
            try:
                self._switch(_opened(self._path, first_rows))
            except (OSError, sqlite3.Error) as error:
                # What it holds is unknown, so it must not be overwritten later.
                self._fail(error)
                self._path = None

    def close(self) -> None:
        """Leave the file, and be empty."""
        with self._lock:
            if self.error:
                self._return_to_file()
            self._path, self.error = None, None
            self._switch(_prepared(":memory:", list))

    def read(self, sql: str, *parameters: object) -> list[Any]:
        with self._lock:
            return self._connection.execute(sql, parameters).fetchall()

    def write(self, *statements: Statement) -> None:
        """In one transaction, which outlasts a kill of the process once this has returned."""
        with self._lock:
            if self.error and time.monotonic() >= self._retry_at:
                self._return_to_file()
            try:
                _transact(self._connection, statements)
            except sqlite3.OperationalError as error:
                if self._path is None or self.error:
                    raise
                self._fail(error)
                memory = _connect(":memory:")
                self._connection.backup(memory)
                self._switch(memory)
                _transact(memory, statements)

    def _switch(self, connection: sqlite3.Connection) -> None:
        self._connection.close()
        self._connection = connection

    def _fail(self, error: Exception) -> None:
        self.error, self._retry_at = str(error), time.monotonic() + RETRY_SECONDS
        log.error("cannot write %s (%s), so a restart may repeat alerts", self._path, error)

    def _return_to_file(self) -> None:
        self._retry_at = time.monotonic() + RETRY_SECONDS
        if self._path is None:
            return
        try:
            with closing(_connect(self._path)) as file:
                # A backup waits for a locked file for ever, and this does not.
                _transact(file, [])
                self._connection.backup(file)
            self._switch(_prepared(self._path, list))
        except sqlite3.Error as error:
            self.error = str(error)
        else:
            self.error = None
            log.info("%s can be written again", self._path)


def _connect(path: Path | str) -> sqlite3.Connection:
    return sqlite3.connect(
        path, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False
    )


def _opened(path: Path, first_rows: Callable[[], list[Statement]]) -> sqlite3.Connection:
    path.touch(0o600)
    try:
        return _prepared(path, first_rows)
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError as error:
        aside = set_aside(path)
        log.error("cannot use %s (%s), so alerts may fire again. It is now %s", path, error, aside)
    path.touch(0o600)
    return _prepared(path, list)


def _prepared(path: Path | str, first_rows: Callable[[], list[Statement]]) -> sqlite3.Connection:
    connection = _connect(path)
    try:
        if connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0] == 0:
            _transact(connection, [*map(once, _SCHEMA), *first_rows()])
        _check_format(connection)
        if (verdict := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(verdict)
        # A commit then waits for no disk. A kill loses nothing, and a power cut the last moments.
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = NORMAL")
    except BaseException:
        connection.close()
        raise
    return connection


def _check_format(connection: sqlite3.Connection) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise sqlite3.DatabaseError("it is not livecut's")
    if (version := connection.execute("PRAGMA user_version").fetchone()[0]) != VERSION:
        raise sqlite3.DatabaseError(f"its format is {version}, and this livecut reads {VERSION}")


def _transact(connection: sqlite3.Connection, statements: Sequence[Statement]) -> None:
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        for sql, rows in statements:
            if len(rows) == 1:
                connection.execute(sql, rows[0])
            elif rows:
                connection.executemany(sql, rows)
