"""Recover a sample of the graph, from the sparsest level down.

Every node starts as its own group. At each level the edges between groups are read. Groups that
have too many to peel are tightly knit, and the levels above show how: they are merged, and the
level is read again. From then on the edges inside the merged group are missed, and those found
so far stand in for them.
"""

from dataclasses import dataclass

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.errors import StreamError
from livecut_core.graph.unionfind import dense_labels, union_all
from livecut_core.jit import kernel
from livecut_core.live.decode.level import LevelReader
from livecut_core.live.decode.merging import Groups, Level
from livecut_core.live.decode.peel import Found, ends_of
from livecut_core.live.storage.entries import CLASS_BIAS, NO_ID, split_key
from livecut_core.live.storage.machine import power_of_two
from livecut_core.live.store import Store


@dataclass(frozen=True, eq=False)
class Decoded:
    levels: list[Level]
    groups: Ints
    missed: Floats
    """By node, the weight of its edges that was not found."""
    missed_variance: Floats
    """By node, roughly the least variance that missing those edges can have caused."""
    widening: float
    """The factor by which errors may exceed ε: 1 unless a table would not peel."""


def decode(store: Store) -> Decoded:
    """Decode a settled store."""
    reader = LevelReader(store, store.occupied)
    groups = Groups(reader, store.layout, store.node_count)
    missed, variance = np.zeros((2, store.node_count))
    while reader.descend():
        level = groups.read_level()
        found = level.found
        check_edges(found)
        if len(level.estimates):
            # Such an edge counts as missed, but for the weight that it surely has.
            found = found._replace(copies=found.copies * (level.estimates == 0))
        merged = groups.count < store.node_count or len(level.estimates)
        if merged and (node := reader.add_missed(found, missed, variance)) >= 0:
            raise StreamError(_unmatched_delete(f"at node {node}"))
    labels = _joined_by_estimates(groups)
    return Decoded(groups.levels, labels, missed, variance, groups.widening)


def _joined_by_estimates(groups: Groups) -> Ints:
    """The groups, with those as one that have an edge between them whose weight is not known."""
    parent = np.arange(groups.count)
    for level in groups.levels:
        if len(level.estimates):
            sources, targets = ends_of(level.found.keys[level.estimates > 0])
            union_all(parent, groups.labels[sources], groups.labels[targets])
    labels: Ints = dense_labels(parent)[0][groups.labels]
    return labels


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
