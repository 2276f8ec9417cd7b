"""How well two nodes are connected, from as little of the graph around them as will tell."""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.graph.flow import minimum_cut_between
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel
from livecut_core.kept.forest.records import STAMP, Forest
from livecut_core.kept.regions import among, read_region
from livecut_core.live.decode.crossing import read_crossing
from livecut_core.live.storage.entries import NODE_MASK
from livecut_core.live.storage.machine import words_at
from livecut_core.live.storage.nodes import LIST, SIZE, TABLE_COUNT, row_of
from livecut_core.live.store import Store

SLACK = 1 + 2.0**-44
"""Sums of the same weights in different orders differ by less."""
_FIRST_BALL = 256
_GROWTH = 4


class Search:
    """Flows between pairs of nodes, until so many entries have been read in all."""

    def __init__(self, forest: Forest, store: Store, entries: int) -> None:
        self._forest, self._store, self._left = forest, store, entries

    def between(self, ends: Ints, wanted: float) -> tuple[float, Ints | None] | None:
        """A flow that reaches `wanted`, or a smaller one with a side that weighs just as much."""
        store, size = self._store, _FIRST_BALL
        while size <= self._left:
            nodes, read = _ball(self._forest, store.address, store.layout.width, ends, size)
            nodes.sort()
            self._left -= max(read, _FIRST_BALL)
            region = read_region(store, nodes)
            inner = among(nodes, region.targets)
            near, far = nodes.searchsorted(region.sources), nodes.searchsorted(region.targets)
            ball = Graph.merged(len(nodes), near[inner], far[inner], region.weights[inner])
            a, b = nodes.searchsorted(ends)[:, None]
            is_open = store.rows[nodes, TABLE_COUNT] > 0
            is_open[near[~inner]] = True
            for source, target in ((a, b), (b, a)):
                flow, inside = minimum_cut_between(ball, source, target)
                if flow * SLACK >= wanted:
                    return flow, None
                for side in (inside, ~inside):
                    if not is_open[side].any():
                        return flow, nodes[side]
            if read < size:
                return None
            size = _GROWTH * read
        return None


def weigh(store: Store, side: Ints) -> float:
    """The weight that leaves a sorted side. Infinite if its tables will not tell."""
    if len(side) == 1:
        return float(store.measure(side)[1][0])
    if store.rows[side, TABLE_COUNT].any():
        store.settle()
        crossing = read_crossing(store, side)
        return np.inf if crossing is None else float(crossing.weights.sum())
    region = read_region(store, side)
    return float(region.weights[~among(side, region.targets)].sum())


@kernel
def _ball(forest: Forest, rows: int, width: int, ends: Ints, entries: int) -> tuple[Ints, int]:
    """The nodes nearest to two, until their lists have so many entries. Also how many they have."""
    records, queue = forest.records, forest.queue
    forest.figures[STAMP] += 1
    stamp, head, tail, read = forest.figures[STAMP], 0, 2, 0
    for place in range(2):
        queue[place], records[ends[place]]["mark"] = ends[place], stamp
    while head < tail and (head < 2 or read < entries):
        row = row_of(rows, queue[head] + 0)
        head, read = head + 1, read + row[SIZE]
        for index in range(row[SIZE]):
            other = words_at(row[LIST])[index * width] & NODE_MASK
            if records[other]["mark"] != stamp:
                records[other]["mark"], queue[tail], tail = stamp, other, tail + 1
    nodes = np.empty(head, np.int64)
    for place in range(head):
        nodes[place] = queue[place]
    return nodes, read
