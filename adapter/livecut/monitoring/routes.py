"""What each path serves: the page, the metrics, the health checks and the JSON API."""

from collections.abc import Mapping
from http import HTTPStatus
from importlib.resources import files

from livecut.monitoring.alerts import Alerts
from livecut.monitoring.api import Api, problem_of
from livecut.monitoring.metrics import CONTENT_TYPE, Metrics
from livecut.monitoring.server import Response, json_response, refusal
from livecut.monitoring.views import GraphViews
from livecut.service.service import Service

CONTENT_TYPES = {
    "html": "text/html; charset=utf-8",
    "css": "text/css; charset=utf-8",
    "js": "text/javascript; charset=utf-8",
    "svg": "image/svg+xml",
}


class Routes:
    def __init__(
        self, service: Service, views: GraphViews, alerts: Alerts, metrics: Metrics
    ) -> None:
        self._service, self._views, self._metrics = service, views, metrics
        self._api = Api(service, views, alerts)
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
            case ["api", "v1", *parts]:
                return self._api(parts, query)
        return self._page.get(path) or refusal(HTTPStatus.NOT_FOUND, "There is no such path.")

    def _readiness(self) -> Response:
        late = [view.status for view in self._views.look() if not view.current]
        problems = [problem] if (problem := problem_of(self._service)) else []
        problems += [f"Graph {status.name!r} is {status.state}." for status in late]
        status = HTTPStatus.SERVICE_UNAVAILABLE if problems else HTTPStatus.OK
        return json_response({"ready": not problems, "problems": problems}, status)
