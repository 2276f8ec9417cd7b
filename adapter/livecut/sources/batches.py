"""From raw changes to their net effect on the followed graph, and to its cause."""

import json
from collections.abc import Callable

import numpy as np

from livecut.sources import rewind
from livecut.sources import rows as raw
from livecut.sources.cause import Cause, Loss
from livecut.sources.contract import Delta, Members, Selection
from livecut.sources.ids import IdSet
from livecut.sources.log import CommitLog, Page
from livecut.sources.rows import DOWN, NO_ROWS, ROOT, Kind, Rows
from livecut.sources.values import NO_IDS, NO_RELATIONSHIPS, NO_STATES, Relationships
from livecut_core.arrays import Bools, Ints
from livecut_core.stream import valid_weights


class NetBatch:
    """One page, against the graph that `members` and `down` describe before it."""

    def __init__(
        self, log: CommitLog, selection: Selection, page: Page, members: Members, down: Members
    ) -> None:
        self._log, self._selection, self._page = log, selection, page
        self._members, self._down = members, down
        self._nodes = _Membership(raw.membership_rows(page.rows), members, bool(selection.labels))
        self._state_changes = raw.state_rows(page.rows)
        self._states = raw.after(self._state_changes)
        self._changes = raw.relationship_rows(page.rows)
        self._before, self._after = raw.before(self._changes), raw.after(self._changes)

    def delta(self, database: Callable[[], str]) -> Delta:
        """`database` gives the part of an element id that names the database."""
        page, nodes = self._page, self._nodes
        flipped = self._flipped()
        around = self._around(IdSet(nodes.moved, flipped["id"]))
        old, no_longer_skipped = self._taken(raw.join(self._before, around), self._members)
        new, newly_skipped = self._taken(raw.join(self._after, around), nodes.after)
        states = self._states_to_report(new)
        return Delta(
            cursor=page.cursor,
            deleted=self._weighed(old, NO_ROWS),
            left=nodes.left,
            joined=nodes.joined,
            inserted=self._weighed(new, states),
            destroyed=nodes.lost if self._selection.labels else nodes.destroyed,
            skipped=newly_skipped - no_longer_skipped,
            transactions=page.transactions,
            committed_at=page.committed_at,
            caught_up=page.caught_up,
            states=raw.node_states(states, self._selection) if len(states) else NO_STATES,
            cause=self._cause(raw.without(old, around), flipped, database),
            scanned_at=page.scanned_at,
        )

    def _flipped(self) -> Rows:
        """The new states of the members that stay, and that went down or came up."""
        if self._selection.status is None or not len(self._states):
            return NO_ROWS
        staying = raw.select(self._states, self._nodes.stays(raw.ids_of(self._states)))
        return raw.select(staying, raw.flagged(staying, DOWN) != self._down(raw.ids_of(staying)))

    def _around(self, nodes: IdSet) -> Rows:
        """Their relationships that have no rows of their own."""
        if not len(nodes):
            return NO_ROWS
        found = rewind.relationships_at(self._log, self._page.cursor, nodes)
        return raw.without(found, self._changes)

    def _taken(self, rows: Rows, members: Members) -> tuple[Rows, int]:
        if not len(rows):
            return rows, 0
        if self._selection.labels:
            rows = raw.select(rows, np.logical_and(*_at_ends(rows, members)))
        return raw.usable(rows)

    def _states_to_report(self, inserted: Rows) -> Rows:
        """Of the nodes that enter, and of the members whose state changed, by id."""
        if not self._selection.describes_nodes:
            return NO_ROWS
        entering = self._nodes.joined
        if not self._selection.labels:
            ends = np.unique(np.concatenate([inserted["source"], inserted["target"]]))
            entering = ends[~self._nodes.stays(ends)]
        ids = raw.ids_of(self._states)
        known = raw.select(self._states, self._nodes.after(ids) | IdSet(entering).has(ids))
        unknown = IdSet(entering[~IdSet(ids).has(entering)])
        if not len(unknown):
            return known
        found = rewind.states_at(self._log, self._page.cursor, unknown)
        return raw.first_of_each(raw.join(known, found))

    def _weighed(self, rows: Rows, states: Rows) -> Relationships:
        """`states` are those that differ from the reader's."""
        if not len(rows):
            return NO_RELATIONSHIPS
        if self._selection.status is None:
            return raw.relationships(rows)

        def is_down(ids: Ints) -> Bools:
            found, changed = raw.looked_up(states, ids)
            down = raw.flagged(found, DOWN)
            down[~changed] = self._down(ids[~changed])
            return down

        return raw.relationships(rows, np.logical_or(*_at_ends(rows, is_down)))

    def _cause(self, old: Rows, flipped: Rows, database: Callable[[], str]) -> Cause:
        lost, losses = self._relationship_losses(old)
        nodes, node_losses = self._node_losses(flipped)
        user, metadata = self._page.author
        return Cause(
            relationships=self._weighed(lost, NO_ROWS),
            relationship_losses=losses,
            nodes=nodes,
            node_losses=node_losses,
            user=user or None,
            metadata=json.loads(metadata, parse_constant=str) if metadata else {},
            database=database() if len(self._page.rows) else "",
        )

    def _relationship_losses(self, old: Rows) -> tuple[Rows, Ints]:
        if not len(old):
            return old, NO_IDS
        new, present = raw.looked_up(self._after, raw.ids_of(old))
        same = present & (new["source"] == old["source"]) & (new["target"] == old["target"])
        set_down = raw.flagged(new, DOWN) & ~raw.flagged(old, DOWN)
        weightless = (old["value"] > 0) & ~(valid_weights(new["value"]) & (new["value"] > 0))
        lost = ~same | set_down | weightless
        losses = np.where(same, np.where(set_down, Loss.DOWN, Loss.WEIGHT), Loss.DELETED)
        return raw.select(old, lost), losses[lost]

    def _node_losses(self, flipped: Rows) -> tuple[Ints, Ints]:
        if not (len(self._state_changes) or len(self._nodes.lost) or len(self._nodes.left)):
            return NO_IDS, NO_IDS
        was = raw.before(self._state_changes)
        roots = was["id"][raw.flagged(was, ROOT)]
        still = raw.flagged(raw.looked_up(self._states, roots)[0], ROOT)
        # A node that is in several of these counts under the first.
        by_loss = {
            Loss.DELETED: self._nodes.lost,
            Loss.LEFT: self._nodes.left,
            Loss.DOWN: flipped["id"][raw.flagged(flipped, DOWN)],
            Loss.ROOT: roots[~still & self._members(roots)],
        }
        nodes, first = np.unique(np.concatenate(list(by_loss.values())), return_index=True)
        return nodes, np.repeat(list(by_loss), list(map(len, by_loss.values())))[first]


