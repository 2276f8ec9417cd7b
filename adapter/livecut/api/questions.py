"""Questions that the live sketch answers."""

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias, Unpack

from livecut.api.inputs import Input, Reading
from livecut.api.results import NamedBridges, NamedCut
from livecut_core import analysis
from livecut_core.results import Cut

Nodes: TypeAlias = Hashable | Iterable[Hashable]
"""One node, or several."""


def cut_between(graph: Any, sources: Nodes, targets: Nodes, **reading: Unpack[Reading]) -> NamedCut:
    """The lightest cut with `sources` on one side, which is `side`, and `targets` on the other."""
    source = Input(graph, reading)
    ends = source.numbers(sources), source.numbers(targets)
    return named_cut(source, analysis.cut_between(source.snapshot, *ends))


def cut_value(graph: Any, nodes: Nodes, **reading: Unpack[Reading]) -> NamedCut:
    """The weight of the edges that leave `nodes`."""
    source = Input(graph, reading)
    return named_cut(source, analysis.cut_value(source.snapshot, source.numbers(nodes)))


def weak_cuts(
    graph: Any, count: int = 5, min_side_size: int = 1, **reading: Unpack[Reading]
) -> list[NamedCut]:
    """Up to `count` different weak cuts with at least `min_side_size` nodes a side, weakest first.

    This is a search, so a weaker cut may exist. `exact` is about the weight of the side found.
    """
    source = Input(graph, reading)
    cuts = analysis.weak_cuts(source.snapshot, count, min_side_size)
    return [named_cut(source, cut) for cut in cuts]


def bridges(graph: Any, **reading: Unpack[Reading]) -> NamedBridges:
    """Single edges whose loss would split a component. One with a parallel edge is none."""
    source = Input(graph, reading)
    found = analysis.bridges(source.snapshot)
    edges = source.rows(found.sources, found.targets, found.weights)
    return NamedBridges(edges, found.side_sizes.tolist(), found.confirmed.tolist())


def named_cut(source: Input, cut: Cut) -> NamedCut:
    bounds = float(cut.lower_bound), float(cut.upper_bound)
    side = frozenset(source.named(cut.side))
    return NamedCut(float(cut.value), bool(cut.exact), *bounds, side, source.crossing(cut.side))
