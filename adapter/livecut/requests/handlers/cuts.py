"""`livecut.minCut.*`, `livecut.cut.value` and `livecut.weakCuts`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from livecut.requests import methods
from livecut.requests.question import Handler, Question
from livecut.requests.request import RequestError
from livecut.requests.table import Column, Entities, Table, relationships
from livecut.requests.view import LIVE_KEYS, View, live_view, spooled_view
from livecut.service.answer.rows import side_rows
from livecut.service.publish.rows import cut_columns
from livecut.sources.lookup import crossing_relationships, crossing_weight
from livecut.writeback.layouts import Kind, Output
from livecut_core import analysis
from livecut_core.arrays import Ints
from livecut_core.errors import InputError, TooFewNodesError
from livecut_core.methods import tasks
from livecut_core.results import Cut

MAX_LISTED = 100_000
MAX_WEAK_CUTS = 100

_ENDS = ("sourceNodes", "targetNodes")
_MIN_CUT_KEYS = (*LIVE_KEYS, *methods.METHOD_KEYS, *_ENDS, "largestComponent", "verify")
_LIST = "listRelationships"


@dataclass(frozen=True, eq=False)
class _MinCut:
    view: View
    cut: Cut
    method: str
    among: Ints
    """The nodes that it parts: all, or those of the largest component."""


def min_cut_stream(question: Question) -> Table:
    found = _min_cut(question)
    view, cut, nodes = found.view, found.cut, found.view.nodes(found.among)
    shared = {"verifiedWeight": _verified(question, view, cut), **view.provenance()}
    return Table(
        {**cut_columns(cut), **shared},
        {"node": nodes, "nodeId": nodes.ids, "side": np.isin(found.among, cut.side).astype(int)},
    )


def min_cut_stats(question: Question) -> Table:
    return Table(_stats(question, _min_cut(question)))


def min_cut_write(question: Question) -> Table:
    output = Output(Kind.SIDES, question.options.name("writeProperty"))
    found = _min_cut(question)
    stats = _stats(question, found)
    rows = side_rows(found.view.numbering, found.among, found.cut.side)
    count = question.service.write_once(question.graph_name, output, rows, question.deadline)
    millis = question.millis() - stats["computeMillis"]
    return Table({**stats, "nodePropertiesWritten": count, "writeMillis": millis})


def cut_value(question: Question) -> Table:
    view, snapshot = live_view(question)
    cut = analysis.cut_value(snapshot, view.members(question, "nodes"))
    return Table({**_describe(question, view, cut, "value"), **view.provenance()})


def weak_cuts(question: Question) -> Table:
    count = question.options.integer("count", 5, 1, MAX_WEAK_CUTS)
    smallest = question.options.integer("minSideSize", 1, 1)
    view, snapshot = live_view(question)
    rows = [
        {"rank": rank, **_describe(question, view, cut, "value"), "nodes": view.nodes(cut.side)}
        for rank, cut in enumerate(analysis.weak_cuts(snapshot, count, smallest), 1)
    ]
    shared = view.provenance()
    names = ["rank", "value", "exact", "lowerBound", "upperBound", "sideSize", "nodes"]
    for name, key in (("relationships", _LIST), ("verifiedWeight", "verify")):
        if question.options.flag(key):
            names.append(name)
        else:
            shared[name] = None
    columns: dict[str, Column] = {name: [row[name] for row in rows] for name in names}
    return Table(shared, columns)


def _min_cut(question: Question) -> _MinCut:
    options = question.options
    largest, between = options.flag("largestComponent"), any(key in options for key in _ENDS)
    if between and largest:
        raise InputError("give either largestComponent, or sourceNodes and targetNodes.")
    if methods.is_asked(question):
        if between:
            raise InputError(
                "only the live sketch answers cuts between nodes. "
                f"Leave out {', '.join(key for key in methods.METHOD_KEYS if key in options)}."
            )
        return _by_method(question, largest)
    view, snapshot = live_view(question)
    if len(view.numbers) < 2:
        problem = f"graph {question.graph_name!r} has fewer than two nodes, so it has no cut."
        raise TooFewNodesError(" ".join([problem, *view.warnings]))
    among = analysis.components(snapshot).members(0) if largest else view.numbers
    if between:
        cut = analysis.cut_between(snapshot, *(view.members(question, key) for key in _ENDS))
    elif view.min_cut is not None and len(among) == len(view.numbers):
        cut = view.min_cut
    else:
        cut = analysis.min_cut(snapshot, largest)
    return _MinCut(view, cut, methods.LIVE, among)


def _by_method(question: Question, largest: bool) -> _MinCut:
    settings = methods.settings(question, "mincut", largest_component=largest)
    with spooled_view(question) as (view, stream):
        answer = tasks.min_cut(stream, methods.name(question), settings)
        among = tasks.components(stream).result.members(0) if largest else view.numbers
    return _MinCut(view, answer.result, answer.method, among)


def _stats(question: Question, found: _MinCut) -> dict[str, Any]:
    return {
        **_describe(question, found.view, found.cut, "minCut"),
        **found.view.size(),
        **found.view.provenance(),
        **question.report(found.method),
    }


def _describe(question: Question, view: View, cut: Cut, column: str) -> dict[str, Any]:
    question.request.check()
    return {
        **cut_columns(cut, column),
        "sideSize": len(cut.side),
        "relationships": _listed(question, view, cut),
        "verifiedWeight": _verified(question, view, cut),
    }


def _verified(question: Question, view: View, cut: Cut) -> float | None:
    if not question.options.flag("verify"):
        return None
    side = view.numbering.ids[cut.side]
    return crossing_weight(question.database, view.selection, side, view.without)


def _listed(question: Question, view: View, cut: Cut) -> Entities | None:
    if not question.options.flag(_LIST):
        return None
    side = view.numbering.ids[cut.side]
    found = crossing_relationships(
        question.database, view.selection, side, MAX_LISTED + 1, without=view.without
    )
    if len(found) > MAX_LISTED:
        raise RequestError(
            f"more than {MAX_LISTED:,} relationships cross this cut, which is too many to list. "
            f"Leave out {_LIST}, and MATCH them from the cut's nodes."
        )
    return relationships(found.ids)


HANDLERS = {
    "minCut.stream": Handler(min_cut_stream, _MIN_CUT_KEYS),
    "minCut.stats": Handler(min_cut_stats, (*_MIN_CUT_KEYS, _LIST)),
    "minCut.write": Handler(min_cut_write, (*_MIN_CUT_KEYS, _LIST, "writeProperty")),
    "cut.value": Handler(cut_value, (*LIVE_KEYS, "nodes", "verify", _LIST)),
    "weakCuts": Handler(weak_cuts, (*LIVE_KEYS, "count", "minSideSize", "verify", _LIST)),
}
