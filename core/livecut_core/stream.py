"""A dynamic graph stream, as batches of arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Bools, Floats, Ints

MAX_NODES = 2**27
MIN_WEIGHT = 2.0**-64
"""The smallest weight other than 0."""
MAX_WEIGHT = 2.0**64
"""Weights stay below this."""


def valid_weights(weights: Floats) -> Bools:
    """Which of these an edge may weigh. NaN is not among them."""
    valid: Bools = (weights == 0) | (weights >= MIN_WEIGHT) & (weights < MAX_WEIGHT)
    return valid


@dataclass(frozen=True, eq=False)
class Updates:
    """A batch of inserts and deletes, as arrays of one length.

    A delete repeats its insert's ends, id and weight. The values are checked where they are used.

    Attributes
    ----------
    sources, targets
        The ends of each edge: integers from 0, below 2**27. Their order does not matter.
    ids
        Integers that tell parallel edges apart. Without them an edge is identified by its ends.
    weights
        Each is 0, or from 2**-64 up to 2**64. Without them every edge weighs 1.
    signs
        +1 for an insert, -1 for a delete. Without them all are inserts.

    Examples
    --------
    >>> import numpy as np
    >>> from livecut_core.stream import Updates
    >>> len(Updates(np.array([0, 0]), np.array([1, 1]), signs=np.int8([1, -1])))
    2
    """

    sources: Ints
    targets: Ints
    ids: Ints | None = None
    weights: Floats | None = None
    signs: NDArray[np.int8] | None = None

    def __len__(self) -> int:
        return len(self.sources)


class EdgeStream(Protocol):
    """A stream that can be read again: each iteration is one pass over the same updates."""

    @property
    def node_count(self) -> int:
        """Nodes are numbered 0 to `node_count - 1`, and all of them exist."""

    @property
    def update_count(self) -> int:
        """The length of one pass."""

    def __iter__(self) -> Iterator[Updates]: ...
