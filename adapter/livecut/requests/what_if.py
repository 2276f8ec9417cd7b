"""A graph with some nodes or relationships taken out. The live sketch is never touched.

A node that only loses its relationships stays, so that the answer shows it as cut off.
"""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from livecut.requests.question import Question
from livecut.service.answer.spool import Spool
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.replica import Replica
from livecut.service.values.numbering import Numbering
from livecut.sources.contract import Relationships
from livecut.sources.lookup import relationships_at, relationships_by_id
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError
from livecut_core.live.snapshot import Snapshot
from livecut_core.stream import Updates

NODES, RELATIONSHIPS = KEYS = ("withoutNodes", "withoutRelationships")
TRIES = 3


def is_asked(question: Question) -> bool:
    return any(question.options.references(key) for key in KEYS)


def take_out(
    question: Question, graph: FollowedGraph
) -> tuple[Replica, Snapshot, list[int]] | None:
    """A copy of the graph, its decoded snapshot after the change, and the relationships removed.

    A delete must repeat the weight that the sketch holds, and only the database can tell that.
    So the database is read before and after the copy is made, until both readings agree.
    None if they never do.
    """
    nodes, relationships = question.node_ids(NODES), question.relationship_ids(RELATIONSHIPS)
    for _ in range(TRIES):
        before = _look_up(question, graph, nodes, relationships)
        replica = graph.replica(question.deadline)
        after = _look_up(question, graph, nodes, relationships)
        if not all(map(np.array_equal, astuple(before), astuple(after))):
            continue
        numbers = numbers_of(question, NODES, nodes, replica.numbering, replica.sketch.nodes)
        if (snapshot := _without(replica, numbers, after)) is not None:
            return replica, snapshot, after.ids.tolist()
    return None


def numbers_of(question: Question, key: str, ids: Ints, numbering: Numbering, known: Ints) -> Ints:
    """The numbers of nodes that the configuration names, which must be among `known`."""
    numbers = numbering.numbers(ids)
    _check_followed(question, key, "node", ids[~np.isin(numbers, known)])
    return numbers


class Remainder:
    """A spool without what the question takes out, as an `EdgeStream`."""

    def __init__(self, question: Question, spool: Spool) -> None:
        self._spool = spool
        self._relationships = question.relationship_ids(RELATIONSHIPS)
        everyone = np.arange(spool.node_count)
        gone = numbers_of(question, NODES, question.node_ids(NODES), spool.numbering, everyone)
        self._stays = ~np.isin(everyone, gone)
        self._renumbered = np.cumsum(self._stays) - 1
        self.numbering = Numbering(spool.numbering.ids[self._stays])
        self.without: list[int] = []
        if is_asked(question):
            for part in spool:
                self.without += _ids(part)[~self._kept(part)].tolist()
            missing = np.setdiff1d(self._relationships, self.without)
            _check_followed(question, RELATIONSHIPS, "relationship", missing)
        self.node_count = len(self.numbering)
        self.update_count = spool.update_count - len(self.without)

    def __iter__(self) -> Iterator[Updates]:
        for part in self._spool:
            kept = self._kept(part)
            sources, targets = (self._renumbered[end[kept]] for end in (part.sources, part.targets))
            weights = None if part.weights is None else part.weights[kept]
            yield Updates(sources, targets, _ids(part)[kept], weights)

    def _kept(self, part: Updates) -> Bools:
        ends_stay = self._stays[part.sources] & self._stays[part.targets]
        return ends_stay & ~np.isin(_ids(part), self._relationships)


def _ids(part: Updates) -> Ints:
    assert part.ids is not None
    return part.ids


def _look_up(
    question: Question, graph: FollowedGraph, nodes: Ints, relationships: Ints
) -> Relationships:
    named = relationships_by_id(question.database, graph.selection, relationships)
    _check_followed(question, RELATIONSHIPS, "relationship", np.setdiff1d(relationships, named.ids))
    attached = relationships_at(question.database, graph.selection, nodes)
    columns = [np.concatenate(both) for both in zip(astuple(named), astuple(attached), strict=True)]
    _, distinct = np.unique(columns[0], return_index=True)
    return Relationships(*(column[distinct] for column in columns))


def _without(replica: Replica, nodes: Ints, gone: Relationships) -> Snapshot | None:
    """None if the sketch did not hold just these relationships."""
    sketch, numbers = replica.sketch, replica.numbering.numbers
    try:
        sketch.delete(numbers(gone.sources), numbers(gone.targets), gone.ids, gone.weights)
        sketch.remove_nodes(nodes)
        snapshot = sketch.snapshot()
        _ = snapshot.sample
    except InputError:
        return None
    return snapshot


def _check_followed(question: Question, key: str, kind: str, strangers: Ints) -> None:
    if len(strangers):
        raise InputError(
            f"{key} holds the {kind} with id {strangers[0]}, which is not part of "
            f"graph {question.graph_name!r}."
        )
