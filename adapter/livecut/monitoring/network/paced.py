"""Work for the page that is repeated only as often as its cost allows."""

import math
import threading
import time
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from livecut.monitoring.background import Job

T = TypeVar("T")


class Paced(Generic[T]):
    """The latest result of `work`, which runs only when somebody asks, and one run at a time.

    On average it takes no more than `share` of a core.
    """

    def __init__(self, work: Callable[[], T], share: float, lifetime: float = math.inf) -> None:
        self._work, self._share, self._lifetime = work, share, lifetime
        self._lock = threading.Lock()
        self._job: Job[None] | None = None
        self._result: T | None = None
        self._key: Hashable = None
        self._ended, self._costs = -math.inf, (0.0, 0.0)

    def get(self, key: Hashable, patience: float, pause: float = 0.0) -> T | None:
        """Runs again if `key` has changed, but not within `pause` seconds of the last run.

        Waits up to `patience` seconds from the start of a run, and then gives the result before.
        """
        with self._lock:
            age, idle = time.monotonic() - self._ended, not (self._job and self._job.running)
            wanted = self._result is None or key != self._key or age > self._lifetime
            # One slow run may only have loaded kernels, so the quicker of the last two counts.
            if idle and wanted and age >= max(pause, min(self._costs) / self._share):
                self._job = Job(lambda: self._run(key))
            job = self._job
        if job is not None:
            job.result(patience)
        return self._result

    def _run(self, key: Hashable) -> None:
        began = time.thread_time()
        try:
            self._result, self._key = self._work(), key
        finally:
            self._costs = self._costs[1], time.thread_time() - began
            self._ended = time.monotonic()
