"""Write transactions that commit only while a graph's summary node names this service.

Each one locks that node before it looks at the name. So once another service has put its own
name there, nothing more can come from this one, not even a transaction that was under way.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

import neo4j

from livecut.db.database import Database
from livecut.db.errors import DatabaseError
from livecut_core.errors import LivecutError

T = TypeVar("T")

GRAPH_LABEL = "LivecutGraph"
SERVICE_LABEL = "LivecutService"

MAX_BATCH = 1000
"""Rows in one transaction. Users may have to wait for its locks, so it is small."""
BUSY_BATCH = 100
"""The same while users are writing. A deadlock takes two shared locks, so its chance grows with
the square of a batch, and Neo4j sacrifices the smaller transaction, which is often the user's."""
TIMEOUT_SECONDS = 5.0
"""Also bounds how long we hold locks while we wait for a user's."""
_ATTEMPTS = 5

_LOCK = f"MATCH (g:{GRAPH_LABEL} {{name: $name}}) SET g.writer = g.writer RETURN g.writer"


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

    @property
    def batch_size(self) -> int:
        return min(self._size, BUSY_BATCH) if self._is_busy() else self._size

    def run(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """One query in a transaction of its own."""
        return self.transact(lambda run: run(query, **parameters))

    def transact(self, work: Callable[[Run], T]) -> T:
        """`work` may be called again after a rollback, so it must have no other effects."""

        def fenced(tx: neo4j.ManagedTransaction) -> T:
            if self.token and tx.run(_LOCK, name=self.name).value() != [self.token]:
                raise FencedError(f"graph {self.name!r} was dropped or has another writer now.")
            return work(lambda query, /, **parameters: list(tx.run(query, parameters)))

        failures = 0
        while True:
            self.check()
            try:
                result = self.database.transact(fenced, timeout=TIMEOUT_SECONDS)
            except DatabaseError as error:
                failures += 1
                if any(word in error.code for word in ("TimedOut", "LockClient", "OutOfMemory")):
                    self._size = max(1, self._size // 4)
                # Both mean a rollback. A node deleted under us will not match the next time.
                clash = error.code.endswith(("EntityNotFound", "DeadlockDetected"))
                if not clash or failures == _ATTEMPTS:
                    raise
            else:
                self._size = min(MAX_BATCH, self._size + self._size // 8 + 1)
                return result
