"""From a file's rows to the links of a network: without those that are down, or one a pair."""

from collections.abc import Iterable

import numpy as np

from livecut.files.identity import combine
from livecut_core.arrays import Bools, Ints
from livecut_core.graph.graph import totals
from livecut_core.graph.pairs import number_pairs
from livecut_core.stream import Updates


def select(updates: Updates, which: slice | Ints | Bools) -> Updates:
    """Some of the updates."""
    columns = (updates.ids, updates.weights, updates.signs)
    optional = [None if column is None else column[which] for column in columns]
    return Updates(updates.sources[which], updates.targets[which], *optional)  # type: ignore[arg-type]


def joined(batches: Iterable[Updates]) -> Updates:
    """As one batch of inserts. There must be at least one."""
    columns = zip(*((b.sources, b.targets, b.ids, b.weights) for b in batches), strict=True)
    return Updates(*(None if c[0] is None else np.concatenate(c) for c in columns))  # type: ignore[arg-type]


def survivors(inserts: Ints) -> Bools:
    """Of updates, given each one's insert: the inserts that nothing deletes."""
    return np.asarray(np.bincount(inserts, minlength=len(inserts)) == 1)


def one_a_pair(edges: Updates, name_hashes: Ints) -> Updates:
    """One link for each pair of nodes. It weighs the sum of its edges, or 1 without weights."""
    low, high, pair = number_pairs(len(name_hashes), edges.sources, edges.targets)
    weights = None if edges.weights is None else totals(pair, edges.weights, len(low))
    ends = name_hashes[low], name_hashes[high]
    return Updates(low, high, combine(np.minimum(*ends), np.maximum(*ends)), weights)
