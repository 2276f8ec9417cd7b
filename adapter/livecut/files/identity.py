"""Edge ids. They depend on a file's edges alone, not on its name, format or node numbers.

Parallel edges must toss separate coins in a sketch, so no two live edges between the same nodes
may share an id. Saved sketches depend on these exact bits.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from livecut.files.rows import Rows
from livecut.files.spool import Spool
from livecut_core.arrays import Ints
from livecut_core.hashing import mix, salted
from livecut_core.jit import kernel

_IDS_IN_MEMORY = 2**21
_MAX_BUCKETS = 128


@kernel
def combine(values: Ints, salts: Ints) -> Ints:
    hashes = np.empty(len(values), np.int64)
    for i in range(len(values)):
        hashes[i] = salted(values[i], mix(salts[i]))
    return hashes


def pair_hashes(rows: Rows, name_hashes: Ints) -> Ints:
    """The same for both directions."""
    sources, targets = name_hashes[rows.sources], name_hashes[rows.targets]
    return combine(np.minimum(sources, targets), np.maximum(sources, targets))


def add_to_digest(digest: int, rows: Rows, name_hashes: Ints) -> int:
    """A sum over rows, so that batching does not matter."""
    hashes = _places(rows)
    if len(name_hashes):
        hashes = combine(hashes, np.where(rows.sources < 0, 0, pair_hashes(rows, name_hashes)))
    if rows.weights is not None:
        hashes ^= np.nan_to_num(rows.weights).view(np.int64) ^ np.float64(1).view(np.int64)
    if rows.keys is not None:
        hashes ^= rows.keys
    signs = np.ones(len(rows), np.int64) if rows.signs is None else rows.signs.astype(np.int64)
    return (digest + int(combine(hashes, signs).sum()) + 2**63) % 2**64 - 2**63


def file_salts(digests: Sequence[int], seen: Iterable[int]) -> list[int]:
    """Each file's digest, changed for a file whose edges an earlier one had too."""
    copies: dict[int, int] = {}
    salts = []
    for digest in (*seen, *digests):
        copies[digest] = copies.get(digest, -1) + 1
        salts.append(digest ^ copies[digest])
    return salts[len(salts) - len(digests) :]


@dataclass(frozen=True)
class Identity:
    salts: list[int]
    name_hashes: Ints

    def by_place(self, rows: Rows) -> Ints:
        return combine(_places(rows), np.full(len(rows), self.salts[rows.file]))

    def by_key(self, rows: Rows) -> Ints:
        """From the id cell, where there is one: another site can then delete the edge."""
        if rows.keys is None:
            return self.by_place(rows)
        ids = combine(rows.keys, pair_hashes(rows, self.name_hashes))
        return ids if rows.keys.all() else np.where(rows.keys == 0, self.by_place(rows), ids)


def any_repeat(batches: Iterable[Ints], count: int) -> bool:
    """Whether `count` hashes hold one twice. They are sorted in buckets that wait on disk."""
    buckets = [Spool[Ints](0) for _ in range(min(count // _IDS_IN_MEMORY + 1, _MAX_BUCKETS))]
    bounds = np.linspace(-(2**63), 2**63, len(buckets) + 1)[1:-1].astype(np.int64)
    for batch in map(np.sort, batches):
        parts = np.split(batch, np.searchsorted(batch, bounds))
        for bucket, part in zip(buckets, parts, strict=True):
            bucket.append(part)
    return any(not np.diff(np.sort(np.concatenate([*bucket]))).all() for bucket in buckets)


def _places(rows: Rows) -> Ints:
    return np.arange(rows.start, rows.start + len(rows))
