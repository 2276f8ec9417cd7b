"""Answer the minimum cut without a decode, by a cut that weighs no more than a bound on all cuts.

The forest settles most cases alone: several trees, or a link or node so light that two edges weigh
as much. Otherwise the bound comes from the last decode (`bound.py`), and the cuts that are tried
are the last few answers and those that flows run into. Dense graphs go by `recheck.py`.
"""

import copy
from typing import Self

import numpy as np

from livecut_core import analysis
from livecut_core.arrays import Ints
from livecut_core.errors import TooFewNodesError
from livecut_core.kept.cut.bound import Bound
from livecut_core.kept.cut.local import SLACK, Search, weigh
from livecut_core.kept.forest.links import pair_weights
from livecut_core.kept.forest.ranking import (
    LARGEST_TREE,
    LIGHTEST_LONE_LINK,
    LIGHTEST_NODE,
    MOST_BELOW_BRIDGE,
    SMALLEST_TREE,
)
from livecut_core.kept.forest.records import NONE, TREES
from livecut_core.kept.forest.trees import subtrees, top_of, tops_of
from livecut_core.kept.forest.upkeep import Upkeep
from livecut_core.kept.regions import among
from livecut_core.kept.results import KnownCut
from livecut_core.live.decode.light_cut import light_cut
from livecut_core.live.snapshot import Snapshot
from livecut_core.live.storage.entries import Layout
from livecut_core.live.storage.nodes import STATE
from livecut_core.live.store import Store
from livecut_core.live.update.batch import Batch
from livecut_core.live.update.changes import ChangeLog
from livecut_core.recheck import LastCut
from livecut_core.results import Cut

DENSE_FROM = 8
"""Edges a node, from which a look at every node costs little beside the edges of a few."""
_SEARCHED_ENTRIES = 2**17
"""For one answer, which so holds the sketch for some tens of milliseconds at most."""
_SIDES = 4
_BRIDGES_TRIED = 32


class Trail:
    """What has changed since some moment, while that is little."""

    def __init__(self) -> None:
        self.log = ChangeLog()
        self.toggled: set[int] = set()
        """The nodes that exist either now or then."""
        self.whole = True

    def note(self, batch: Batch, layout: Layout) -> None:
        self.whole = self.whole and self.log.note(batch, layout)

    def note_nodes(self, nodes: Ints) -> None:
        self.whole = self.whole and len(self.toggled) + len(nodes) <= ChangeLog.MOST
        if self.whole:
            self.toggled ^= set(nodes.tolist())


