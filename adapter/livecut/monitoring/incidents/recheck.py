"""Ask the live graph about open incidents, where a commit's own judgement cannot tell.

The graph may be some commits ahead. That can only resolve an incident a little sooner.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from livecut.db.database import Database
from livecut.monitoring.incidents import report
from livecut.monitoring.incidents.commits import RECOVERED_AT
from livecut.monitoring.incidents.incident import NO_REST, Incident
from livecut.monitoring.incidents.ledger import Ledger
from livecut.monitoring.rules import Rule
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.state import GraphState
from livecut.service.runtime.deadline import Deadline
from livecut.service.values.judgement import NOT_A_MEMBER
from livecut_core.arrays import Bools, Ints

T = TypeVar("T")

PATIENCE_SECONDS = 1.0
"""For a turn at the graph, which may be rebuilding. Then a `LivecutError` says to try later."""


def nodes(ledger: Ledger, graph: FollowedGraph, database: Database, now: float) -> None:
    """After a restart or a gap: mend the nodes that have recovered, and forget the deleted."""
    incidents = (incident for some in ledger.open.values() for incident in some.values())
    ids = np.array(list({node for incident in incidents for node in incident.hurt}), np.int64)
    if not len(ids):
        return
    redundancy = _ask(graph, partial(_redundancies, ids))
    outside = set(ids[redundancy == NOT_A_MEMBER].tolist())
    if outside and not graph.definition.labels:
        # Such a graph has no place for a node without relationships, which is still cut off.
        outside -= report.look_up(database, None, outside).keys()
    ledger.forget(outside)
    for rule, level in RECOVERED_AT.items():
        ledger.mend(rule, ids[redundancy >= level].tolist(), now)


def splits(ledger: Ledger, graph: FollowedGraph, now: float) -> None:
    """Mend what has rejoined. One node of a split is asked about, and the rest only if it has."""
    open_ = [split for split in ledger.open[Rule.SPLIT].values() if split.hurt]
    if not open_:
        return
    firsts = [next(iter(split.hurt)) for split in open_]
    rests = [split.rests.get(node, NO_REST) for split, node in zip(open_, firsts, strict=True)]
    back, stand_in = _ask(graph, partial(_rejoined, np.array(firsts), np.array(rests)))
    for place, split in enumerate(open_):
        if stand_in[place] != rests[place]:
            ledger.move_rest(split, rests[place], int(stand_in[place]))
        if back[place]:
            _mend_split(ledger, graph, split, now)


def _mend_split(ledger: Ledger, graph: FollowedGraph, split: Incident, now: float) -> None:
    ids = np.array(list(split.hurt))
    rests = np.array([split.rests.get(node, NO_REST) for node in split.hurt])
    ledger.mend_in(split, ids[_ask(graph, partial(_rejoined, ids, rests))[0]].tolist(), now)


def _ask(graph: FollowedGraph, read: Callable[[GraphState], T]) -> T:
    return graph.ask(read, Deadline(PATIENCE_SECONDS), current=False)


def _redundancies(ids: Ints, state: GraphState) -> Ints:
    found, members = np.full(len(ids), NOT_A_MEMBER), state.members(ids)
    found[members] = state.kept.redundancy(state.numbering.numbers(ids[members]))
    return found


def _rejoined(ids: Ints, rests: Ints, state: GraphState) -> tuple[Bools, Ints]:
    """Which nodes reach their `rests`, and those. The largest component replaces a lost one."""
    numbers, gone = state.numbering.numbers, ~state.members(rests)
    if gone.any() and state.node_count:
        rests = np.where(gone, state.numbering.ids[state.kept.largest_component()[0]], rests)
    back = state.members(ids)
    back[back] = state.kept.connected(numbers(ids[back]), numbers(rests[back]))
    return back, rests
