"""A service with monitoring, on loopback."""

import json
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import quote, urlsplit

from prometheus_client.parser import text_string_to_metric_families

from livecut.monitoring.monitor import Monitor
from livecut.requests.extension import Requests
from tests.support.neo4j import wait_for
from tests.support.service import running_service
from tests.support.webhook import Receiver

__all__ = ["Receiver", "Site", "monitored"]


class Site:
    """The HTTP server of one service."""

    def __init__(self, url, service=None, monitor=None):
        self.url, self.service, self.monitor = url, service, monitor

    def request(self, path, method="GET", **headers):
        connection = HTTPConnection(urlsplit(self.url).netloc, timeout=60)
        try:
            connection.request(method, path, headers=headers)
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def json(self, path):
        status, body = self.request(path)
        assert status == 200, body
        return json.loads(body)

    def graph(self, name="net"):
        return self.json(f"/api/v1/graphs/{quote(name, safe='')}")

    def wait_cut(self, value, name="net"):
        """The graph's JSON once it is current, with this minimum cut and everything looked up."""

        def arrived():
            graph = self.graph(name)
            cut = graph["current"] and graph["answer"]["minCut"]
            whole = cut and cut["side"] and graph["answer"]["bridgeCount"] is not None
            return whole and value in (None, cut["value"]) and graph

        return wait_for(arrived, 400)

    def samples(self):
        families = text_string_to_metric_families(self.request("/metrics")[1].decode())
        return [sample for family in families for sample in family.samples]

    def metric(self, name, **labels):
        values = [s.value for s in self.samples() if s.name == name and s.labels == labels]
        return values[0] if values else None


@contextmanager
def monitored(settings, *definitions, webhook=None, **options):
    service = running_service(settings, *definitions, **options)
    service.while_active(Requests(service))
    with Monitor(service, 0, webhook=webhook) as monitor, service:
        yield Site(monitor.url, service, monitor)
