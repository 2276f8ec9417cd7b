"""The minimum cut over time, in bounded memory."""

import math
import threading
from bisect import bisect_right
from typing import NamedTuple

KEPT_SECONDS = 24 * 3600


class Point(NamedTuple):
    """What held from `time` until the next point. No value means no current answer."""

    time: float
    value: float | None = None
    lower_bound: float | None = None
    upper_bound: float | None = None


class History:
    def __init__(self, capacity: int = 2000) -> None:
        self._capacity = capacity
        self._points: list[Point] = []
        self._lock = threading.Lock()

    def add(self, point: Point) -> None:
        with self._lock:
            if self._points:
                if self._points[-1][1:] == point[1:]:
                    return
                point = point._replace(time=max(point.time, self._points[-1].time))
            self._points.append(point)
            if len(self._points) > self._capacity:
                self._thin(point.time)

    def since(self, time: float) -> list[Point]:
        """The points after `time`, led by the one that held then."""
        with self._lock:
            return self._from(time)

    def _from(self, time: float) -> list[Point]:
        after = bisect_right(self._points, time, key=lambda point: point.time)
        return self._points[max(after - 1, 0) :]

    def _thin(self, now: float) -> None:
        """Keep the newest half as it is, and of the rest the lowest and last in each time slot."""
        points = self._from(now - KEPT_SECONDS)
        old, new = points[: -self._capacity // 2], points[-self._capacity // 2 :]
        slots: dict[int, list[Point]] = {}
        start = max(points[0].time, now - KEPT_SECONDS)
        width = (new[0].time - start) / (self._capacity // 8) or 1.0
        for point in old:
            slots.setdefault(math.floor((point.time - start) / width), []).append(point)
        self._points = [point for slot in slots.values() for point in _dip_and_end(slot)] + new


def _dip_and_end(slot: list[Point]) -> list[Point]:
    lowest = min(slot, key=lambda point: math.inf if point.value is None else point.value)
    return [lowest] if lowest is slot[-1] else [lowest, slot[-1]]
