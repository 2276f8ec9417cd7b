"""Questions that the live sketch answers, with the result types that they were released with."""

from typing import Any, Unpack

from livecut.api.asking import Given, Nodes, WhatIf, answered
from livecut.api.results import NamedBridges, NamedCut
from livecut.questions.shared import is_what_if
from livecut_core import analysis
from livecut_core.arrays import Ints
from livecut_core.results import Cut


def cut_between(graph: Any, sources: Nodes, targets: Nodes, **reading: Unpack[WhatIf]) -> NamedCut:
    """The lightest cut with `sources` on one side, which is `side`, and `targets` on the other."""
    ends = {"sources": [None] if sources is None else sources, "targets": targets}
    with answered("minCut.stats", graph, {**reading, **ends}) as (subject, result):
        return named_cut(subject, result.found)


def cut_value(graph: Any, nodes: Nodes, **reading: Unpack[WhatIf]) -> NamedCut:
    """The weight of the edges that leave `nodes`."""
    with answered("cut.value", graph, {**reading, "nodes": nodes}) as (subject, result):
        return named_cut(subject, result.found)


def weak_cuts(
    graph: Any,
    count: int = 5,
    min_side_size: int = 1,
    *,
    largest_component: bool = False,
    **reading: Unpack[WhatIf],
) -> list[NamedCut]:
    """Up to `count` different weak cuts with at least `min_side_size` nodes a side, weakest first.

    This is a search, so a weaker cut may exist. `exact` is about the weight of the side found.
    With `largest_component`, islands do not crowd out the cuts of the main part.
    """
    own = {"count": count, "min_side_size": min_side_size, "largest_component": largest_component}
    with answered("weakCuts", graph, {**reading, **own}) as (subject, result):
        return [named_cut(subject, cut) for cut in result.found]


def bridges(graph: Any, *, limit: int | None = None, **reading: Unpack[WhatIf]) -> NamedBridges:
    """Single edges whose loss would split a component. One with a parallel edge is none."""
    with answered("bridges", graph, {**reading, "limit": limit}) as (subject, result):
        found, rests = result.found
        edges = subject.source.rows(found.sources, found.targets, found.weights)
    sizes = found.side_sizes.tolist()
    remaining = list(zip(sizes, rests.tolist(), strict=True))
    return NamedBridges(edges, sizes, found.confirmed.tolist(), remaining)


def named_cut(subject: Given, cut: Cut) -> NamedCut:
    bounds = float(cut.lower_bound), float(cut.upper_bound)
    side = frozenset(subject.named(cut.side))
    return NamedCut(float(cut.value), bool(cut.exact), *bounds, side, _crossing(subject, cut.side))


def _crossing(subject: Given, side: Ints) -> list[tuple[Any, Any, float]] | None:
    source = subject.source
    if not is_what_if(subject.asked):
        return source.crossing(side)
    if not subject.has_edges:
        found = analysis.cut_edges(subject.snapshot, side)
        return source.rows(found.sources, found.targets, found.weights) if found.exact else None
    nodes = set(subject.named(subject.removal.nodes))
    pairs = {frozenset(subject.named(pair)) for pair in subject.removal.pairs}
    whole = source.crossing(side)
    return whole and [row for row in whole if row[1] not in nodes and {*row[:2]} not in pairs]
