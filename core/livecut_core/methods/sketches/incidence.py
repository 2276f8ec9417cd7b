"""Edges as entries of signed incidence vectors.

The pair (u, v) with u < v is entry u·n + v. It is +copies in u's vector and -copies in v's, so in
a sum over a set of nodes only the pairs that leave the set remain.

Weights travel as cargo. Within a class [2^c, 2^(c+1)) a weight is 2^c times 1 + a 52-bit fraction,
and the fraction's halves are added up apart. So no weight is rounded and a delete leaves no trace.
"""

from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import StreamError
from livecut_core.methods.edges import Edges
from livecut_core.methods.sketches.cells import COUNT, HIGH, KEY, LOW, items_of

_HALF = 26


def weight_classes(edges: Edges) -> Ints:
    return np.frexp(edges.weights)[1].astype(np.int64) - 1


def edge_items(edges: Edges, node_count: int, weighted: bool) -> Ints:
    """With `weighted`, all edges of a sketch must be of one weight class."""
    items = items_of(edges.sources * node_count + edges.targets, edges.signs)
    if weighted:
        fractions = edges.weights.view(np.int64)
        items[:, LOW] = edges.signs * (fractions & 2**_HALF - 1)
        items[:, HIGH] = edges.signs * (fractions >> _HALF & 2**_HALF - 1)
    return items


class Pairs(NamedTuple):
    """Pairs that were read from a sketch, source < target."""

    sources: Ints
    targets: Ints
    items: Ints

    @classmethod
    def of(cls, items: Ints, node_count: int) -> "Pairs":
        return cls(*np.divmod(items[:, KEY], node_count), items)

    @classmethod
    def none(cls) -> "Pairs":
        return cls.of(np.zeros((0, 4), np.int64), 1)

    @classmethod
    def joined(cls, parts: list["Pairs"]) -> "Pairs":
        return cls._make(map(np.concatenate, zip(cls.none(), *parts, strict=True)))

    @property
    def copies(self) -> Ints:
        return self.items[:, COUNT]

    def weights(self, exponent: int) -> Floats:
        """Each pair's total weight, if an edge without a fraction weighs 2^exponent."""
        fractions = (self.items[:, HIGH] + self.items[:, LOW] * 2.0**-_HALF) * 2.0**-_HALF
        return (self.copies + fractions) * 2.0**exponent

    def take(self, which: Bools | Ints) -> "Pairs":
        return Pairs._make(column[which] for column in self)

    def oriented(self, source_inside: Bools) -> "Pairs":
        """Undo the minus sign of the pairs that were seen from their target's side."""
        pairs = self._replace(items=self.items.copy())
        pairs.items[~source_inside, COUNT:] *= -1
        if (pairs.copies < 0).any():
            raise StreamError(
                "The stream deletes an edge that it never inserted with that id and weight."
            )
        return pairs
