"""A batch of updates in the form that every method takes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.live.update.batch import make_batch, refuse, survey
from livecut_core.stream import Updates

BATCH = 2**15


class Edges(NamedTuple):
    """A checked batch of updates, without loops or weight 0. `Edges.of` makes one.

    Attributes
    ----------
    sources, targets
        The ends of each edge, with source < target.
    weights, signs, ids
        As in `Updates`, with the defaults filled in.
    anonymous
        Which edges came without an id. Theirs is 0.

    Examples
    --------
    >>> import numpy as np
    >>> from livecut_core.methods.edges import Edges
    >>> from livecut_core.stream import Updates
    >>> edges = Edges.of(Updates(np.array([2, 1]), np.array([0, 1])), node_count=3)
    >>> edges.sources.tolist(), edges.targets.tolist()
    ([0], [2])
    """

    sources: Ints
    targets: Ints
    weights: Floats
    signs: Ints
    ids: Ints
    anonymous: Bools

    @classmethod
    def of(cls, updates: Updates, node_count: int) -> "Edges":
        """Check a batch, put the lower end of each edge first, and drop loops and weight 0.

        Parameters
        ----------
        updates
            The inserts and deletes.
        node_count
            Every node must be below this.

        Returns
        -------
        Edges
            The updates that remain, in their order.

        Raises
        ------
        InputError
            For a node, weight or sign out of range, or arrays of unequal length.

        Notes
        -----
        Cost: linear in the batch.
        """
        ends = updates.sources, updates.targets
        signs = 1 if updates.signs is None else updates.signs
        batch = make_batch(ends, updates.ids, updates.weights, signs)
        valid, largest, _ = survey(batch)
        if not valid:
            raise refuse(batch)
        check_node(largest, node_count)
        count = len(batch.sources)
        edges = cls(
            np.minimum(batch.sources, batch.targets),
            np.maximum(batch.sources, batch.targets),
            np.ones(count) if updates.weights is None else batch.weights,
            np.ones(count, np.int64) if updates.signs is None else batch.signs.astype(np.int64),
            np.zeros(count, np.int64) if updates.ids is None else batch.ids,
            np.full(count, updates.ids is None),
        )
        return edges.take((edges.sources != edges.targets) & (edges.weights > 0))

    @classmethod
    def inserts(cls, sources: Ints, targets: Ints, weights: Floats) -> "Edges":
        """Edges that are known to be in this form already."""
        ones = np.ones(len(sources), np.int64)
        return cls(sources, targets, weights, ones, np.zeros_like(ones), ones > 0)

    @property
    def size(self) -> int:
        return len(self.sources)

    def take(self, which: Bools | Ints | slice) -> "Edges":
        return Edges._make(column[which] for column in self)


def check_node(node: int, node_count: int) -> None:
    if node >= node_count:
        raise InputError(f"An edge names node {node}, but there are {node_count} nodes.")


def in_batches(parts: Iterable[Edges]) -> Iterator[Edges]:
    """The same edges, `BATCH` at a time, so that no answer depends on how a stream was cut up."""
    waiting: list[Edges] = []
    room = BATCH
    for part in parts:
        while part.size >= room:
            yield _joined([*waiting, part.take(slice(room))])
            waiting, part, room = [], part.take(slice(room, None)), BATCH
        if part.size:
            waiting.append(part)
            room -= part.size
    if waiting:
        yield _joined(waiting)


def _joined(parts: list[Edges]) -> Edges:
    return Edges._make(np.concatenate(column) for column in zip(*parts, strict=True))
