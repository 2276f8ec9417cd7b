"""A followed graph as the service holds it: the live state, or a copy."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from livecut.questions.remainder import Removal
from livecut.questions.shared import is_what_if
from livecut.questions.subject import Bridges, Declined, Subject, Supply
from livecut.requests.subjects.followed import Followed, Inquiry, Moment, NeedsScan, as_updates
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.state import GraphState
from livecut_core import analysis
from livecut_core.arrays import Bools, Ints
from livecut_core.results import Cut
from livecut_core.sketch import GraphSketch

T = TypeVar("T")

_remembered: WeakKeyDictionary[FollowedGraph, tuple[int, dict[Hashable, Any]]] = WeakKeyDictionary()
"""By graph, the version that was last asked about, and what was worked out for it."""


class _OfState(Followed):
    def __init__(self, inquiry: Inquiry, state: GraphState) -> None:
        super().__init__(inquiry)
        self._state = state
        counts = state.node_count, state.relationship_count, state.skipped
        self._moment = Moment(state.numbering, *counts, state.warnings, state.as_of)

    def moment(self) -> Moment:
        return self._moment

    def has(self, ids: Ints) -> Bools:
        return self._state.members(ids)

    def find_supply(self) -> Supply:
        state = self._state
        return Supply(state.roots, state.impact, state.down, state.definition.merge_parallel)

    def find_removal(self) -> Removal:
        return self.removal_in(self._state.replica.implied)

    def with_hidden_edges(self) -> Removal:
        definition = self._state.definition
        if definition.through_labels or (definition.merge_parallel and not definition.weight):
            raise NeedsScan  # The sketch's edges are not the database's relationships.
        gone = self.numbered(self.inquiry.what_if.gone)
        return Removal(self.removal.nodes, edges=as_updates(gone))

    def remembered(self, work_out: Callable[[Subject], T]) -> T:
        if is_what_if(self.asked):
            return work_out(self)
        version, values = _remembered.get(self.inquiry.graph, (None, {}))
        if version != self._state.version:
            _remembered[self.inquiry.graph] = self._state.version, (values := {})
        if work_out not in values:
            values[work_out] = work_out(self)
        return values[work_out]  # type: ignore[no-any-return]

    def min_cut(self, largest_component: bool) -> Cut:
        answer = self.inquiry.graph.answer
        is_plain = not (largest_component or is_what_if(self.asked))
        if is_plain and answer and answer.version == self._state.version and answer.min_cut:
            return answer.min_cut
        return self._other_cut(largest_component)

    def _other_cut(self, largest_component: bool) -> Cut:
        return super().min_cut(largest_component)


class Live(_OfState):
    """The state that ingest keeps current, for one turn. It is never copied or decoded."""

    def own_sketch(self) -> GraphSketch:
        return self._state.sketch

    @cached_property
    def snapshot(self) -> Any:
        raise Declined

    def members(self) -> Ints:
        _ = self.kept
        return self.sketch.nodes

    def components(self) -> analysis.Components:
        return self.kept.components()

    def bridges(self, limit: int | None) -> Bridges:
        links = self.kept.bridges(limit)
        sources, targets = np.sort([links.sources, links.targets], axis=0)
        weights = self.kept.link_weights(sources, targets)
        confirmed = np.ones(len(weights), np.bool_)
        found = analysis.Bridges(sources, targets, weights, links.counts, confirmed)
        return Bridges(found, links.rests)

    def _other_cut(self, largest_component: bool) -> Cut:
        if largest_component and self.kept.component_count > 1:
            raise Declined
        if (known := self.kept.min_cut()) is None:
            raise Declined
        assert known.side is not None
        return Cut(known.value, known.exact, known.lower_bound, known.upper_bound, known.side)


class Frozen(_OfState):
    """A copy that others share, with its decode."""

    def whole_snapshot(self) -> Any:
        return self._state.snapshot


class Copied(_OfState):
    """A copy for one what-if that needs a decode."""

    def own_sketch(self) -> GraphSketch:
        return self._state.sketch
