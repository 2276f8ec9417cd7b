"""What all forms of a followed graph share: nodes by Neo4j's ids, and the what-if."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from livecut.questions.options import Asked
from livecut.questions.remainder import Removal
from livecut.questions.shared import WITHOUT_NODES
from livecut.questions.subject import Declined, Subject
from livecut.requests.call import Call
from livecut.requests.request import RequestError
from livecut.requests.what_if import WhatIf, refuse_strangers
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.implied import spokes_of
from livecut.service.values.numbering import UNKNOWN, Numbering
from livecut.sources.contract import Relationships
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError
from livecut_core.implied import ImpliedGraph
from livecut_core.stream import Updates

MAX_PATHS = 20_000_000
"""A what-if on an implied graph holds the paths that it takes out in memory."""
_OUTDATED = "the relationships that are to be taken out have just changed. Ask again."


class Outdated(RequestError):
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

    def removal_in(self, implied: ImpliedGraph | None) -> Removal:
        """Of the what-if's nodes and named relationships, as this graph's sketch has them."""
        what_if, numbers = self.inquiry.what_if, self.moment().numbering.numbers
        named = self.numbered(what_if.named)
        if implied is not None:
            return self._paths(implied, numbers(what_if.nodes), named)
        nodes = self.numbers(WITHOUT_NODES)
        if not (self.has(what_if.named.sources).all() and self.has(what_if.named.targets).all()):
            raise Outdated(_OUTDATED)
        if not self.inquiry.graph.definition.merge_parallel:
            return Removal(nodes, edges=as_updates(named))
        # Such a link may have an id of its own.
        return Removal(nodes, np.stack([named.sources, named.targets], 1))

    def numbered(self, some: Relationships) -> Relationships:
        sources, targets = map(self.moment().numbering.numbers, (some.sources, some.targets))
        if (sources == UNKNOWN).any() or (targets == UNKNOWN).any():
            raise Outdated(_OUTDATED)
        return replace(some, sources=sources, targets=targets)

    def _paths(self, implied: ImpliedGraph, nodes: Ints, named: Relationships) -> Removal:
        """Middle nodes can fail too, though they are no nodes of the graph."""
        roles = implied.roles(np.maximum(nodes, 0))
        known = (nodes != UNKNOWN) & (roles.end | roles.middle)
        refuse_strangers(self.inquiry.call, WITHOUT_NODES, self.inquiry.what_if.nodes[~known])
        paths = implied.paths_on(nodes, spokes_of(named))
        if paths.count > MAX_PATHS:
            raise InputError(
                f"this what-if takes out {paths.count:,} paths, and at most {MAX_PATHS:,} can be."
            )
        return Removal(nodes[roles.end], edges=paths.at_once())


def as_updates(some: Relationships) -> Updates:
    return Updates(some.sources, some.targets, some.ids, some.weights)
