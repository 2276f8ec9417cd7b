"""A small read-only HTTP server. What it serves is up to its `route`."""

import ipaddress
import logging
import socket
import socketserver
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from livecut.monitoring.encoding import encode_json
from livecut_core.errors import InputError

HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Response:
    body: bytes
    content_type: str
    status: int = HTTPStatus.OK


Route = Callable[[str, Mapping[str, str]], Response]
"""From a path, still percent-encoded, and the query's parameters."""


def json_response(content: object, status: int = HTTPStatus.OK) -> Response:
    return Response(encode_json(content) + b"\n", "application/json", status)


def refusal(status: int, message: str) -> Response:
    return json_response({"error": message}, status)


class Server(socketserver.ThreadingTCPServer):
    """Not `HTTPServer`, whose start waits for a reverse DNS look-up."""

    allow_reuse_address = True
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, host: str, port: int, route: Route) -> None:
        self.route = route
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            super().__init__((host, port), _Handler)
        except (OSError, TypeError) as error:
            raise InputError(
                f"cannot listen on {host} port {port}: {getattr(error, 'strerror', error)}. "
                "Choose another --http-port or --http-host."
            ) from None
        self.host, self.port = self.socket.getsockname()[:2]
        threading.Thread(
            target=self.serve_forever, args=(0.2,), name="livecut-http", daemon=True
        ).start()

    @property
    def url(self) -> str:
        return f"http://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}/"

    def close(self) -> None:
        self.shutdown()
        self.server_close()

    def handle_error(self, *_: Any) -> None:
        log.debug("an HTTP client went away", exc_info=True)


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 10

    def do_GET(self) -> None:
        self._send(self._answer())

    def do_POST(self) -> None:
        self._send(refusal(HTTPStatus.METHOD_NOT_ALLOWED, "This server is read-only."))

    do_HEAD = do_GET
    do_PUT = do_PATCH = do_DELETE = do_POST

    def _answer(self) -> Response:
        # A web page could otherwise point its own domain at this machine and read the graphs.
        if _is_loopback(self.server.host) and not _is_loopback(self._host_asked_for()):
            return refusal(HTTPStatus.FORBIDDEN, "Ask for localhost, or set --http-host.")
        path, _, query = self.path.partition("?")
        try:
            return self.server.route(path, dict(parse_qsl(query)))
        except Exception:
            log.exception("could not serve %r", path)
            return refusal(HTTPStatus.INTERNAL_SERVER_ERROR, "See the service's log.")

    def _host_asked_for(self) -> str:
        try:
            return urlsplit(f"//{self.headers.get('Host', 'localhost')}").hostname or ""
        except ValueError:
            return ""

    def _send(self, response: Response) -> None:
        self.send_response(response.status)
        own = {"Content-Type": response.content_type, "Content-Length": len(response.body)}
        for name, value in {**HEADERS, **own, "Allow": "GET, HEAD"}.items():
            self.send_header(name, str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(response.body)

    def version_string(self) -> str:
        return "livecut"

    def log_message(self, format: str, *args: Any) -> None:
        log.debug("HTTP %r", format % args)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
