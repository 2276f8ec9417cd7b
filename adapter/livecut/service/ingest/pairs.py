"""With `mergeParallel` and no weights, all the relationships of a pair are one edge."""

import numpy as np

from livecut.service.definition import GraphDefinition
from livecut.service.values.numbering import Numbering
from livecut.sources.contract import Relationships
from livecut.sources.values import NO_IDS
from livecut_core.arrays import Ints
from livecut_core.columns import grown

_HALF = 32


def counts_pairs(definition: GraphDefinition) -> bool:
    """Weights add up as ever, so a weighted graph needs no counts."""
    return definition.merge_parallel and definition.weight is None


class PairCounts:
    """How many relationships carry each pair of node numbers. Its edge has the pair as its id."""

    def __init__(self, pairs: Ints = NO_IDS, counts: Ints = NO_IDS) -> None:
        self._places, self._counts = Numbering(pairs), counts

    def columns(self) -> tuple[Ints, Ints]:
        """The pairs that have a relationship, and how many."""
        live = np.flatnonzero(self._counts)
        return self._places.ids[live], self._counts[live]

    def copy(self) -> "PairCounts":
        twin = PairCounts()
        twin._places, twin._counts = self._places, self._counts[: len(self._places)].copy()
        return twin

    def edges(self, some: Relationships, sign: int) -> Relationships:
        """Count relationships in or, with -1, out. Returns the edges that come or go with them."""
        links = (some.weights > 0) & (some.sources != some.targets)
        sources, targets = some.sources[links], some.targets[links]
        keys = np.minimum(sources, targets) << _HALF | np.maximum(sources, targets)
        pairs, first, steps = np.unique(keys, return_index=True, return_counts=True)
        self._places, places = self._places.extended(pairs)
        self._counts = grown(self._counts, len(self._places))
        before = self._counts[places] > 0
        self._counts[places] += sign * steps
        turned = first[before != (self._counts[places] > 0)]
        return Relationships(
            keys[turned], sources[turned], targets[turned], some.weights[links][turned]
        )
