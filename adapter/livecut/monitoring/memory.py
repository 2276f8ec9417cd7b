"""Alerts on disk, so that a restart neither fires them again nor forgets to resolve them."""

import json
import logging
from dataclasses import asdict
from pathlib import Path

from livecut.atomic import atomic_write
from livecut.monitoring.alarm import Alarm, Firing
from livecut.monitoring.encoding import Json
from livecut.monitoring.rules import Peak, Rule

FILE_NAME = "alerts.json"
VERSION = 1

log = logging.getLogger(__name__)


class AlertFile:
    """Without a folder it keeps nothing. A fault here is logged and never stops alerting."""

    def __init__(self, folder: Path | None) -> None:
        self._path = None if folder is None else folder / FILE_NAME
        self._saved = ""

    def load(self) -> tuple[dict[str, Alarm], list[Json]]:
        """The alarms by graph, and the messages that the webhook has not taken yet."""
        if self._path is None or not self._path.exists():
            return {}, []
        try:
            stored = json.loads(self._path.read_bytes())
            if stored["version"] != VERSION:
                raise ValueError(f"its version is {stored['version']!r}")
            alarms = {name: _alarm(one) for name, one in stored["graphs"].items()}
            return alarms, [dict(message) for message in stored["unsent"]]
        except (OSError, ValueError, TypeError, KeyError, AttributeError) as error:
            log.warning("cannot use %s (%s), so alerts may fire again", self._path, error)
            return {}, []

    def save(self, alarms: dict[str, Alarm], unsent: list[Json]) -> None:
        if self._path is None:
            return
        graphs = {name: _record(alarm) for name, alarm in alarms.items() if alarm.has_rules}
        text = json.dumps({"version": VERSION, "graphs": graphs, "unsent": unsent})
        if text == self._saved or not (graphs or unsent or self._path.exists()):
            return
        self._saved = text
        try:
            with atomic_write(self._path, mode=0o600) as file:
                file.write(text.encode())
        except OSError as error:
            log.warning("cannot save the alerts, so a restart may repeat them: %s", error)


def _record(alarm: Alarm) -> Json:
    return {
        "firing": {rule: asdict(firing) for rule, firing in alarm.firing.items()},
        "peak": asdict(alarm.peak),
        "components": alarm.fewest_components,
        "subject": alarm.subject,
    }


def _alarm(record: Json) -> Alarm:
    firing = {
        Rule(rule): Firing(str(one["id"]), float(one["since"]), one["limit"], str(one["summary"]))
        for rule, one in record["firing"].items()
    }
    slots = [[float(end), float(value)] for end, value in record["peak"]["slots"]]
    peak = Peak(slots, float(record["peak"]["last"]))
    components = record["components"] and int(record["components"])
    return Alarm(firing, peak, components, record["subject"])
