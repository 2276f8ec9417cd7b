"""Who has asked to hear from the service, and the one thread on which they do."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from queue import SimpleQueue
from threading import Event, Thread, current_thread
from typing import TypeVar

from livecut.service.values.answer import Answer
from livecut.service.values.ending import Ending
from livecut.service.values.judgement import Judgement
from livecut.sources.contract import Cursor

T = TypeVar("T")

log = logging.getLogger("livecut.service")

FLUSH_SECONDS = 30.0
_MOST_WAITING = 1000
_BACK_PRESSURE_SECONDS = 1.0


class Listeners:
    """Values reach the hooks in the order in which they were sent, under no lock."""

    def __init__(self) -> None:
        self.of_answers: list[Callable[[Answer], None]] = []
        self.of_judgements: list[Callable[[Judgement], None]] = []
        self.of_endings: list[Callable[[Ending], None]] = []
        self.judged_through: Callable[[str], Cursor | None] = lambda graph: None
        """The cursor of the last judgement of a graph that an earlier process dealt with."""
        self._mailbox: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._thread = Thread(target=self._deliver, name="livecut-listeners", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        if self._thread.is_alive():
            self._mailbox.put(None)
            self._thread.join(FLUSH_SECONDS)

    def send_answer(self, answer: Answer) -> None:
        self._send(self.of_answers, answer)

    def send_judgement(self, judgement: Judgement) -> None:
        self._send(self.of_judgements, judgement)

    def send_ending(self, ending: Ending) -> None:
        self._send(self.of_endings, ending)

    def flush(self, seconds: float = FLUSH_SECONDS) -> bool:
        """Wait until the hooks have dealt with all that was sent. False if time runs out."""
        if not self._thread.is_alive() or current_thread() is self._thread:
            return self._mailbox.empty()
        reached = Event()
        self._mailbox.put(reached.set)
        return reached.wait(seconds)

    def keep_pace(self) -> None:
        """Slow a sender that is far ahead. Its commits then wait, and are judged together."""
        if self._mailbox.qsize() > _MOST_WAITING:
            self.flush(_BACK_PRESSURE_SECONDS)

    def _send(self, hooks: Sequence[Callable[[T], None]], value: T) -> None:
        for hook in hooks:
            self._mailbox.put(partial(hook, value))

    def _deliver(self) -> None:
        while (call := self._mailbox.get()) is not None:
            try:
                call()
            except Exception:
                log.exception("a listener failed")
            del call
