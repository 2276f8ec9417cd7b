"""Count a method's large arrays against a limit, before each is made."""

import math
import os
import weakref
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from livecut_core.arrays import Ints
from livecut_core.errors import MemoryLimitError

Array = TypeVar("Array", bound=NDArray[Any])

_ADVICE = (
    "Raise the memory limit, or choose a larger epsilon, practical constants or another method."
)


def default_limit() -> int:
    """Half of the machine's memory, or 4 GiB where the system does not tell."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    except (AttributeError, ValueError, OSError):
        return 4 << 30


class Budget:
    """The bytes in use and their peak. An array's share comes back when it is freed."""

    def __init__(self, limit: int | None = None, user: str = "The sketch") -> None:
        self.limit = default_limit() if limit is None else limit
        self.user = user
        self.used = 0
        self.peak = 0

    def check(self, nbytes: int) -> None:
        """Refuse unless `nbytes` more would fit."""
        if self.used + nbytes > self.limit:
            raise MemoryLimitError(
                f"{self.user} needs at least {_size(self.used + nbytes)} for this graph, and the "
                f"memory limit is {_size(self.limit)}. {_ADVICE}"
            )

    def reserve(self, nbytes: int) -> None:
        self.check(nbytes)
        self.used += nbytes
        self.peak = max(self.peak, self.used)

    def release(self, nbytes: int) -> None:
        self.used -= nbytes

    def zeros(self, *shape: int) -> Ints:
        self.check(8 * math.prod(shape))
        return self.hold(np.zeros(shape, np.int64))

    def hold(self, array: Array) -> Array:
        """Count `array` for as long as it lives."""
        self.reserve(array.nbytes)
        weakref.finalize(array, self.release, array.nbytes)
        return array


def _size(nbytes: int) -> str:
    for unit, name in ((1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")):
        if nbytes >= unit:
            return f"{nbytes / unit:,.1f} {name}"
    return f"{nbytes} bytes"
