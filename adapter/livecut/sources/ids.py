"""Sets of Neo4j ids, which are mostly dense but need not be."""

import numpy as np

from livecut_core.arrays import Bools, Ints


class IdSet:
    """A table of flags where the ids are dense enough, and otherwise a sorted array."""

    def __init__(self, *parts: Ints) -> None:
        top = max((int(part.max()) for part in parts if len(part)), default=-1)
        self._flags: Bools | None = None
        if top < 16 * sum(map(len, parts)) + 1024:
            # The spare flag at the end answers for every larger id.
            self._flags = np.zeros(top + 2, np.bool_)
            for part in parts:
                self._flags[part] = True
            self.ids: Ints = np.flatnonzero(self._flags)
        else:
            self.ids = np.unique(np.concatenate(parts))

    def __len__(self) -> int:
        return len(self.ids)

    def has(self, ids: Ints) -> Bools:
        if self._flags is not None:
            return self._flags.take(ids, mode="clip")
        found: Bools = self.ids.take(np.searchsorted(self.ids, ids), mode="clip") == ids
        return found
