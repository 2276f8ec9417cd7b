"""The caller's end of each transport. Both give the same rows and raise the same errors."""

import json
import time
import uuid
from contextlib import suppress
from typing import Any

from livecut.db.database import Database
from livecut.db.errors import DatabaseError
from livecut.questions.declaration import Procedure
from livecut.questions.options import Front
from livecut.requests.node_layout import DONE, FAILED, JSON_KEY, LABEL, RUNNING, decode
from livecut.requests.request import TIME_LIMIT_KEY, RequestError, overdue, time_limit
from livecut.writeback.fence import SERVICE_LABEL
from livecut_core.errors import InputError

_PICK_UP_SECONDS = 4.0
_LONGEST_PAUSE = 0.25

_MINE = f"MATCH (r:{LABEL}) WHERE elementId(r) = $key AND r.id = $id"
_PROGRESS = f"""{_MINE} RETURN r.status,
    EXISTS {{ (s:{SERVICE_LABEL}) WHERE s.aliveUntil > datetime.realtime() }},
    EXISTS {{ (:{LABEL} {{status: '{RUNNING}'}}) }}"""


def by_plugin(
    database: Database, procedure: Procedure, graph: str | None, configuration: dict[str, Any]
) -> list[dict[str, Any]]:
    rest = dict(configuration)
    given: dict[str, Any] = {}
    options = {option.key: option for option in procedure.options_at(Front.CYPHER)}
    for name in procedure.arguments:
        if name in options:
            given[name] = rest.pop(
                name, [] if options[name].names_entities else options[name].default
            )
        else:
            given["graphName"] = graph
    arguments = ", ".join(f"${name}" for name in (*given, "configuration"))
    try:
        rows = database.run(
            f"CALL livecut.{procedure.name}({arguments})", **given, configuration=rest
        )
    except DatabaseError as error:
        if error.code.endswith("ProcedureCallFailed"):
            message = getattr(error.__cause__, "message", None) or str(error)
            raise RequestError(message.rpartition("CallException: ")[2]) from error
        raise
    return [dict(row) for row in rows]


def by_request_node(
    database: Database, procedure: Procedure, graph: str | None, configuration: dict[str, Any]
) -> list[dict[str, Any]]:
    try:
        seconds = time_limit(configuration.get(TIME_LIMIT_KEY))
        text = json.dumps(configuration)
    except (InputError, TypeError) as error:
        raise RequestError(str(error)) from None
    name = procedure.name
    request = {"id": uuid.uuid4().hex, "procedure": name, "graphName": graph, JSON_KEY: text}
    [(key,)] = database.run(f"CREATE (r:{LABEL} $request) RETURN elementId(r)", request=request)
    mine = {"key": key, "id": request["id"]}
    try:
        _wait(database, mine, name, seconds)
        rows = database.run(f"{_MINE} RETURN properties(r)", **mine)
    finally:
        # Deleting the node also cancels the work.
        with suppress(DatabaseError):
            database.write(f"{_MINE} DETACH DELETE r", **mine)
    result = rows[0][0] if rows else {}
    if result.get("status") == DONE:
        return decode(result)
    if result.get("status") == FAILED:
        raise RequestError(result["message"])
    raise RequestError(f"livecut.{name} was cancelled.")


def _wait(database: Database, mine: dict[str, Any], procedure: str, seconds: float) -> None:
    began = attended = time.monotonic()
    while rows := database.run(_PROGRESS, **mine):
        [(status, alive, busy)], now = rows, time.monotonic()
        if status not in (None, RUNNING):
            return
        if alive and busy:
            attended = now
        if now - attended > _PICK_UP_SECONDS * (3 if alive else 1):
            raise RequestError(_unattended(alive))
        if now - began > seconds:
            raise RequestError(overdue(procedure))
        time.sleep(min(_LONGEST_PAUSE, 0.02 + (now - began) / 10))


def _unattended(alive: bool) -> str:
    if alive:
        return "the livecut service takes no request nodes. Start it without --no-request-nodes."
    return (
        "No livecut service is running for this database. Start one with `livecut run`, "
        "with NEO4J_URI, NEO4J_USERNAME and NEO4J_PASSWORD set."
    )
