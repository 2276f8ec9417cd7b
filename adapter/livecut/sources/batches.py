"""From raw changes to their net effect on the followed graph.

A node that gains or loses a label takes its relationships in or out, yet no log lists them, and
no lock keeps them still. So they are read from the store later and wound back through the log.
"""

import numpy as np

from livecut.db.errors import DatabaseError
from livecut.sources import rows as raw
from livecut.sources.contract import Cursor, Delta, HistoryGoneError, Members
from livecut.sources.ids import IdSet
from livecut.sources.log import CommitLog, Page, pages
from livecut.sources.rows import Kind, Rows
from livecut.sources.values import NO_IDS
from livecut_core.arrays import Bools, Ints

MAX_MOVED_ROWS = 2**22
"""Labels that move more relationships than this at once cost a rebuild, which needs no memory."""


def net_batch(log: CommitLog, page: Page, members: Members, labelled: bool) -> Delta:
    nodes = raw.node_rows(page.rows)
    destroyed = IdSet(raw.ids_of(raw.of_kind(nodes, Kind.DESTROYED))).ids
    before, after = raw.states_before(page.rows), raw.states_after(page.rows)
    left = joined = NO_IDS
    if labelled:
        change = _Membership(nodes, members)
        left, joined = change.left, change.joined
        if len(change.moved):
            touched = IdSet(raw.ids_of(raw.relationship_rows(page.rows)))
            around = _relationships_at(log, page.cursor, change.moved)
            around = raw.select(around, ~touched.has(raw.ids_of(around)))
            before, after = raw.join(before, around), raw.join(after, around)
        before, after = _between(before, members), _between(after, change.after)
    deleted, no_longer_skipped = raw.usable(before)
    inserted, newly_skipped = raw.usable(after)
    return Delta(
        cursor=page.cursor,
        deleted=deleted,
        left=left,
        joined=joined,
        inserted=inserted,
        destroyed=destroyed[members(destroyed)],
        skipped=newly_skipped - no_longer_skipped,
        transactions=page.transactions,
        committed_at=page.committed_at,
        caught_up=page.caught_up,
    )


class _Membership:
    """How node rows change who belongs to the graph."""

    def __init__(self, nodes: Rows, before: Members) -> None:
        last = raw.last_of_each(nodes)
        self._before = before
        self._touched = IdSet(raw.ids_of(last))
        self._inside = IdSet(raw.ids_of(raw.of_kind(last, Kind.CREATED, Kind.JOINED)))
        ids = self._touched.ids
        was, now = before(ids), self._inside.has(ids)
        self.left, self.joined = ids[was & ~now], ids[now & ~was]
        # All relationships of a new or deleted node have rows of their own.
        known = IdSet(raw.ids_of(raw.of_kind(nodes, Kind.CREATED, Kind.DESTROYED)))
        self.moved = IdSet(ids[(was != now) & ~known.has(ids)])

    def after(self, ids: Ints) -> Bools:
        return np.where(self._touched.has(ids), self._inside.has(ids), self._before(ids))


def _between(rows: Rows, members: Members) -> Rows:
    return raw.select(rows, members(rows["source"].copy()) & members(rows["target"].copy()))


def _relationships_at(log: CommitLog, cursor: Cursor, nodes: IdSet) -> Rows:
    """The relationships of `nodes` as they were at `cursor`."""
    # Twice: a read can lose its way in a node's chain while Neo4j regroups it, which is done once.
    seen = raw.first_of_each(raw.join(_read_around(log, nodes), _read_around(log, nodes)))
    later = raw.NO_ROWS
    for page in pages(log, cursor, log.settle()):
        rows = raw.relationship_rows(page.rows)
        rows = raw.select(rows, nodes.has(rows["source"]) | nodes.has(rows["target"]))
        later = raw.first_of_each(raw.join(later, rows))
    unchanged = raw.select(seen, ~IdSet(raw.ids_of(later)).has(raw.ids_of(seen)))
    return raw.join(unchanged, raw.states_before(later))


def _read_around(log: CommitLog, nodes: IdSet) -> Rows:
    while True:
        try:
            return _bounded_scan(log, nodes)
        except DatabaseError as error:
            # Newer releases notice the regrouping and ask for another try.
            if not error.code.endswith(".Transaction.Outdated"):
                raise


def _bounded_scan(log: CommitLog, nodes: IdSet) -> Rows:
    chunks, count = [], 0
    for chunk in log.scan(nodes.ids):
        chunks.append(chunk)
        count += len(chunk)
        if count > MAX_MOVED_ROWS:
            raise HistoryGoneError(f"label changes moved over {MAX_MOVED_ROWS:,} relationships")
    return raw.join(*chunks)
