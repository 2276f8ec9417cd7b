"""What monitoring keeps of each followed graph, and a consistent look at all of them."""

import threading
import time
from dataclasses import dataclass

from livecut.monitoring import cuts
from livecut.monitoring.background import Cached
from livecut.monitoring.encoding import Json
from livecut.monitoring.history import History, Point
from livecut.service.graph import FollowedGraph
from livecut.service.service import Service
from livecut.service.values.answer import Answer
from livecut.service.values.status import State, Status
from livecut_core import analysis
from livecut_core.errors import LivecutError

PATIENCE_SECONDS = 1.5
NAME_LIFETIME_SECONDS = 10.0
"""Renaming a node gives no new answer, so names are looked up again after this long."""


class Watch:
    def __init__(self, service: Service, name: str) -> None:
        def name_cut(answer: Answer) -> Json:
            assert answer.min_cut is not None
            return cuts.named(service.database, service.graph(name), answer, answer.min_cut)

        self.history = History()
        self.named_cut = Cached(name_cut, PATIENCE_SECONDS, NAME_LIFETIME_SECONDS)
        self.bridges = Cached(_count_bridges, PATIENCE_SECONDS, float("inf"))


@dataclass(frozen=True)
class Sight:
    """One graph at one moment."""

    status: Status
    graph: FollowedGraph | None
    answer: Answer | None
    """The latest, current or not."""
    watch: Watch

    @property
    def current(self) -> bool:
        return self.status.state is State.READY and self.answer is not None


class Watches:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._watches: dict[str, Watch] = {}
        self._lock = threading.Lock()

    def look(self) -> list[Sight]:
        """Every graph as it is now. This also keeps their histories."""
        with self._lock:
            sights = [self._sight(status) for status in self._service.statuses()]
            self._watches = {sight.status.name: sight.watch for sight in sights}
            for sight in sights:
                sight.watch.history.add(_point(sight.answer if sight.current else None))
        return sights

    def _sight(self, status: Status) -> Sight:
        watch = self._watches.get(status.name) or Watch(self._service, status.name)
        try:
            graph = self._service.graph(status.name) if status.definition else None
        except LivecutError:
            graph = None
        return Sight(status, graph, graph.answer if graph else None, watch)


def _point(answer: Answer | None) -> Point:
    if answer is None or (cut := answer.min_cut) is None:
        return Point(time.time())
    return Point(time.time(), cut.value, cut.lower_bound, cut.upper_bound)


def _count_bridges(answer: Answer) -> tuple[int, bool]:
    """No fewer than there are, and whether that is exact."""
    bridges = analysis.bridges(answer.snapshot)
    return len(bridges), bridges.exact
