"""What matrices and adjacency lists share: they may list each edge from both of its ends."""

from collections.abc import Callable, Iterator

import numpy as np

from livecut.files import arrow
from livecut.files.columns import Columns
from livecut.files.table import Batch
from livecut_core.arrays import Bools, Floats, Ints

_BATCH_ROWS = 2**17
_ROUNDING = 1e-9


def one_direction(sources: Ints, targets: Ints, values: Floats | None = None) -> Bools | None:
    """If every arc has an opposite of the same value: one of each two, and the loops."""
    values = np.zeros(len(sources)) if values is None else values
    halves = []
    for low, high in ((sources, targets), (targets, sources)):
        half = np.flatnonzero(low < high)
        half = half[np.lexsort((values[half], high[half], low[half]))]
        halves.append((np.array([low[half], high[half]]), values[half]))
    (pairs, there), (opposites, back) = halves
    if len(there) and np.array_equal(pairs, opposites) and np.allclose(there, back, _ROUNDING, 0):
        return np.asarray(sources <= targets)
    return None


def in_batches(whole: Batch) -> Callable[[Columns], Iterator[Batch]]:
    def batches(columns: Columns) -> Iterator[Batch]:
        for start in range(0, len(whole), _BATCH_ROWS):
            rows = np.arange(start, min(start + _BATCH_ROWS, len(whole)))
            cells = {at: arrow.take(whole.cells[at], rows) for at in columns.used}
            yield Batch(cells, whole.lines[rows])

    return batches
