"""One call of a procedure, however it arrived."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from livecut.requests.table import Table
from livecut_core.errors import InputError, LivecutError

TIME_LIMIT_KEY = "timeoutSeconds"
DEFAULT_SECONDS = 300.0
MAX_SECONDS = 86_400
TICK = 0.1
"""How long any wait lasts before it looks whether the request is still wanted."""


class RequestError(LivecutError):
    """A request was refused, failed, was cancelled or ran out of time."""


@dataclass(frozen=True, eq=False)
class Request:
    procedure: str
    """Its name without `livecut.`."""
    graph_name: object
    configuration: Mapping[str, Any]
    deadline: float
    """On the clock of `time.monotonic`."""
    cancelled: threading.Event = field(default_factory=threading.Event)
    offer: Callable[[Table], bool] | None = None
    """Sends the first rows ahead, and tells whether the caller may read on. If so, the answer
    must begin with the same rows. Not every transport can do this."""

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def check(self) -> None:
        """Raise if nobody wants the answer any more."""
        if self.cancelled.is_set():
            raise RequestError(f"livecut.{self.procedure} was cancelled.")
        if self.seconds_left <= 0:
            raise RequestError(overdue(self.procedure))

    @contextmanager
    def turn(self, turns: threading.Semaphore) -> Iterator[None]:
        """Wait for one of a limited number of turns."""
        while not turns.acquire(timeout=TICK):
            self.check()
        try:
            yield
        finally:
            turns.release()


Answerer: TypeAlias = Callable[[Request], Table]
"""Raises nothing but `LivecutError`."""


def time_limit(given: object) -> float:
    """The seconds that a configuration's `timeoutSeconds` allows."""
    if given is None:
        return DEFAULT_SECONDS
    if isinstance(given, int | float) and not isinstance(given, bool) and 0 < given <= MAX_SECONDS:
        return float(given)
    raise InputError(
        f"{TIME_LIMIT_KEY} must be a number above 0 and at most {MAX_SECONDS}, not {given!r}."
    )


def overdue(procedure: str) -> str:
    return (
        f"livecut.{procedure} passed its time limit. Raise {TIME_LIMIT_KEY} in the configuration."
    )
