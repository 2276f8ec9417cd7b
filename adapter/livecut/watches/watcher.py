"""The thread that keeps one graph's watches current."""

import threading
import time
from collections.abc import Callable

from livecut.service.ingest.state import Applied, GraphState
from livecut.service.runtime.context import explain
from livecut.service.runtime.deadline import CHECK_SECONDS, Backoff, Deadline
from livecut.service.service import Service
from livecut.watches.backlog import Backlog
from livecut.watches.store import StoredWatch
from livecut.watches.upkeep import Upkeep
from livecut.watches.value import WatchValue

LABEL_SECONDS = 0.25
"""How often labels are asked after."""
MARK_SECONDS = 5.0
_ROUNDS = 3


class Watcher:
    def __init__(self, service: Service, graph: str, notify: Callable[[WatchValue], None]) -> None:
        self._service, self._graph, self._notify = service, graph, notify
        self._watches: list[StoredWatch] = []
        self._values: dict[str, WatchValue] = {}
        """By token."""
        self._backlog = Backlog()
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._progress = threading.Condition()
        self._asked = self._served = 0
        self._labels_due = self._marks_due = 0.0
        self._upkeep = Upkeep(service, self._backlog, Deadline(cancelled=self._stopping.is_set))
        threading.Thread(target=self._run, name="livecut-watch", daemon=True).start()

    def keep(self, watches: list[StoredWatch]) -> None:
        self._watches = sorted(watches, key=lambda watch: watch.definition.name)
        self._wake.set()

    def note(self, state: GraphState, applied: Applied | None) -> None:
        self._backlog.add(state, applied)
        self._wake.set()

    def stop(self) -> None:
        self._stopping.set()
        self._wake.set()

    def values(self) -> list[WatchValue]:
        """The latest, by name."""
        watches, values = self._watches, self._values
        return [values.get(w.token) or _no_value(w, "it is being worked out.") for w in watches]

    def current(self, deadline: Deadline) -> list[WatchValue]:
        """Values that hold every commit from before this call."""
        with self._progress:
            self._asked = ticket = self._asked + 1
            self._wake.set()
            while self._served < ticket and not self._stopping.is_set():
                deadline.check(f"while the watches of graph {self._graph!r} were worked out")
                self._progress.wait(CHECK_SECONDS)
        return self.values()

    def _run(self) -> None:
        retries, pause = Backoff(longest=2.0), MARK_SECONDS
        while True:
            self._wake.wait(pause)
            self._wake.clear()
            if self._stopping.is_set():
                break
            asked, watches = self._asked, self._watches
            try:
                values = self._step(watches, thorough=asked > self._served)
                pause = LABEL_SECONDS if self._upkeep.follows_labels else MARK_SECONDS
                retries.reset()
            except Exception as error:
                self._upkeep.forget()
                problem, pause = explain(error), retries.pause()
                values = {watch.token: _no_value(watch, problem) for watch in watches}
            if not self._stopping.is_set():
                self._publish(values, asked)
        self._upkeep.arrange([])

    def _step(self, watches: list[StoredWatch], thorough: bool) -> dict[str, WatchValue]:
        graph, upkeep, now = self._service.graph(self._graph), self._upkeep, time.monotonic()
        upkeep.arrange(watches)
        if thorough or now >= self._labels_due:
            upkeep.follow_labels(thorough)
            self._labels_due = now + LABEL_SECONDS
        if now >= self._marks_due:
            upkeep.check_marks(graph)
            self._marks_due = now + MARK_SECONDS
        if thorough:
            upkeep.catch_up(graph)
        before, values = self._values, upkeep.values(graph)
        # Labels and edges come by different ways. A commit that changed both must not be seen
        # by halves, so a new value is told only once the labels have caught up with it.
        for _ in range(_ROUNDS if upkeep.follows_labels else 0):
            if values == before:
                break
            upkeep.follow_labels(thorough=True)
            before, values = values, upkeep.values(graph)
        return values

    def _publish(self, values: dict[str, WatchValue], asked: int) -> None:
        before, self._values = self._values, values
        for token, value in values.items():
            if value != before.get(token):
                self._notify(value)
        with self._progress:
            self._served = asked
            self._progress.notify_all()


def _no_value(watch: StoredWatch, problem: str) -> WatchValue:
    name, threshold = watch.definition.name, watch.definition.alert_below
    return WatchValue(watch.graph, name, threshold, problem=problem, as_of=time.time())
