"""Keep the forest in step with a store: change by change, or in one pass where that is cheaper."""

from collections.abc import Sequence

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.errors import StreamError
from livecut_core.kept.forest import build, hidden, links, members, supply
from livecut_core.kept.forest.ranking import LARGEST_TREE, Rankings
from livecut_core.kept.forest.records import (
    ALL_STALE,
    BLOCK_BITS,
    CENTRE,
    CHANGED,
    CHANGED_SIZE,
    DIRTY_SIZE,
    DOWN,
    HEAVIEST,
    LONGEST,
    MERGED,
    NODES,
    NONE,
    ROOT,
    ROOTED,
    STAMP,
    WORK,
    new_forest,
    open_ids,
)
from livecut_core.kept.forest.trees import top_of, tops_of
from livecut_core.kept.results import Redundancies
from livecut_core.live.storage import ranges
from livecut_core.live.store import Store
from livecut_core.live.update.batch import Batch
from livecut_core.live.update.changes import keys_of

_ALWAYS_FOLLOWED = 256
_PASS_PER_CHANGE = 48
"""A change costs about as much as so many nodes and edges of a pass, at the least."""
_LAST_STAMP = 2**30


class Upkeep:
    """Notes changes as they come, and works them in when the forest is next needed."""

    def __init__(self, store: Store, rooted: bool, merged: bool) -> None:
        self.store = store
        self.forest = new_forest(0)
        self.forest.figures[[MERGED, ROOTED, CENTRE]] = merged, rooted, NONE
        self.rankings = Rankings(self.forest, store)
        self.id_count = 0
        self.passes = 0
        """How often the forest has been grown afresh."""
        self.lightest = 0.0
        """No edge weighs less."""
        self.parted: list[Ints] | None = None
        """If a list, it is given pairs of nodes that were connected and may no longer be."""
        self._outdated = True
        self._height = self._noted = 0
        self._edges: list[tuple[Ints, Ints]] = []
        self._nodes: list[Ints] = []

    def note(self, batch: Batch) -> None:
        if self._has_room(len(batch.sources)):
            keys, copies, ends, lightest = keys_of(self.store.layout, batch)
            self._edges.append((keys, copies))
            self._nodes.append(ends)
            self.lightest = min(self.lightest, lightest)

    def note_nodes(self, nodes: Ints) -> None:
        """They have come or gone."""
        if self._has_room(len(nodes)):
            self._nodes.append(nodes.copy())

    def forget(self) -> None:
        """The store has changed in ways that were not noted."""
        self._outdated = True
        self._edges, self._nodes, self._noted = [], [], 0

    def describe(self, nodes: Ints, mask: int, flags: Ints, impacts: Floats) -> None:
        self._fit()
        self.note_nodes(nodes)
        budget = NONE if self._outdated else self._budget()
        if not members.describe_nodes(self.forest, nodes, mask, flags, impacts, budget):
            self.forget()

    def catch_up(self) -> None:
        if not (self._outdated or self._nodes or self.forest.figures[STAMP] > _LAST_STAMP):
            return
        self._fit()
        edges, nodes, figures = self._edges, self._nodes, self.forest.figures
        aged = figures[LONGEST] > 8 * self._height + 4096 or figures[STAMP] > _LAST_STAMP
        afresh = self._outdated or aged
        # Whatever is raised from here on, the next call starts from the store.
        self.forget()
        if afresh or not self._follow(edges, _joined(nodes)):
            self._rebuild()
        figures[WORK], self._outdated = 0, False

    def prefer(self, centre: int) -> None:
        """Let the supply go back to an earlier centre, if a tie allows it."""
        if not self.forest.figures[ROOTED] and centre != self.forest.figures[CENTRE]:
            supply.centre_on(self.forest, self._supplied(centre))
            self._spread()

    def unreport(self, nodes: Ints, reported: Redundancies) -> None:
        """Fill the empty list of changed nodes again."""
        forest = self.forest
        forest.changed[: len(nodes)], forest.figures[CHANGED_SIZE] = nodes, len(nodes)
        forest.records["flags"][nodes] |= CHANGED
        forest.records["reported"][nodes] = reported

    def _has_room(self, changes: int) -> bool:
        self._noted += changes
        if self._noted > _ALWAYS_FOLLOWED + self._size() // _PASS_PER_CHANGE:
            self.forget()
        return not self._outdated

    def _size(self) -> int:
        """What a pass has to visit. Tables hold many edges in few words."""
        store = self.store
        return store.node_count + min(abs(store.edge_count), 4 * store.layout.cells * self.id_count)

    def _budget(self) -> int:
        """Steps after which no further change is begun. They cost a fraction of a pass."""
        return 16 * _ALWAYS_FOLLOWED + self._size()

    def _fit(self) -> None:
        count, old = self.store.node_count, self.forest
        if count > len(old.parent):
            self.forest = new_forest(2 * count)
            for name in ("parent", "records", "impacts", "dirty", "changed"):
                getattr(self.forest, name)[: self.id_count] = getattr(old, name)[: self.id_count]
            self.forest.figures[:] = old.figures
            self.rankings = Rankings(self.forest, self.store)
        if count > self.id_count:
            open_ids(self.forest, self.id_count, count)
            self.id_count = count

    def _follow(self, edges: list[tuple[Ints, Ints]], nodes: Ints) -> bool:
        """False if it gave up halfway."""
        forest, store, budget = self.forest, self.store, self._budget()
        rows, layout = store.address, store.layout
        ranges.settle_nodes(rows, layout, nodes)
        if not members.admit(forest, rows, layout.width, nodes):
            return False
        if edges:
            keys, copies = map(_joined, zip(*edges, strict=True))
            order = keys.argsort()
            dead, finished = links.relabel(forest, layout, keys[order], copies[order], budget)
            if not finished or (len(dead) and not self._mend(dead, budget)):
                return False
        if forest.figures[NODES] != store.present_count:
            members.dismiss(forest, rows, nodes)
        self._find_supply()
        self._spread()
        return True

    def _spread(self) -> None:
        if len(wrong := supply.review(self.forest)):
            wrong.sort()
            supply.spread(self.forest, wrong)

    def _mend(self, dead: Ints, budget: int) -> bool:
        forest, store, left, parted = self.forest, self.store, dead, 0
        while len(left):
            done, more, stuck = links.mend(forest, store.address, store.layout, left, budget)
            left, parted = left[done:], parted + more
            if stuck < 0:
                break
            hidden.move_by_tables(forest, store, stuck)
            forest.figures[WORK] += self.id_count
        if self.parted is not None and (parted or len(left)):
            self.parted.append(dead)
        return not len(left)

    def _rebuild(self) -> None:
        forest, store, count = self.forest, self.store, self.id_count
        if self.parted is not None:
            hung = np.flatnonzero(forest.parent[:count] >= 0)
            self.parted.append(np.stack([hung, forest.parent[hung]], axis=1))
        store.settle()
        rows, layout, figures = store.address, store.layout, forest.figures
        firsts, crowded = self._firsts(), build.find_crowded(store)
        build.clear(forest, rows, count)
        self._height, listed, impossible = build.grow(forest, rows, layout, firsts, crowded)
        if impossible >= 0:
            forest.parent[:count] = NONE
            raise StreamError(
                f"An edge at node {impossible} was deleted but never inserted. A delete must "
                "repeat its insert's id and weight, and a shard must be merged with the others "
                "before it is asked."
            )
        self.lightest = max(0.0 if len(crowded.starts) else listed, store.lightest)
        build.sum_up(forest)
        for top in self._labelled_tops().tolist():
            while forest.records["label"][top := top_of(forest.parent, top)]:
                hidden.move_by_tables(forest, store, top)
        forest.stale[:], figures[HEAVIEST] = ALL_STALE, count
        self._find_supply()
        self._spread()
        figures[LONGEST] = 0
        self.passes += 1
        if self.parted:
            pairs = np.concatenate(self.parted)
            ends = tops_of(forest, pairs.ravel())
            self.parted = [pairs[ends[::2] != ends[1::2]]]

    def _firsts(self) -> Ints:
        """Where trees are best grown from."""
        figures = self.forest.figures
        if figures[ROOTED]:
            flags = self.forest.records["flags"][: self.id_count]
            return np.flatnonzero(flags & (ROOT | DOWN) == ROOT)
        return figures[CENTRE : CENTRE + int(figures[CENTRE] >= 0)].copy()

    def _labelled_tops(self) -> Ints:
        """Of the trees that an edge leaves which no list has."""
        forest = self.forest
        dirty = forest.dirty[: forest.figures[DIRTY_SIZE]].astype(np.int64)
        tops: Ints = dirty[forest.parent[dirty] < 0]
        return np.compress(forest.records["label"][tops] != 0, tops)

    def _find_supply(self) -> None:
        forest, store = self.forest, self.store
        if forest.figures[MERGED]:
            for node in links.doubtful_links(forest, store.address, store.layout.width).tolist():
                hidden.claim_if_lone(forest, store, node)
        if forest.figures[ROOTED]:
            supply.put_roots_on_top(forest)
        elif not supply.keep_centre(forest, store.present_count):
            supply.centre_on(forest, self._supplied(int(forest.figures[CENTRE])))

    def _supplied(self, centre: int) -> int:
        """A node of the largest tree: `centre` if it will do. -1 if no node is up."""
        forest, size = self.forest, 0
        if centre >= 0:
            top = forest.records[top_of(forest.parent, centre)]
            size = int(top["count"])
            if size == 1 and top["flags"] & DOWN:
                size = 0
        forest.stale[forest.dirty[: forest.figures[DIRTY_SIZE]] >> BLOCK_BITS] = ALL_STALE
        tops, sizes = self.rankings.best(LARGEST_TREE, 1, self.id_count)
        if not len(tops):
            return NONE
        return centre if size == sizes[0] else int(tops[0])


def _joined(parts: Sequence[Ints]) -> Ints:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)
