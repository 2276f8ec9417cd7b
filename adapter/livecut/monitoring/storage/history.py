"""The charts' values over time, in bounded space."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from typing import NamedTuple

from livecut.monitoring.storage.store import Statement, Store, once

KEPT_SECONDS = 7 * 24 * 3600
CAPACITY = 2000
"""Points in one series."""

_INSERT = "INSERT INTO history VALUES (?, ?, ?, ?, ?, ?)"
_SELECT = "SELECT time, value, lower_bound, upper_bound FROM history WHERE graph = ? AND series = ?"
_DELETE = "DELETE FROM history WHERE graph = ? AND series = ?"


class Point(NamedTuple):
    """What held from `time` until the next point. No value means no current answer."""

    time: float
    value: float | None = None
    lower_bound: float | None = None
    upper_bound: float | None = None


class History:
    """The series of one graph. One thread writes them; `points` reads them on any."""

    def __init__(self, store: Store, graph: str, capacity: int = CAPACITY) -> None:
        self._store, self._graph, self._capacity = store, graph, capacity
        self._last: dict[str, Point] = {}
        self._counts: dict[str, int] = {}
        query = "SELECT series, count(*) FROM history WHERE graph = ? GROUP BY series"
        for series, count in store.read(query, graph):
            self._last[series] = points(store, graph, series, math.inf)[-1]
            self._counts[series] = count

    def add(self, now: float, values: Mapping[str, Point]) -> None:
        """Note what holds from `now` on. A series that is left out has no value."""
        statements: list[Statement] = []
        for series in sorted(self._last.keys() | values.keys()):
            point, last = values.get(series, Point(now)), self._last.get(series, Point(now))
            if point[1:] != last[1:]:
                point = self._last[series] = point._replace(time=max(point.time, last.time))
                self._counts[series] = self._counts.get(series, 0) + 1
                statements.append(once(_INSERT, self._graph, series, *point))
        if statements:
            self._store.write(*statements)
            for series in [s for s, count in self._counts.items() if count > self._capacity]:
                all_points = points(self._store, self._graph, series, -math.inf)
                self._replace(
                    series, _thinned(all_points, now, self._capacity, _is_bad_high(series))
                )

    def prune(self, now: float) -> None:
        """Delete what has passed its retention, and series that have had no value since."""
        for series in list(self._last):
            kept = points(self._store, self._graph, series, now - KEPT_SECONDS)
            if len(kept) == 1 and kept[0].value is None:
                self._replace(series, [])
                del self._last[series], self._counts[series]
            elif len(kept) < self._counts[series]:
                self._replace(series, kept)

    def erase(self) -> None:
        self._store.write(once("DELETE FROM history WHERE graph = ?", self._graph))

    def _replace(self, series: str, kept: list[Point]) -> None:
        rows = [(self._graph, series, *point) for point in kept]
        self._store.write(once(_DELETE, self._graph, series), (_INSERT, rows))
        self._counts[series] = len(kept)


def points(store: Store, graph: str, series: str, since: float) -> list[Point]:
    """The points after `since`, led by the one that held then."""
    rows = store.read(f"{_SELECT} ORDER BY time, rowid", graph, series)
    return _since([Point(*row) for row in rows], since)


def _since(all_points: list[Point], time: float) -> list[Point]:
    after = bisect_right(all_points, time, key=lambda point: point.time)
    return all_points[max(after - 1, 0) :]


def _is_bad_high(series: str) -> bool:
    return series.startswith(("cutOff", "exposed"))


def _thinned(all_points: list[Point], now: float, capacity: int, bad_high: bool) -> list[Point]:
    """The newest half as it is, and of the rest the worst and the last in each time slot."""
    kept = _since(all_points, now - KEPT_SECONDS)
    old, new = kept[: -capacity // 2], kept[-capacity // 2 :]
    start = max(kept[0].time, now - KEPT_SECONDS)
    width = (new[0].time - start) / (capacity // 8) or 1.0
    slots: dict[int, list[Point]] = {}
    for point in old:
        slots.setdefault(math.floor((point.time - start) / width), []).append(point)
    return [point for slot in slots.values() for point in _worst_and_last(slot, bad_high)] + new


def _worst_and_last(slot: list[Point], bad_high: bool) -> list[Point]:
    sign = -1 if bad_high else 1
    worst = min(slot, key=lambda point: math.inf if point.value is None else sign * point.value)
    return [worst] if worst is slot[-1] else [worst, slot[-1]]
