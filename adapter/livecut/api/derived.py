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
        A networkx graph, a matrix, a data frame, a GraphSketch or the path of a saved sketch.
    **reading
        A what-if (`without_nodes`, `without_edges`), the network (`roots`, `impact`, `status`), and
        how to read it (`weight`, `epsilon` and the others of docs/python.md).

    Returns
    -------
    NamedRows
        With `node`, `resulting_components`, `exact`.

    Raises
    ------
    InputError
        For an unknown node, edge or keyword, or a bad value.

    Notes
    -----
    Each comes with the `count` of the parts that it would leave, and their `min` and `max` size.
    None is missing, but on a dense graph one that is not `exact` may leave fewer parts, or just
    one. It takes one pass.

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
        A networkx graph, a matrix, a data frame, a GraphSketch or the path of a saved sketch.
    **reading
        A what-if (`without_nodes`, `without_edges`), the network (`roots`, `impact`, `status`), and
        how to read it (`weight`, `epsilon` and the others of docs/python.md).

    Returns
    -------
    NamedRows
        With `node`, `impact`, `exact`.

    Raises
    ------
    InputError
        For an unknown node, edge or keyword, or a bad value.

    Notes
    -----
    The failure is the what-if. Nodes that are cut off already do not count, nor do those that fail.
    The nodes that would become exposed are counted too. Without roots, the supply is the largest
    component. The answer is exact on dense graphs too.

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
        A networkx graph, a matrix, a data frame, a GraphSketch or the path of a saved sketch.
    sources
        The nodes at one end.
    targets
        The nodes at the other end.
    **reading
        A what-if (`without_nodes`, `without_edges`), the network (`roots`, `impact`, `status`), and
        how to read it (`weight`, `epsilon` and the others of docs/python.md).

    Returns
    -------
    NamedRows
        With `path_count`, `exact`, `upper_bound`, `separator`, `direct_links`, `paths`.

    Raises
    ------
    InputError
        For an unknown node, edge or keyword, or a bad value.

    Notes
    -----
    Paths may share their ends. The separator has one node for each path, but for the direct links
    between the sets, which no node can block. The paths are always real. If the answer is not
    `exact` there may be more, up to the upper bound, and they would pass the separator by. It takes
    a decode and a maximum flow.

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
        A networkx graph, a matrix, a data frame, a GraphSketch or the path of a saved sketch.
    limit
        Only so many rows, from the first.
    **reading
        A what-if (`without_nodes`, `without_edges`), the network (`roots`, `impact`, `status`), and
        how to read it (`weight`, `epsilon` and the others of docs/python.md).

    Returns
    -------
    NamedRows
        With `rank`, `relationships`, `nodes_cut_off`, `impact`, `exact`, `class_size`,
        `pair_count`.

    Raises
    ------
    InputError
        For an unknown node, edge or keyword, or a bad value.

    Notes
    -----
    Neither link is a single point. Links fall into classes in which any two form a pair, such as
    those of a ring. A class is listed once, by its worst pair, and with its number of links. The
    count of pairs is that of all classes. Without roots, the supply is the largest component. It
    takes one pass.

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
        A networkx graph, a matrix, a data frame, a GraphSketch or the path of a saved sketch.
    **reading
        A what-if (`without_nodes`, `without_edges`), the network (`roots`, `impact`, `status`), and
        how to read it (`weight`, `epsilon` and the others of docs/python.md).

    Returns
    -------
    NamedRows
        With `node`, `redundancy`, `down`, `impact`, `exact`.

    Raises
    ------
    InputError
        For an unknown node, edge or keyword, or a bad value.

    Notes
    -----
    At 0 a node is cut off, and at 1 it is exposed. Those come first. Without roots, the supply is
    the largest component. The answer is exact on dense graphs too, and takes one pass.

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
        A networkx graph, a matrix, a data frame, a GraphSketch or the path of a saved sketch.
    of
        What fails: 'relationships' or 'nodes'.
    limit
        Only so many rows, from the first.
    **reading
        A what-if (`without_nodes`, `without_edges`), the network (`roots`, `impact`, `status`), and
        how to read it (`weight`, `epsilon` and the others of docs/python.md).

    Returns
    -------
    NamedRows
        With `rank`, `node`, `from`, `to`, `nodes_cut_off`, `impact`, `exact`.

    Raises
    ------
    InputError
        For an unknown node, edge or keyword, or a bad value.

    Notes
    -----
    A link's `to` is the end that is cut off. A failed node does not count itself. Without roots,
    the supply is the largest component. Links are exact. No node is missing, but on a dense graph
    one that is not `exact` may cut off less, or nothing. Either ranking takes one pass at most.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.single_points(nx.path_graph(4), of="nodes", roots=0)[0]
    {'rank': 1, 'node': 0, 'nodes_cut_off': 3, 'impact': 3.0, 'exact': True}
    """
    keywords = {**reading, "of": of, "limit": limit}
    return rows("singlePoints", graph, keywords)
