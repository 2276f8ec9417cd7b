"""Which figures of each graph are kept over time."""

import time
from collections import deque
from collections.abc import Mapping

from livecut.monitoring.alarm import Reading
from livecut.monitoring.storage import notes
from livecut.monitoring.storage.history import History, Point
from livecut.monitoring.storage.store import Store
from livecut.monitoring.views import GraphView, GraphViews

SEEN_SECONDS = 15.0
"""After a kill, the charts show a break from at most this long before it."""


class Charts:
    """For one thread, but for `erase`."""

    def __init__(self, store: Store, views: GraphViews) -> None:
        self._store, self._views = store, views
        self._histories: dict[str, History] = {}
        self._erased: deque[str] = deque()
        self._seen_at = 0.0
        for graph, seen in notes.read(store, "seen").items():
            self._history(graph).add(seen, {})

    def add(self) -> None:
        """Note every graph's figures, if they have changed."""
        while self._erased:
            if history := self._histories.pop(self._erased.popleft(), None):
                history.erase()
        now, views = time.time(), {view.status.name: view for view in self._views.look()}
        if now - self._seen_at > SEEN_SECONDS or views.keys() - self._histories.keys():
            self._seen_at = now
            self._store.write(*(notes.written(graph, "seen", now) for graph in views))
        for graph in views.keys() | self._histories.keys():
            view, watches = views.get(graph), self._views.readings(graph) or {}
            self._history(graph).add(
                now, _points(view, watches, now) if view and view.current else {}
            )

    def erase(self, graph: str) -> None:
        self._erased.append(graph)

    def prune(self) -> None:
        for history in self._histories.values():
            history.prune(time.time())

    def close(self) -> None:
        for history in self._histories.values():
            history.add(time.time(), {})

    def _history(self, graph: str) -> History:
        if graph not in self._histories:
            self._histories[graph] = History(self._store, graph)
        return self._histories[graph]


def _points(view: GraphView, watches: Mapping[str, Reading], now: float) -> dict[str, Point]:
    cuts = {f"watch:{name}": reading.cut for name, reading in watches.items()}
    every = {**cuts, "minCut": view.answer.min_cut if view.answer else None}
    points = {
        series: Point(now, cut.value, cut.lower_bound, cut.upper_bound)
        for series, cut in every.items()
        if cut is not None
    }
    figures = view.status.standing.columns() if view.status.standing else {}
    return points | {series: Point(now, value, value, value) for series, value in figures.items()}
