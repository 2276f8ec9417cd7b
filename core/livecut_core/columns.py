"""Arrays by node that grow as nodes come."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Column = TypeVar("Column", bound=NDArray[Any])


def grown(column: Column, size: int) -> Column:
    """`column`, or a longer one that ends in zeros. Spare entries take no memory until used."""
    if size <= len(column):
        return column
    longer = np.zeros(2 * size, column.dtype)
    longer[: len(column)] = column
    return longer  # type: ignore[return-value]
