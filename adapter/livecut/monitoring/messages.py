"""The message that tells of an alert: its JSON, its words for people, and its line in the log."""

import logging
import time

from livecut.monitoring.encoding import Json, timestamp
from livecut.monitoring.rules import Rule

NAMED = 5
"""So many nodes or relationships of a list are named in words."""

_LOSSES = {
    "deleted": "was deleted",
    "down": "went down",
    "weight": "lost its weight",
    "left": "lost its label",
    "root": "is no longer a root",
}

log = logging.getLogger("livecut.monitoring.alerts")


def firing(
    id_: str,
    graph: str,
    rule: Rule,
    limit: float | None,
    since: float,
    summary: str,
    **more: object,
) -> Json:
    return {
        "version": 1,
        "id": id_,
        "status": "firing",
        "graph": graph,
        "rule": rule.value,
        "limit": limit,
        "summary": summary,
        "since": timestamp(since),
        "time": timestamp(time.time()),
        "cut": None,
        **more,
    }


def resolved(fired: Json, summary: str) -> Json:
    return {**fired, "status": "resolved", "summary": summary, "time": timestamp(time.time())}


def write_log(message: Json) -> None:
    ended = message["status"] == "resolved"
    text = " ".join([message["summary"], *(() if ended else details(message))])
    level, what = logging.INFO if ended else logging.WARNING, message["status"]
    log.log(level, "graph %r: alert %s %s: %s", message["graph"], message["rule"], what, text)


def details(message: Json) -> list[str]:
    """Sentences that say where and why. Names are quoted, so that each stays on one line."""
    if "cause" in message:
        nodes = _some([_name(node) for node in message["nodes"]], message["nodeCount"])
        return [f"Nodes: {nodes}.", f"Cause: {cause_in_words(message['cause'])}."]
    if not (cut := message.get("cut")):
        return []
    side = _some([_name(node) for node in cut["side"]], cut["sideSize"])
    links = [f"{_name(link['inside'])}-{_name(link['outside'])}" for link in cut["crossing"]]
    crossing = _some(links, len(links) if cut["crossingComplete"] else None)
    return [f"Side of {cut['sideSize']:,}: {side}.", f"Crossing: {crossing}."]


def cause_in_words(cause: Json) -> str:
    losses = [f"node {_name(node)} {_LOSSES[node['change']]}" for node in cause["nodes"]]
    losses += [
        f"link {_name(link['source'])}-{_name(link['target'])} {_LOSSES[link['change']]}"
        for link in cause["relationships"]
    ]
    if not losses:
        return "no loss of a link or node" if cause["known"] else "unknown"
    text = _some(losses, cause["nodeCount"] + cause["relationshipCount"])
    return f"{text} (user {cause['user']!r})" if cause["user"] else text


def _name(node: Json) -> str:
    return repr(node["name"] or node["elementId"])


def _some(items: list[str], count: int | None) -> str:
    """The first few of `count`, which is None where it is not known."""
    shown = items[:NAMED]
    if count is None or count > len(shown):
        more = "more" if count is None else f"{count - len(shown):,} more"
        return f"{', '.join(shown)} and {more}" if shown else "not listed"
    return ", ".join(shown) or "none"
