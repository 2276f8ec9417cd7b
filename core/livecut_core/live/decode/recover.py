"""Recover a sample of the graph, from the sparsest level down.

Every node starts as its own group. At each level the edges between groups are read. Groups that
have too many to peel are tightly knit, and the levels above show how: they are merged, and the
level is read again. From then on the edges inside the merged group are missed, and those found
so far stand in for them.
"""

import math
from dataclasses import dataclass

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import DecodeError, StreamError
from livecut_core.graph.contraction import connected_groups
from livecut_core.graph.graph import Graph
from livecut_core.jit import kernel
from livecut_core.live.decode.level import LevelReader
from livecut_core.live.decode.peel import Found
from livecut_core.live.storage.entries import CLASS_BIAS, NO_ID, split_key
from livecut_core.live.storage.machine import power_of_two
from livecut_core.live.store import Store

_NEVER = -1
_FIRST_THRESHOLD = 1.2
_THRESHOLD_STEP = 0.7
_PLANNED_THRESHOLD = 0.35
"""As shares of a table's cells. A merge below the last one means bad luck, and widens ε."""


@dataclass(frozen=True, eq=False)
class Level:
    """What was found at one level, and for each edge the level at which its ends were merged."""

    level: int
    found: Found
    merged_at: Ints


@dataclass(frozen=True, eq=False)
class Decoded:
    levels: list[Level]
    groups: Ints
    missed: Floats
    """By node, the weight of its edges that were not found."""
    missed_variance: Floats
    """By node, roughly the least variance that missing those edges can have caused."""
    widening: float
    """The factor by which errors may exceed ε: 1 unless a table would not peel."""


def decode(store: Store) -> Decoded:
    """Decode a settled store."""
    groups, group_count = np.arange(store.node_count), store.node_count
    reader = LevelReader(store, store.occupied)
    levels: list[Level] = []
    missed, variance = np.zeros((2, store.node_count))
    weakest = planned = _PLANNED_THRESHOLD * store.layout.cells
    while reader.descend():
        found, stuck = reader.read(groups, group_count)
        threshold = _FIRST_THRESHOLD * store.layout.cells
        while stuck.any():
            above = _between_stuck(levels, reader.level, groups, stuck)
            labels, count, threshold = _merge(above, threshold)
            weakest = min(weakest, threshold)
            groups, group_count = labels[groups], count
            for level in levels:
                _mark_merged(level.found.keys, groups, reader.level, level.merged_at)
            found, stuck = reader.read(groups, group_count)
        if store.layout.width == 2:
            # Float sums depend on their order, and answers must depend on content alone.
            order = np.argsort(found.keys)
            found = Found(found.keys[order], found.copies[order], found.weights[order])
        check_edges(found)
        merged = group_count < store.node_count
        if merged and (node := reader.add_missed(found, missed, variance)) >= 0:
            raise StreamError(_unmatched_delete(f"at node {node}"))
        levels.append(Level(reader.level, found, np.full(len(found.keys), _NEVER)))
    return Decoded(levels, groups, missed, variance, math.sqrt(planned / weakest))


def _merge(above: Graph, threshold: float) -> tuple[Ints, int, float]:
    """Merge at the highest threshold that merges anything: each merge loses edges."""
    if not len(above):
        raise DecodeError(
            "A table of the sketch will not peel. Check that no two edges share an id, that "
            "repeated pairs have ids, and that each delete repeats its insert's id and weight. "
            "If so, this seed was unlucky: build the sketch again with another."
        )
    while True:
        labels, count = connected_groups(above, threshold)
        if count < above.node_count:
            return labels, count, threshold
        threshold *= _THRESHOLD_STEP


def _between_stuck(levels: list[Level], stuck_level: int, groups: Ints, stuck: Bools) -> Graph:
    """The sample above `stuck_level` among the stuck groups. A sampled edge counts 1 to 2."""
    parts = [_stuck_edges(level.found, stuck_level + 1, groups, stuck) for level in levels]
    if not parts:
        return Graph(len(stuck), np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
    return Graph.merged(len(stuck), *(np.concatenate(c) for c in zip(*parts, strict=True)))


@kernel
def _stuck_edges(found: Found, floor: int, groups: Ints, stuck: Bools) -> tuple[Ints, Ints, Floats]:
    keys, _, weights = found
    sources, targets, scaled = np.empty_like(keys), np.empty_like(keys), np.empty_like(weights)
    count = 0
    for index in range(len(keys)):
        lower, higher, kind = split_key(keys[index])
        a, b = groups[lower], groups[higher]
        if a != b and stuck[a] and stuck[b]:
            sources[count], targets[count] = a, b
            scaled[count] = weights[index] * power_of_two(CLASS_BIAS - min(floor, kind % NO_ID))
            count += 1
    return sources[:count], targets[:count], scaled[:count]


@kernel
def _mark_merged(keys: Ints, groups: Ints, level: int, merged_at: Ints) -> None:
    for index in range(len(keys)):
        lower, higher, _ = split_key(keys[index])
        if merged_at[index] == _NEVER and groups[lower] == groups[higher]:
            merged_at[index] = level


def check_edges(found: Found) -> None:
    """Refuse what no graph could have put there."""
    if (index := _first_impossible(found)) >= 0:
        lower, higher, _ = split_key(found.keys[index])
        raise StreamError(_unmatched_delete(f"between nodes {lower} and {higher}"))


@kernel
def _first_impossible(found: Found) -> int:
    keys, copies, weights = found
    for index in range(len(keys)):
        least = copies[index] * power_of_two(split_key(keys[index])[2] % NO_ID - CLASS_BIAS)
        if copies[index] <= 0 or not least <= weights[index] <= 2 * least:
            return index
    return -1


def _unmatched_delete(where: str) -> str:
    return (
        f"An edge {where} was deleted but never inserted. A delete must repeat its insert's id "
        "and weight, and a shard must be merged with the others before it is asked."
    )
