"""The service's extension that answers requests."""

from functools import partial

from livecut.requests.handlers import answer
from livecut.requests.relay import Relay
from livecut.requests.request_nodes import RequestNodes
from livecut.requests.transport import Transport
from livecut.service.service import Service
from livecut.watches.registry import watches_of


class Requests:
    """Hand it to `Service.while_active`, so that a standby answers nothing."""

    def __init__(self, service: Service, request_nodes: bool = True) -> None:
        self._service = service
        watches_of(service)
        self._kinds = (Relay, RequestNodes) if request_nodes else (Relay,)
        self._transports: list[Transport] = []

    def start(self) -> None:
        service = self._service
        self._transports = [
            kind(service.database, partial(answer, service)) for kind in self._kinds
        ]
        for transport in self._transports:
            transport.start()

    def stop(self) -> None:
        for transport in self._transports:
            transport.stop()
