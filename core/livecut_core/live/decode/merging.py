"""Read a level whose tables do not all peel, at the least cost in accuracy.

A merge loses the edges between two groups from this level down, so their cut rests on the levels
above. That is harmless inside a cluster, where the true degrees correct it, and risky at a
bottleneck. So nodes first join their clusters, and clusters merge only when all else has failed:
their light nodes are read one by one, and the keys that are left are guessed.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import DecodeError
from livecut_core.graph.contraction import connected_groups
from livecut_core.graph.graph import Graph
from livecut_core.graph.modularity import COARSE, modular_labels
from livecut_core.jit import kernel
from livecut_core.live.decode.guess import Guesser
from livecut_core.live.decode.level import LevelReader, filled, stuck_nodes
from livecut_core.live.decode.peel import Found, Peeled, ends_of
from livecut_core.live.storage.entries import CLASS_BIAS, NO_ID, Layout, split_key
from livecut_core.live.storage.machine import power_of_two

Levels = NDArray[np.int16]

_NEVER = -1
_NODE_THRESHOLD, _CLUSTER_THRESHOLD = 1.2, 2.45
_THRESHOLD_STEP = 0.7
_PLANNED_THRESHOLD = 0.35
"""As shares of a table's cells. A merge below the last one means bad luck, and widens ε."""


@dataclass(frozen=True, eq=False)
class Level:
    """What was found at one level, and for each edge the level at which its ends were merged."""

    level: int
    found: Found
    merged_at: Levels
    estimates: Floats
    """By edge, the likely weight if only a lower bound was found, and otherwise 0. May be empty."""


