"""k-RECOVERY: all non-zero entries of a vector that changes by ± updates, if there are at most k.

Each key goes to one cell in each of six repetitions. A cell with a single key gives it away, and
taking that key out of its other cells frees more.

Guarantee: what is returned as found is the whole vector. More than k entries may still be found.
Failure: rare up to k entries (two keys must share all six cells), and told apart from empty.
Cost: O(k) words, and six cells for each update.
Source: Ahn, Guha and McGregor (2012), Theorem 2.2, here as an invertible Bloom lookup table.
"""

import math
from typing import NamedTuple

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.methods.budget import Budget
from livecut_core.methods.randomness import RandomBits
from livecut_core.methods.sketches.cells import COUNT, KEY, peel
from livecut_core.methods.sketches.table import Outcome, Table

_HASHES = 6
_CELLS_PER_KEY = 1.65
"""Six hashes stop peeling at 1.57."""


class Recovered(NamedTuple):
    outcome: Outcome
    items: Ints
    """All entries if found. After a failure, some of them."""

    @property
    def keys(self) -> Ints:
        return self.items[:, KEY]

    @property
    def values(self) -> Ints:
        return self.items[:, COUNT]


class PeelingTable(Table):
    geometric = False

    def recover(self, row: int = 0) -> Recovered:
        return self.recover_from(self.cells[:, row])

    def recover_from(self, cells: Ints) -> Recovered:
        """Read one row's cells, or a sum of rows."""
        cells = np.array(cells, order="C")
        items = np.zeros((np.count_nonzero(cells[..., KEY] | cells[..., COUNT]) * 2, 4), np.int64)
        found = peel(cells, self.random.words, items)
        outcome = Outcome.FAILED if cells.any() else Outcome.FOUND if found else Outcome.EMPTY
        return Recovered(outcome, items[:found].copy())


class SparseRecovery(PeelingTable):
    def __init__(
        self, k: int, random: RandomBits, rows: int = 1, budget: Budget | None = None
    ) -> None:
        super().__init__((_HASHES, rows, self.cell_count(k) // _HASHES), random, budget)

    @staticmethod
    def cell_count(k: int) -> int:
        """The cells in a row."""
        return _HASHES * (math.ceil(_CELLS_PER_KEY * (k + 2 * math.sqrt(k)) / _HASHES) + 24)
