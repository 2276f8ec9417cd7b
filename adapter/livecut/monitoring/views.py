"""A consistent look at every graph, for alerts, metrics and the page."""

from dataclasses import dataclass, replace

from livecut.monitoring import cuts
from livecut.monitoring.alarm import Reading
from livecut.monitoring.background import Cached
from livecut.monitoring.encoding import Json
from livecut.monitoring.rules import Bounded
from livecut.service.graph import FollowedGraph
from livecut.service.service import Service
from livecut.service.values.answer import Answer
from livecut.service.values.status import State, Status
from livecut.watches.registry import watches_of
from livecut.watches.value import WatchValue

PATIENCE_SECONDS = 1.5
NAME_LIFETIME_SECONDS = 10.0
"""Renaming a node gives no new answer, so names are looked up again after this long."""


@dataclass(frozen=True)
class GraphView:
    """One graph at one moment."""

    status: Status
    graph: FollowedGraph | None
    answer: Answer | None
    """The latest, current or not."""
    named_cut: Cached[Json]

    @property
    def current(self) -> bool:
        return self.status.state is State.READY and self.answer is not None

    def at(self, answer: Answer | None) -> "GraphView":
        return replace(self, answer=answer)


class GraphViews:
    """Thread-safe, with no lock: two threads that race at most name a cut twice."""

    def __init__(self, service: Service) -> None:
        self._service, self._watches = service, watches_of(service)
        self._named_cuts: dict[str, Cached[Json]] = {}

    def look(self) -> list[GraphView]:
        """Every graph as it is now."""
        views = [self._view(status) for status in self._service.statuses()]
        self._named_cuts = {view.status.name: view.named_cut for view in views}
        return views

    def readings(self, graph: str) -> dict[str, Reading] | None:
        """Of a graph's watches, by name. None until it is known which there are."""
        if not self._watches.known(graph):
            return None
        values = self._watches.values(graph)
        return {value.name: Reading(value.alert_below, _bounded(value)) for value in values}

    def _view(self, status: Status) -> GraphView:
        graph = self._service.running(status.name)
        named_cut = self._named_cuts.get(status.name) or self._cut_namer(status.name)
        return GraphView(status, graph, graph.answer if graph else None, named_cut)

    def _cut_namer(self, name: str) -> Cached[Json]:
        service = self._service

        def name_cut(answer: Answer) -> Json:
            assert answer.min_cut is not None
            return cuts.named(service.database, service.graph(name), answer, answer.min_cut)

        return Cached(name_cut, PATIENCE_SECONDS, NAME_LIFETIME_SECONDS)


def _bounded(value: WatchValue) -> Bounded | None:
    if value.min_cut is None or value.lower_bound is None or value.upper_bound is None:
        return None
    return Bounded(value.min_cut, value.exact, value.lower_bound, value.upper_bound)
