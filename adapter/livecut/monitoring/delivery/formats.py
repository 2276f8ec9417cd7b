"""A message as each kind of receiver takes it."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from livecut.monitoring import messages
from livecut.monitoring.encoding import Json, timestamp

REPEAT_SECONDS = 15.0
EXPIRY_SECONDS = 600.0
"""Alertmanager resolves an alert that it has not been sent again for this long."""

_ALERTS = {
    "below": ("LivecutCutBelowLimit", "critical"),
    "drop": ("LivecutCutFell", "warning"),
    "split": ("LivecutGraphSplit", "critical"),
    "stale": ("LivecutAnswerStale", "warning"),
    "cutOff": ("LivecutNodesCutOff", "critical"),
    "exposed": ("LivecutNodesExposed", "warning"),
    "watch": ("LivecutWatchBelowLimit", "critical"),
    "ended": ("LivecutAlertsEnded", "critical"),
}
"""By rule, the name and severity that deploy/prometheus-rules.yaml gives it too."""


@dataclass(frozen=True)
class Format:
    body: Callable[[Json], object]
    path: str = ""
    """For a URL that has none."""
    repeats: bool = False
    """Whether what fires must be sent again and again. Its bodies are then lists."""


def slack(message: Json) -> Json:
    """For an incoming webhook. All formatting is off, so that no name becomes a link or mention."""
    head = f"[{message['status'].upper()}] {message['rule']} in graph {message['graph']!r}"
    lines = [f"{head}: {message['summary']}", *messages.details(message), f"Id: {message['id']}"]
    text = "\n".join(lines).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    off = {"mrkdwn": False, "link_names": False, "unfurl_links": False, "unfurl_media": False}
    return {"text": text, "parse": "none", **off}


def alertmanager(message: Json) -> list[Json]:
    """For `POST /api/v2/alerts`. The label `id` keeps the incidents of one rule apart."""
    name, severity = _ALERTS[message["rule"]]
    labels: Json = {key: message[key] for key in ("graph", "rule", "id", "watch") if key in message}
    figures = ("limit", "nodeCount", "impact", "value")
    annotations: Json = {key: str(message[key]) for key in figures if message.get(key) is not None}
    if description := " ".join(messages.details(message)):
        annotations["description"] = description
    firing = message["status"] == "firing"
    end = timestamp(time.time() + EXPIRY_SECONDS) if firing else message["time"]
    alert = {
        "labels": {"alertname": name, "severity": severity, **labels},
        "annotations": {"summary": message["summary"], **annotations},
        "startsAt": message["since"],
        "endsAt": max(end, message["since"]),
    }
    return [alert]


FORMATS = {
    "json": Format(lambda message: message),
    "slack": Format(slack),
    "alertmanager": Format(alertmanager, "/api/v2/alerts", repeats=True),
}
