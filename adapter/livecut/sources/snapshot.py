"""One consistent state of a selection, from a scan that others wrote beside.

The scan is right about everything that no transaction touched while it ran. For the rest, the
change log has the last word.
"""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Self

import numpy as np

from livecut.sources import rows as raw
from livecut.sources.contract import Cursor, Progress, Relationships, Selection
from livecut.sources.ids import IdSet
from livecut.sources.log import CommitLog, pages
from livecut.sources.rows import DOWN, NO_ROWS, ROW, Kind, Rows
from livecut.sources.values import NO_IDS, NO_STATES
from livecut_core.arrays import Ints

PIECE_ROWS = 2**18


class SpooledSnapshot:
    """A `Scan`. Memory holds its nodes and the changes since the scan, a file the rest."""

    def __init__(
        self, log: CommitLog, selection: Selection, progress: Progress | None, folder: Path | None
    ) -> None:
        self._log = log
        self._selection = selection
        self._labelled = bool(selection.labels)
        self._changes = self._states = NO_ROWS
        self._members = self._down = IdSet()
        self.nodes, self.states = NO_IDS, NO_STATES
        self.relationship_count = self.skipped = 0
        self._spool = tempfile.TemporaryFile(dir=folder, prefix="livecut-scan-")  # noqa: SIM115
        try:
            self.cursor = log.settle()
            self._scan(progress)
            self._apply_changes(log.settle())
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._spool.close()

    def __iter__(self) -> Iterator[Relationships]:
        down = self._down
        for rows, _ in self._pieces():
            if len(rows):
                at_down = down.has(rows["source"]) | down.has(rows["target"]) if len(down) else None
                yield raw.relationships(rows, at_down)

    def advance(self, cursor: Cursor) -> None:
        if self._log.reached(cursor, self.cursor):
            self._apply_changes(cursor)
        elif any(len(page.rows) for page in pages(self._log, cursor, self.cursor)):
            raise ValueError("a snapshot cannot move back in time")

    def _scan(self, progress: Progress | None) -> None:
        members, states, count = [], [], 0
        for chunk in self._log.scan():
            members.append(raw.ids_of(raw.of_kind(chunk, Kind.CREATED)))
            states.append(raw.of_kind(chunk, Kind.IS))
            relationships = raw.of_kind(chunk, Kind.INSERTED)
            self._spool.write(relationships.data)
            count += len(relationships)
            if progress:
                progress(count)
        self._members, self._states = IdSet(*members), raw.join(*states)

    def _apply_changes(self, until: Cursor) -> None:
        relationships, nodes, states = self._changes, NO_ROWS, NO_ROWS
        for page in pages(self._log, self.cursor, until):
            later = raw.relationship_rows(page.rows)
            relationships = raw.last_of_each(raw.join(relationships, later))
            nodes = raw.last_of_each(raw.join(nodes, raw.membership_rows(page.rows)))
            states = raw.last_of_each(raw.join(states, raw.state_rows(page.rows)))
        self._states = raw.after(raw.join(self._states, states))
        self._down = IdSet(self._states["id"][raw.flagged(self._states, DOWN)])
        untouched = self._members.ids[~IdSet(raw.ids_of(nodes)).has(self._members.ids)]
        joined = raw.ids_of(raw.of_kind(nodes, Kind.CREATED, Kind.JOINED))
        self.cursor, self._changes, self._members = until, relationships, IdSet(untouched, joined)
        self._count()
        if self._selection.describes_nodes:
            rows = raw.looked_up(self._states, self.nodes)[0]
            self.states = raw.node_states(rows, self._selection)

    def _count(self) -> None:
        self.relationship_count = self.skipped = 0
        nodes = self._members.ids
        ends: list[Ints] = []
        for piece, skipped in self._pieces():
            self.relationship_count += len(piece)
            self.skipped += skipped
            if not self._labelled:
                ends += piece["source"].copy(), piece["target"].copy()
                # Merging only once the ends outnumber the nodes keeps the total work linear.
                if sum(map(len, ends)) > len(nodes):
                    nodes, ends = IdSet(nodes, *ends).ids, []
        self.nodes = IdSet(nodes, *ends).ids

    def _pieces(self) -> Iterator[tuple[Rows, int]]:
        for rows in self._current_rows():
            if self._labelled:
                has = self._members.has
                rows = raw.select(rows, has(rows["source"]) & has(rows["target"]))
            yield raw.usable(rows)

    def _current_rows(self) -> Iterator[Rows]:
        touched = IdSet(raw.ids_of(self._changes))
        size = PIECE_ROWS * ROW.itemsize
        for offset in range(0, self._spool.seek(0, os.SEEK_END), size):
            self._spool.seek(offset)
            rows = np.frombuffer(self._spool.read(size), ROW)
            yield raw.select(rows, ~touched.has(raw.ids_of(rows))) if len(touched) else rows
        changed = raw.of_kind(self._changes, Kind.INSERTED)
        for start in range(0, len(changed), PIECE_ROWS):
            yield changed[start : start + PIECE_ROWS]
