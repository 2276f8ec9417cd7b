"""The weakest different cuts that a search of one connected graph has met."""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.graph.components import components
from livecut_core.graph.graph import Graph
from livecut_core.graph.mincut import smaller_side
from livecut_core.graph.weak.hierarchy import Narrow


class Entry(NamedTuple):
    value: float
    side: Ints
    edges: Narrow

    def rank(self) -> tuple[float, int, int]:
        """Of equal cuts, the one that cuts off more comes first."""
        return self.value, -len(self.side), int(self.side[0])


class Shortlist:
    def __init__(self, graph: Graph, count: int, least: int) -> None:
        self.graph, self.count, self.least = graph, count, least
        self._entries: list[Entry] = []
        self._offered: set[bytes] = set()

    def offer(self, inside: Bools) -> None:
        """Consider a connected side, together with whatever only hangs on by it."""
        if not self._is_new(inside):
            return
        graph = self.graph
        outer = ~(inside[graph.sources] | inside[graph.targets])
        rest = Graph(len(inside), graph.sources[outer], graph.targets[outer], graph.weights[outer])
        labels, count = components(rest)
        largest = np.argmax(np.bincount(labels[~inside], minlength=count))
        whole = labels != largest
        if np.array_equal(whole, inside) or self._is_new(whole):
            self._add(smaller_side(whole))

    def best(self) -> list[Entry]:
        """Weakest first, without near copies of a weaker one."""
        chosen: list[Entry] = []
        for entry in sorted(self._entries, key=Entry.rank):
            if len(chosen) == self.count:
                break
            if not any(self._repeats(entry, weaker) for weaker in chosen):
                chosen.append(entry)
        return chosen

    def _repeats(self, entry: Entry, weaker: Entry) -> bool:
        """Whether it holds most of the weaker cut's weight, or moves under a tenth of its side."""
        shared = np.intersect1d(entry.edges, weaker.edges, assume_unique=True)
        differing = len(np.setxor1d(entry.side, weaker.side, assume_unique=True))
        moved = min(differing, self.graph.node_count - differing)
        return 10 * moved < len(weaker.side) or 2 * self.graph.weights[shared].sum() > weaker.value

    def _is_new(self, inside: Bools) -> bool:
        key = np.packbits(inside).tobytes()
        new = key not in self._offered and 0 < np.count_nonzero(inside) < len(inside)
        self._offered.add(key)
        return bool(new)

    def _add(self, inside: Bools) -> None:
        graph, side = self.graph, np.flatnonzero(inside)
        if len(side) >= self.least:
            edges = np.flatnonzero(inside[graph.sources] != inside[graph.targets])
            self._entries.append(
                Entry(float(graph.weights[edges].sum()), side, edges.astype(np.int32))
            )
