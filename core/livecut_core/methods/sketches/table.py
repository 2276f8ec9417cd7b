"""An array of cells as a linear sketch: what ℓ0 samplers and k-RECOVERY have in common."""

from enum import Enum
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.arrays import Ints
from livecut_core.errors import InputError
from livecut_core.methods.budget import Budget
from livecut_core.methods.randomness import RandomBits
from livecut_core.methods.sketches.cells import (
    CARGO_WORDS,
    LOW,
    NOWHERE,
    PLAIN_WORDS,
    add_items,
    items_of,
)
from livecut_core.methods.sketches.linear import Linear

CELL_BYTES = 8 * PLAIN_WORDS


class Outcome(Enum):
    """A sketch that finds nothing says whether there is nothing, or whether it could not tell."""

    FOUND = "found"
    EMPTY = "empty"
    FAILED = "failed"


class Table(Linear):
    """Sketches of `rows` integer vectors, all with the same random bits, so that rows add up.

    A key times its count must stay below 2^63. Beyond that the key cannot be read, and is
    reported as a failure.
    """

    geometric: ClassVar[bool]

    def __init__(self, shape: tuple[int, int, int], random: RandomBits, budget: Budget | None):
        self.random = random
        self._budget = budget or Budget()
        self.cells = self._budget.zeros(*shape, PLAIN_WORDS)

    @property
    def nbytes(self) -> int:
        return self.cells.nbytes

    def update(self, keys: ArrayLike, counts: ArrayLike = 1, rows: ArrayLike = 0) -> None:
        """Add `counts`, which may be negative, to the entries `keys` of the vectors `rows`."""
        keys, counts, rows = (
            np.array(column, np.int64).ravel() for column in np.broadcast_arrays(keys, counts, rows)
        )
        if (keys < 0).any() or (rows < 0).any() or (rows >= self.cells.shape[1]).any():
            raise InputError("Keys must not be negative, and rows must be among the sketch's.")
        self.add(items_of(keys, counts), rows)

    def add(self, items: Ints, plus: Ints, minus: Ints | None = None) -> None:
        """Add items to the rows `plus`, and take them from the rows `minus`. Nothing is checked."""
        if items[:, LOW:].any():
            self._widen()
        minus = np.full(len(plus), NOWHERE) if minus is None else minus
        add_items(self.cells, self.random.words, self.geometric, 0, items, plus, minus)

    def _settings(self) -> object:
        return self.random, self.cells.shape[:3]

    def _add(self, other: Self) -> None:
        width = other.cells.shape[-1]
        if width == CARGO_WORDS:
            self._widen()
        self.cells[..., :width] += other.cells

    def _same(self, other: Self) -> bool:
        narrow, wide = sorted((self.cells, other.cells), key=lambda cells: cells.shape[-1])
        width = narrow.shape[-1]
        return np.array_equal(narrow, wide[..., :width]) and not wide[..., width:].any()

    def _widen(self) -> None:
        """Make room for cargo, which unweighted graphs never need."""
        if self.cells.shape[-1] == PLAIN_WORDS:
            wide = self._budget.zeros(*self.cells.shape[:3], CARGO_WORDS)
            wide[..., :PLAIN_WORDS] = self.cells
            self.cells = wide
