"""Incidents as the rows of `livecut.incidents`, which the command line shows too."""

import sys
from datetime import datetime

from livecut.monitoring.encoding import Json
from livecut.monitoring.storage.journal import Journal


def rows(journal: Journal, graph: str | None, status: str | None, limit: int) -> list[Json]:
    """All that fire, and then up to `limit` that have resolved, each newest first."""
    limits = {"firing": sys.maxsize, "resolved": limit}
    stages = [stage for stage in limits if status in (None, stage)]
    found = (one for stage in stages for one in journal.incidents(graph, stage, limits[stage]))
    # One that resolves between the two readings is in both, and the later reading holds.
    return list({one["id"]: _row(one) for one in found}.values())


def _row(incident: Json) -> Json:
    end = incident["resolvedAt"]
    return {
        "id": incident["id"],
        "graphName": incident["graph"],
        "rule": incident["rule"],
        "status": incident["status"],
        "since": datetime.fromisoformat(incident["since"]),
        "resolvedAt": end and datetime.fromisoformat(end),
        "summary": incident["summary"],
        **{key: incident.get(key) for key in ("nodeCount", "impact", "remaining")},
        "nodes": incident.get("nodes", []),
        "cause": incident.get("cause"),
    }
