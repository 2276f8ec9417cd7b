"""The `(:LivecutService)` node. It names the one active service, and tells readers that it lives.

Times are the database's, so the clocks of the services do not matter.
"""

import os
import secrets
import socket
import time
from collections.abc import Callable, Mapping
from importlib.metadata import version
from typing import Any, TypeVar

import neo4j
import psutil

from livecut.db.database import GIVE_WAY, Database
from livecut.db.errors import CommitUnknownError, DatabaseError, LoginError, UnreachableError
from livecut.service.runtime.context import log
from livecut.service.values.status import State
from livecut.writeback.fence import GRAPH_LABEL, SERVICE_LABEL, TIMEOUT_SECONDS, Run
from livecut.writeback.summary import replace_state
from livecut_core.errors import LivecutError

T = TypeVar("T")

_LOCK = f"""MERGE (s:{SERVICE_LABEL} {{name: 'livecut'}}) SET s.token = s.token
    RETURN properties(s), coalesce(s.aliveUntil > datetime.realtime(), false)"""
_RENEW = f"""MATCH (s:{SERVICE_LABEL} {{name: 'livecut'}})
    SET s += $holder, s.aliveUntil = datetime.realtime() + duration({{milliseconds: $millis}})"""
_RELEASE = f"""MATCH (s:{SERVICE_LABEL} {{name: 'livecut'}}) SET s.token = s.token
    WITH s WHERE s.token = $token SET s.aliveUntil = datetime.realtime()"""


class StandbyError(LivecutError):
    """Another service is the active one."""


class Lease:
    def __init__(self, database: Database, seconds: float) -> None:
        self.lapses = 0
        """How often the lease was taken or had run out. Ready graphs were then marked stale."""
        self._database = database
        self._millis = round(seconds * 1000)
        self._holder = {
            "token": secrets.token_hex(16),
            "host": socket.gethostname(),
            "pid": os.getpid(),
            "startedAt": _start_time(os.getpid()),
            "version": version("livecut"),
        }
        self._asked = False
        self._renewed_at = time.monotonic()

    @property
    def is_overdue(self) -> bool:
        """Whether readers may have stopped trusting this service, if it is the active one."""
        return time.monotonic() - self._renewed_at > self._millis / 1000

    def create_constraints(self) -> None:
        """Without them, two services that start together could each create a node."""
        for label, name in ((SERVICE_LABEL, "livecut_service"), (GRAPH_LABEL, "livecut_graph")):
            query = (
                f"CREATE CONSTRAINT {name} IF NOT EXISTS FOR (n:{label}) REQUIRE n.name IS UNIQUE"
            )
            try:
                self._database.write(query)
            except (UnreachableError, LoginError):
                raise
            except DatabaseError as error:
                if "AlreadyExists" not in error.code:
                    log.warning("cannot make the names of :%s nodes unique: %s", label, error)

    def renew(self) -> None:
        self.transact(lambda run: None)

    def transact(self, work: Callable[[Run], T]) -> T:
        """Take or renew the lease, and do `work` in the same transaction."""

        gives_way = self._database.can_give_way()

        def leased(tx: neo4j.ManagedTransaction) -> tuple[T, bool]:
            def run(query: str, /, **parameters: Any) -> list[neo4j.Record]:
                return list(tx.run(query, parameters))

            holder, alive = run(_LOCK)[0]
            if gives_way:
                run(f"{GIVE_WAY} RETURN givesWay")
            ours = holder.get("token") == self._holder["token"]
            if alive and not ours and not self._is_dead(holder):
                raise StandbyError(
                    f"the service with process id {holder.get('pid')} on {holder.get('host')!r} "
                    "is the active one for this database."
                )
            if lapsed := not (alive and ours):
                # Otherwise a live lease would vouch for results that nobody was keeping current.
                replace_state(run, State.READY.value, State.STALE.value)
            result = work(run)
            run(_RENEW, holder=self._holder, millis=self._millis)
            return result, lapsed

        try:
            result, lapsed = self._database.transact(leased, timeout=3 * TIMEOUT_SECONDS)
        except StandbyError:
            self._asked = True
            raise
        except CommitUnknownError:
            self.lapses += 1
            raise
        self._asked, self._renewed_at = True, time.monotonic()
        self.lapses += lapsed
        return result

    def release(self) -> None:
        self._database.write(_RELEASE, token=self._holder["token"])

    def _is_dead(self, holder: Mapping[str, Any]) -> bool:
        """A service that is restarted after a kill need not wait for its own old lease.

        Containers can share a host name, so this may be wrong. That costs one takeover, which
        fencing makes safe, and it is believed only at the start so that it cannot repeat.
        """
        if self._asked or holder.get("host") != self._holder["host"]:
            return False
        pid = holder.get("pid")
        return isinstance(pid, int) and _start_time(pid) != holder.get("startedAt")


def _start_time(pid: int) -> float | None:
    try:
        process = psutil.Process(pid)
        return None if process.status() == psutil.STATUS_ZOMBIE else float(process.create_time())
    except psutil.Error:
        return None
