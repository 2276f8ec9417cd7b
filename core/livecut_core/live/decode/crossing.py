"""Read one cut exactly: the tables of a side add up to a table of the edges that leave it."""

from dataclasses import dataclass

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.graph import totals
from livecut_core.live.decode.level import LevelReader
from livecut_core.live.decode.peel import Found, pairs_of
from livecut_core.live.decode.recover import check_edges
from livecut_core.live.store import Store


@dataclass(frozen=True, eq=False)
class Crossing:
    """Every pair that leaves a set of nodes, with its true weight and number of edges."""

    sources: Ints
    """The ends inside the set."""
    targets: Ints
    weights: Floats
    copies: Ints


def read_crossing(store: Store, members: Ints) -> Crossing | None:
    """From a settled store. None if some level has too many edges to peel."""
    outside = np.ones(store.node_count, np.int64)
    outside[members] = 0
    reader = LevelReader(store, members)
    parts = [Found(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
    while reader.descend():
        found, stuck = reader.read(outside, 1)
        if stuck[0]:
            return None
        check_edges(found)
        parts.append(found)
    keys, copies, weights = (np.concatenate(column) for column in zip(*parts, strict=True))
    low, high, pair = pairs_of(store.node_count, keys)
    flipped = outside[low] == 1
    return Crossing(
        np.where(flipped, high, low),
        np.where(flipped, low, high),
        totals(pair, weights, len(low)),
        totals(pair, copies.astype(np.float64), len(low)).astype(np.int64),
    )
