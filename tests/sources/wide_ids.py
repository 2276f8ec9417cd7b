"""A source whose log has the relationship ids of the block format, which no store here can make.

The ids are widened as they leave the log and narrowed as they leave the source, so that all in
between handles wide ones, and a test can still compare with the database.
"""

from dataclasses import replace

import numpy as np

from livecut.sources.feed import FeedLog
from livecut.sources.source import LogSource


def _widened(rows):
    """Neighbours differ only in their top bits, and those run up to 2^63."""
    rows, ids = rows.copy(), rows["id"]
    rows["id"] = np.where(rows["kind"] <= 1, (ids % 7 + 1) << 60 | ids // 7, ids)
    return rows


def _narrowed(links):
    assert (links.ids >= 2**60).all()
    return replace(links, ids=(links.ids >> 60) - 1 + links.ids % 2**60 * 7)


class _WideLog(FeedLog):
    def page(self, *arguments, **options):
        page = super().page(*arguments, **options)
        return replace(page, rows=_widened(page.rows))

    def scan(self, nodes=None):
        return map(_widened, super().scan(nodes))


class _NarrowedScan:
    def __init__(self, scan):
        self._scan = scan

    def __getattr__(self, name):
        return getattr(self._scan, name)

    def __iter__(self):
        return map(_narrowed, self._scan)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._scan.close()


class WideSource(LogSource):
    def __init__(self, database, selection):
        super().__init__(database, selection, _WideLog(database, selection))

    def snapshot(self, *arguments):
        return _NarrowedScan(super().snapshot(*arguments))

    def commits(self, *arguments, **options):
        for batch in super().commits(*arguments, **options):
            cause = replace(batch.cause, relationships=_narrowed(batch.cause.relationships))
            deleted, inserted = _narrowed(batch.deleted), _narrowed(batch.inserted)
            yield replace(batch, deleted=deleted, inserted=inserted, cause=cause)
