"""Time limits, cancellation and the pauses between tries."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock

from livecut_core.errors import LivecutError

CHECK_SECONDS = 0.1
"""How often a wait looks at its deadline."""


class DeadlineError(LivecutError):
    """The caller's time ran out, or it no longer wants the answer."""


class Deadline:
    def __init__(
        self, seconds: float | None = None, cancelled: Callable[[], bool] | None = None
    ) -> None:
        self._seconds = seconds
        self._end = math.inf if seconds is None else time.monotonic() + seconds
        self._cancelled = cancelled

    @property
    def seconds_left(self) -> float:
        return self._end - time.monotonic()

    def check(self, doing: str = "") -> None:
        """Raise if time is up. `doing` ends the message: "while graph 'net' was loading"."""
        if self._cancelled is not None and self._cancelled():
            raise DeadlineError(f"cancelled {doing}".strip() + ".")
        if time.monotonic() >= self._end:
            raise DeadlineError(
                f"the time limit of {self._seconds:g} s passed {doing}".strip() + "."
            )

    @contextmanager
    def holding(self, lock: Lock, doing: str) -> Iterator[None]:
        while not lock.acquire(timeout=CHECK_SECONDS):
            self.check(doing)
        try:
            yield
        finally:
            lock.release()


NO_DEADLINE = Deadline()


class Backoff:
    """Pauses that double up to `longest`."""

    def __init__(self, longest: float, first: float = 0.1) -> None:
        self._first = self._next = first
        self._longest = longest

    def pause(self) -> float:
        pause, self._next = self._next, min(2 * self._next, self._longest)
        return pause

    def reset(self) -> None:
        self._next = self._first
