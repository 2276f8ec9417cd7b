"""A followed graph as a question's subject, from the cheapest form to the dearest."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from livecut.questions.options import Asked
from livecut.questions.remainder import Removal
from livecut.questions.shared import WITHOUT_LINKS, WITHOUT_NODES, is_what_if
from livecut.questions.subject import Bridges, Declined, Subject, Supply
from livecut.requests.call import Call
from livecut.requests.what_if import WhatIf, refuse_strangers
from livecut.service.answer.spool import Spool
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.state import GraphState
from livecut.service.values.answer import Answer
from livecut.service.values.numbering import UNKNOWN, Numbering
from livecut.sources.contract import Relationships
from livecut_core import analysis
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import TooFewNodesError
from livecut_core.results import Cut
from livecut_core.sketch import GraphSketch
from livecut_core.stream import EdgeStream, Updates

T = TypeVar("T")

_remembered: WeakKeyDictionary[FollowedGraph, tuple[int, dict[Hashable, Any]]] = WeakKeyDictionary()
"""By graph, the version that was last asked about, and what was worked out for it."""


class Outdated(Exception):
    """The relationships of a what-if have changed since they were read."""


class NeedsScan(Exception):
    """Only a scan can tell which edges a what-if takes out."""


@dataclass(frozen=True, eq=False)
class Inquiry:
    """A call with all that had to be read from the database, which no subject may do."""

    call: Call
    graph: FollowedGraph
    asked: Asked
    node_ids: Mapping[str, Ints]
    """By the option that names them."""
    what_if: WhatIf


class Moment(NamedTuple):
    """The graph that an answer is about, before any what-if."""

    numbering: Numbering
    node_count: int
    relationship_count: int
    skipped: int
    warnings: tuple[str, ...]
    as_of: float


class Followed(Subject):
    def __init__(self, inquiry: Inquiry) -> None:
        super().__init__(inquiry.asked)
        self.inquiry = inquiry

    @abstractmethod
    def moment(self) -> Moment: ...

    def has(self, ids: Ints) -> Bools:
        """Which of these Neo4j nodes are in the graph, before any what-if."""
        raise Declined

    def gone(self) -> Ints:
        """The ids of the relationships that the what-if takes out."""
        return self.inquiry.what_if.gone.ids

    def numbers(self, key: str) -> Ints:
        ids = self.inquiry.node_ids[key]
        known = self.has(ids)
        if key != WITHOUT_NODES:
            known &= ~np.isin(ids, self.inquiry.what_if.nodes)
        refuse_strangers(self.inquiry.call, key, ids[~known])
        return self.moment().numbering.numbers(ids)

    def _by_pairs(self, nodes: Ints) -> Removal | None:
        """The removal, if parallel relationships are one link, which has an id of its own."""
        if not self.inquiry.graph.definition.merge_parallel:
            return None
        named, numbers = self.inquiry.what_if.named, self.moment().numbering.numbers
        ends = np.stack([numbers(named.sources), numbers(named.targets)], 1)
        return Removal(nodes, ends[(named.weights > 0) & (named.sources != named.targets)])


class Answered(Followed):
    """The service's own answer, which has the minimum cut and nothing else."""

    @cached_property
    def _answer(self) -> Answer:
        graph = self.inquiry.graph
        return (self.asked["cached"] and graph.answer) or graph.current(self.inquiry.call.deadline)

    def moment(self) -> Moment:
        one = self._answer
        counts = one.node_count, one.relationship_count, one.skipped_relationships
        return Moment(one.numbering, *counts, one.warnings, one.as_of)

    def min_cut(self, largest_component: bool) -> Cut:
        if largest_component:
            raise Declined
        if self._answer.min_cut is None:
            raise TooFewNodesError("The graph has fewer than two nodes, so it has no cut.")
        return self._answer.min_cut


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
        nodes, edges = self.numbers(WITHOUT_NODES), self._edges(self.inquiry.what_if.named)
        return self._by_pairs(nodes) or Removal(nodes, edges=edges)

    def with_hidden_edges(self) -> Removal:
        definition = self._state.definition
        if definition.through_labels or (definition.merge_parallel and not definition.weight):
            raise NeedsScan  # The sketch's edges are not the database's relationships.
        return Removal(self.removal.nodes, edges=self._edges(self.inquiry.what_if.gone))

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

    def _edges(self, some: Relationships) -> Updates | None:
        if not len(some):
            return None
        if not (self.has(some.sources).all() and self.has(some.targets).all()):
            raise Outdated
        numbers = self._moment.numbering.numbers
        return Updates(numbers(some.sources), numbers(some.targets), some.ids, some.weights)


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


class Scanned(Followed):
    """The graph as the database has it, in a file that can be read in several passes."""

    def __init__(self, inquiry: Inquiry, spool: Spool, warnings: tuple[str, ...]) -> None:
        super().__init__(inquiry)
        self._spool = spool
        counts = spool.node_count, spool.update_count, spool.skipped
        self._moment = Moment(spool.numbering, *counts, warnings, inquiry.call.asked_at)
        self._gone = inquiry.what_if.gone.ids

    def moment(self) -> Moment:
        return self._moment

    def has(self, ids: Ints) -> Bools:
        return np.not_equal(self._spool.numbering.numbers(ids), UNKNOWN)

    def gone(self) -> Ints:
        return self._gone

    def whole_stream(self) -> EdgeStream:
        return self._spool

    def find_supply(self) -> Supply:
        states, definition = self._spool.states, self.inquiry.graph.definition
        return Supply(
            states.root if definition.root_labels else None,
            states.impact if definition.impact_property else None,
            states.down if len(states) else None,
            definition.merge_parallel,
        )

    def find_removal(self) -> Removal:
        nodes, named = self.numbers(WITHOUT_NODES), self.inquiry.what_if.named
        if merged := self._by_pairs(nodes):
            return merged
        wanted = Updates(named.sources, named.targets, named.ids)
        edges = Removal(nodes, edges=wanted).edges_in(self._spool)
        assert edges.ids is not None
        refuse_strangers(self.inquiry.call, WITHOUT_LINKS, np.setdiff1d(named.ids, edges.ids))
        self._gone = edges.ids
        return Removal(nodes, edges=edges)

    def method_settings(self, task: str) -> dict[str, Any]:
        definition = self.inquiry.graph.definition
        inherited = {"epsilon": definition.epsilon} if task in ("sparsify", "mincut") else {}
        free = max(1, self.inquiry.call.service.memory.free())
        return {"seed": definition.seed, "memory_limit": free, **inherited}
