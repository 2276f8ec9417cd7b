"""Notice, in constant memory, that every edge is listed from both of its ends."""

import numpy as np

from livecut.files.identity import combine
from livecut_core.arrays import Ints


class Directions:
    """Adds up hashes of the rows, with a sign for the direction, so that opposite rows cancel."""

    def __init__(self) -> None:
        self._sum = 0
        self.count = 0
        """The rows that are not loops."""

    def add(self, sources: Ints, targets: Ints, weight_bits: Ints | None) -> None:
        hashes = combine(np.minimum(sources, targets), np.maximum(sources, targets))
        if weight_bits is not None:
            hashes = combine(hashes, weight_bits)
        self._sum += int((hashes * np.sign(targets - sources)).sum())
        self.count += int((sources != targets).sum())

    @property
    def paired(self) -> bool:
        return self._sum % 2**64 == 0
