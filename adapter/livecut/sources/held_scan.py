"""One whole scan in a temporary file, laid out so that two can be compared in little memory."""

import os
import tempfile
import weakref
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from livecut.sources import rows as raw
from livecut.sources.rows import ROW, Kind, Rows
from livecut_core.arrays import Ints

PIECE_ROWS = 2**17
_BUCKET_BITS = 10
_BUCKETS = 2**_BUCKET_BITS
_ODD = np.uint64(0x9E3779B97F4A7C15)


class HeldScan:
    """Rows go into buckets by a hash of their id. Once written, threads may read it together."""

    def __init__(self, folder: Path | None) -> None:
        self.row_count = 0
        self.digest = 0
        """Equal for equal scans, in whatever order their rows came."""
        self._file = tempfile.TemporaryFile(dir=folder, prefix="livecut-poll-")  # noqa: SIM115
        self._bucket_starts: list[Ints] = []
        # A reader may still be at it when the next scan takes its place.
        weakref.finalize(self, self._file.close)

    def add(self, rows: Rows) -> None:
        words = rows.view(np.uint64).reshape(len(rows), ROW.itemsize // 8)
        buckets = (words[:, 0] * _ODD >> np.uint64(64 - _BUCKET_BITS)).astype(np.uint16)
        self._file.write(rows.take(np.argsort(buckets, kind="stable")).data)
        self._file.flush()
        sizes = np.bincount(buckets, minlength=_BUCKETS)
        self._bucket_starts.append(np.cumsum(np.concatenate([[self.row_count], sizes])))
        self.row_count += len(rows)
        hashes = np.ones(len(rows), np.uint64)
        for column in words.T:
            hashes = (hashes ^ column) * _ODD
            hashes ^= hashes >> np.uint64(32)
        self.digest = (self.digest + int(hashes.sum())) % 2**64

    def __iter__(self) -> Iterator[Rows]:
        """In pieces of bounded size, with no row twice."""
        return (raw.join(*self._sorts(*buckets)) for buckets in _ranges(self.row_count))

    def changes_since(self, earlier: "HeldScan") -> Iterator[Rows]:
        """What turns `earlier` into this, in pieces. A node that is gone has `LEFT`."""
        if (earlier.digest, earlier.row_count) == (self.digest, self.row_count):
            return
        for buckets in _ranges(max(self.row_count, earlier.row_count)):
            pairs = zip(earlier._sorts(*buckets), self._sorts(*buckets), strict=True)
            links, members, states = ((_not_in(old, new), _not_in(new, old)) for old, new in pairs)
            described = np.union1d(states[0]["id"], states[1]["id"])
            yield raw.join(
                raw.as_kind(links[0], Kind.DELETED),
                links[1],
                raw.as_kind(members[0], Kind.LEFT),
                raw.as_kind(members[1], Kind.JOINED),
                raw.as_kind(raw.looked_up(states[0], described)[0], Kind.WAS),
                raw.looked_up(states[1], described)[0],
            )

    def _sorts(self, first: int, end: int) -> list[Rows]:
        """The relationships, members and states in these buckets, each by id."""
        size, file = ROW.itemsize, self._file.fileno()
        spans = ((int(starts[first]), int(starts[end])) for starts in self._bucket_starts)
        parts = (os.pread(file, size * (stop - start), size * start) for start, stop in spans)
        rows = np.frombuffer(b"".join(parts), ROW)
        kinds = Kind.INSERTED, Kind.CREATED, Kind.IS
        return [raw.last_of_each(raw.of_kind(rows, kind)) for kind in kinds]


def _ranges(row_count: int) -> Iterator[tuple[int, int]]:
    step = max(1, _BUCKETS // (row_count // PIECE_ROWS + 1))
    return ((first, min(first + step, _BUCKETS)) for first in range(0, _BUCKETS, step))


def _not_in(rows: Rows, others: Rows) -> Rows:
    found, same = raw.looked_up(others, raw.ids_of(rows))
    for field in ("source", "target", "flags"):
        same &= found[field] == rows[field]
    same &= found["value"].view(np.int64) == rows["value"].view(np.int64)
    return raw.select(rows, ~same)
