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
    """The lightest cut and its smaller side. A disconnected graph gives 0 and its smallest part."""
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
    """The lightest cut with `sources` on one side, which is `side`, and `targets` on the other."""
    evidence = Evidence(snapshot)
    first, second = evidence.mask(sources, "sources"), evidence.mask(targets, "targets")
    if (first & second).any():
        raise InputError("A node is among both the sources and the targets: no cut parts them.")
    ends = np.flatnonzero(first), np.flatnonzero(second)
    return _lightest(evidence, lambda graph: minimum_cut_between(graph, *ends), [first, ~second])


def cut_value(snapshot: Decodable, nodes: ArrayLike) -> Cut:
    """The weight of the edges that leave `nodes`."""
    evidence = Evidence(snapshot)
    return evidence.weigh(evidence.mask(nodes, "side"))


def cut_edges(snapshot: Decodable, side: ArrayLike, *, tables_first: bool = False) -> CutEdges:
    """The pairs that leave `side`: all of them where the sketch can tell, or else a sample.

    With `tables_first` the snapshot is decoded only if the side's own tables will not peel. That
    is for the side of a `Cut`: without a decode, nothing checks that its nodes exist.
    """
    if tables_first and (read := snapshot.crossing(np.asarray(side))) is not None:
        return CutEdges(read.sources, read.targets, read.weights, True)
    evidence = Evidence(snapshot)
    return evidence.edges(evidence.mask(side, "side"), peel=not tables_first)


def weak_cuts(
    snapshot: Decodable, count: int = 5, min_side_size: int = 1, largest_component: bool = False
) -> list[Cut]:
    """Up to `count` different weak cuts with at least `min_side_size` nodes a side, weakest first.

    This is a search (see `weak_sides`), so a weaker cut may exist. A result's `exact` and bounds
    are about the weight of its side. `largest_component` leaves the other components out.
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
