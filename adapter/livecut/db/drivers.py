"""Lend each session a driver that no other session is using.

After a failed statement the driver returns a transaction's connection to its pool, and only then
rolls back on it. A session that has taken the connection meanwhile would lose its transaction, or
wait for ever for replies that the first one has read. So sessions never share a pool.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock

import neo4j
from neo4j.exceptions import DriverError, ServiceUnavailable, SessionExpired


class Drivers:
    """Thread-safe. There are as many as there have been sessions at once."""

    def __init__(self, make: Callable[[], neo4j.Driver]) -> None:
        self._make = make
        self._lock = Lock()
        self._idle = [make()]  # So that bad settings are refused at once.
        self._lent: set[neo4j.Driver] = set()
        self._closed = False

    @contextmanager
    def lend(self) -> Iterator[neo4j.Driver]:
        with self._lock:
            if self._closed:
                raise DriverError("The database has been closed.")
            driver = self._idle.pop() if self._idle else self._make()
            self._lent.add(driver)
        try:
            yield driver
        except (ServiceUnavailable, SessionExpired):
            # The idle connections are as dead as this one, and would each fail a query.
            self._close_idle()
            raise
        finally:
            with self._lock:
                if not self._closed:
                    self._lent.remove(driver)
                    self._idle.append(driver)

    def close(self) -> None:
        """Sessions that are under way lose their connections."""
        with self._lock:
            self._closed = True
            self._idle += self._lent
            self._lent.clear()
        self._close_idle()

    def _close_idle(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        for driver in idle:
            driver.close()
