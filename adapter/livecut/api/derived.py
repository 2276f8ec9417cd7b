"""Written by `python -m tools.derive` from livecut/questions/declared."""

from typing import Any, Unpack

from livecut.api.asking import Nodes, WhatIf, rows
from livecut.api.results import NamedRows

__all__ = [
    "articulation_points",
    "cut_off",
    "disjoint_paths",
    "failure_pairs",
    "redundancy",
    "single_points",
]


def articulation_points(
    graph: Any,
    **reading: Unpack[WhatIf],
) -> NamedRows:
    """The nodes whose loss alone would split a component.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    **reading
        The reading keywords of `help(livecut)`, such as `roots`, `impact` and `without_edges`.

    Returns
    -------
    NamedRows
        A row for each `node`, with `resulting_components` and `exact`.

    Raises
    ------
    InputError
        For a graph, node, edge or keyword that it cannot take.

    Notes
    -----
    Each comes with the `count` of the parts that it would leave, and their `min` and `max` size.

    Guarantee: none is missing, but on a dense graph one that is not `exact` may leave fewer parts,
    or just one.

    Cost: it takes one pass.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.articulation_points(nx.star_graph(3))[0]
    {'node': 0, 'resulting_components': {'count': 3, 'min': 1, 'max': 1}, 'exact': True}
    """
    keywords = {**reading}
    return rows("articulationPoints", graph, keywords)


def cut_off(
    graph: Any,
    **reading: Unpack[WhatIf],
) -> NamedRows:
    """The nodes that a given failure would cut off, greatest impact first.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    **reading
        The reading keywords of `help(livecut)`, such as `roots`, `impact` and `without_edges`.

    Returns
    -------
    NamedRows
        A row for each `node` that is cut off, with its `impact`. The attributes `cut_off_nodes`,
        `cut_off_impact`, `exposed_nodes` and `exposed_impact` are the totals.

    Raises
    ------
    InputError
        For a graph, node, edge or keyword that it cannot take.

    Notes
    -----
    The failure is the nodes and links that you leave out. Nodes that are cut off already do not
    count, nor do those that fail. The nodes that would become exposed, one link from being cut off,
    are counted too. Without roots, the supply is the largest component.

    Guarantee: the answer is `exact` on dense graphs too.

    Cost: it takes one pass at most, and the work of deleting those links.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.cut_off(nx.path_graph(5), without_nodes=2, roots=0).columns["node"]
    [3, 4]
    """
    keywords = {**reading}
    return rows("cutOff.stream", graph, keywords)


def disjoint_paths(
    graph: Any,
    sources: Nodes,
    targets: Nodes,
    **reading: Unpack[WhatIf],
) -> NamedRows:
    """The paths between two sets that share no node, and the nodes that separate the sets.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    sources
        The nodes at one end.
    targets
        The nodes at the other end.
    **reading
        The reading keywords of `help(livecut)`, such as `roots`, `impact` and `without_edges`.

    Returns
    -------
    NamedRows
        No rows. Its attributes are `paths` (lists of nodes), `path_count`, `upper_bound`, `exact`,
        `separator` and the number of `direct_links`.

    Raises
    ------
    InputError
        For a graph, node, edge or keyword that it cannot take.

    Notes
    -----
    Paths may share their ends. The separator has one node for each path, but for the direct links
    between the sets, which no node can block.

    Guarantee: the paths are always real. If the answer is not `exact` there may be more, up to the
    upper bound, and they would pass the separator by.

    Cost: it takes a decode and a maximum flow.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.disjoint_paths(nx.cycle_graph(6), sources=0, targets=3).separator
    [1, 5]
    """
    keywords = {**reading, "sources": sources, "targets": targets}
    return rows("disjointPaths", graph, keywords)


def failure_pairs(
    graph: Any,
    *,
    limit: int | None = None,
    **reading: Unpack[WhatIf],
) -> NamedRows:
    """Two links whose joint loss would cut nodes off, greatest impact first.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    limit
        Only so many rows, from the first.
    **reading
        The reading keywords of `help(livecut)`, such as `roots`, `impact` and `without_edges`.

    Returns
    -------
    NamedRows
        A row for each class, with its `rank`, its `class_size` in links, its worst pair as
        `relationships`, the number of `nodes_cut_off`, their `impact`, and `exact`. The attribute
        `pair_count` counts the pairs of all classes.

    Raises
    ------
    InputError
        For a graph, node, edge or keyword that it cannot take.

    Notes
    -----
    Neither link is a single point. Links fall into classes in which any two form a pair, such as
    those of a ring. A class is listed once, by its worst pair. Without roots, the supply is the
    largest component.

    Guarantee: a pair can be missing only where parallel links are merged in a dense part of the
    graph. The answer is then not `exact`.

    Cost: it takes one pass.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> [worst] = livecut.failure_pairs(nx.cycle_graph(5), roots=0)
    >>> worst["nodes_cut_off"], worst["class_size"]
    (4, 5)
    """
    keywords = {**reading, "limit": limit}
    return rows("failurePairs", graph, keywords)


def redundancy(
    graph: Any,
    **reading: Unpack[WhatIf],
) -> NamedRows:
    """Each node's number of link-disjoint paths to the supply, up to 2.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    **reading
        The reading keywords of `help(livecut)`, such as `roots`, `impact` and `without_edges`.

    Returns
    -------
    NamedRows
        A row for each `node`, with its `redundancy`, its `impact`, and whether it is `down`. The
        attributes `cut_off_nodes`, `cut_off_impact`, `exposed_nodes` and `exposed_impact` are the
        totals.

    Raises
    ------
    InputError
        For a graph, node, edge or keyword that it cannot take.

    Notes
    -----
    At 0 a node is cut off. At 1 it is exposed: the loss of one link would cut it off. Those come
    first. Without roots, the supply is the largest component.

    Guarantee: the answer is `exact` on dense graphs too.

    Cost: it takes one pass.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.redundancy(nx.lollipop_graph(3, 2), roots=0).columns["redundancy"]
    [1, 1, 2, 2, 2]
    """
    keywords = {**reading}
    return rows("redundancy.stream", graph, keywords)


def single_points(
    graph: Any,
    *,
    of: str = "relationships",
    limit: int | None = None,
    **reading: Unpack[WhatIf],
) -> NamedRows:
    """The links or nodes whose loss alone would cut others off, greatest impact first.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    of
        What fails: 'relationships' or 'nodes'.
    limit
        Only so many rows, from the first.
    **reading
        The reading keywords of `help(livecut)`, such as `roots`, `impact` and `without_edges`.

    Returns
    -------
    NamedRows
        A row for each link (`from`, `to`) or `node`, with its `rank`, the number of
        `nodes_cut_off`, their `impact`, and `exact`.

    Raises
    ------
    InputError
        For a graph, node, edge or keyword that it cannot take.

    Notes
    -----
    A link's `to` is the end that is cut off. A failed node does not count itself. Without roots,
    the supply is the largest component.

    Guarantee: links are exact. No node is missing, but on a dense graph one that is not `exact` may
    cut off less, or nothing.

    Cost: either ranking takes one pass at most.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.single_points(nx.path_graph(4), of="nodes", roots=0)[0]
    {'rank': 1, 'node': 0, 'nodes_cut_off': 3, 'impact': 3.0, 'exact': True}
    """
    keywords = {**reading, "of": of, "limit": limit}
    return rows("singlePoints", graph, keywords)
