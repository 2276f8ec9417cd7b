"""The worst bridges, and the parts that have come loose."""

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.graph.components import components
from livecut_core.graph.graph import Graph
from livecut_core.kept.forest.ranking import MOST_BELOW_BRIDGE, WORST_SINGLE_LINK
from livecut_core.kept.forest.records import NONE, join_impacts
from livecut_core.kept.forest.trees import subtrees, tops_of
from livecut_core.kept.forest.upkeep import Upkeep
from livecut_core.kept.results import Links

_NO_NODES = np.empty(0, np.int64)


def single_links(upkeep: Upkeep, limit: int) -> Links:
    forest = upkeep.forest
    nodes, impacts = upkeep.rankings.best(WORST_SINGLE_LINK, limit, upkeep.id_count)
    counts = forest.records["count"][nodes].astype(np.int64)
    rests = forest.records["count"][tops_of(forest, nodes)] - counts
    return Links(forest.parent[nodes].astype(np.int64), nodes, counts, impacts, rests)


def bridges(upkeep: Upkeep, limit: int) -> Links:
    """Ranked by what is below them, which overrates those with over half of their tree there."""
    forest, asked = upkeep.forest, limit
    while True:
        nodes, below = upkeep.rankings.best(MOST_BELOW_BRIDGE, asked, upkeep.id_count)
        above, tops = forest.parent[nodes].astype(np.int64), tops_of(forest, nodes)
        sizes = forest.records["count"][tops].astype(np.int64)
        turned = 2 * below > sizes
        counts = np.where(turned, sizes - below, below).astype(np.int64)
        sources, targets = np.where(turned, nodes, above), np.where(turned, above, nodes)
        first = np.lexsort((sources, targets, -counts))[:limit]
        if len(nodes) < asked or (-counts[first[-1]], targets[first[-1]]) <= (
            -below[-1],
            nodes[-1],
        ):
            impacts = _side_impacts(upkeep, nodes[first], np.where(turned, tops, NONE)[first])
            counts = counts[first]
            return Links(sources[first], targets[first], counts, impacts, sizes[first] - counts)
        asked *= 4


def _side_impacts(upkeep: Upkeep, nodes: Ints, tops: Ints) -> Floats:
    """Of each node's subtree or, where a top is given, of the rest of its tree."""
    whole, part = (
        np.where(tops >= 0, sums[tops] - sums[nodes], sums[nodes])
        for sums in (upkeep.forest.records["whole"], upkeep.forest.records["part"])
    )
    return join_impacts(whole, part)


def loose_parts(upkeep: Upkeep) -> tuple[Ints, Ints, Ints]:
    """Use up the parted pairs. Returns the parts' nodes, their starts, and what each has left."""
    forest, parted, upkeep.parted = upkeep.forest, upkeep.parted, []
    if not parted:
        return _NO_NODES, np.zeros(1, np.int64), _NO_NODES
    tops, ends = np.unique(tops_of(forest, np.concatenate(parted).ravel()), return_inverse=True)
    graph = Graph.merged(len(tops), ends[::2].copy(), ends[1::2].copy(), np.ones(len(ends) // 2))
    former, _ = components(graph)
    counts, supplied = forest.records["count"][tops], forest.records["redundancy"][tops]
    order = np.lexsort((-supplied, -counts, former))
    is_largest = np.diff(former[order], prepend=-1) != 0
    loose = order[~is_largest & (counts[order] > 0)]
    nodes, sizes = subtrees(forest, tops[loose], NONE), counts[loose]
    nodes = np.sort(np.repeat(np.arange(len(loose)) << 32, sizes) | nodes) & 0xFFFFFFFF
    starts = np.append(0, np.cumsum(sizes, dtype=np.int64))
    return nodes, starts, tops[order[is_largest]][former[loose]]
