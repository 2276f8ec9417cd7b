"""Attach alerts and the HTTP server to a service."""

import logging
from typing import Self

from livecut.monitoring.alerts import Alerts
from livecut.monitoring.metrics import Metrics
from livecut.monitoring.options import LOOPBACK
from livecut.monitoring.routes import Routes
from livecut.monitoring.server import Server
from livecut.monitoring.watch import Watches
from livecut.monitoring.webhook import Webhook
from livecut.service.service import Service
from livecut.service.values.answer import Answer

log = logging.getLogger(__name__)


class Monitor:
    """Make it before the service starts. Alerts then run for as long as the service is active.

    With `http_port` it serves until closed, on standby too.
    """

    def __init__(
        self,
        service: Service,
        http_port: int | None = None,
        http_host: str = LOOPBACK,
        webhook: str | None = None,
    ) -> None:
        poster = Webhook(webhook) if webhook else None
        watches = Watches(service)
        self.alerts = Alerts(service, watches, poster)
        self._metrics = Metrics(service, watches, self.alerts, poster)
        self._server: Server | None = None
        if http_port is not None:
            routes = Routes(service, watches, self.alerts, self._metrics)
            self._server = Server(http_host, http_port, routes)
            log.info("the page is at %s", self.url)
        service.on_answer(self._on_answer)
        service.while_active(self.alerts)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def url(self) -> str | None:
        return self._server.url if self._server else None

    def close(self) -> None:
        if self._server is not None:
            self._server.close()

    def _on_answer(self, answer: Answer) -> None:
        self.alerts.wake()
        self._metrics.observe(answer)
