"""Minimum cuts, weak cuts, and the weight of a given cut."""

from typing import TYPE_CHECKING, Any

from livecut.questions.declaration import Question
from livecut.questions.options import IN_CYPHER, Asked, Front, Kind, Option
from livecut.questions.result import Crossing, CrossingWeight, Nodes, Result
from livecut.questions.shared import (
    BOUNDS,
    LARGEST_COMPONENT,
    PROVENANCE,
    REPORT,
    SIZE,
    SOURCES,
    TARGETS,
    ends,
    method_options,
    need_nodes,
)
from livecut_core.errors import InputError

if TYPE_CHECKING:
    from livecut.questions.subject import Subject
    from livecut_core.results import Cut

_VERIFY = Option(
    "verify",
    Kind.FLAG,
    "add up the relationships that cross the cut in the database, as verifiedWeight",
    fronts=IN_CYPHER,
)
_LIST = Option(
    "listRelationships",
    Kind.FLAG,
    "return the relationships that cross the cut, heaviest first; at most 100,000",
    fronts=IN_CYPHER,
)
_MIN_CUT = (LARGEST_COMPONENT, *ends(), _VERIFY, *method_options("mincut"))
_LOOKED_UP = "relationships: LIST<RELATIONSHIP>?, verifiedWeight: FLOAT?"
_STATS = f"minCut: FLOAT, {BOUNDS}, sideSize: INTEGER, {SIZE}, {_LOOKED_UP}, {PROVENANCE}, {REPORT}"


def _check_min_cut(asked: Asked) -> None:
    if SOURCES not in asked and TARGETS not in asked:
        return
    both = f"{asked.name(SOURCES)} and {asked.name(TARGETS)}"
    if asked["largestComponent"]:
        raise InputError(f"give either {asked.name('largestComponent')}, or {both}.")
    if others := ", ".join(asked.needing_edges):
        raise InputError(f"only the live sketch answers cuts between nodes. Leave out {others}.")
    need_nodes(asked, SOURCES, TARGETS, because=f"a cut between nodes needs both {both}, so ")


def _min_cut_stats(subject: "Subject", asked: Asked) -> Result:
    from livecut_core import analysis

    if asked[SOURCES]:
        snapshot = subject.snapshot
        cut = analysis.cut_between(snapshot, subject.numbers(SOURCES), subject.numbers(TARGETS))
    else:
        cut = subject.min_cut(asked["largestComponent"])
    return Result(_described(cut, "minCut", asked), found=cut)


def _min_cut_sides(subject: "Subject", asked: Asked) -> Result:
    import numpy as np

    among = subject.components().members(0) if asked["largestComponent"] else subject.members()
    stats = _min_cut_stats(subject, asked)
    sides = np.isin(among, stats.found.side).astype(np.int64)
    return Result(stats.shared, {"node": Nodes(among), "side": sides}, stats.found)


def _cut_value(subject: "Subject", asked: Asked) -> Result:
    from livecut_core import analysis

    cut = analysis.cut_value(subject.snapshot, subject.numbers("nodes"))
    return Result(_described(cut, "value", asked), found=cut)


def _weak_cuts(subject: "Subject", asked: Asked) -> Result:
    from livecut_core import analysis

    sizes = asked["count"], asked["minSideSize"]
    cuts = analysis.weak_cuts(subject.snapshot, *sizes, asked["largestComponent"])
    rows = [
        {"rank": rank, **_described(cut, "value", asked), "nodes": Nodes(cut.side)}
        for rank, cut in enumerate(cuts, 1)
    ]
    names = rows[0] if rows else ("rank", "value", "exact", "lowerBound", "upperBound", "sideSize")
    return Result({}, {name: [row[name] for row in rows] for name in names}, cuts)


def _described(cut: "Cut", value: str, asked: Asked) -> dict[str, Any]:
    described: dict[str, Any] = {
        value: float(cut.value),
        "exact": bool(cut.exact),
        "lowerBound": float(cut.lower_bound),
        "upperBound": float(cut.upper_bound),
        "sideSize": len(cut.side),
    }
    if asked.get(_LIST.key):
        described["relationships"] = Crossing(cut.side)
    if asked.get(_VERIFY.key):
        described["verifiedWeight"] = CrossingWeight(cut.side)
    return described


PROCEDURES = (
    Question(
        "minCut.stream",
        "Each node's side of a minimum cut. Direction is ignored.",
        columns=f"node: NODE, nodeId: INTEGER, side: INTEGER, minCut: FLOAT, {BOUNDS}, "
        "verifiedWeight: FLOAT?",
        options=_MIN_CUT,
        check=_check_min_cut,
        answer=_min_cut_sides,
        task="mincut",
        released_as="mincut",
    ),
    Question(
        "minCut.stats",
        "The weight of a minimum cut, with its bounds. Direction is ignored.",
        columns=_STATS,
        options=(*_MIN_CUT, _LIST),
        check=_check_min_cut,
        answer=_min_cut_stats,
        task="mincut",
        released_as="mincut",
    ),
    Question(
        "minCut.write",
        "Store each node's side of a minimum cut in writeProperty, once.",
        columns=f"{_STATS}, nodePropertiesWritten: INTEGER, writeMillis: INTEGER",
        options=(
            Option("writeProperty", Kind.NAME, "the property to store it in", required=True),
            *_MIN_CUT,
            _LIST,
        ),
        check=_check_min_cut,
        answer=_min_cut_sides,
        task="mincut",
        writes=True,
        handler="livecut.requests.handlers.writes:write_sides",
    ),
    Question(
        "cut.value",
        "The weight of the relationships that leave a set of nodes.",
        columns=f"value: FLOAT, {BOUNDS}, sideSize: INTEGER, {_LOOKED_UP}",
        options=(Option("nodes", Kind.NODES, "the nodes of the set"), _VERIFY, _LIST),
        arguments=("graphName", "nodes"),
        check=lambda asked: need_nodes(asked, "nodes"),
        answer=_cut_value,
    ),
    Question(
        "weakCuts",
        "Search for the weakest cuts with at least minSideSize nodes on each side.",
        columns=f"rank: INTEGER, value: FLOAT, {BOUNDS}, sideSize: INTEGER, nodes: LIST<NODE>, "
        + _LOOKED_UP,
        options=(
            Option(
                "count",
                Kind.INTEGER,
                "how many cuts",
                default=5,
                low=1,
                differs={Front.CYPHER: {"high": 100}},
            ),
            Option(
                "minSideSize",
                Kind.INTEGER,
                "the fewest nodes on the smaller side",
                default=1,
                low=1,
                differs={Front.COMMAND: {"default": 2}},
            ),
            LARGEST_COMPONENT,
            _VERIFY,
            _LIST,
        ),
        answer=_weak_cuts,
    ),
)
