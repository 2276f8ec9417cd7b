"""A service with monitoring, and a webhook receiver, both on loopback."""

import json
import threading
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote, urlsplit

from prometheus_client.parser import text_string_to_metric_families

from livecut.monitoring.monitor import Monitor
from tests.support.neo4j import wait_for
from tests.support.service import running_service


class Receiver(ThreadingHTTPServer):
    """Answers posts with `statuses` in turn, and from then on with `status`."""

    def __init__(self, *statuses, status=200):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        self.statuses, self.status = list(statuses), status
        self.attempts = []
        """(headers, body) of every post."""
        self.events, self.times = [], []
        """What was accepted, and when."""
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def wait(self, count):
        wait_for(lambda: len(self.events) >= count, 180)
        return self.events[count - 1]

    def story(self):
        return [(event["rule"], event["status"]) for event in self.events]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        status = server.statuses.pop(0) if server.statuses else server.status
        server.attempts.append((self.headers, body))
        if status == 200:
            server.times.append(time.monotonic())
            server.events.append(json.loads(body))
        if status is not None:
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

    def log_message(self, *_):
        pass


class Site:
    """The HTTP server of one service."""

    def __init__(self, url, service=None):
        self.url, self.service = url, service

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
    with Monitor(service, 0, webhook=webhook) as monitor, service:
        yield Site(monitor.url, service)
