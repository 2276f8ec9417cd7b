"""Questions that the live sketch answers, with the result types that they were released with."""

from typing import Any, Unpack

from livecut.api.asking import Given, Nodes, WhatIf, answered
from livecut.api.results import NamedBridges, NamedCut
from livecut.questions.shared import is_what_if
from livecut_core import analysis
from livecut_core.arrays import Ints
from livecut_core.results import Cut


def cut_between(graph: Any, sources: Nodes, targets: Nodes, **reading: Unpack[WhatIf]) -> NamedCut:
    """Return the lightest set of edges whose loss parts `sources` from `targets`.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    sources, targets
        Each is a node, or several.
    **reading
        The reading keywords of `help(livecut)`, such as `weight` and `without_edges`.

    Returns
    -------
    NamedCut
        Its `side` holds the sources.

    Raises
    ------
    InputError
        If a set is empty, has a node that the graph lacks, or overlaps the other.

    Notes
    -----
    Guarantee: that of `min_cut`.

    Cost: a decode, and one or two maximum flows in what it gives.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.cut_between(nx.cycle_graph(6), 0, [2, 3]).value
    2.0
    """
    ends = {"sources": [None] if sources is None else sources, "targets": targets}
    with answered("minCut.stats", graph, {**reading, **ends}) as (subject, result):
        return named_cut(subject, result.found)


def cut_value(graph: Any, nodes: Nodes, **reading: Unpack[WhatIf]) -> NamedCut:
    """Return the weight of the edges that leave a set of nodes.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    nodes
        A node, or several.
    **reading
        The reading keywords of `help(livecut)`, such as `weight` and `without_edges`.

    Returns
    -------
    NamedCut
        Its `side` is that set.

    Raises
    ------
    InputError
        If the set is empty, or has a node that the graph lacks.

    Notes
    -----
    Guarantee: exact on a sparse graph. On a dense one it is exact for a single node and for a
    narrow cut, and otherwise has bounds that rest on `epsilon` as `sparsify` does.

    Cost: a decode, and a pass over what it gives.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.cut_value(nx.path_graph(4), [1, 2]).edges
    [(1, 0, 1.0), (2, 3, 1.0)]
    """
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
    """Search for several light cuts whose sides are not too small.

    The minimum cut of a real network is mostly some leaf. This looks past it.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    count
        The most cuts to return.
    min_side_size
        The fewest nodes on either side.
    largest_component
        Leave the other components out. Otherwise each is a cut of weight 0.
    **reading
        The reading keywords of `help(livecut)`, such as `weight` and `without_edges`.

    Returns
    -------
    list of NamedCut
        Lightest first. Near copies of a lighter cut are left out, so there may be fewer than
        `count`, or none.

    Raises
    ------
    InputError
        If `count` or `min_side_size` is no whole number from 1.

    Notes
    -----
    Guarantee: the problem is NP-hard and this is a search, so a lighter cut may exist. A
    result's `exact` and its bounds are about the weight of the side found.

    Cost: a decode, and many passes over what it gives. It is slower than `min_cut`.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> graph = nx.barbell_graph(3, 0)
    >>> graph.add_edge(5, "leaf", weight=0.5)
    >>> livecut.weak_cuts(graph, count=1, min_side_size=2)
    [NamedCut(1, exact, side={0, 1, 2})]
    """
    own = {"count": count, "min_side_size": min_side_size, "largest_component": largest_component}
    with answered("weakCuts", graph, {**reading, **own}) as (subject, result):
        return [named_cut(subject, cut) for cut in result.found]


def bridges(graph: Any, *, limit: int | None = None, **reading: Unpack[WhatIf]) -> NamedBridges:
    """Return the single edges whose loss would split a component.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    limit
        Return only so many, from the first.
    **reading
        The reading keywords of `help(livecut)`, such as `weight` and `without_edges`.

    Returns
    -------
    NamedBridges
        Those that cut off most nodes come first. An edge with a parallel one is no bridge.

    Raises
    ------
    InputError
        For a graph or keyword that it cannot take.

    Notes
    -----
    Guarantee: none is missing. On a dense graph, one that is not `confirmed` may be no bridge.

    Cost: a decode, and a few passes over what it gives.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> found = livecut.bridges(nx.lollipop_graph(3, 2))
    >>> found.edges, found.side_sizes
    ([(2, 3, 1.0), (3, 4, 1.0)], [2, 1])
    """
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
