"""What each path serves: the page, the metrics, the health checks and the JSON API."""

import math
import time
from collections.abc import Mapping
from http import HTTPStatus
from importlib.resources import files
from urllib.parse import unquote

from livecut.db.names import suggestion
from livecut.monitoring import cuts
from livecut.monitoring.alerts import Alerts
from livecut.monitoring.encoding import Json, timestamp
from livecut.monitoring.history import KEPT_SECONDS
from livecut.monitoring.metrics import CONTENT_TYPE, Metrics
from livecut.monitoring.server import Response, json_response, refusal
from livecut.monitoring.watch import Sight, Watches
from livecut.service.service import Service

CONTENT_TYPES = {
    "html": "text/html; charset=utf-8",
    "css": "text/css; charset=utf-8",
    "js": "text/javascript; charset=utf-8",
    "svg": "image/svg+xml",
}


class Routes:
    def __init__(
        self, service: Service, watches: Watches, alerts: Alerts, metrics: Metrics
    ) -> None:
        self._service, self._watches = service, watches
        self._alerts, self._metrics = alerts, metrics
        self._page = {
            f"/{file.name}": Response(file.read_bytes(), CONTENT_TYPES[suffix])
            for file in (files(__package__) / "page").iterdir()
            if (suffix := file.name.rpartition(".")[2]) in CONTENT_TYPES
        }

    def __call__(self, path: str, query: Mapping[str, str]) -> Response:
        match path.split("/")[1:]:
            case [""]:
                return self._page["/index.html"]
            case ["metrics"]:
                return Response(self._metrics.text(), CONTENT_TYPE)
            case ["healthz"]:
                return json_response({"alive": True})
            case ["readyz"]:
                return self._readiness()
            case ["api", "v1", "graphs"]:
                graphs = [self._graph(sight) for sight in self._watches.look()]
                return json_response({"graphs": graphs, "problem": self._problem()})
            case ["api", "v1", "graphs", name]:
                found = self._find(unquote(name))
                return json_response(self._graph(found)) if isinstance(found, Sight) else found
            case ["api", "v1", "history"]:
                return self._history(query)
            case ["api", "v1", "alerts"]:
                return json_response({"events": list(self._alerts.events.copy())})
        return self._page.get(path) or refusal(HTTPStatus.NOT_FOUND, "There is no such path.")

    def _problem(self) -> str | None:
        if not self._service.connected:
            return "The service is not connected to Neo4j."
        return None if self._service.active else "The service is on standby."

    def _readiness(self) -> Response:
        late = [sight.status for sight in self._watches.look() if not sight.current]
        problems = [problem] if (problem := self._problem()) else []
        problems += [f"Graph {status.name!r} is {status.state}." for status in late]
        status = HTTPStatus.SERVICE_UNAVAILABLE if problems else HTTPStatus.OK
        return json_response({"ready": not problems, "problems": problems}, status)

    def _find(self, name: str) -> Sight | Response:
        sights = {sight.status.name: sight for sight in self._watches.look()}
        message = f"There is no graph {name!r}.{suggestion(name, sights)}"
        return sights.get(name) or refusal(HTTPStatus.NOT_FOUND, message)

    def _history(self, query: Mapping[str, str]) -> Response:
        try:
            seconds = float(query.get("seconds", KEPT_SECONDS))
        except ValueError:
            seconds = math.nan
        if not seconds > 0 or "graph" not in query:
            return refusal(HTTPStatus.BAD_REQUEST, "Give graph=NAME, and seconds above 0 if any.")
        found, now = self._find(query["graph"]), time.time()
        if isinstance(found, Response):
            return found
        keys = ("time", "value", "lowerBound", "upperBound")
        points = found.watch.history.since(now - min(seconds, KEPT_SECONDS))
        rows = [dict(zip(keys, point, strict=True)) for point in points]
        return json_response({"now": now, "points": rows})

    def _graph(self, sight: Sight) -> Json:
        status = sight.status
        return {
            "name": status.name,
            "configuration": status.definition.config() if status.definition else None,
            "state": status.state.value,
            "current": sight.current,
            "error": status.error,
            "source": status.source,
            "lagSeconds": status.lag_seconds,
            "sketchBytes": status.sketch_bytes,
            "warnings": _warnings(sight),
            "alerts": self._alerts.states(status),
            "answer": _answer(sight),
        }


def _warnings(sight: Sight) -> list[str]:
    faults = {"Write-back": sight.status.write_error, "Saving": sight.status.checkpoint_error}
    failures = [f"{what} fails: {error}" for what, error in faults.items() if error]
    return [*(sight.answer.warnings if sight.answer else ()), *failures]


def _answer(sight: Sight) -> Json | None:
    if (answer := sight.answer) is None:
        return None
    cut = answer.min_cut and (
        sight.watch.named_cut.get(answer) or cuts.unnamed(answer, answer.min_cut)
    )
    bridges, bridges_exact = sight.watch.bridges.get(answer) or (None, None)
    return {
        "asOf": timestamp(answer.as_of),
        "nodeCount": answer.node_count,
        "relationshipCount": answer.relationship_count,
        "skippedRelationships": answer.skipped_relationships,
        "componentCount": answer.component_count,
        "bridgeCount": bridges,
        "bridgesExact": bridges_exact,
        "minCut": cut,
    }
