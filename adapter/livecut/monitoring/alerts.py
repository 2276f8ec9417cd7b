"""Alerting as a whole: its one thread, its start and end, and what others read of it.

Commits are judged on the service's listener thread, by `Reporter`. This thread judges answers, by
`Alarms`, and does all that depends on time. The webhook has a thread of its own.
"""

import logging
import threading
import time
import uuid

import numpy as np

from livecut.monitoring import messages, rules
from livecut.monitoring.alarm import Key
from livecut.monitoring.alarms import Alarms
from livecut.monitoring.charts import Charts
from livecut.monitoring.delivery.webhook import Webhook
from livecut.monitoring.encoding import Json
from livecut.monitoring.incidents.reporter import Reporter
from livecut.monitoring.rules import NODE_RULES, Rule
from livecut.monitoring.storage import alerts_json, history, notes
from livecut.monitoring.storage.history import Point
from livecut.monitoring.storage.journal import Journal, seconds
from livecut.monitoring.views import GraphViews
from livecut.service.service import Service
from livecut.service.values.answer import Answer
from livecut.service.values.ending import Ending
from livecut.service.values.status import State, Status
from livecut_core.arrays import Ints

TICK_SECONDS = 0.25
"""For what waits on the clock. A commit or an answer waits for no tick."""
ABSENCE_SECONDS = 15.0
"""A stored graph that the service has not named for this long was deleted while none ran."""
PRUNE_SECONDS = 60.0
ENDED_SECONDS = 24 * 3600.0
DROPPED = "The graph was dropped."

log = logging.getLogger(__name__)


class Alerts:
    """An extension of the service: only the active one alerts. Reading never waits for Neo4j."""

    def __init__(
        self, service: Service, views: GraphViews, journal: Journal, webhook: Webhook | None
    ) -> None:
        self.journal = journal
        self.reporter = Reporter(service, journal)
        self.alarms = Alarms(service, views, journal)
        self._service, self._views, self._webhook = service, views, webhook
        self._charts = Charts(journal.store, views)
        self._seen: dict[str, float] = {}
        self._prune_at = 0.0
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        store = self.journal.store
        if folder := self._service.options.state_dir:
            alerts_json.open_store(store, folder)
        self.alarms.load()
        self._charts = Charts(store, self._views)
        self._seen = dict.fromkeys(notes.graphs(store), time.monotonic())
        if self._webhook:
            self._webhook.start()
        self._stopping.clear()
        self._thread = threading.Thread(target=self._run, name="livecut-alerts", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        assert self._thread is not None
        self._stopping.set()
        self.wake()
        self._thread.join()
        if self._webhook:
            self._webhook.stop()
        self.alarms.unload()
        self.reporter.unload()
        self._charts.close()
        self.journal.store.close()

    def wake(self, *_: object) -> None:
        self._wake.set()

    def on_answer(self, answer: Answer) -> None:
        self.alarms.note(answer)
        self.wake()

    def on_end(self, ending: Ending) -> None:
        """Resolve and forget a graph's alerts, and say so if nobody asked for that."""
        graph, limits = ending.graph, ending.definition and rules.limits(ending.definition)
        self.reporter.end(graph, DROPPED)
        had_rules = self.alarms.end(graph, DROPPED)
        news = []
        if (had_rules or limits) and not ending.asked:
            summary = "The graph's summary node was deleted, so its alerts have ended."
            id_ = uuid.uuid4().hex
            news.append(messages.firing(id_, graph, Rule.ENDED, None, time.time(), summary))
        self.journal.record(news, *notes.erased(graph))
        self._charts.erase(graph)

    def catch_up(self) -> None:
        """Judge all that the service knows now, before this returns."""
        self._service.flush()
        self.alarms.judge(latest=True)

    def incidents(
        self, graph: str | None = None, status: str | None = None, limit: int = 100
    ) -> list[Json]:
        """Those that fire, and then those that have resolved, each newest first."""
        return self.journal.incidents(graph, status, limit)

    def remaining_nodes(self, incident_id: str) -> Ints:
        """The Neo4j ids of an open incident's nodes that have not recovered."""
        return np.array(self.journal.remaining_nodes(incident_id), np.int64)

    def messages(self, limit: int = 100) -> list[Json]:
        """Newest first, as a JSON webhook gets them."""
        return self.journal.messages(limit)

    def history(self, graph: str, series: str, since: float) -> list[Point]:
        """The points after the Unix time `since`, led by the one that held then."""
        return history.points(self.journal.store, graph, series, since)

    def ended(self) -> list[str]:
        """The graphs whose alerts have ended because their summary node was deleted."""
        return self.journal.graphs_firing(Rule.ENDED)

    def states(self, status: Status) -> list[Json]:
        """Each alert that is set on a graph, or still firing, and where it stands."""
        limits = rules.limits(status.definition) if status.definition else {}
        judged = self.reporter.counts(status.name) is not None
        states: dict[Key, Json] = {
            Key(rule): {
                "limit": limit,
                "state": "ok" if judged and rule in NODE_RULES else "undecided",
            }
            for rule, limit in limits.items()
        }
        for key, state in self.alarms.states(status.name).items():
            if key in states or key.rule is Rule.WATCH or state["state"] == "firing":
                states[key] = {**state, "limit": limits.get(key.rule, state["limit"])}
        for rule, (count, newest) in self.journal.firing(status.name).items():
            if rule in NODE_RULES:
                said = {key: newest[key] for key in ("limit", "id", "since", "summary")}
                states[Key(Rule(rule))] = {**said, "state": "firing", "count": count}
        return [
            {"rule": rule.value, **({"watch": watch} if watch else {}), **state}
            for (rule, watch), state in sorted(states.items())
        ]

    def _run(self) -> None:
        while not self._stopping.is_set():
            self._wake.clear()
            try:
                self._tick()
            except Exception:
                log.exception("could not judge the alerts")
                self._stopping.wait(5)
            self._wake.wait(TICK_SECONDS)

    def _tick(self) -> None:
        self.alarms.judge()
        now, views = time.monotonic(), self._views.look()
        for view in views:
            status = view.status
            self._seen[status.name] = now
            # While a graph catches up, a repair may be waiting among its commits.
            if status.definition and status.state in (State.READY, State.STALE):
                self.reporter.advance(status.definition)
        for name in self._seen.keys() - {view.status.name for view in views}:
            if self._service.connected and now - self._seen[name] > ABSENCE_SECONDS:
                del self._seen[name]
                if name in notes.graphs(self.journal.store):
                    self.on_end(Ending(name, None, asked=False))
        self._charts.add()
        self._resolve_ended({view.status.name for view in views})
        if now > self._prune_at:
            self._prune_at = now + PRUNE_SECONDS
            self.journal.prune(time.time())
            self._charts.prune()

    def _resolve_ended(self, defined: set[str]) -> None:
        for graph in self.ended():
            fired = self.journal.firing(graph)[Rule.ENDED][1]
            if graph in defined:
                self.journal.record([messages.resolved(fired, "The graph is defined again.")])
            elif time.time() - seconds(fired["since"]) > ENDED_SECONDS:
                summary = "The graph has not been defined again for a day, and is forgotten."
                self.journal.record([messages.resolved(fired, summary)])
