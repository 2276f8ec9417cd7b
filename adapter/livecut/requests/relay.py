"""Answer `CALL livecut.*`: long-poll the plugin for calls, and send back pages of rows."""

import time
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from livecut.db.errors import MissingPluginError
from livecut.requests.request import Request
from livecut.requests.table import Entities, Table
from livecut.requests.transport import LASTING_RETRY_SECONDS, Transport
from livecut_core.errors import LivecutError

PAGE_ROWS = 32_768
POLL_MILLIS = 500

_POLL = "CALL livecut.relay.poll($running, $wait)"
_ANSWER = "CALL livecut.relay.answer($id, $rowCount, $columns, $shared, $last)"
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
            deadline = time.monotonic() + call["secondsLeft"]
            request = Request(call["procedure"], call["graphName"], call["configuration"], deadline)
            self._begin(call["id"], request, partial(self._serve, call["id"], request))

    def _serve(self, key: str, request: Request) -> None:
        try:
            table = self._answer(request)
        except LivecutError as error:
            self._database.run(_FAIL, id=key, message=str(error))
            return
        for page in _pages(table):
            [receipt] = self._database.run(_ANSWER, id=key, **page)
            if not receipt["wanted"]:
                return


def _pages(table: Table) -> Iterator[Mapping[str, Any]]:
    """At least one page, as the plugin's `Page` reads it."""
    shared = {name: _packed(value) for name, value in table.shared.items()}
    longest = max(map(len, table.lists_in_rows()), default=0)
    step = max(1, PAGE_ROWS // max(1, longest))
    for start in range(0, max(len(table), 1), step):
        end = min(start + step, len(table))
        yield {
            "rowCount": end - start,
            "columns": {name: _packed(rows[start:end]) for name, rows in table.columns.items()},
            "shared": shared,
            "last": end == len(table),
        }


def _packed(value: Any) -> Any:
    if isinstance(value, Entities):
        value = value.ids
    if isinstance(value, list):
        return list(map(_packed, value))
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype == np.bool_:
        return value.tolist()
    return value.astype("<f8" if value.dtype.kind == "f" else "<i8").tobytes()
