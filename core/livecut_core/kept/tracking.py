"""The sketch's side of `Connectivity`: it hears of every change, and passes it on."""

import weakref
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.errors import InputError
from livecut_core.kept import worst
from livecut_core.kept.cut.carried import CarriedCut, CutDecode, Trail
from livecut_core.kept.facts import MAX_TOTAL_IMPACT, Facts
from livecut_core.kept.forest.records import (
    BRIDGES,
    BY_REDUNDANCY,
    CENTRE,
    CHANGED_SIZE,
    DOWN,
    NONE,
    RECORD,
    ROOT,
    TREES,
    join_impact,
    join_impacts,
    split_impacts,
)
from livecut_core.kept.forest.supply import report
from livecut_core.kept.forest.upkeep import Upkeep
from livecut_core.kept.regions import among
from livecut_core.kept.results import Loss, RedundancyChanges, Totals
from livecut_core.live.snapshot import Snapshot
from livecut_core.live.store import Store
from livecut_core.live.update.batch import Batch

NODE_BYTES = RECORD.itemsize + 24
"""The record, the parent, the impact and a place in each of three lists."""


class Tracking:
    def __init__(
        self,
        locked: Callable[[], AbstractContextManager[Store]],
        store: Store,
        epsilon: float,
        options: tuple[bool, bool],
    ) -> None:
        self.options = options
        """Whether the graph is rooted, and whether parallel edges are one link."""
        self.upkeep = Upkeep(store, *options)
        self.cut = CarriedCut()
        self.retired = False
        self._locked, self._epsilon = locked, epsilon
        self._decodes: weakref.WeakSet[CutDecode] = weakref.WeakSet()
        self._impact_bound = 0.0
        self._reporting = False
        """Whether anyone will ask for the nodes that have changed."""

    def locked(self) -> AbstractContextManager[Store]:
        if self.retired:
            raise InputError("This is no longer kept: `keep` was called again with other options.")
        return self._locked()

    @property
    def nbytes(self) -> int:
        return NODE_BYTES * self.upkeep.store.node_count

    def note(self, batch: Batch, new_nodes: Ints | None) -> None:
        """`new_nodes` is None if the batch was too large to look for them."""
        self.upkeep.note(batch)
        for trail in self._trails():
            if new_nodes is None:
                trail.whole = False
            elif len(new_nodes):
                trail.note_nodes(new_nodes)
            trail.note(batch, self.upkeep.store.layout)

    def note_added(self, nodes: Ints) -> None:
        if len(nodes):
            self.upkeep.note_nodes(nodes)
            for trail in self._trails():
                trail.note_nodes(nodes)

    def note_removed(self, nodes: Ints) -> None:
        self.upkeep.describe(*Facts.defaults(nodes))
        for trail in self._trails():
            trail.note_nodes(nodes)

    def forget(self) -> None:
        self.upkeep.forget()
        self.upkeep.lightest = 0.0
        for trail in self._trails():
            trail.whole = False

    def describe(self, facts: Facts) -> None:
        upkeep, more = self.upkeep, float(facts.impacts.sum())
        if self._impact_bound + more > MAX_TOTAL_IMPACT:
            others = np.delete(upkeep.forest.impacts, facts.nodes[facts.nodes < upkeep.id_count])
            if (rest := float(others.sum())) + more > MAX_TOTAL_IMPACT:
                raise InputError("The impacts add up to more than 9e18. Use a larger unit.")
            self._impact_bound = rest
        self._impact_bound += more
        self.note_added(upkeep.store.add_nodes(facts.nodes))
        upkeep.describe(*facts)

    def totals(self) -> Totals:
        self.upkeep.catch_up()
        figures = self.upkeep.forest.figures.tolist()
        off, off_whole, off_part, exposed, whole, part = figures[BY_REDUNDANCY:][:6]
        counts = self.upkeep.store.present_count, figures[TREES], figures[BRIDGES]
        return Totals(
            *counts, off, join_impact(off_whole, off_part), exposed, join_impact(whole, part)
        )

    def take_changes(self) -> RedundancyChanges:
        upkeep, nodes = self.upkeep, self._changed()
        if not self._reporting:
            self._reporting, nodes = True, np.arange(upkeep.id_count)
            upkeep.forest.records["reported"][: upkeep.id_count] = NONE
        changes = report(upkeep.forest, nodes)
        return RedundancyChanges(*changes, *worst.loose_parts(self.upkeep), self.totals())

    def start_decode(self, snapshot: Snapshot | None) -> CutDecode:
        decode = CutDecode(snapshot or Snapshot(self.upkeep.store.copy(), self._epsilon))
        self._decodes.add(decode)
        return decode

    def adopt(self, decode: CutDecode) -> None:
        if decode not in self._decodes:
            raise InputError("This decode was started elsewhere, or has been adopted already.")
        self._decodes.remove(decode)
        self.cut.adopt(decode)

    @contextmanager
    def supposing(self, failing: Ints) -> Iterator[Callable[[], Loss]]:
        """Around changes that will be undone. It gives a function that tells their harm."""
        upkeep = self.upkeep
        upkeep.catch_up()
        forest, unreported = upkeep.forest, self._changed()
        flags = forest.records["flags"][failing].astype(np.int64) & (ROOT | DOWN)
        facts = Facts(failing, ROOT | DOWN, flags, forest.impacts[failing])
        # From here `reported` holds the redundancies before the failure.
        nodes, reported, _, _ = report(forest, unreported)
        centre, kept = int(forest.figures[CENTRE]), (self.cut, self._decodes, upkeep.parted)
        self.cut, self._decodes, upkeep.parted = self.cut.fork(), weakref.WeakSet(), None
        reporting, self._reporting = self._reporting, True
        try:
            yield lambda: self._loss(failing)
        finally:
            upkeep.describe(*facts)
            upkeep.catch_up()
            upkeep.prefer(centre)
            report(upkeep.forest, self._changed())
            if reporting:
                upkeep.unreport(nodes, reported)
            self._reporting = reporting
            self.cut, self._decodes, upkeep.parted = kept

    def _loss(self, failing: Ints) -> Loss:
        self.upkeep.catch_up()
        forest, nodes = self.upkeep.forest, self._changed()
        nodes = nodes[~among(failing, nodes)]
        before, after = forest.records["reported"][nodes], forest.records["redundancy"][nodes]
        cut_off, exposed = (nodes[(after == level) & (before > level)] for level in (0, 1))
        return Loss(cut_off, self._impact(cut_off), exposed, self._impact(exposed))

    def _impact(self, nodes: Ints) -> float:
        sums = (
            part.sum(keepdims=True) for part in split_impacts(self.upkeep.forest.impacts[nodes])
        )
        return float(join_impacts(*sums)[0])

    def _changed(self) -> Ints:
        forest = self.upkeep.forest
        return np.sort(forest.changed[: forest.figures[CHANGED_SIZE]]).astype(np.int64)

    def _trails(self) -> list[Trail]:
        trails = self.cut.trails
        return [*trails, *(decode.trail for decode in self._decodes)] if self._decodes else trails
