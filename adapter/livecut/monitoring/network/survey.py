"""The parts of a picture that take a look at the whole graph, and are therefore seldom made."""

import time

import numpy as np

from livecut.monitoring.encoding import Json, timestamp
from livecut.monitoring.network.lookup import Directory
from livecut.monitoring.network.scenes import numbers_of, rows_of
from livecut.monitoring.network.spots import CANDIDATES, LISTED
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.state import GraphState
from livecut.service.runtime.deadline import Deadline
from livecut_core import analysis
from livecut_core.arrays import Bools, Ints

DOTS = 4000
_SECONDS = 300.0


def single_nodes(graph: FollowedGraph, directory: Directory) -> Json:
    """The nodes whose loss would cut off most. None in place of them if that costs too much."""
    if graph.ask(_is_very_dense, Deadline(_SECONDS), current=False):
        return {"asOf": timestamp(time.time()), "exact": False, "nodes": None}
    state = graph.frozen(Deadline(_SECONDS), current=False)
    roots = None if state.roots is None else np.flatnonzero(state.roots & ~state.down)
    found = analysis.single_nodes(state.snapshot, roots, state.impact)
    candidates = state.numbering.ids[found.nodes[:CANDIDATES]]
    safe = graph.ask(lambda now: _is_safe(now, candidates), Deadline(_SECONDS), current=False)
    rows = np.flatnonzero(safe)[:LISTED]
    ids = candidates[rows]
    nodes = rows_of({"id": ids, "nodeCount": found.counts[rows], "impact": found.impacts[rows]})
    named = directory.nodes(graph.definition, ids.tolist())
    return {
        "asOf": timestamp(time.time()),
        "exact": bool(found.confirmed[rows].all()),
        "nodes": [{**node, **named[node["id"]]} for node in nodes],
    }


def _is_safe(state: GraphState, ids: Ints) -> Bools:
    """A node that is not lies behind a single link, whose loss is worse than its own."""
    safe = state.members(ids)
    safe[safe] = state.kept.redundancy(numbers_of(state, ids)) == 2
    return safe


def _is_very_dense(state: GraphState) -> bool:
    """Then a ranking takes a decode, with several times the sketch's memory."""
    return state.sketch.edge_count > max(2_000_000, 100 * state.node_count)


def backdrop(graph: FollowedGraph, directory: Directory) -> Json:
    """The places of a sample of the nodes, if most of them have one: enough to see a coast."""
    assert graph.answer is not None
    ids = graph.answer.numbering.ids
    sample = np.random.default_rng(0).choice(ids, min(len(ids), DOTS), replace=False).tolist()
    places = []
    for part in (sample[:50], sample):
        found = directory.nodes(graph.definition, part).values()
        places = [node["place"] for node in found if node["place"]]
        if 2 * len(places) < len(part):
            places = []
            break
    return {"asOf": timestamp(time.time()), "places": places}
