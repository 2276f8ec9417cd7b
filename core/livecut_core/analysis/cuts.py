"""Minimum cuts, cuts between nodes, and weak cuts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.analysis.connectivity import components
from livecut_core.analysis.evidence import ROUNDING, CutEdges, Decodable, Evidence
from livecut_core.arrays import Bools
from livecut_core.errors import InputError, TooFewNodesError
from livecut_core.graph.flow import minimum_cut_between
from livecut_core.graph.graph import Graph
from livecut_core.graph.mincut import minimum_cut, smaller_side
from livecut_core.graph.weak.search import weak_sides
from livecut_core.results import Cut


def min_cut(snapshot: Decodable, largest_component: bool = False) -> Cut:
    """Return the lightest cut of a snapshot.

    Parameters
    ----------
    snapshot
        The graph, from `GraphSketch.snapshot`.
    largest_component
        Cut the largest component, and leave the others out.

    Returns
    -------
    Cut
        With its smaller side. A disconnected graph gives 0 and its smallest component.

    Raises
    ------
    TooFewNodesError
        If there are fewer than two nodes to part.

    Notes
    -----
    Guarantee: that of `livecut.min_cut`.

    Cost: a minimum cut of the decoded graph, and a second one if the first proves nothing.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> analysis.min_cut(sketch.snapshot()).side.tolist()
    [3]
    """
    nodes = snapshot.sample.nodes
    if len(nodes) < 2:
        raise TooFewNodesError("The graph has fewer than two nodes, so it has no cut.")
    if largest_component:
        nodes = components(snapshot).members(0)
        if len(nodes) < 2:
            raise TooFewNodesError(
                "The largest component has fewer than two nodes, so it has no cut."
            )
    evidence = Evidence(snapshot, nodes)
    lightest_node = smaller_side(np.arange(len(nodes)) == np.argmin(evidence.degrees))
    return _lightest(evidence, minimum_cut, [lightest_node])


def cut_between(snapshot: Decodable, sources: ArrayLike, targets: ArrayLike) -> Cut:
    """Return the lightest cut that parts two sets of nodes.

    Parameters
    ----------
    snapshot
        The graph, from `GraphSketch.snapshot`.
    sources, targets
        The node ids that must be on either side.

    Returns
    -------
    Cut
        Its `side` holds the sources.

    Raises
    ------
    InputError
        If a set is empty, has a node that the graph lacks, or overlaps the other.

    Notes
    -----
    Guarantee: that of `livecut.min_cut`.

    Cost: a maximum flow in the decoded graph, and a second one if the first proves nothing.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> analysis.cut_between(sketch.snapshot(), [0], [1]).value
    2.0
    """
    evidence = Evidence(snapshot)
    first, second = evidence.mask(sources, "sources"), evidence.mask(targets, "targets")
    if (first & second).any():
        raise InputError("A node is among both the sources and the targets: no cut parts them.")
    ends = np.flatnonzero(first), np.flatnonzero(second)
    return _lightest(evidence, lambda graph: minimum_cut_between(graph, *ends), [first, ~second])


def cut_value(snapshot: Decodable, nodes: ArrayLike) -> Cut:
    """Return the weight of the edges that leave a set of nodes.

    Parameters
    ----------
    snapshot
        The graph, from `GraphSketch.snapshot`.
    nodes
        The node ids of the set.

    Returns
    -------
    Cut
        Its `side` is that set.

    Raises
    ------
    InputError
        If the set is empty, or has a node that the graph lacks.

    Notes
    -----
    Guarantee: that of `livecut.cut_value`.

    Cost: a pass over the decoded graph.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> analysis.cut_value(sketch.snapshot(), [2]).value
    3.0
    """
    evidence = Evidence(snapshot)
    return evidence.weigh(evidence.mask(nodes, "side"))


def cut_edges(snapshot: Decodable, side: ArrayLike, *, tables_first: bool = False) -> CutEdges:
    """Return the edges that leave a set of nodes, with parallel ones added up.

    Parameters
    ----------
    snapshot
        The graph, from `GraphSketch.snapshot`.
    side
        The node ids of the set.
    tables_first
        Try `GraphSketch.crossing` first, and decode only if that fails. It is meant for the side
        of a `Cut`: without a decode, nothing checks that the nodes exist.

    Returns
    -------
    CutEdges
        Each pair once.

    Raises
    ------
    InputError
        If the set is empty, or has a node that the graph lacks.

    Notes
    -----
    Guarantee: all of them if the result is `exact`. Otherwise a sample, with estimated weights.

    Cost: a pass over the decoded graph.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> analysis.cut_edges(sketch.snapshot(), [3]).targets.tolist()
    [2]
    """
    if tables_first and (read := snapshot.crossing(np.asarray(side))) is not None:
        return CutEdges(read.sources, read.targets, read.weights, True)
    evidence = Evidence(snapshot)
    return evidence.edges(evidence.mask(side, "side"), peel=not tables_first)


def weak_cuts(
    snapshot: Decodable, count: int = 5, min_side_size: int = 1, largest_component: bool = False
) -> list[Cut]:
    """Search for several light cuts whose sides are not too small.

    Parameters
    ----------
    snapshot
        The graph, from `GraphSketch.snapshot`.
    count, min_side_size, largest_component
        As in `livecut.weak_cuts`.

    Returns
    -------
    list of Cut
        Up to `count`, lightest first.

    Raises
    ------
    InputError
        If `count` or `min_side_size` is no whole number from 1.

    Notes
    -----
    Guarantee: that of `livecut.weak_cuts`. A lighter cut may exist.

    Cost: many passes over the decoded graph.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> analysis.weak_cuts(sketch.snapshot(), count=1, min_side_size=2)
    [Cut(2, exact, side of 2)]
    """
    for name, number in (("count", count), ("minimum side size", min_side_size)):
        if not isinstance(number, int | np.integer) or number < 1:
            raise InputError(f"The {name} must be a whole number from 1, not {number!r}.")
    evidence = Evidence(snapshot, components(snapshot).members(0) if largest_component else None)
    sides = weak_sides(evidence.estimated, int(count), int(min_side_size))
    return sorted(map(evidence.weigh, sides), key=lambda cut: cut.value)


def _lightest(
    evidence: Evidence, solve: Callable[[Graph], tuple[float, Bools]], plain_sides: list[Bools]
) -> Cut:
    """The lightest of the cuts that `solve` chooses from, among which are `plain_sides`.

    The edges that were seen prove a lower bound, and a side that truly weighs as much is the
    answer. Only where none does are the estimated weights needed.
    """
    proved, inside = solve(evidence.certain)

    def is_answer(cut: Cut) -> bool:
        return cut.exact and cut.value <= proved * (1 + ROUNDING)

    first = evidence.weigh(inside)
    if is_answer(first):
        return first
    estimate, inside = solve(evidence.estimated)
    cuts = [*map(evidence.weigh, (inside, *plain_sides)), first]
    for cut in filter(is_answer, cuts):
        return cut
    best = min(cuts, key=lambda cut: (cut.value, not cut.exact))
    lower, upper = evidence.bounds(estimate, proved, min(cut.upper_bound for cut in cuts))
    # A true weight is reported as it is, even if the estimate says that a lighter cut exists.
    lower, upper = min(lower, best.value), max(upper, best.value)
    return replace(best, exact=False, lower_bound=lower, upper_bound=upper)