class _Membership:
    """How node rows change who belongs to the graph. Without labels, only a deletion does."""

    def __init__(self, nodes: Rows, before: Members, labelled: bool) -> None:
        self._before = before
        self._unchanged = not len(nodes)
        self.left = self.joined = self.moved = self.destroyed = self.lost = NO_IDS
        if self._unchanged:
            return
        last = raw.last_of_each(nodes)
        self._touched = IdSet(raw.ids_of(last))
        self._inside = IdSet(raw.ids_of(raw.of_kind(last, Kind.CREATED, Kind.JOINED)))
        self._destroyed = IdSet(raw.ids_of(raw.of_kind(nodes, Kind.DESTROYED)))
        self.destroyed = self._destroyed.ids
        self.lost = self.destroyed[before(self.destroyed)]
        if labelled:
            ids = self._touched.ids
            was, now = before(ids), self._inside.has(ids)
            self.left, self.joined = ids[was & ~now], ids[now & ~was]
            # All relationships of a new or deleted node have rows of their own.
            known = IdSet(raw.ids_of(raw.of_kind(nodes, Kind.CREATED, Kind.DESTROYED)))
            self.moved = ids[(was != now) & ~known.has(ids)]

    def after(self, ids: Ints) -> Bools:
        if self._unchanged:
            return self._before(ids)
        return np.where(self._touched.has(ids), self._inside.has(ids), self._before(ids))

    def stays(self, ids: Ints) -> Bools:
        """Which are members before and after, and are not the heirs of a reused id."""
        if self._unchanged:
            return self._before(ids)
        return self._before(ids) & self.after(ids) & ~self._destroyed.has(ids)


def _at_ends(rows: Rows, test: Members) -> Bools:
    """The test of each source, and below that of each target."""
    return test(np.concatenate([rows["source"], rows["target"]])).reshape(2, -1)
