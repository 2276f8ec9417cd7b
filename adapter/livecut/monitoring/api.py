"""The JSON API, under /api/v1."""

import math
import re
import threading
import time
from collections.abc import Mapping
from http import HTTPStatus
from urllib.parse import unquote

from livecut.db.names import suggestion
from livecut.monitoring import cuts
from livecut.monitoring.alerts import Alerts
from livecut.monitoring.encoding import Json, timestamp
from livecut.monitoring.network.picture import Picture
from livecut.monitoring.server import Response, json_response, refusal
from livecut.monitoring.storage.history import KEPT_SECONDS
from livecut.monitoring.views import GraphView, GraphViews
from livecut.service.service import Service
from livecut.watches.registry import watches_of
from livecut_core.errors import InputError, LivecutError

SERIES = ("minCut", "cutOffNodes", "cutOffImpact", "exposedNodes", "exposedImpact")
MOST_INCIDENTS = 10_000
_SUBJECTS = {"node": "[0-9]{1,18}", "link": "[0-9]{1,18},[0-9]{1,18}"}

Query = Mapping[str, str]


class _NotFoundError(InputError):
    pass


class Api:
    def __init__(self, service: Service, views: GraphViews, alerts: Alerts) -> None:
        self._service, self._views, self._alerts = service, views, alerts
        self._watches = watches_of(service)
        self._pictures: dict[str, Picture] = {}
        self._lock = threading.Lock()
        service.on_end(lambda ending: self._forget(ending.graph))

    def __call__(self, parts: list[str], query: Query) -> Response:
        try:
            return json_response(self._content([unquote(part) for part in parts], query))
        except _NotFoundError as error:
            return refusal(HTTPStatus.NOT_FOUND, str(error))
        except InputError as error:
            return refusal(HTTPStatus.BAD_REQUEST, str(error))
        except LivecutError as error:
            return refusal(HTTPStatus.SERVICE_UNAVAILABLE, str(error))

    def _content(self, parts: list[str], query: Query) -> Json:
        match parts:
            case ["graphs"]:
                graphs = [self._graph(view) for view in self._views.look()]
                return {"graphs": graphs, "problem": problem_of(self._service)}
            case ["graphs", name]:
                return self._graph(self._find(name))
            case ["graphs", name, "network"]:
                drawn = self._picture(name).drawn()
                if drawn is None or drawn.stamp == query.get("unless"):
                    return {"stamp": drawn and drawn.stamp}
                return {"stamp": drawn.stamp, **drawn.content}
            case ["graphs", name, "loss"]:
                return self._picture(name).loss(_subject(query))
            case ["history"]:
                return self._history(query)
            case ["alerts"]:
                return {"events": self._alerts.messages()}
            case ["incidents"]:
                return {"incidents": self._incidents(query)}
            case ["watches"]:
                views = [self._find(query["graph"])] if "graph" in query else self._views.look()
                return {"watches": [watch for view in views for watch in self._watches_of(view)]}
        raise _NotFoundError("There is no such path.")

    def _find(self, name: str) -> GraphView:
        views = {view.status.name: view for view in self._views.look()}
        if name not in views:
            raise _NotFoundError(f"There is no graph {name!r}.{suggestion(name, views)}")
        return views[name]

    def _picture(self, name: str) -> Picture:
        view = self._find(name)
        if view.graph is None:
            raise LivecutError(f"Graph {name!r} is {view.status.state}.")
        with self._lock:
            if (picture := self._pictures.get(name)) is None or picture.graph is not view.graph:
                picture = self._pictures[name] = Picture(self._service, view.graph, self._alerts)
        return picture

    def _forget(self, name: str) -> None:
        with self._lock:
            self._pictures.pop(name, None)

    def _history(self, query: Query) -> Json:
        try:
            seconds = float(query.get("seconds", KEPT_SECONDS))
        except ValueError:
            seconds = math.nan
        if not seconds > 0 or "graph" not in query:
            raise InputError("Give graph=NAME, and seconds above 0 if any.")
        name, series = self._find(query["graph"]).status.name, query.get("series", SERIES[0])
        known = [*SERIES, *(f"watch:{value.name}" for value in self._watches.values(name))]
        if series not in known:
            raise _NotFoundError(f"There is no series {series!r}.{suggestion(series, known)}")
        keys, now = ("time", "value", "lowerBound", "upperBound"), time.time()
        points = self._alerts.history(name, series, now - min(seconds, KEPT_SECONDS))
        return {"now": now, "points": [dict(zip(keys, point, strict=True)) for point in points]}

    def _incidents(self, query: Query) -> list[Json]:
        graph, status, limit = query.get("graph"), query.get("status"), query.get("limit", "100")
        if status not in (None, "firing", "resolved"):
            raise InputError(f"status must be firing or resolved, not {status!r}.")
        if not (limit.isdecimal() and len(limit) < 9 and 1 <= int(limit) <= MOST_INCIDENTS):
            raise InputError(f"limit must be from 1 to {MOST_INCIDENTS}, not {limit!r}.")
        # A graph that has ended still has incidents. A misspelt one must not look sound.
        if graph is not None and not self._alerts.incidents(graph, None, 1):
            self._find(graph)
        return self._alerts.incidents(graph, status, int(limit))

    def _watches_of(self, view: GraphView) -> list[Json]:
        return [
            {"graph": value.graph, **value.columns(), "current": view.current}
            for value in self._watches.values(view.status.name)
        ]

    def _graph(self, view: GraphView) -> Json:
        status = view.status
        return {
            "name": status.name,
            "configuration": status.definition.config() if status.definition else None,
            "state": status.state.value,
            "current": view.current,
            "error": status.error,
            "source": status.source,
            "lagSeconds": status.lag_seconds,
            "sketchBytes": status.sketch_bytes,
            "warnings": _warnings(view),
            "alerts": self._alerts.states(status),
            "standing": status.standing.columns() if status.standing else None,
            "watches": self._watches_of(view),
            "answer": _answer(view),
        }


def problem_of(service: Service) -> str | None:
    return service.problem or (None if service.active else "The service is on standby.")


def _subject(query: Query) -> list[int]:
    given = [(key, query[key]) for key in _SUBJECTS if key in query]
    if len(given) != 1 or not re.fullmatch(_SUBJECTS[given[0][0]], given[0][1]):
        raise InputError("Give node=ID, or link=ID,ID with its two ends. An ID is a node's id().")
    return list(map(int, given[0][1].split(",")))


def _warnings(view: GraphView) -> list[str]:
    faults = {"Write-back": view.status.write_error, "Saving": view.status.checkpoint_error}
    failures = [f"{what} fails: {error}" for what, error in faults.items() if error]
    return [*(view.answer.warnings if view.answer else ()), *failures]


def _answer(view: GraphView) -> Json | None:
    if (answer := view.answer) is None:
        return None
    cut = answer.min_cut and (view.named_cut.get(answer) or cuts.unnamed(answer, answer.min_cut))
    return {
        "asOf": timestamp(answer.as_of),
        "nodeCount": answer.node_count,
        "relationshipCount": answer.relationship_count,
        "skippedRelationships": answer.skipped_relationships,
        "componentCount": answer.component_count,
        "bridgeCount": answer.bridge_count,
        "bridgesExact": answer.bridges_exact,
        "minCut": cut,
    }
