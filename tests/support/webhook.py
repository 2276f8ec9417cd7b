"""A webhook receiver on loopback."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support.neo4j import wait_for


class Receiver(ThreadingHTTPServer):
    """Answers posts with `statuses` in turn, and from then on with `status`."""

    def __init__(self, *statuses, status=200, headers=()):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        self.statuses, self.status = list(statuses), status
        self.reply_headers = {"Location": "/elsewhere", **dict(headers)}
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
            for header in server.reply_headers.items():
                self.send_header(*header)
            self.end_headers()

    def log_message(self, *_):
        pass
