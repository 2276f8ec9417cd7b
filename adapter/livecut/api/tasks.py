"""Questions that several methods can answer. Those that give a graph are in `subgraphs`."""

from collections.abc import Sequence
from itertools import islice
from typing import Any, Unpack

import numpy as np

from livecut.api.asking import WhatIf, answered
from livecut.api.questions import named_cut
from livecut.api.results import NamedComponents, NamedCut
from livecut_core.methods.registry import find_method, method_names
from livecut_core.methods.results import MotifFraction


class Settings(WhatIf, total=False):
    """How to read a graph, what to take out of it, and how a method is to run."""

    method: str | None
    constants: str
    second_stage: bool
    randomness: str
    memory_limit: int | None


def methods(task: str = "sparsify") -> dict[str, str]:
    """List the algorithms that can do a task, for the keyword `method`.

    Parameters
    ----------
    task
        "sparsify", "min_cut", "components", "certificate", "spanner" or "motifs".

    Returns
    -------
    dict
        By name, a line about each. The default comes first.

    Raises
    ------
    InputError
        For an unknown task.

    Examples
    --------
    >>> import livecut
    >>> list(livecut.methods("spanner"))
    ['baswana-sen', 'recurse-connect']
    """
    task = task.replace("_", "")
    return {name: find_method(task, name).summary for name in method_names(task)}


def min_cut(
    graph: Any, *, largest_component: bool = False, **settings: Unpack[Settings]
) -> NamedCut:
    """Return a minimum cut: the lightest set of edges whose loss splits the graph.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    largest_component
        Cut the largest component, and leave the others out.
    **settings
        The reading and method keywords of `help(livecut)`, such as `weight` and `method`.

    Returns
    -------
    NamedCut
        With its smaller side. A disconnected graph gives 0 and its smallest component.

    Raises
    ------
    TooFewNodesError
        If there are fewer than two nodes to part.
    InputError
        For a graph or keyword that it cannot take.

    Notes
    -----
    Guarantee: exact on a sparse graph, and mostly so for a narrow bottleneck in a dense one.
    Otherwise the result says so, and has bounds. Those rest on `epsilon` as `sparsify` does.

    Cost: a decode, and a minimum cut of what it gives: usually a few passes over that, and at
    worst a maximum flow for each node.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> cut = livecut.min_cut(nx.barbell_graph(3, 0))
    >>> cut.value, cut.exact, cut.edges
    (1.0, True, [(2, 3, 1.0)])
    """
    keywords = {**settings, "largest_component": largest_component}
    with answered("minCut.stats", graph, keywords) as (subject, result):
        return named_cut(subject, result.found)


def components(graph: Any, **settings: Unpack[Settings]) -> NamedComponents:
    """Return the connected components, largest first.

    Parameters
    ----------
    graph
        A networkx graph, a matrix, a data frame or a sketch. See `help(livecut)`.
    **settings
        The reading and method keywords of `help(livecut)`, such as `weight` and `method`.

    Returns
    -------
    NamedComponents
        A sequence of sets of nodes.

    Raises
    ------
    InputError
        For a graph or keyword that it cannot take.

    Notes
    -----
    Guarantee: exact, on dense graphs too.

    Cost: about one pass over the sketch.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> [sorted(nodes) for nodes in livecut.components(nx.Graph(["ab", "cd", "de"]))]
    [['c', 'd', 'e'], ['a', 'b']]
    """
    with answered("components", graph, settings) as (subject, result):
        found = result.found
        names = iter(subject.named(found.nodes[np.argsort(found.labels, kind="stable")]))
    return NamedComponents([frozenset(islice(names, size)) for size in found.sizes.tolist()])


def motifs(
    graph: Any, pattern: str | Sequence[Sequence[int]] = "triangle", **settings: Unpack[Settings]
) -> MotifFraction:
    """Estimate how common a pattern is among the sets of 3 or 4 nodes that hold an edge.

    Parameters
    ----------
    graph
        A networkx graph, a matrix or a data frame, but no sketch. See `help(livecut)`.
    pattern
        A name such as "triangle", "wedge" or "4-cycle", or edges: "a-b,b-c" or [(0, 1), (1, 2)].
    **settings
        The reading and method keywords of `help(livecut)`, such as `weight` and `method`.

    Returns
    -------
    MotifFraction
        The share of those sets whose edges are just the pattern's. Weights are ignored.

    Raises
    ------
    InputError
        For an unknown pattern, a graph with no such set, or a keyword that it cannot take.

    Notes
    -----
    Guarantee: within ± `epsilon` (here 0.05 by default), 999 times in 1,000. The error is
    additive, so it says little about a rare pattern.

    Cost: one pass, but a slow one: an edge lies in n − 2 sets of 3 nodes, and about n²/2 of 4.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.motifs(nx.cycle_graph(4), "wedge").fraction
    1.0
    """
    with answered("motifs", graph, {**settings, "pattern": pattern}) as (_, result):
        found: MotifFraction = result.found
    return found
