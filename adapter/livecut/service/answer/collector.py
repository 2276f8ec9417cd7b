"""Gather what the publisher is to store next, at the cost of the changes since it last asked."""

from collections.abc import Set

import numpy as np

from livecut.service.answer.backlog import Backlog
from livecut.service.answer.rows import node_rows, pair_rows
from livecut.service.ingest.state import Applied, GraphState
from livecut.service.runtime.tracker import Tracker
from livecut.service.values.answer import Answer
from livecut.service.values.result import Result
from livecut.service.values.standing import Standing
from livecut.sources.values import NO_IDS
from livecut.writeback.difference import GONE, Wanted
from livecut.writeback.layouts import Kind
from livecut_core.arrays import Ints
from livecut_core.kept.regions import among
from livecut_core.resample import KeptSparsifier, SparsifierStep


class Collector:
    """Used in turns only."""

    def __init__(self, tracker: Tracker) -> None:
        self.sparsifier: KeptSparsifier | None = None
        self.needs_decode = False
        """Whether the sparsifier's dense parts are to be drawn afresh."""
        self._tracker = tracker
        self._backlog = Backlog(overflowed=True)
        self._known: set[Kind] = set()
        """The kinds of output of which the publisher has had all the rows."""
        self._has_pairs = False
        self._size: tuple[int, float] | tuple[None, None] = None, None
        self._side = NO_IDS
        self._figures: tuple[int, Standing] | None = None
        self._reshaped_at = 0
        """The last version at which components or redundancy changed."""
        self._completed = 0
        """The version of the last complete result."""
        self._refreshed: Answer | None = None

    def begin(self, state: GraphState) -> None:
        """With a new replica."""
        self.sparsifier, self.needs_decode = None, False
        self._backlog, self._size, self._refreshed = Backlog(overflowed=True), (None, None), None
        self._figures, self._reshaped_at = (
            (state.kept.component_count, state.standing),
            state.version,
        )

    def note(self, state: GraphState, applied: Applied, changed: Ints) -> None:
        """`changed` are the nodes that came, went, or have another redundancy."""
        if state.definition.outputs:
            self._backlog.add(state, applied, changed)
        else:
            self._known.clear()
        figures = state.kept.component_count, state.standing
        if len(changed) or figures != self._figures:
            self._figures, self._reshaped_at = figures, state.version
            self._tracker.revise()

    def refreshed(self, answer: Answer) -> None:
        """The sparsifier's dense parts are now those of the moment of `answer`."""
        self._refreshed, self.needs_decode = answer, False
        self._tracker.revise()

    def collect(self, state: GraphState, kinds: Set[Kind], afresh: Set[Kind]) -> Result | None:
        """For outputs of these `kinds`, with all the rows of those in `afresh`."""
        revision, answer = self._tracker.revision, self._tracker.usable_answer()
        if answer is None:
            return None
        backlog, self._backlog = self._backlog, Backlog()
        self._known = set() if backlog.overflowed else (self._known & kinds) - afresh
        on_pairs = {kind for kind in kinds if not kind.is_on_nodes}
        first = self.sparsifier is None
        step = self._advance(state, on_pairs)
        outputs = dict.fromkeys(on_pairs, _pairs(state, step)) if step and on_pairs else {}
        answer, complete = self._pick(answer, step, bool(on_pairs))
        for kind in kinds - on_pairs:
            changed = backlog.changed_nodes() if kind in self._known else None
            sides = kind is Kind.SIDES
            outputs[kind] = (
                self._sides(state, answer, changed) if sides else _redundancy(state, changed)
            )
        self._known = (self._known if step is None else self._known | on_pairs) | (kinds - on_pairs)
        return Result(
            revision,
            answer,
            state.kept.component_count,
            state.standing,
            sparsifier_size=self._size[0],
            sparsifier_epsilon=self._size[1],
            complete=complete,
            first=first,
            outputs=outputs,
            losses=None if backlog.overflowed else backlog.losses(),
        )

    def _pick(
        self, latest: Answer, step: SparsifierStep | None, pairs_are_stored: bool
    ) -> tuple[Answer, bool]:
        """The answer to store, and whether it makes a complete result."""
        refreshed, self._refreshed = self._refreshed, None
        if self._size[0] is None:
            return latest, False
        if pairs_are_stored and not (step and step.current):
            # Under heavy writes it may never be current, so settle for the refresh's moment.
            if not (step and refreshed and refreshed.version > self._completed):
                return latest, False
            latest = refreshed
        elif latest.version < self._reshaped_at and latest.version <= self._completed:
            return latest, False
        self._completed = latest.version
        return latest, True

    def _advance(self, state: GraphState, on_pairs: set[Kind]) -> SparsifierStep | None:
        if self.sparsifier is None or self._has_pairs != bool(on_pairs):
            self._has_pairs = bool(on_pairs)
            self.sparsifier = state.sketch.keep_sparsifier(self._has_pairs)
        if (step := self.sparsifier.advance(whole=not on_pairs <= self._known)) is not None:
            self._size = int(step.size), float(step.epsilon)
        if self.sparsifier.wants_refresh and not self.needs_decode:
            self.needs_decode = True
            self._tracker.wake()
        return step

    def _sides(self, state: GraphState, answer: Answer, changed: Ints | None) -> Wanted:
        before, self._side = self._side, NO_IDS if answer.min_cut is None else answer.min_cut.side
        if changed is None:
            nodes = np.flatnonzero(state.replica.mentions)
        elif before is self._side or np.array_equal(before, self._side):
            nodes = changed
        else:
            nodes = np.union1d(changed, np.setxor1d(before, self._side, assume_unique=True))
        marks = np.where(state.replica.mentions[nodes] > 0, among(self._side, nodes), GONE)
        return Wanted(node_rows(state.numbering, nodes, marks), whole=changed is None)


def _pairs(state: GraphState, step: SparsifierStep) -> Wanted:
    pairs = step if step.whole is None else step.whole
    weights = np.where(pairs.weights > 0, pairs.weights, GONE)
    rows = pair_rows(state.numbering, pairs.sources, pairs.targets, weights)
    return Wanted(rows, whole=step.whole is not None)


def _redundancy(state: GraphState, changed: Ints | None) -> Wanted:
    nodes = np.flatnonzero(state.replica.mentions) if changed is None else changed
    values, members = np.full(len(nodes), GONE), state.replica.mentions[nodes] > 0
    values[members] = state.kept.redundancy(nodes[members])
    return Wanted(node_rows(state.numbering, nodes, values), whole=changed is None)
