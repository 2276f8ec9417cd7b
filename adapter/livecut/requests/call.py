"""What a handler is given: a request, its checked options, and the service that it is put to."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from livecut.questions.declaration import Procedure
from livecut.questions.options import Front, refuse_unknown
from livecut.requests.entities import integer_ids
from livecut.requests.request import TICK, TIME_LIMIT_KEY, Request
from livecut.service.definition import GraphDefinition, config_in
from livecut.service.graph import FollowedGraph
from livecut.service.runtime.deadline import Deadline
from livecut.service.runtime.tracker import UnavailableError
from livecut.service.service import Service
from livecut.writeback.summary import read_summary
from livecut_core.arrays import Ints
from livecut_core.errors import InputError

T = TypeVar("T")


class Call:
    def __init__(self, service: Service, request: Request, procedure: Procedure) -> None:
        self.service = service
        self.database = service.database
        self.request = request
        self.procedure = procedure
        keys = [*(option.key for option in procedure.options_at(Front.CYPHER)), TIME_LIMIT_KEY]
        complaint = f"livecut.{procedure.name} has no configuration key"
        refuse_unknown(request.configuration, keys, complaint)
        self.options = procedure.ask(Front.CYPHER, request.configuration)
        self.deadline = Deadline(request.seconds_left, request.cancelled.is_set)
        self.asked_at = time.time()
        self._began = time.monotonic()

    @property
    def graph_name(self) -> str:
        name = self.request.graph_name
        if isinstance(name, str) and name:
            return name
        raise InputError(f"livecut.{self.request.procedure} needs graphName, a graph's name.")

    def millis(self) -> int:
        return round(1000 * (time.monotonic() - self._began))

    def node_ids(self, key: str) -> Ints:
        return integer_ids(self.database, "node", self.options[key], key)

    def relationship_ids(self, key: str) -> Ints:
        return integer_ids(self.database, "relationship", self.options[key], key)

    def stored_config(self) -> dict[str, Any] | None:
        """The configuration on the named graph's summary node, if there is one."""
        stored = read_summary(self.database.run, self.graph_name)
        return config_in(stored) if stored.properties else None

    def graph(self) -> FollowedGraph:
        """The named graph, once the service has noticed any edit of its summary node."""
        while True:
            config, graph = self.stored_config(), self.service.graph(self.graph_name)
            if config and graph.definition == GraphDefinition.from_config(graph.name, config):
                return graph
            self.deadline.check()
            time.sleep(TICK)

    def on_graph(self, read: Callable[[FollowedGraph], T]) -> T:
        """`read` the named graph, and again if its definition is replaced meanwhile."""
        graph = self.graph()
        while True:
            try:
                return read(graph)
            except UnavailableError:
                if graph is (graph := self.graph()):
                    raise
