"""The thread that judges every graph, and tells the log and the webhook what has changed."""

import logging
import threading
import time
from collections import deque
from contextlib import suppress

from livecut.monitoring import cuts, rules
from livecut.monitoring.alarm import Alarm, Change
from livecut.monitoring.background import Job
from livecut.monitoring.encoding import Json, timestamp
from livecut.monitoring.memory import AlertFile
from livecut.monitoring.rules import Rule
from livecut.monitoring.watch import Sight, Watches
from livecut.monitoring.webhook import Webhook
from livecut.service.service import Service
from livecut.service.values.answer import Answer
from livecut.service.values.status import State, Status
from livecut_core.errors import DecodeError, StreamError
from livecut_core.results import Cut

TICK_SECONDS = 0.25
NAMING_SECONDS = 5.0
"""An alert waits this long for the database to name its cut, and then goes without names."""
ABSENCE_SECONDS = 15.0
"""A graph that is being redefined is absent for a moment. One absent this long was dropped."""
SAVE_SECONDS = 5.0
"""For peaks. What fires, resolves or is delivered is saved at once."""
KEPT_EVENTS = 100
LOGGED_NAMES = 5

log = logging.getLogger(__name__)


class Alerts:
    """An extension of the service: only the active one alerts."""

    def __init__(self, service: Service, watches: Watches, webhook: Webhook | None) -> None:
        self.events: deque[Json] = deque(maxlen=KEPT_EVENTS)
        """Newest first."""
        self._service, self._watches, self._webhook = service, watches, webhook
        self._file = AlertFile(service.options.state_dir)
        self._alarms: dict[str, Alarm] = {}
        self._judged: dict[str, Answer | None] = {}
        self._seen: dict[str, float] = {}
        self._save_at, self._unsent = 0.0, 0
        self._judging = threading.Lock()
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        self._alarms, unsent = self._file.load()
        self._seen = dict.fromkeys(self._alarms, time.monotonic())
        if self._webhook:
            self._webhook.start(unsent)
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
        self._save()
        self._judged = {}

    def wake(self) -> None:
        self._wake.set()

    def catch_up(self) -> None:
        """Judge the latest answers now, on the caller's thread."""
        with self._judging:
            self._tick()

    def states(self, status: Status) -> list[Json]:
        """Each alert that is set on a graph, or still firing, and where it stands."""
        alarm = self._alarms.get(status.name) or Alarm()
        firing = dict(alarm.firing)
        limits = {rule: alert.limit for rule, alert in firing.items()}
        limits.update(rules.limits(status.definition) if status.definition else {})
        states = []
        for rule in sorted(limits):
            state: Json = {"state": "ok" if rule in alarm.decided else "undecided"}
            if alert := firing.get(rule):
                since = timestamp(alert.since)
                state = {
                    "state": "firing",
                    "id": alert.id,
                    "since": since,
                    "summary": alert.summary,
                }
            states.append({"rule": rule.value, "limit": limits[rule], **state})
        return states

    def _run(self) -> None:
        while not self._stopping.is_set():
            self._wake.clear()
            try:
                self.catch_up()
            except Exception:
                log.exception("could not judge the alerts")
                self._stopping.wait(5)
            self._wake.wait(TICK_SECONDS)

    def _tick(self) -> None:
        for sight in self._watches.look():
            self._seen[sight.status.name] = time.monotonic()
            if sight.status.state is not State.STOPPED:
                self._judge(sight)
        for name, seen in list(self._seen.items()):
            if self._service.active and time.monotonic() - seen > ABSENCE_SECONDS:
                del self._seen[name]
                self._judged.pop(name, None)
                for change in self._alarms.pop(name, Alarm()).resolve_all("The graph was dropped."):
                    self._announce(name, change, None)
        if time.monotonic() > self._save_at or self._unsent != len(self._pending()):
            self._save()

    def _judge(self, sight: Sight) -> None:
        name = sight.status.name
        # A late answer is still a true state of the graph. One from before a rebuild may not be.
        answer = sight.answer if sight.status.state in (State.READY, State.STALE) else None
        changes = self._alarms.setdefault(name, Alarm()).judge(sight.status, answer, time.time())
        for change in changes:
            about_cut = answer is not None and change.rule is not Rule.STALE
            split = change.rule is Rule.SPLIT and not change.resolved
            self._announce(name, change, self._describe(sight, split) if about_cut else None)
        if answer is not None and not changes and self._judged.get(name) is None:
            self._rehearse(sight)
        self._judged[name] = answer

    def _describe(self, sight: Sight, split: bool) -> Json | None:
        answer, before = sight.answer, self._judged.get(sight.status.name)
        if answer is None or answer.min_cut is None:
            return None
        cut = answer.min_cut
        if split and before:
            # A carried answer may never decode, and the alert must go out all the same.
            with suppress(DecodeError, StreamError):
                cut = cuts.split_off(before, answer) or cut
        return self._name(sight, cut).result(NAMING_SECONDS) or cuts.unnamed(answer, cut)

    def _rehearse(self, sight: Sight) -> None:
        """Have Neo4j plan the look-ups now, and not while the first alert waits."""
        if self.states(sight.status) and sight.answer and sight.answer.min_cut:
            self._name(sight, sight.answer.min_cut)

    def _name(self, sight: Sight, cut: Cut) -> Job[Json]:
        database, graph, answer = self._service.database, sight.graph, sight.answer
        assert graph is not None and answer is not None
        return Job(lambda: cuts.named(database, graph, answer, cut))

    def _announce(self, graph: str, change: Change, cut: Json | None) -> None:
        event = {
            "version": 1,
            "id": change.alert.id,
            "status": "resolved" if change.resolved else "firing",
            "graph": graph,
            "rule": change.rule.value,
            "limit": change.alert.limit,
            "summary": change.summary,
            "since": timestamp(change.alert.since),
            "time": timestamp(time.time()),
            "cut": cut,
        }
        if self._webhook:
            self._webhook.send(event)
        self.events.appendleft(event)
        self._save_at = 0.0
        place = "" if change.resolved or cut is None else _place(cut)
        level = logging.INFO if change.resolved else logging.WARNING
        text = change.summary + place
        log.log(level, "graph %r: alert %s %s: %s", graph, change.rule, event["status"], text)

    def _save(self) -> None:
        unsent = self._pending()
        self._file.save(self._alarms, unsent)
        self._save_at, self._unsent = time.monotonic() + SAVE_SECONDS, len(unsent)

    def _pending(self) -> list[Json]:
        return self._webhook.pending() if self._webhook else []


def _place(cut: Json) -> str:
    """The side and the crossing relationships, with names quoted so that they stay on one line."""

    def name(node: Json) -> str:
        return repr(node["name"] or node["elementId"])

    def some(items: list[str], whole: bool) -> str:
        more = [] if whole and len(items) <= LOGGED_NAMES else ["and more"]
        return ", ".join(items[:LOGGED_NAMES] + more) or "none"

    side = some([name(node) for node in cut["side"]], len(cut["side"]) == cut["sideSize"])
    links = [f"{name(link['inside'])}-{name(link['outside'])}" for link in cut["crossing"]]
    return (
        f" Side of {cut['sideSize']:,}: {side}. Crossing: {some(links, cut['crossingComplete'])}."
    )
