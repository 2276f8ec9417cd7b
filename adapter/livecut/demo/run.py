"""Play a scenario against a running Neo4j, with the service, its page and its procedures."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from threading import Thread
from typing import Self

import numpy as np

from livecut.db.database import Database
from livecut.db.settings import Settings
from livecut.demo.scenario import Scenario, Step
from livecut.demo.truth import Truth, true_answer
from livecut.demo.writer import Writer
from livecut.monitoring.encoding import Json
from livecut.monitoring.monitor import Monitor
from livecut.requests.extension import Requests
from livecut.service.runtime.deadline import CHECK_SECONDS, Deadline
from livecut.service.service import Service
from livecut.writeback.summary import read_summary
from livecut_core.results import Cut

PATIENCE_SECONDS = 600


@dataclass(frozen=True)
class Comparison:
    """livecut's answer after one step, and the true one."""

    label: str
    min_cut: Cut | None
    components: int
    relationships: int
    seconds: float
    """From the step's last commit until the answer was there."""
    truth: Truth
    alerts: list[Json]
    """Those that fired or resolved since the step before."""

    @property
    def agrees(self) -> bool:
        cut, true_cut = self.min_cut, self.truth.min_cut
        if (self.components, self.relationships) != (self.truth.components, self.truth.edges):
            return False
        if true_cut is None or cut is None:
            return true_cut is None
        return math.isclose(true_cut, np.clip(true_cut, cut.lower_bound, cut.upper_bound))


class Demo:
    def __init__(self, settings: Settings, scenario: Scenario, http_port: int = 0) -> None:
        self.scenario = scenario
        with ExitStack() as stack:
            self.database = stack.enter_context(Database(settings))
            self.service = Service(settings, definitions=[scenario.definition])
            stack.callback(self.service.stop)
            self.monitor = stack.enter_context(Monitor(self.service, http_port))
            self._stack = stack.pop_all()
        self.service.while_active(Requests(self.service))
        self.writer = Writer(self.database, scenario.definition, scenario.nodes)
        self._shown: set[tuple[str, str]] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        closing = Thread(target=self._stack.close, name="livecut-closing", daemon=True)
        closing.start()
        # Ctrl-C ends Neo4j too, and the service would keep trying to say goodbye to it.
        closing.join(1.0 if kind is KeyboardInterrupt else None)

    def load(self, progress: Callable[[int], object] = lambda count: None) -> None:
        self.writer.write(self.scenario.opening, progress)

    def start(self) -> Comparison:
        self.service.start()
        return self._compare(self.scenario.opening)

    def play(self, pace: float) -> Iterator[Comparison]:
        """Take the steps, each in no less than `pace` seconds."""
        for step in self.scenario.steps:
            due = time.monotonic() + pace
            self.writer.write(step)
            yield self._compare(step)
            time.sleep(max(due - time.monotonic(), 0))

    def stored(self) -> Json:
        """The summary node, once write-back has caught up."""
        name, deadline = self.scenario.definition.name, Deadline(PATIENCE_SECONDS)
        as_of = self.service.graph(name).current(deadline).as_of
        while True:
            stored = dict(read_summary(self.database.run, name).properties)
            when = stored["asOf"].to_native().timestamp() if "asOf" in stored else 0
            if stored.get("state") == "ready" and when > as_of - 0.002:
                return stored
            deadline.check("while the result was being stored")
            time.sleep(CHECK_SECONDS)

    def new_alerts(self) -> list[Json]:
        """The messages since the last call, oldest first."""
        self.monitor.alerts.catch_up()
        events = reversed(self.monitor.alerts.messages())
        alerts = [event for event in events if (event["id"], event["status"]) not in self._shown]
        self._shown.update((event["id"], event["status"]) for event in alerts)
        return alerts

    def _compare(self, step: Step) -> Comparison:
        began, graph = time.monotonic(), self.service.graph(self.scenario.definition.name)
        answer = graph.current(Deadline(PATIENCE_SECONDS))
        seconds = time.monotonic() - began
        truth = true_answer(self.writer.node_count, self.writer.edges)
        counts = answer.component_count, answer.relationship_count
        return Comparison(step.label, answer.min_cut, *counts, seconds, truth, self.new_alerts())