class Groups:
    """The groups of nodes as they merge, and the levels that have been read between them."""

    def __init__(self, reader: LevelReader, layout: Layout, node_count: int) -> None:
        self.labels, self.count = np.arange(node_count), node_count
        self.levels: list[Level] = []
        self._reader, self._layout = reader, layout
        self._weakest = _PLANNED_THRESHOLD
        self._apart = np.empty(0, np.int64)
        """The nodes that are read on their own at this level, whatever their group."""

    @property
    def widening(self) -> float:
        return math.sqrt(_PLANNED_THRESHOLD / self._weakest)

    def read_level(self) -> Level:
        """Every edge of the reader's level between the groups, after any merges that this takes."""
        self._apart, estimates = self._apart[:0], np.empty(0)
        peeled = self._peel()
        if peeled.stuck.any():
            light = self._reader.light_nodes()
            shared = self._stuck_groups(peeled) & (np.bincount(self.labels) > 1)
            self._apart = light[shared[self.labels[light]]]
            peeled = self._gather_nodes(self._peel() if len(self._apart) else peeled)
            peeled, estimates = self._merge_clusters(peeled)
        found = filled(peeled)
        if len(self._apart) or self._layout.width == 2:
            order = self._crossing_in_order(found)
            found, estimates = found.where(order), estimates[order] if len(estimates) else estimates
        merged_at = np.full(len(found.keys), _NEVER, np.int16)
        level = Level(self._reader.level, found, merged_at, estimates)
        self.levels.append(level)
        return level

    def _crossing_in_order(self, found: Found) -> Ints:
        # Float sums depend on their order, and answers must depend on content alone.
        order = np.argsort(found.keys)
        if not len(self._apart):
            return order
        sources, targets = ends_of(found.keys[order])
        crossing: Ints = order[self.labels[sources] != self.labels[targets]]
        return crossing

    def _peel(self) -> Peeled:
        if not len(self._apart):
            return self._reader.peel(self.labels, self.count)
        labels = self.labels.copy()
        labels[self._apart] = self.count + np.arange(len(self._apart))
        names, labels = np.unique(labels, return_inverse=True)
        return self._reader.peel(labels, len(names))

    def _gather_nodes(self, peeled: Peeled) -> Peeled:
        """Merge stuck single nodes within their clusters."""
        threshold, clusters = _NODE_THRESHOLD, None
        while peeled.stuck.any():
            stuck, single = self._stuck_groups(peeled), np.bincount(self.labels) == 1
            if not (stuck & single).any() or not len(above := self._above(stuck)):
                break
            if clusters is None:
                clusters = modular_labels(above, COARSE, self._layout.cell_salt)[0][self.labels]
            cluster_of = np.empty(self.count, np.int64)
            cluster_of[self.labels] = clusters
            inner = cluster_of[above.sources] == cluster_of[above.targets]
            inner &= single[above.sources] | single[above.targets]
            above = above.part(np.flatnonzero(inner))
            if not (threshold := self._merge(above, threshold, _PLANNED_THRESHOLD)):
                break
            del above, peeled
            peeled = self._peel()
        return peeled

    def _merge_clusters(self, peeled: Peeled) -> tuple[Peeled, Floats]:
        threshold, estimates = _CLUSTER_THRESHOLD, np.empty(0)
        guesser = Guesser(self._layout, self._reader.level, self._reader.nodes)
        while peeled.stuck.any():
            peeled, estimates = guesser.go_on(peeled, [level.found for level in self.levels])
            if not peeled.stuck.any():
                break
            if not len(above := self._above(self._stuck_groups(peeled))):
                raise DecodeError(
                    "A table of the sketch will not peel. Check that no two edges share an id, "
                    "that repeated pairs have ids, and that each delete repeats its insert's id "
                    "and weight. If so, this seed was unlucky: build the sketch again with another."
                )
            threshold = self._merge(above, threshold, 0)
            self._weakest = min(self._weakest, threshold)
            del above, peeled
            peeled, estimates = self._peel(), np.empty(0)
        return peeled, estimates

    def _merge(self, above: Graph, threshold: float, least: float) -> float:
        """Merge at the highest threshold that merges anything, and return it. 0 if none does."""
        heaviest = above.degrees.max(initial=0) / self._layout.cells
        while threshold >= least:
            if threshold <= heaviest:
                labels, count = connected_groups(above, threshold * self._layout.cells)
                if count < self.count:
                    self.labels, self.count = labels[self.labels], count
                    self._note_merge()
                    return threshold
            threshold *= _THRESHOLD_STEP
        return 0

    def _note_merge(self) -> None:
        for level in self.levels:
            _mark_merged(level.found.keys, self.labels, self._reader.level, level.merged_at)

    def _stuck_groups(self, peeled: Peeled) -> Bools:
        stuck = np.zeros(self.count, np.bool_)
        stuck[self.labels[stuck_nodes(peeled)]] = True
        return stuck

    def _above(self, stuck: Bools) -> Graph:
        """The sample above this level among the stuck groups. A sampled edge counts 1 to 2."""
        floor, room = self._reader.level + 1, sum(len(each.merged_at) for each in self.levels)
        edges, size = (np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room)), 0
        for level in self.levels:
            size = _stuck_edges(level.found, floor, (self.labels, stuck), edges, size)
        return Graph.merged(self.count, edges[0][:size], edges[1][:size], edges[2][:size])


@kernel
def _stuck_edges(
    found: Found, floor: int, state: tuple[Ints, Bools], out: tuple[Ints, Ints, Floats], count: int
) -> int:
    (keys, _, weights), (groups, stuck), (sources, targets, scaled) = found, state, out
    for index in range(len(keys)):
        lower, higher, kind = split_key(keys[index])
        a, b = groups[lower], groups[higher]
        if a != b and stuck[a] and stuck[b]:
            sources[count], targets[count] = a, b
            scaled[count] = weights[index] * power_of_two(CLASS_BIAS - min(floor, kind % NO_ID))
            count += 1
    return count


@kernel
def _mark_merged(keys: Ints, groups: Ints, level: int, merged_at: Levels) -> None:
    for index in range(len(keys)):
        lower, higher, _ = split_key(keys[index])
        if merged_at[index] == _NEVER and groups[lower] == groups[higher]:
            merged_at[index] = level
