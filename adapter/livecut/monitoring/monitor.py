"""Attach alerts and the HTTP server to a service."""

import logging
from typing import Self

from livecut.monitoring.alerts import Alerts
from livecut.monitoring.delivery.webhook import Webhook
from livecut.monitoring.metrics import Metrics
from livecut.monitoring.options import LOOPBACK, WEBHOOK_FORMATS
from livecut.monitoring.procedure import JOURNALS
from livecut.monitoring.routes import Routes
from livecut.monitoring.server import Server
from livecut.monitoring.storage.journal import Journal
from livecut.monitoring.storage.store import Store
from livecut.monitoring.views import GraphViews
from livecut.service.service import Service
from livecut.watches.registry import watches_of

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
        webhook_format: str = WEBHOOK_FORMATS[0],
    ) -> None:
        journal = Journal(Store())
        poster = Webhook(webhook, journal, webhook_format) if webhook else None
        views = GraphViews(service)
        self.alerts = alerts = Alerts(service, views, journal, poster)
        metrics = Metrics(service, views, alerts, poster)
        self._server: Server | None = None
        if http_port is not None:
            self._server = Server(http_host, http_port, Routes(service, views, alerts, metrics))
            log.info("the page is at %s", self.url)
        service.on_judgement(alerts.reporter.judge, alerts.reporter.judged_through)
        service.on_answer(alerts.on_answer)
        service.on_answer(metrics.observe)
        service.on_end(alerts.on_end)
        watches_of(service).on_value(alerts.wake)
        service.while_active(alerts)
        JOURNALS[service] = journal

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
