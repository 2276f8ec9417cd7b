"""The state of a graph that one question is asked of: current, cached, changed or spooled."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from livecut.requests import what_if
from livecut.requests.question import Question
from livecut.requests.table import Entities, nodes
from livecut.service.graph import FollowedGraph
from livecut.service.values.answer import Answer
from livecut.service.values.numbering import Numbering
from livecut.service.values.status import State
from livecut.sources.contract import Selection
from livecut_core.arrays import Ints
from livecut_core.errors import InputError
from livecut_core.live.snapshot import Snapshot
from livecut_core.results import Cut
from livecut_core.sketch import GraphSketch
from livecut_core.stream import EdgeStream

LIVE_KEYS = ("cached", *what_if.KEYS)

_COPIES = threading.Semaphore(2)
"""What-ifs work on copies of a sketch, so only a few may run at once."""
_SPOOLS = threading.Semaphore(1)
"""A method checks its memory as if it ran alone."""


@dataclass(frozen=True, eq=False)
class View:
    selection: Selection
    numbering: Numbering
    numbers: Ints
    """The nodes that exist, sorted."""
    relationship_count: int
    skipped: int
    warnings: tuple[str, ...]
    as_of: float
    without: Sequence[int] = ()
    """Ids of the relationships that a what-if took out."""
    min_cut: Cut | None = None
    """The whole graph's, where the service has it already."""

    def nodes(self, numbers: Ints) -> Entities:
        return nodes(self.numbering.ids[numbers])

    def members(self, question: Question, key: str) -> Ints:
        """The numbers of the nodes that the configuration's `key` names."""
        ids = question.node_ids(key)
        if not len(ids):
            raise InputError(f"{key} must name at least one node.")
        return what_if.numbers_of(question, key, ids, self.numbering, self.numbers)

    def size(self) -> dict[str, Any]:
        return {"nodeCount": len(self.numbers), "relationshipCount": self.relationship_count}

    def provenance(self) -> dict[str, Any]:
        """The columns that every result has."""
        return {
            "skippedRelationships": self.skipped,
            "warnings": list(self.warnings),
            "asOf": datetime.fromtimestamp(self.as_of, UTC),
        }


def live_view(question: Question) -> tuple[View, Snapshot]:
    """The graph as its sketch has it."""
    if what_if.is_asked(question):
        _refuse_cached(question, "a what-if")
        with question.request.turn(_COPIES):
            return question.on_graph(lambda graph: _changed(question, graph))
    question.uses_live_sketch = True
    return question.on_graph(lambda graph: _unchanged(question, graph))


@contextmanager
def spooled_view(question: Question) -> Iterator[tuple[View, EdgeStream]]:
    """The graph as the database has it, in a file that can be read in several passes."""
    _refuse_cached(question, "a method that reads the database")
    graph, answer = question.on_graph(lambda graph: (graph, graph.current(question.deadline)))
    with question.request.turn(_SPOOLS), graph.spool(question.deadline) as spool:
        stream = what_if.Remainder(question, spool)
        view = replace(
            _view_of(graph, answer, question.asked_at),
            numbering=stream.numbering,
            numbers=np.arange(stream.node_count),
            relationship_count=stream.update_count,
            skipped=spool.skipped,
            without=stream.without,
            min_cut=None,
        )
        yield view, stream


def _unchanged(question: Question, graph: FollowedGraph) -> tuple[View, Snapshot]:
    if question.options.flag("cached") and (answer := graph.answer) is not None:
        view, status = _view_of(graph, answer, answer.as_of), graph.status()
        if status.state is not State.READY:
            warning = f"this answer is cached, and the graph is {status.state}."
            view = replace(view, warnings=(*view.warnings, warning))
        return view, answer.snapshot
    answer = graph.current(question.deadline)
    return _view_of(graph, answer, question.asked_at), answer.snapshot


def _changed(question: Question, graph: FollowedGraph) -> tuple[View, Snapshot]:
    answer = graph.current(question.deadline)
    if (changed := what_if.take_out(question, graph)) is None:
        return _rescanned(question, graph)
    replica, snapshot, without = changed
    view = replace(
        _view_of(graph, answer, question.asked_at),
        numbering=replica.numbering,
        numbers=snapshot.nodes,
        relationship_count=replica.relationship_count - len(without),
        skipped=replica.skipped,
        without=without,
        min_cut=None,
    )
    return view, snapshot


def _rescanned(question: Question, graph: FollowedGraph) -> tuple[View, Snapshot]:
    """A what-if on nodes whose relationships never hold still, at the cost of a scan."""
    sketch = GraphSketch(graph.definition.epsilon, graph.definition.seed)
    with spooled_view(question) as (view, stream):
        sketch.add_nodes(view.numbers)
        for updates in stream:
            sketch.apply(updates)
    return view, sketch.snapshot()


def _view_of(graph: FollowedGraph, answer: Answer, as_of: float) -> View:
    return View(
        graph.selection,
        answer.numbering,
        answer.snapshot.nodes,
        answer.relationship_count,
        answer.skipped_relationships,
        answer.warnings,
        as_of,
        min_cut=answer.min_cut,
    )


def _refuse_cached(question: Question, asked: str) -> None:
    if question.options.flag("cached"):
        raise InputError(f"there is no cached answer to {asked}. Leave out `cached`.")
