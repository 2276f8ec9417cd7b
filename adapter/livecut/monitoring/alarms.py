"""Judges each graph's alarm on its answers and watches, and names the cut when one fires."""

import json
import threading
import time
from collections import deque
from collections.abc import Mapping

from livecut.monitoring import cuts, messages
from livecut.monitoring.alarm import Alarm, Change, Key, Reading
from livecut.monitoring.background import Job
from livecut.monitoring.encoding import Json, timestamp
from livecut.monitoring.rules import Rule
from livecut.monitoring.storage import notes
from livecut.monitoring.storage.journal import Journal
from livecut.monitoring.storage.store import Statement
from livecut.monitoring.views import GraphView, GraphViews
from livecut.service.service import Service
from livecut.service.values.answer import Answer
from livecut.service.values.status import State

NAMING_SECONDS = 5.0
"""An alert waits this long for the database to name its cut, and then goes without names."""
SAVE_SECONDS = 5.0
"""For peaks. What fires or resolves is saved at once."""
WAITING_ANSWERS = 64
"""For each graph, so that a busy one cannot push out the last answer of another."""


class Alarms:
    """Thread-safe. Its lock is taken before the store's."""

    def __init__(self, service: Service, views: GraphViews, journal: Journal) -> None:
        self._service, self._views, self._journal = service, views, journal
        self._lock = threading.Lock()
        self._alarms: dict[str, Alarm] = {}
        self._arrived: dict[str, deque[Answer]] = {}
        self._judged: dict[str, GraphView] = {}
        self._saved: dict[str, str] = {}
        self._save_at = 0.0

    def load(self) -> None:
        with self._lock:
            self._saved = notes.read(self._journal.store, "alarm")
            self._alarms = {n: Alarm.from_record(json.loads(t)) for n, t in self._saved.items()}

    def unload(self) -> None:
        with self._lock:
            self._save_all()
            self._alarms, self._judged = {}, {}

    def note(self, answer: Answer) -> None:
        """Have the next `judge` look at this answer, even if a later one has come by then."""
        self._arrived.setdefault(answer.name, deque(maxlen=WAITING_ANSWERS)).append(answer)

    def judge(self, latest: bool = False) -> None:
        """With `latest`, also answers that the service has not passed to `note` yet."""
        with self._lock:
            arrived = {
                name: [queue.popleft() for _ in range(len(queue))]
                for name, queue in self._arrived.copy().items()
            }
            for view in self._views.look():
                if view.status.state is not State.STOPPED:
                    for moment in self._moments(view, arrived.get(view.status.name, []), latest):
                        self._judge(moment)
            if time.monotonic() > self._save_at:
                self._save_all()

    def end(self, graph: str, reason: str) -> bool:
        """Resolve and forget a graph's alerts. Returns whether any was set."""
        with self._lock:
            alarm = self._alarms.get(graph) or Alarm(has_rules=False)
            self._announce(graph, [_message(graph, one) for one in alarm.resolve_all(reason)])
            for by_graph in (self._alarms, self._judged, self._saved):
                by_graph.pop(graph, None)
            return alarm.has_rules

    def states(self, graph: str) -> dict[Key, Json]:
        """Each alert that is set, or still fires, and where it stands. It takes no lock."""
        alarm = self._alarms.get(graph) or Alarm()
        states: dict[Key, Json] = {
            key: {"limit": limit, "state": "ok" if key in alarm.decided else "undecided"}
            for key, limit in alarm.limits.items()
        }
        for key, alert in alarm.firing.copy().items():
            states[key] = {
                "limit": alarm.limits.get(key, alert.limit),
                "state": "firing",
                "id": alert.id,
                "since": timestamp(alert.since),
                "summary": alert.summary,
            }
        return states

    def _moments(self, view: GraphView, arrived: list[Answer], latest: bool) -> list[GraphView]:
        """The graph with each answer that is new, in order, or else with the one judged last."""
        last = self._judged.get(view.status.name)
        # A late answer is still a true state of the graph. One from before a rebuild may not be.
        if view.answer is None or view.status.state not in (State.READY, State.STALE):
            return [view.at(None)]
        if last is None or last.answer is None or last.graph is not view.graph:
            return [view]
        first, newest = last.answer.version, view.answer.version
        new = [a for a in arrived if first <= a.version <= newest]
        moments = [view.at(answer) for answer in new or [last.answer]]
        return [*moments, view] if latest else moments

    def _judge(self, view: GraphView) -> None:
        name, watches = view.status.name, self._views.readings(view.status.name)
        alarm = self._alarms.setdefault(name, Alarm(has_rules=False))
        had_rules, before = alarm.has_rules, self._judged.get(name)
        changes = alarm.judge(view.status, view.answer, time.time(), watches)
        self._judged[name] = view
        if changes or alarm.has_rules != had_rules:
            self._announce(name, [self._described(view, one, watches or {}) for one in changes])
        elif (before is None or before.answer is None) and _names_cuts(alarm):
            # Have Neo4j plan the look-ups now, and not while the first alert waits.
            self._name_cut(view)

    def _described(self, view: GraphView, change: Change, watches: Mapping[str, Reading]) -> Json:
        message, (rule, watch) = _message(view.status.name, change), change.key
        if rule is Rule.WATCH:
            if watch in watches and (cut := watches[watch].cut):
                bounds = {"lowerBound": cut.lower_bound, "upperBound": cut.upper_bound}
                message |= {"value": cut.value, "exact": cut.exact, **bounds}
        elif rule is not Rule.STALE and (job := self._name_cut(view)):
            assert view.answer is not None and view.answer.min_cut is not None
            named = job.result(NAMING_SECONDS)
            message["cut"] = named or cuts.unnamed(view.answer, view.answer.min_cut)
        return message

    def _name_cut(self, view: GraphView) -> Job[Json] | None:
        database, graph, answer = self._service.database, view.graph, view.answer
        if graph is None or answer is None or (cut := answer.min_cut) is None:
            return None
        return Job(lambda: cuts.named(database, graph, answer, cut))

    def _announce(self, graph: str, news: list[Json]) -> None:
        self._journal.record(news, *self._unsaved([graph] if graph in self._alarms else []))

    def _save_all(self) -> None:
        self._save_at = time.monotonic() + SAVE_SECONDS
        if statements := self._unsaved([n for n, alarm in self._alarms.items() if alarm.has_rules]):
            self._journal.store.write(*statements)

    def _unsaved(self, graphs: list[str]) -> list[Statement]:
        texts = {graph: json.dumps(self._alarms[graph].record()) for graph in graphs}
        statements = [
            notes.written(g, "alarm", text)
            for g, text in texts.items()
            if text != self._saved.get(g)
        ]
        self._saved |= texts
        return statements


def _names_cuts(alarm: Alarm) -> bool:
    return Key(Rule.BELOW) in alarm.limits or Key(Rule.DROP) in alarm.limits


def _message(graph: str, change: Change) -> Json:
    alert, (rule, watch) = change.alert, change.key
    more = {"watch": watch} if rule is Rule.WATCH else {}
    fired = messages.firing(alert.id, graph, rule, alert.limit, alert.since, change.summary, **more)
    return messages.resolved(fired, change.summary) if change.resolved else fired
