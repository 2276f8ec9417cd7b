"""Work on an answer that is done only when asked for, and that nobody waits for long."""

import logging
import threading
import time
import weakref
from collections.abc import Callable
from typing import Generic, TypeVar

from livecut.service.values.answer import Answer
from livecut_core.errors import LivecutError

T = TypeVar("T")

log = logging.getLogger(__name__)


class Job(Generic[T]):
    """`work`, on a thread that does not keep the process alive if the database hangs."""

    def __init__(self, work: Callable[[], T]) -> None:
        self.started = time.monotonic()
        self._result: T | None = None
        self._thread = threading.Thread(
            target=self._run, args=(work,), name="livecut-lookup", daemon=True
        )
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def result(self, patience: float) -> T | None:
        """None if it failed, or is not done `patience` seconds after its start."""
        self._thread.join(max(self.started + patience - time.monotonic(), 0))
        return self._result

    def _run(self, work: Callable[[], T]) -> None:
        try:
            self._result = work()
        except LivecutError as error:
            log.debug("a look-up for monitoring failed: %s", error)
        except Exception:
            log.exception("a look-up for monitoring failed")


class Cached(Generic[T]):
    """The result of `work` on the latest answer asked about. One job runs at a time."""

    def __init__(self, work: Callable[[Answer], T], patience: float, lifetime: float) -> None:
        self._work, self._patience, self._lifetime = work, patience, lifetime
        self._lock = threading.Lock()
        self._job: Job[T] | None = None
        # Weak, so that an old snapshot is freed even if nobody asks again.
        self._answer: Callable[[], Answer | None] = lambda: None

    def get(self, answer: Answer) -> T | None:
        """None if the result for this very answer is not to be had in time."""
        with self._lock:
            if self._job is None or self._is_spent(self._job, answer):
                self._job, self._answer = Job(lambda: self._work(answer)), weakref.ref(answer)
            return self._job.result(self._patience) if self._answer() is answer else None

    def _is_spent(self, job: Job[T], answer: Answer) -> bool:
        lifetime = self._patience if job.result(0) is None else self._lifetime
        expired = time.monotonic() - job.started > lifetime
        return not job.running and (expired or self._answer() is not answer)
