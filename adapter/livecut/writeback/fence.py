"""Write transactions that commit only while a graph's summary node names this service.

Each one locks that node before it looks at the name. So once another service has put its own
name there, nothing more can come from this one, not even a transaction that was under way.

With the plugin they wait for no other lock, so they cannot make a user's transaction the victim of
a deadlock. They roll back instead, and are tried again.
"""

import time
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

import neo4j

from livecut.db.database import GIVE_WAY, Database
from livecut.db.errors import DatabaseError, LockHeldError
from livecut_core.errors import LivecutError

T = TypeVar("T")

GRAPH_LABEL = "LivecutGraph"
SERVICE_LABEL = "LivecutService"

MAX_BATCH = 1000
"""Rows in one transaction. Users may have to wait for its locks, so it is small."""
BUSY_BATCH = 100
"""The same while users are writing. Without the plugin a deadlock is possible, and its chance grows
with the square of a batch. Neo4j sacrifices the smaller transaction, which is often the user's."""
TIMEOUT_SECONDS = 5.0
"""Also bounds how long we hold locks while we wait for a user's."""
_ATTEMPTS = 5
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.015, 0.25
"""Neo4j looks at a cycle twice, 10 ms apart. It must not take our next try for the last one."""

_LOCK = f"MATCH (g:{GRAPH_LABEL} {{name: $name}}) SET g.writer = g.writer WITH g.writer AS writer"


class FencedError(LivecutError):
    """The summary node is gone, or another service has taken it over."""


class Run(Protocol):
    def __call__(self, query: str, /, **parameters: Any) -> list[neo4j.Record]: ...


class Fence:
    """`token` is None only for clearing up after a summary node that no longer exists.

    `check` is called before each transaction, and may raise to abandon the work. `is_busy` says
    whether users are writing to the graph.
    """

    def __init__(
        self,
        database: Database,
        name: str,
        token: str | None,
        check: Callable[[], None],
        is_busy: Callable[[], bool] = lambda: False,
    ) -> None:
        self.database = database
        self.name = name
        self.check = check
        self.token = token
        self._is_busy = is_busy
        self._size = MAX_BATCH
        self._gives_way: bool | None = None

    @property
    def batch_size(self) -> int:
        return min(self._size, BUSY_BATCH) if self._is_busy() else self._size

    def run(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """One query in a transaction of its own, which may raise `LockHeldError`."""
        return self.transact(lambda run: run(query, **parameters))

    def persist(self, attempt: Callable[[], T]) -> T:
        """Repeat `attempt` while it meets users' locks. `batch_size` shrinks each time."""
        end, pause = time.monotonic() + TIMEOUT_SECONDS, _FIRST_PAUSE_SECONDS
        while True:
            try:
                return attempt()
            except LockHeldError:
                if time.monotonic() > end:
                    raise
            time.sleep(pause)
            pause = min(1.5 * pause, _LONGEST_PAUSE_SECONDS)

    def transact(self, work: Callable[[Run], T]) -> T:
        """`work` may be called again after a rollback, so it must have no other effects."""
        if self._gives_way is None:
            self._gives_way = self.database.can_give_way()
        # Waiting for the first lock is harmless, as we hold none yet.
        opening = [_LOCK] if self.token else ["WITH null AS writer"]
        opening += [GIVE_WAY] if self._gives_way else []

        def fenced(tx: neo4j.ManagedTransaction) -> T:
            if tx.run(f"{' '.join(opening)} RETURN writer", name=self.name).value() != [self.token]:
                raise FencedError(f"graph {self.name!r} was dropped or has another writer now.")
            return work(lambda query, /, **parameters: list(tx.run(query, parameters)))

        failures = 0
        while True:
            self.check()
            try:
                result = self.database.transact(
                    fenced, TIMEOUT_SECONDS, retry=not self._gives_way, graph=self.name
                )
            except LockHeldError:
                self._size = max(1, self.batch_size // 2)
                raise
            except DatabaseError as error:
                failures += 1
                if any(word in error.code for word in ("TimedOut", "LockClient", "OutOfMemory")):
                    self._size = max(1, self._size // 4)
                # All mean a rollback. A node deleted under us will not match the next time.
                clash = error.code.endswith(("EntityNotFound", "DeadlockDetected", "Outdated"))
                if not clash or failures == _ATTEMPTS:
                    self._gives_way = None  # The server may come back with another plugin.
                    raise
            else:
                self._size = min(MAX_BATCH, self._size + self._size // 8 + 1)
                return result
