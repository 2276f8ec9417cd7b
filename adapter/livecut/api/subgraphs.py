"""Small subgraphs that keep something of the graph: its cuts, or its distances."""

from typing import Any, Unpack

import numpy as np

from livecut.api.asking import Given, answered
from livecut.api.tasks import Settings
from livecut.questions.options import snake_case
from livecut.questions.result import Result
from livecut.questions.shared import LIVE, is_what_if


def sparsify(graph: Any, *, verify: bool = False, **settings: Unpack[Settings]) -> Any:
    """Return a small weighted subgraph, on all the nodes, with nearly the same cuts.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    verify
        Compare many of the result's cuts with the graph's, in one more pass. It needs the edges.
    **settings
        The reading and method keywords of `help(livecut)`, such as `weight` and `method`.

    Returns
    -------
    graph
        Of the kind that went in. Its facts say whether it is `exact`, and give its `epsilon`. With
        `verify`, `verified_error` is the worst error of `verified_cuts` cuts, and `verified` says
        whether that is within `epsilon`.

    Raises
    ------
    InputError
        For a graph or keyword that it cannot take.

    Notes
    -----
    Guarantee: every cut is within a factor 1 ± `epsilon`. For the default method that is checked
    for single nodes, and for other cuts it is measured, not proved. Only parts that are tied
    together by 4/ε² edges or more lose edges. A graph with none comes back whole and `exact`.

    Cost: a decode. The result has at most about 4n/ε² edges.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> small = livecut.sparsify(nx.complete_graph(100), epsilon=0.5)
    >>> small.number_of_edges() < 4950 / 4, small.graph["exact"]
    (True, False)
    >>> abs(nx.cut_size(small, range(50), weight="weight") / 2500 - 1) < 0.5
    True
    """
    with answered("sparsify.stream", graph, {**settings, "verify": verify}) as answer:
        return _subgraph(*answer)


def certificate(graph: Any, k: int, **settings: Unpack[Settings]) -> Any:
    """Return a small subgraph that keeps every cut up to the weight `k` exactly.

    Parameters
    ----------
    graph
        A networkx graph, a matrix or a data frame, but no sketch. See `help(livecut)`.
    k
        A whole number from 1.
    **settings
        The reading and method keywords of `help(livecut)`, such as `weight` and `method`.

    Returns
    -------
    graph
        Of the kind that went in. No weight is scaled up.

    Raises
    ------
    InputError
        For a graph or keyword that it cannot take.

    Notes
    -----
    Guarantee: it holds at least min(its weight, `k`) of every cut. This is checked.

    Cost: one pass. By the default method an unweighted graph keeps at most k(n − 1) edges.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> small = livecut.certificate(nx.complete_graph(6), k=2)
    >>> small.number_of_edges() <= 10, nx.edge_connectivity(small) >= 2
    (True, True)
    """
    with answered("certificate", graph, {**settings, "k": k}) as answer:
        return _subgraph(*answer)


def spanner(graph: Any, k: int, **settings: Unpack[Settings]) -> Any:
    """Return a small subgraph in which no distance in hops grows by much.

    Parameters
    ----------
    graph
        A networkx graph, a matrix or a data frame, but no sketch. See `help(livecut)`.
    k
        A whole number from 1. A larger one keeps fewer edges, and allows longer detours.
    **settings
        The reading and method keywords of `help(livecut)`, such as `weight` and `method`.

    Returns
    -------
    graph
        Of the kind that went in, with edges of weight 1. Its facts give its `stretch`.

    Raises
    ------
    InputError
        For a graph or keyword that it cannot take.

    Notes
    -----
    Guarantee: no distance in hops grows by more than the factor `stretch`, which is at most
    2k − 1 by the default method. This is checked.

    Cost: up to `k` passes. The result has about k·n^(1 + 1/k) edges at most.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> small = livecut.spanner(nx.complete_graph(20), k=2)
    >>> small.graph["stretch"], nx.diameter(small) <= 3
    (3, True)
    """
    with answered("spanner", graph, {**settings, "k": k}) as answer:
        return _subgraph(*answer)


def _subgraph(subject: Given, result: Result) -> Any:
    ran, found = subject.ran, result.found
    facts = {"method": LIVE} if ran is None else {"method": ran.method, "passes": ran.passes}
    facts |= {snake_case(k): v for k, v in result.shared.items() if k != "sparsifierSize"}
    weights = result.columns.get("weight", np.ones(len(found)))
    built = subject.source.build(found.sources, found.targets, weights, facts)
    # A matrix keeps an empty row for a node that is gone, so that the others keep their numbers.
    if is_what_if(subject.asked) and hasattr(built, "remove_nodes_from"):
        built.remove_nodes_from(subject.named(subject.removal.nodes))
    return built