class CutDecode:
    """A decode of the minimum cut, which can run on any thread while the sketch goes on."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.trail = Trail()
        self.found: tuple[Cut, Bound, LastCut | None] | None = None

    def run(self) -> Cut:
        """The minimum cut as it was when the decode was started."""
        self.found = self.found or self._find(self.snapshot)
        return self.found[0]

    @staticmethod
    def _find(snapshot: Snapshot) -> tuple[Cut, Bound, LastCut | None]:
        count = len(snapshot.nodes)
        dense = count > 2 and snapshot.edge_count > DENSE_FROM * count
        if dense and (light := light_cut(snapshot.store, snapshot.nodes, snapshot.k)):
            return light.cut, Bound(light.cut.value), LastCut(light.cut, light)
        cut, sample = analysis.min_cut(snapshot), snapshot.sample
        bound = Bound.after_decode(cut, sample, not dense)
        return cut, bound, LastCut(cut, sample) if dense or not cut.exact else None


class CarriedCut:
    def __init__(self) -> None:
        self._bound: Bound | None = None
        self._trail = Trail()
        self._sides: list[tuple[Ints, float | None]] = []
        """Sides of cuts that were light, with their weights if those are known."""
        self._dense: tuple[LastCut, Trail] | None = None

    @property
    def trails(self) -> list[Trail]:
        trails = [self._trail] if self._bound else []
        return [*trails, self._dense[1]] if self._dense else trails

    def fork(self) -> Self:
        """One that goes on separately. Sides are never written to, so they are shared."""
        return copy.deepcopy(self, {id(side): side for side, _ in self._sides})

    def adopt(self, decode: CutDecode) -> None:
        if decode.found is not None and decode.trail.whole:
            cut, bound, last = decode.found
            self._bound, self._trail = copy.deepcopy(bound), copy.deepcopy(decode.trail)
            self._sides = [(cut.side.copy(), cut.value if cut.exact else None)]
            self._dense = (copy.copy(last), copy.deepcopy(decode.trail)) if last else None

    def answer(self, upkeep: Upkeep, side_limit: float) -> KnownCut | None:
        """Of a forest that has caught up."""
        store = upkeep.store
        if store.present_count < 2:
            raise TooFewNodesError("The graph has fewer than two nodes, so it has no cut.")
        if upkeep.forest.figures[TREES] > 1:
            top = upkeep.rankings.best(SMALLEST_TREE, 1, upkeep.id_count)[0]
            return _below(upkeep, int(top[0]), 0.0, side_limit)
        links, scores = upkeep.rankings.best(LIGHTEST_LONE_LINK, 1, upkeep.id_count)
        lone = -float(scores[0]) if len(links) else np.inf
        # Any other cut has two edges. A weight of 0 stands for one that cannot be read.
        proved = max(min(lone, 2 * upkeep.lightest), upkeep.lightest)
        link = (lone, int(links[0])) if 0 < lone < np.inf else (np.inf, NONE)
        if link[0] <= proved * SLACK:
            known: KnownCut | None = _below(upkeep, link[1], lone, side_limit)
        elif (cut := self._recheck(store)) is not None:
            return _known(store, cut, side_limit)
        else:
            known = self._search(upkeep, proved, link, side_limit)
        if known is not None:
            if self._bound is None or not self._trail.whole:
                self._bound, self._trail, self._sides = Bound(known.value), Trail(), []
            if known.side is not None:
                self._remember(known.side.copy(), None)
        return known

    def _recheck(self, store: Store) -> Cut | None:
        if self._dense is None or (self._dense[1].toggled and self._dense[1].whole):
            return None
        (last, trail), self._dense = self._dense, None
        last.log = trail.log
        if trail.whole and (cut := last.again(store)) is not None:
            self._dense = last, Trail()
            return cut
        return None

    def _search(
        self, upkeep: Upkeep, proved: float, link: tuple[float, int], side_limit: float
    ) -> KnownCut | None:
        store, bound = upkeep.store, self._caught_up(upkeep.store)
        least = max(proved, bound.least)
        value, side = self._lightest_side(upkeep, least)
        if link[0] < value:
            value, side = link[0], None
        search = Search(upkeep.forest, store, _SEARCHED_ENTRIES)
        for place in np.argsort(bound.bounds).tolist():
            if value <= max(proved, bound.bounds[place]) * SLACK:
                break
            if (flow := search.between(bound.pairs[place], min(value, bound.floor))) is None:
                break
            bound.bounds[place] = max(bound.bounds[place], flow[0])
            if flow[1] is not None:
                value, side = flow
        bound.tidy()
        if value > max(proved, bound.least) * SLACK:
            return None
        if side is None:
            return _below(upkeep, link[1], value, side_limit)
        self._remember(side, value)
        return _known(store, Cut(value, True, value, value, side), side_limit)

    def _caught_up(self, store: Store) -> Bound:
        """The bound now. It is 0 if there is none, and then it is not kept."""
        trail, self._trail = self._trail, Trail()
        if self._bound is None or not trail.whole:
            self._bound, self._sides = None, []
            return Bound(0.0)
        if len(trail.log) or trail.toggled:
            changes, toggled = trail.log.net(), np.array(sorted(trail.toggled), np.int64)
            exists = store.rows[toggled, STATE] != 0
            self._bound.follow(changes, toggled[exists], toggled[~exists])
            for place, (side, _) in enumerate(self._sides):
                crossed = (among(side, changes.sources) != among(side, changes.targets)).any()
                if crossed or among(side, toggled).any():
                    self._sides[place] = side, None
        return self._bound

    def _lightest_side(self, upkeep: Upkeep, least: float) -> tuple[float, Ints | None]:
        """Of the lightest node and the sides remembered, or the first that weighs `least`."""
        store, best = upkeep.store, (np.inf, np.empty(0, np.int64))
        nodes, scores = upkeep.rankings.best(LIGHTEST_NODE, 1, upkeep.id_count)
        if len(nodes):
            best = -float(scores[0]), nodes
        for place, (side, weight) in reversed(list(enumerate(self._sides))):
            if best[0] <= least * SLACK:
                break
            if weight is None:
                side = side[store.rows[side, STATE] != 0]
                weight = weigh(store, side) if 0 < len(side) < store.present_count else np.inf
                # One that is no cut just now may become one through a node that it lacks.
                self._sides[place] = side, None if weight == np.inf else weight
            best = min(best, (weight, side), key=lambda cut: cut[0])
        return best

    def _remember(self, side: Ints, weight: float | None) -> None:
        """The first stays: it came with the bound."""
        if not any(np.array_equal(side, known) for known, _ in self._sides):
            self._sides.append((side, weight))
            del self._sides[1 : 1 - _SIDES]


def cut_of_largest(upkeep: Upkeep) -> Cut | None:
    """The largest component's minimum cut, if that is a bridge as light as any edge."""
    upkeep.catch_up()
    forest, store, count = upkeep.forest, upkeep.store, upkeep.id_count
    tops, sizes = upkeep.rankings.best(LARGEST_TREE, 2, count)
    if not len(tops) or (len(tops) == 2 and sizes[0] == sizes[1]):
        return None
    nodes = upkeep.rankings.best(MOST_BELOW_BRIDGE, _BRIDGES_TRIED, count)[0]
    nodes = nodes[tops_of(forest, nodes) == tops[0]]
    above = forest.parent[nodes].astype(np.int64)
    weights = pair_weights(store.address, store.layout, nodes, above)
    if not len(light := np.flatnonzero(weights <= upkeep.lightest)):
        return None
    node, value = int(nodes[light[-1]]), float(weights[light[-1]])
    turned = 2 * forest.records["count"][node] > sizes[0]
    side = subtrees(forest, tops[:1] if turned else np.array([node]), node if turned else NONE)
    return Cut(value, True, value, value, np.sort(side))


def _below(upkeep: Upkeep, node: int, value: float, side_limit: float) -> KnownCut:
    """The cut around a subtree."""
    forest, head, without = upkeep.forest, node, NONE
    size = int(forest.records["count"][node])
    if 2 * size > upkeep.store.present_count:
        size, head, without = upkeep.store.present_count - size, top_of(forest.parent, node), node
    side = np.sort(subtrees(forest, np.array([head]), without)) if size <= side_limit else None
    return KnownCut(value, True, value, value, size, side)


def _known(store: Store, cut: Cut, side_limit: float) -> KnownCut:
    size, side = min(len(cut.side), store.present_count - len(cut.side)), None
    if size <= side_limit:
        side = cut.side.copy() if size == len(cut.side) else np.setdiff1d(store.nodes, cut.side)
    return KnownCut(cut.value, cut.exact, cut.lower_bound, cut.upper_bound, size, side)
