"""Find weak cuts whose sides have at least a given number of nodes.

The problem is NP-hard, so this is a search, with fixed seeds. It tries every bridge and the
minimum cut. Then it coarsens the graph at random, several times over, and refines the most
loosely attached clusters on the way back down, every other time away from the cuts that it has.
"""

from collections.abc import Iterator

import numpy as np

from livecut_core.arrays import Bools, Ints
from livecut_core.graph.bridges import find_bridges
from livecut_core.graph.components import components
from livecut_core.graph.graph import Graph
from livecut_core.graph.mincut import minimum_cut
from livecut_core.graph.subgraph import induced
from livecut_core.graph.weak.hierarchy import Level, coarsen, detached
from livecut_core.graph.weak.refine import refine
from livecut_core.graph.weak.shortlist import Entry, Shortlist

_EDGE_BUDGET = 2_000_000
"""A graph is coarsened as often as its edges go into this, within `_TRIALS`."""
_TRIALS = 4, 32
_SPARE_STARTS = 8


def weak_sides(graph: Graph, count: int, least: int) -> Iterator[Bools]:
    """The smaller sides, of at least `least` nodes, of up to `count` cuts, weakest first.

    Cuts of weight 0 are the components other than the largest, with the small ones taken
    together. Each other cut splits one component into two connected parts, both large enough.
    Near copies of a weaker cut are left out.
    """
    labels, _ = components(graph)
    sizes = np.bincount(labels)
    by_size = np.argsort(-sizes, kind="stable")
    sides = _apart_already(labels, sizes, by_size, count, least)
    wanted = count - len(sides)
    found: list[Entry] = []
    for label in by_size[sizes[by_size] >= 2 * least] if wanted else ():
        nodes = np.flatnonzero(labels == label)
        entries = _search(induced(graph, nodes)[0], wanted, least)
        found += [entry._replace(side=nodes[entry.side]) for entry in entries]
    sides += [entry.side for entry in sorted(found, key=Entry.rank)[:wanted]]
    return (np.isin(np.arange(graph.node_count), side) for side in sides)


def _apart_already(labels: Ints, sizes: Ints, by_size: Ints, count: int, least: int) -> list[Ints]:
    others = by_size[1:]
    large, small = others[sizes[others] >= least], others[sizes[others] < least]
    parts = [large[i : i + 1] for i in range(min(count, len(large)))]
    # As many small components as fit into half of the graph.
    small = small[np.cumsum(sizes[small]) <= len(labels) // 2]
    if sizes[small].sum() >= least and len(parts) < count:
        parts.append(small)
    return [np.flatnonzero(np.isin(labels, part)) for part in parts]


def _search(graph: Graph, count: int, least: int) -> list[Entry]:
    shortlist = Shortlist(graph, count, least)
    for inside in _plain_sides(detached(graph), count, least):
        shortlist.offer(inside)
    random = np.random.default_rng(0)
    for trial in range(np.clip(_EDGE_BUDGET // len(graph), *_TRIALS)):
        best = shortlist.best()
        if len(best) == count and best[-1].value <= graph.weights.min():
            break
        levels = coarsen(_mended(graph, best) if trial % 2 else graph, random)
        for height, cluster in _starts(levels, count + _SPARE_STARTS, least, random):
            shortlist.offer(_descend(levels[: height + 1], cluster, least, random))
        del levels  # or two trials' levels would be held at once
    return shortlist.best()


def _mended(graph: Graph, found: list[Entry]) -> Graph:
    """The graph with these cuts made heavy, so that refining stops sliding into them."""
    weights = graph.weights.copy()
    for entry in found:
        weights[entry.edges] *= 2 * found[-1].value / entry.value
    return graph.reweighted(weights)


def _plain_sides(graph: Graph, count: int, least: int) -> Iterator[Bools]:
    """The minimum cut, the weakest bridges and, if one node is enough, the lightest nodes."""
    yield minimum_cut(graph)[1]
    bridges = find_bridges(graph)
    order = np.lexsort((-bridges.side_sizes, graph.weights[bridges.edges]))
    yield from map(bridges.side, order[bridges.side_sizes[order] >= least][: count + _SPARE_STARTS])
    if least == 1:
        for node in np.argsort(graph.degrees, kind="stable")[: count + _SPARE_STARTS]:
            yield np.arange(graph.node_count) == node


def _starts(
    levels: list[Level], count: int, least: int, random: np.random.Generator
) -> list[tuple[int, int]]:
    """The (level, cluster)s with the lightest cuts, reckoned as if grown to `least` nodes."""
    starts = []
    for height, level in enumerate(levels):
        sizes = level.sizes
        smaller = np.minimum(sizes, sizes.sum() - sizes)
        scores = level.degrees * np.maximum(1, least / smaller) * random.uniform(1, 2, len(sizes))
        starts += [(scores[i], height, int(i)) for i in np.argsort(scores)[:count]]
    return [(height, cluster) for _, height, cluster in sorted(starts)[:count]]


def _descend(levels: list[Level], cluster: int, least: int, random: np.random.Generator) -> Bools:
    inside = np.arange(len(levels[-1].sizes)) == cluster
    for level in reversed(levels):
        refine(level, inside, least, random)
        inside = inside[level.labels]
    return np.asarray(inside)
