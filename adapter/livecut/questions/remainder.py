"""A what-if: what is taken out of a graph, and a stream of edges without it.

A node that only loses its links stays, so that the answer shows it as cut off.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.stream import MAX_NODES, EdgeStream, Updates

Found = TypeVar("Found")

_NUMBERED = ("nodes", "side", "sources", "targets")


@dataclass(frozen=True, eq=False)
class Removal:
    nodes: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    pairs: Ints = field(default_factory=lambda: np.empty((0, 2), np.int64))
    """Rows of two nodes, which lose every edge between them."""
    edges: Updates | None = None
    """Single edges, with the ids and weights that the graph has them under."""

    def takes(self, updates: Updates) -> Bools:
        """Which of these updates are about an edge that goes."""
        gone: Bools = np.isin(updates.sources, self.nodes) | np.isin(updates.targets, self.nodes)
        if len(self.pairs):
            gone |= np.isin(pair_keys(updates.sources, updates.targets), pair_keys(*self.pairs.T))
        if self.edges is not None:
            gone |= np.isin(_ids(updates), _ids(self.edges))
        return gone

    def edges_in(self, stream: EdgeStream) -> Updates:
        """The edges that go, of those that are left at the end of `stream`. This takes a pass."""
        parts = [np.empty((5, 0), np.int64)]
        for updates in stream:
            gone = select(updates, self.takes(updates))
            weights = np.ones(len(gone)) if gone.weights is None else gone.weights
            signs = np.ones(len(gone), np.int64) if gone.signs is None else gone.signs
            ends = np.sort([gone.sources, gone.targets], axis=0)
            parts.append(np.stack([*ends, _ids(gone), weights.view(np.int64), signs]))
        rows = np.concatenate(parts, axis=1)
        distinct, which = np.unique(rows[:4], axis=1, return_inverse=True)
        copies = np.bincount(which.ravel(), rows[4], distinct.shape[1]).astype(np.int64)
        sources, targets, ids, bits = np.repeat(distinct, np.maximum(copies, 0), axis=1)
        return Updates(sources, targets, ids, bits.view(np.float64))


class Remainder:
    """An `EdgeStream` without what is removed. Its nodes are numbered afresh, without holes."""

    def __init__(self, stream: EdgeStream, removal: Removal) -> None:
        self._stream, self._removal = stream, removal
        self.nodes = np.setdiff1d(np.arange(stream.node_count), removal.nodes)
        """By new number, the old one."""
        self.node_count = len(self.nodes)

    @cached_property
    def update_count(self) -> int:
        return sum(map(len, self))

    def __iter__(self) -> Iterator[Updates]:
        for updates in self._stream:
            kept = select(updates, ~self._removal.takes(updates))
            sources, targets = np.searchsorted(self.nodes, [kept.sources, kept.targets])
            yield replace(kept, sources=sources, targets=targets)

    def in_old_numbers(self, found: Found) -> Found:
        """One of the core's results, which was worked out on this stream."""
        result: Any = found
        names = (one.name for one in fields(result) if one.name in _NUMBERED)
        return replace(result, **{n: self.nodes[getattr(result, n)] for n in names})  # type: ignore[no-any-return]


def pair_keys(sources: Ints, targets: Ints) -> Ints:
    """One number for each pair of nodes, whichever way round."""
    keys: Ints = np.minimum(sources, targets) * MAX_NODES + np.maximum(sources, targets)
    return keys


def select(updates: Updates, which: Bools) -> Updates:
    columns = (getattr(updates, one.name) for one in fields(updates))
    return Updates(*(None if column is None else column[which] for column in columns))  # type: ignore[arg-type]


def _ids(updates: Updates) -> Ints:
    assert updates.ids is not None
    return updates.ids
