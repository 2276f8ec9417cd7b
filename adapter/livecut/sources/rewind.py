"""What the store held at a cursor: read it now, then undo what the log has since.

A node that gains or loses a label, or goes down, changes what its relationships carry. Yet no log
lists them, and no lock keeps them still.
"""

from collections.abc import Callable

import numpy as np

from livecut.db.errors import DatabaseError
from livecut.sources import rows as raw
from livecut.sources.contract import Cursor, HistoryGoneError
from livecut.sources.ids import IdSet
from livecut.sources.log import CommitLog, pages
from livecut.sources.rows import Rows

MAX_MOVED_ROWS = 2**22
"""Nodes that move more relationships than this at once cost a rebuild, which needs no memory."""


def relationships_at(log: CommitLog, cursor: Cursor, nodes: IdSet) -> Rows:
    """The relationships of `nodes` as they were at `cursor`."""

    def theirs(rows: Rows) -> Rows:
        rows = raw.relationship_rows(rows)
        return raw.select(rows, nodes.has(rows["source"]) | nodes.has(rows["target"]))

    seen = raw.first_of_each(_read_around(log, nodes))
    return _undone(log, cursor, seen, theirs)


def states_at(log: CommitLog, cursor: Cursor, nodes: IdSet) -> Rows:
    """A row for each of `nodes` with its state at `cursor`."""

    def theirs(rows: Rows) -> Rows:
        rows = raw.state_rows(rows)
        return raw.select(rows, nodes.has(rows["id"]))

    found = _undone(log, cursor, raw.join(*log.states(nodes.ids)), theirs)
    return raw.looked_up(raw.first_of_each(found), nodes.ids)[0]


def _undone(log: CommitLog, cursor: Cursor, seen: Rows, theirs: Callable[[Rows], Rows]) -> Rows:
    later = raw.NO_ROWS
    for page in pages(log, cursor, log.settle()):
        later = raw.first_of_each(raw.join(later, theirs(page.rows)))
    return raw.join(raw.without(seen, later), raw.before(later))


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
    # Twice: a read can lose its way in a node's chain while Neo4j regroups it, which is done once.
    for chunk in log.scan(np.tile(nodes.ids, 2)):
        chunks.append(chunk)
        count += len(chunk)
        if count > 2 * MAX_MOVED_ROWS:
            raise HistoryGoneError(
                f"status or label changes moved over {MAX_MOVED_ROWS:,} relationships"
            )
    return raw.join(*chunks)
