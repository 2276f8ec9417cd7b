"""Post alerts to a URL, in order, until each has arrived."""

import base64
import logging
import threading
from collections import deque
from collections.abc import Iterable, Sequence
from http.client import HTTPException
from typing import Any
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import unquote, urlsplit

from livecut.monitoring.encoding import Json, encode_json
from livecut_core.errors import InputError

RETRY_PAUSES = (0.5, 1, 2, 4, 8, 15, 30, *[60] * 59)
"""Seconds between attempts: an hour in all."""
CAPACITY = 1000
TIMEOUT_SECONDS = 5

log = logging.getLogger(__name__)


class _NoRedirects(request.HTTPRedirectHandler):
    """urllib would follow a redirect with a GET, and so lose the alert while reporting success."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class Webhook:
    """A queue and the thread that empties it. The URL often holds a secret and is never logged."""

    def __init__(self, url: str, pauses: Sequence[float] = RETRY_PAUSES) -> None:
        self._url, self._headers = _split_credentials(url)
        self._pauses = pauses
        self._opener = request.build_opener(_NoRedirects)
        self._queue: deque[Json] = deque()
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None
        self.outcomes = {"delivered": 0, "retried": 0, "dropped": 0}

    def start(self, unsent: Iterable[Json] = ()) -> None:
        with self._changed:
            self._queue = deque(unsent)
            self._thread = threading.Thread(target=self._run, name="livecut-webhook", daemon=True)
            self._thread.start()

    def stop(self, grace_seconds: float = 2) -> None:
        """What has not arrived within the grace stays `pending`."""
        with self._changed:
            self._changed.wait_for(lambda: not self._queue, grace_seconds)
            self._thread = None
            self._changed.notify_all()

    def send(self, message: Json) -> None:
        with self._changed:
            self._queue.append(message)
            if len(self._queue) > CAPACITY:
                self._drop(self._queue.popleft(), f"over {CAPACITY} alerts are waiting")
            self._changed.notify_all()

    def pending(self) -> list[Json]:
        with self._changed:
            return list(self._queue)

    def _is_stopped(self) -> bool:
        return self._thread is not threading.current_thread()

    def _run(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._queue or self._is_stopped())
                if self._is_stopped():
                    return
                message = self._queue[0]
            self._deliver(message)
            with self._changed:
                if not self._is_stopped() and self._queue and self._queue[0] is message:
                    self._queue.popleft()
                self._changed.notify_all()

    def _deliver(self, message: Json) -> None:
        for pause in (*self._pauses, None):
            try:
                self._post(message)
            except (OSError, HTTPException) as error:
                if pause is None or _is_final(error):
                    self._drop(message, _describe(error))
                    return
                log.warning(
                    "the webhook failed (%s); trying again in %g s", _describe(error), pause
                )
                self.outcomes["retried"] += 1
                with self._changed:
                    if self._changed.wait_for(self._is_stopped, pause):
                        return
            else:
                self.outcomes["delivered"] += 1
                return

    def _post(self, message: Json) -> None:
        post = request.Request(self._url, encode_json(message), self._headers, method="POST")
        self._opener.open(post, timeout=TIMEOUT_SECONDS).close()

    def _drop(self, message: Json, reason: str) -> None:
        self.outcomes["dropped"] += 1
        log.error("gave up posting alert %s to the webhook: %s", message.get("id"), reason)


def _split_credentials(url: str) -> tuple[str, dict[str, str]]:
    """The URL without its user and password, and the headers that carry them."""
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        (parts.hostname or "").encode("idna")
    except ValueError:
        valid = False
    if not valid or not url.isascii() or not url.isprintable() or " " in url:
        raise InputError(
            "the webhook must be an http:// or https:// URL, with spaces and"
            " non-ASCII characters percent-encoded."
        )
    headers = {"Content-Type": "application/json", "User-Agent": "livecut"}
    if parts.username is not None:
        pair = unquote(f"{parts.username}:{parts.password or ''}")
        headers["Authorization"] = f"Basic {base64.b64encode(pair.encode()).decode()}"
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl(), headers


def _is_final(error: Exception) -> bool:
    return isinstance(error, HTTPError) and error.code < 500 and error.code not in (408, 425, 429)


def _describe(error: Exception) -> str:
    if isinstance(error, HTTPError):
        return f"it answered {error.code}"
    cause = error.reason if isinstance(error, URLError) else error
    return getattr(cause, "strerror", None) or type(cause).__name__
