"""Take over alerts.json, version 1, in which the first release kept its alerts."""

import json
import logging
from pathlib import Path

from livecut.monitoring import messages
from livecut.monitoring.alarm import Alarm, Firing, Key
from livecut.monitoring.encoding import Json
from livecut.monitoring.rules import Peak, Rule
from livecut.monitoring.storage import journal, notes
from livecut.monitoring.storage.store import Statement, Store

FILE_NAME = "alerts.json"
MIGRATED_NAME = "alerts.json.migrated"
VERSION = 1

log = logging.getLogger(__name__)


def open_store(store: Store, folder: Path) -> None:
    """Open `store` in `folder`. A new one begins with what an alerts.json there holds."""
    path, taken = folder / FILE_NAME, False

    def first_rows() -> list[Statement]:
        nonlocal taken
        try:
            rows = _rows(json.loads(path.read_bytes()))
        except FileNotFoundError:
            return []
        except (OSError, ValueError, TypeError, KeyError, AttributeError) as error:
            log.warning("cannot use %s (%s), so alerts may fire again", path, error)
            return []
        taken = True
        return rows

    store.open(folder, first_rows)
    if taken and store.error is None:
        path.replace(folder / MIGRATED_NAME)
        log.info("took over the alerts in %s, which is now %s", path, MIGRATED_NAME)


def _rows(stored: Json) -> list[Statement]:
    if stored["version"] != VERSION:
        raise ValueError(f"its version is {stored['version']!r}")
    rows = []
    for graph, record in stored["graphs"].items():
        alarm = _alarm(record)
        rows.append(notes.written(graph, "alarm", json.dumps(alarm.record())))
        for (rule, _), one in alarm.firing.items():
            fired = messages.firing(one.id, graph, rule, one.limit, one.since, one.summary)
            rows.append(journal.noted(fired))
    return rows + [journal.queued(dict(message), True) for message in stored["unsent"]]


def _alarm(record: Json) -> Alarm:
    firing = {
        Key(Rule(rule)): Firing(
            str(one["id"]), float(one["since"]), one["limit"], str(one["summary"])
        )
        for rule, one in record["firing"].items()
    }
    slots = [[float(end), float(value)] for end, value in record["peak"]["slots"]]
    peak = Peak(slots, float(record["peak"]["last"]))
    components = record["components"] and int(record["components"])
    return Alarm(firing, peak, record["subject"], components)
