"""Answer `CALL livecut.*`: long-poll the plugin for calls, and send back pages of rows."""

import time
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from livecut.db.database import Database
from livecut.db.errors import MissingPluginError
from livecut.requests.request import Request
from livecut.requests.table import Entities, Maps, Table
from livecut.requests.transport import LASTING_RETRY_SECONDS, Transport
from livecut_core.errors import LivecutError

PAGE_ROWS = 32_768
POLL_MILLIS = 500
OFFER_MILLIS = 200
"""How long a caller has to read the first rows. One that is slower is sent them all."""

_POLL = "CALL livecut.relay.poll($running, $wait)"
_ANSWER = "CALL livecut.relay.answer($id, $rowCount, $columns, $shared, $last)"
_OFFER = "CALL livecut.relay.offer($id, $rowCount, $columns, $shared, $wait)"
_FAIL = "CALL livecut.relay.fail($id, $message)"


class Relay(Transport):
    name = "livecut relay"

    def _poll(self) -> None:
        running = self._running.copy()
        wanted = [key for key, request in running.items() if not request.cancelled.is_set()]
        try:
            [work] = self._database.run(_POLL, running=wanted, wait=POLL_MILLIS)
        except MissingPluginError:
            # The usual state on Aura. Look again later: a restart may bring the plugin.
            self._stopping.wait(LASTING_RETRY_SECONDS)
            return
        for key in work["abandoned"]:
            running[key].cancelled.set()
        for call in work["calls"]:
            reply = _Reply(self._database, call["id"])
            asked = call["procedure"], call["graphName"], call["configuration"]
            request = Request(*asked, time.monotonic() + call["secondsLeft"], offer=reply.offer)
            self._begin(call["id"], request, partial(self._serve, reply, request))

    def _serve(self, reply: "_Reply", request: Request) -> None:
        try:
            table = self._answer(request)
        except LivecutError as error:
            reply.fail(str(error))
        else:
            reply.send(table)


class _Reply:
    """The way back to one caller."""

    def __init__(self, database: Database, key: str) -> None:
        self._run = partial(database.run, id=key)
        self._sent = 0
        self._wanted = True

    def offer(self, first: Table) -> bool:
        # An older plugin takes no offer, and is sent all rows as before.
        with suppress(MissingPluginError):
            [receipt] = self._run(_OFFER, **_page(first, 0, len(first)), wait=OFFER_MILLIS)
            self._sent, self._wanted = len(first), receipt["wanted"]
        return self._wanted

    def send(self, table: Table) -> None:
        """In at least one page."""
        longest = max(map(len, table.lists_in_rows()), default=0)
        step = max(1, PAGE_ROWS // max(1, longest))
        for start in range(self._sent, max(len(table), self._sent + 1), step):
            if self._wanted:
                end = min(start + step, len(table))
                [receipt] = self._run(_ANSWER, **_page(table, start, end), last=end == len(table))
                self._wanted = receipt["wanted"]

    def fail(self, message: str) -> None:
        self._run(_FAIL, message=message)


def _page(table: Table, start: int, end: int) -> dict[str, Any]:
    """As the plugin's `Page` reads it."""
    shared, columns = dict(table.shared), {}
    for name, column in table.columns.items():
        rows = column[start:end]
        # Booleans travel one by one, which is slow, and are mostly all the same.
        if isinstance(rows, np.ndarray) and rows.dtype == np.bool_ and rows.all() == rows.any():
            shared[name] = bool(rows.any())
        else:
            columns[name] = _packed(rows)
    shared = {name: _packed(value) for name, value in shared.items()}
    return {"rowCount": end - start, "columns": columns, "shared": shared}


def _packed(value: Any) -> Any:
    if isinstance(value, Entities):
        value = value.ids
    if isinstance(value, Maps):
        return {key: _packed(values) for key, values in value.members.items()}
    if isinstance(value, list):
        return list(map(_packed, value))
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype == np.bool_ or value.ndim > 1:
        return value.tolist()
    return value.astype("<f8" if value.dtype.kind == "f" else "<i8").tobytes()
