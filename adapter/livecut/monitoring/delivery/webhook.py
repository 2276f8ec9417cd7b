"""Post alerts to a URL, in order, until each has arrived."""

import base64
import logging
import math
import sys
import threading
import time
from collections.abc import Sequence
from http.client import HTTPException
from typing import Any, cast
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import unquote, urlsplit

from livecut.monitoring.delivery import formats
from livecut.monitoring.encoding import Json, encode_json
from livecut.monitoring.storage.journal import Journal
from livecut_core.errors import InputError

RETRY_PAUSES = (0.5, 1, 2, 4, 8, 15, 30, *[60] * 59)
"""Seconds between attempts: an hour in all."""
CAPACITY = 10_000
"""So many messages wait for a receiver that fails."""
REPEATED_AT_ONCE = 200
TIMEOUT_SECONDS = 5

log = logging.getLogger(__name__)


class _NoRedirects(request.HTTPRedirectHandler):
    """urllib would follow a redirect with a GET, and so lose the alert while reporting success."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class Webhook:
    """The thread that sends the journal's messages. The URL often holds a secret: never log it."""

    def __init__(
        self, url: str, journal: Journal, form: str = "json", pauses: Sequence[float] = RETRY_PAUSES
    ) -> None:
        if form not in formats.FORMATS:
            raise InputError(
                f"there is no webhook format {form!r}: use {', '.join(formats.FORMATS)}."
            )
        self._format = formats.FORMATS[form]
        self._url, self._headers = _split_credentials(url, self._format.path)
        self._journal, self._pauses = journal, pauses
        self._opener = request.build_opener(_NoRedirects)
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._thread: threading.Thread | None = None
        self._stop_at = 0.0
        self.outcomes = {"delivered": 0, "retried": 0, "dropped": 0}
        journal.wake_sender = self._wake.set

    def start(self) -> None:
        self._stopping.clear()
        self._thread = threading.Thread(target=self._run, name="livecut-webhook", daemon=True)
        self._thread.start()

    def stop(self, grace_seconds: float = 2) -> None:
        """What has not arrived within the grace stays unsent."""
        assert self._thread is not None
        self._stop_at = time.monotonic() + grace_seconds
        self._stopping.set()
        self._wake.set()
        self._thread.join(grace_seconds + TIMEOUT_SECONDS)
        self._thread = None

    def _is_stopped(self) -> bool:
        late = self._stopping.is_set() and time.monotonic() >= self._stop_at
        return late or self._thread is not threading.current_thread()

    def _run(self) -> None:
        repeat_at = 0.0 if self._format.repeats else math.inf
        while not self._is_stopped():
            self._wake.clear()
            try:
                if unsent := self._journal.unsent(1):
                    self._deliver(*unsent[0])
                elif self._stopping.is_set():
                    return
                elif (pause := repeat_at - time.monotonic()) > 0:
                    self._wake.wait(min(pause, threading.TIMEOUT_MAX))
                else:
                    repeat_at = time.monotonic() + formats.REPEAT_SECONDS
                    self._repeat()
            except Exception:
                log.exception("could not send alerts")
                self._stopping.wait(5)

    def _deliver(self, number: int, message: Json) -> None:
        for pause in (*self._pauses, None):
            try:
                self._post(self._format.body(message))
            except (OSError, HTTPException) as error:
                if pause is None or _is_final(error):
                    self._drop(number, message, _describe(error))
                    return
                if self._journal.unsent_count() > CAPACITY:
                    self._drop_oldest()
                    return
                pause = max(pause, _asked_pause(error))
                log.warning(
                    "the webhook failed (%s); trying again in %g s", _describe(error), pause
                )
                self.outcomes["retried"] += 1
                if not self._pause(pause):
                    return
            except (KeyError, TypeError, ValueError) as error:
                self._drop(number, message, f"it cannot be put in the receiver's form ({error!r})")
                return
            else:
                self._settle(number, "delivered")
                return

    def _pause(self, seconds: float) -> bool:
        """False if the sending is to end first."""
        end = time.monotonic() + seconds
        if self._stopping.wait(seconds):
            if end >= self._stop_at:
                self._stop_at = 0.0
                return False
            time.sleep(max(end - time.monotonic(), 0))
        return True

    def _repeat(self) -> None:
        """Only while nothing is unsent, so that it overtakes no message."""
        firing = self._journal.incidents(status="firing", limit=sys.maxsize)
        try:
            for start in range(0, len(firing), REPEATED_AT_ONCE):
                bodies = map(self._format.body, firing[start : start + REPEATED_AT_ONCE])
                self._post([alert for body in bodies for alert in cast(list[Json], body)])
        except (OSError, HTTPException) as error:
            self.outcomes["retried"] += 1
            log.warning("the webhook failed (%s) to take the firing alerts again", _describe(error))

    def _post(self, body: object) -> None:
        post = request.Request(self._url, encode_json(body), self._headers, method="POST")
        self._opener.open(post, timeout=TIMEOUT_SECONDS).close()

    def _settle(self, number: int, outcome: str) -> None:
        # After a stop the journal may be another file, with other messages under these numbers.
        if self._thread is threading.current_thread():
            self._journal.settle(number)
        self.outcomes[outcome] += 1

    def _drop(self, number: int, message: Json, reason: str) -> None:
        self._settle(number, "dropped")
        log.error("gave up posting alert %s to the webhook: %s", message.get("id"), reason)

    def _drop_oldest(self) -> None:
        for number, message in self._journal.unsent(self._journal.unsent_count() - CAPACITY):
            self._drop(number, message, f"over {CAPACITY:,} alerts are waiting")


def _split_credentials(url: str, usual_path: str) -> tuple[str, dict[str, str]]:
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
    path = usual_path if usual_path and parts.path in ("", "/") else parts.path
    return parts._replace(netloc=parts.netloc.rpartition("@")[2], path=path).geturl(), headers


def _asked_pause(error: Exception) -> float:
    """Slack, for one, says how long to wait when it is sent too much."""
    asked = error.headers.get("Retry-After", "") if isinstance(error, HTTPError) else ""
    return min(int(asked), RETRY_PAUSES[-1]) if asked.isdecimal() else 0


def _is_final(error: Exception) -> bool:
    return isinstance(error, HTTPError) and error.code < 500 and error.code not in (408, 425, 429)


def _describe(error: Exception) -> str:
    if isinstance(error, HTTPError):
        return f"it answered {error.code}"
    cause = error.reason if isinstance(error, URLError) else error
    return getattr(cause, "strerror", None) or type(cause).__name__
