"""The nodes that have a label, followed through a source of their own.

The graph's source would have to read the whole graph again to take on another label.
"""

from functools import partial

import numpy as np

from livecut.service.runtime.deadline import CHECK_SECONDS, Deadline
from livecut.service.service import Service
from livecut.sources import catalog
from livecut.sources.choose import open_source
from livecut.sources.contract import Cursor, HistoryGoneError, Selection
from livecut.sources.values import NO_IDS
from livecut_core.arrays import Bools, Ints

_NO_TYPE = "LIVECUT_NO_SUCH_TYPE"


class FollowedLabel:
    def __init__(self, service: Service, label: str) -> None:
        self.ids = NO_IDS
        """Sorted. It is a new array whenever it has changed, and only then."""
        self.warnings: list[str] = []
        self._database, self._label = service.database, label
        selection = Selection(types=(_NO_TYPE,), labels=(label,))
        options = service.options
        self._open = partial(
            open_source, service.database, selection, options.source, options.poll_seconds
        )
        self._source = self._open()
        self._cursor: Cursor | None = None

    def catch_up(self, deadline: Deadline, thorough: bool = False) -> None:
        """Take in what the source has. A source that polls scans anew for this if `thorough`."""
        source = self._source
        try:
            mark = source.now() if thorough and source.name == "poll" else None
            while self._cursor is not None:
                delta = source.read(self._cursor, self._has, 0.0 if mark is None else CHECK_SECONDS)
                if len(delta.left) or len(delta.joined):
                    self._take(np.union1d(np.setdiff1d(self.ids, delta.left), delta.joined))
                self._cursor = delta.cursor
                if delta.caught_up if mark is None else source.reached(delta.cursor, mark):
                    return
                deadline.check()
        except HistoryGoneError:
            self._source = source = self._open(reuse=source)  # Another may be the one to take now.
            self._cursor = None
        with source.snapshot(lambda _: deadline.check()) as scan:
            self._take(scan.nodes)
            self._cursor = scan.cursor

    def close(self) -> None:
        self._source.close()

    def _take(self, ids: Ints) -> None:
        selection = Selection(labels=(self._label,))
        self.warnings = [] if len(ids) else catalog.unknown_names(self._database, selection)
        self.ids = ids

    def _has(self, ids: Ints) -> Bools:
        return among(ids, self.ids)


def among(ids: Ints, ordered: Ints) -> Bools:
    """As `np.isin`, at a cost that hardly grows with the sorted array `ordered`."""
    if not len(ordered):
        return np.zeros(len(ids), np.bool_)
    found: Bools = ordered.take(np.searchsorted(ordered, ids), mode="clip") == ids
    return found
