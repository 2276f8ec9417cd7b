"""What both transports do: poll the database on one thread, and answer on others."""

import logging
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

from livecut.db.database import Database
from livecut.db.errors import DatabaseError, TransientError
from livecut.requests.request import Answerer, Request

log = logging.getLogger(__name__)

RETRY_SECONDS = 1.0
"""Well under the silence after which a caller is told that no service runs."""
LASTING_RETRY_SECONDS = 10.0


class Transport(ABC):
    name: str

    def __init__(self, database: Database, answer: Answerer) -> None:
        self._database = database
        self._answer = answer
        self._running: dict[str, Request] = {}
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._keep_polling, name=self.name, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Cancel what is running, without waiting for it: a kernel cannot be interrupted."""
        self._stopping.set()
        self._thread.join(timeout=5)
        for request in self._running.copy().values():
            request.cancelled.set()

    @abstractmethod
    def _poll(self) -> None:
        """Wait a short while for requests, and `_begin` each."""

    def _begin(self, key: str, request: Request, serve: Callable[[], None]) -> None:
        """If `serve` cannot deliver, the request stops running and the next poll fails it."""
        self._running[key] = request
        self._spawn(request.procedure, serve, partial(self._running.pop, key))

    def _spawn(self, job: str, work: Callable[[], None], afterwards: Callable[[], object]) -> None:
        def guarded() -> None:
            try:
                work()
            except DatabaseError as error:
                if not self._stopping.is_set():
                    log.warning("%s, %s: %s", self.name, job, error)
            finally:
                afterwards()

        threading.Thread(target=guarded, name=f"livecut-{job}", daemon=True).start()

    def _keep_polling(self) -> None:
        last_problem = None
        while not self._stopping.is_set():
            try:
                self._poll()
                last_problem = None
            except TransientError as error:
                log.debug("%s: %s", self.name, error)
                self._stopping.wait(RETRY_SECONDS)
            except Exception as error:
                if str(error) != last_problem and not self._stopping.is_set():
                    unforeseen = not isinstance(error, DatabaseError)
                    log.warning("%s: %s", self.name, error, exc_info=unforeseen)
                last_problem = str(error)
                self._stopping.wait(LASTING_RETRY_SECONDS)
