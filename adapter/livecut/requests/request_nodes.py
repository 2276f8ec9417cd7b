"""Answer `:LivecutRequest` nodes, which need no plugin. The result lands on the node."""

import json
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from livecut.db.database import Database
from livecut.db.errors import DatabaseError
from livecut.requests import node_layout
from livecut.requests.entities import element_ids
from livecut.requests.node_layout import DONE, FAILED, JSON_KEY, LABEL, RUNNING
from livecut.requests.request import (
    DEFAULT_SECONDS,
    TIME_LIMIT_KEY,
    Answerer,
    Request,
    RequestError,
    overdue,
    time_limit,
)
from livecut.requests.table import Entities, Table
from livecut.requests.transport import Transport
from livecut_core.errors import InputError, LivecutError

POLL_SECONDS = 0.2
MAX_RUNNING = 16
MAX_VALUES = 1_000_000
"""One transaction stores the whole result, so it has to be of modest size."""
KEEP = "P1D"
EXPIRE_EVERY_SECONDS = 600
LOCK_SECONDS = 5.0
"""How long to wait for a request node that someone else has locked."""

_NOT_CONFIGURATION = {"id", "procedure", "graphName", JSON_KEY}
_OPEN = f"""
    MATCH (r:{LABEL}) WHERE r.status IS NULL OR r.status = '{RUNNING}'
    RETURN elementId(r), r.status, coalesce(toStringOrNull(r.claim), '')
    ORDER BY r.status LIMIT 1000"""
# The first SET takes the lock, so that what is then read cannot change.
_LOCKED = f"MATCH (r:{LABEL}) WHERE elementId(r) = $key SET r._lock = true REMOVE r._lock WITH r"
_CLAIM = f"""{_LOCKED} WHERE r.status IS NULL
    WITH r, properties(r) AS asked
    SET r.status = '{RUNNING}', r.claim = $claim, r.startedAt = datetime() RETURN asked"""
_FINISH = f"""{_LOCKED} WHERE r.status = '{RUNNING}'
      AND coalesce(toStringOrNull(r.claim), '') = $claim
    SET r += $result, r.finishedAt = datetime() REMOVE r.claim"""
_EXPIRE = f"""
    MATCH (r:{LABEL}) WHERE coalesce(r.finishedAt, r.startedAt) < datetime() - duration('{KEEP}')
      AND r.status <> '{RUNNING}'
    WITH r LIMIT 1000 DETACH DELETE r"""


class RequestNodes(Transport):
    """Running requests go by a random claim, because a deleted node's id is given out again."""

    name = "livecut request nodes"

    def __init__(self, database: Database, answer: Answerer) -> None:
        super().__init__(database, answer)
        self._claiming: set[str] = set()
        self._next_expiry = 0.0

    def _poll(self) -> None:
        # In this order, a request that moves from one to the other is in at least one copy.
        claiming, running = self._claiming.copy(), self._running.copy()
        claims = set()
        for key, status, claim in self._database.run(_OPEN):
            claims.add(claim)
            if key in claiming:
                continue
            if status is not None:
                self._watch(key, claim, running.get(claim))
            elif len(self._claiming) + len(self._running) < MAX_RUNNING:
                # On a thread of its own, since its maker may hold the node's lock for long.
                self._claiming.add(key)
                self._spawn("claim", partial(self._take, key), partial(self._claiming.remove, key))
        for claim in running.keys() - claims:
            running[claim].cancelled.set()
        if time.monotonic() > self._next_expiry:
            self._next_expiry = time.monotonic() + EXPIRE_EVERY_SECONDS
            self._write(_EXPIRE, LOCK_SECONDS)
        self._stopping.wait(POLL_SECONDS)

    def _watch(self, key: str, claim: str, request: Request | None) -> None:
        if request is None:
            self._fail(key, claim, "the livecut service restarted or lost its connection.")
        elif request.seconds_left <= 0:
            self._fail(key, claim, overdue(request.procedure))

    def _take(self, key: str) -> None:
        claim = uuid.uuid4().hex
        for (properties,) in self._write(_CLAIM, LOCK_SECONDS, key=key, claim=claim):
            try:
                request = _request(properties)
            except InputError as error:
                self._fail(key, claim, str(error))
            else:
                self._begin(claim, request, partial(self._serve, key, claim, request))

    def _serve(self, key: str, claim: str, request: Request) -> None:
        try:
            result = self._properties(self._answer(request))
            self._write(_FINISH, DEFAULT_SECONDS, key=key, claim=claim, result=result)
        except LivecutError as error:
            self._fail(key, claim, str(error))

    def _fail(self, key: str, claim: str, message: str) -> None:
        result = {"status": FAILED, "message": message}
        self._write(_FINISH, LOCK_SECONDS, key=key, claim=claim, result=result)

    def _write(self, query: str, seconds: float, /, **parameters: Any) -> list[Any]:
        """No rows if the node stayed locked or has vanished."""
        try:
            return self._database.transact(lambda tx: list(tx.run(query, parameters)), seconds)
        except DatabaseError as error:
            if any(word in error.code for word in ("TimedOut", "LockClient", "EntityNotFound")):
                return []
            raise

    def _properties(self, table: Table) -> dict[str, Any]:
        size = len(table) * len(table.columns) + sum(map(len, table.lists_in_rows()))
        if size > MAX_VALUES:
            raise RequestError(
                f"the result has {size:,} values, and a request node takes {MAX_VALUES:,}. "
                "Use the procedure's stats or write mode."
            )
        shared = {name: self._plain(value) for name, value in table.shared.items()}
        columns = {name: self._column(column) for name, column in table.columns.items()}
        return {**node_layout.encode(shared, _without_deleted(table, columns)), "status": DONE}

    def _column(self, column: Any) -> list[Any]:
        if isinstance(column, Entities):
            return element_ids(self._database, column)
        return [self._plain(v) for v in column] if isinstance(column, list) else column.tolist()

    def _plain(self, value: Any) -> Any:
        if isinstance(value, Entities):
            return [found for found in element_ids(self._database, value) if found is not None]
        return [self._plain(member) for member in value] if isinstance(value, list) else value


def _request(properties: Mapping[str, Any]) -> Request:
    procedure = properties.get("procedure")
    if not isinstance(procedure, str):
        raise InputError("a request needs the property `procedure`, such as 'minCut.stats'.")
    configuration = {k: v for k, v in properties.items() if k not in _NOT_CONFIGURATION}
    configuration |= _json_map(properties.get(JSON_KEY, "{}"))
    deadline = time.monotonic() + time_limit(configuration.pop(TIME_LIMIT_KEY, None))
    name = properties.get("graphName")
    return Request(procedure.removeprefix("livecut."), name, configuration, deadline)


def _json_map(text: Any) -> dict[str, Any]:
    with suppress(TypeError, ValueError, RecursionError):
        if isinstance(parsed := json.loads(text), dict):
            return parsed
    raise InputError(f"{JSON_KEY} must be the JSON text of a map.")


def _without_deleted(table: Table, columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Leave out rows about nodes that were deleted after the answer was worked out."""
    gone = {
        row
        for name, column in table.columns.items()
        if isinstance(column, Entities)
        for row, found in enumerate(columns[name])
        if found is None
    }
    if not gone:
        return columns
    return {
        name: [value for row, value in enumerate(values) if row not in gone]
        for name, values in columns.items()
    }
