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
    """Inserts and deletes in stream order. A delete repeats the insert's ends, id and weight."""

    sources: Ints
    targets: Ints
    ids: Ints | None = None
    """Tells parallel edges apart. Without it an edge is identified by its ends."""
    weights: Floats | None = None
    """Without it every edge weighs 1."""
    signs: NDArray[np.int8] | None = None
    """+1 for an insert, -1 for a delete. Without it all are inserts."""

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
