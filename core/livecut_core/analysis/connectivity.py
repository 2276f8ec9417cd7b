"""Components and bridges."""

from dataclasses import dataclass

import numpy as np

from livecut_core.analysis.evidence import Decodable, Evidence
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.graph.bridges import find_bridges
from livecut_core.graph.components import components as label_components
from livecut_core.graph.graph import Graph


@dataclass(frozen=True, eq=False)
class Components:
    """The connected components, which are always exact, numbered from the largest."""

    nodes: Ints
    labels: Ints
    """The component of each of `nodes`."""
    sizes: Ints

    @classmethod
    def of(cls, nodes: Ints, graph: Graph) -> "Components":
        """Those of a graph whose node i stands for `nodes[i]`."""
        labels, count = label_components(graph)
        sizes = np.bincount(labels, minlength=count)
        order = np.argsort(-sizes, kind="stable")
        return cls(nodes, np.argsort(order)[labels], sizes[order])

    @property
    def count(self) -> int:
        return len(self.sizes)

    def members(self, label: int) -> Ints:
        return np.compress(self.labels == label, self.nodes)


@dataclass(frozen=True, eq=False)
class Bridges:
    """Single edges whose loss would split a component, those that cut off most first.

    No bridge is ever missing. An edge with a parallel one is not a bridge.
    """

    sources: Ints
    targets: Ints
    weights: Floats
    side_sizes: Ints
    """The nodes in the smaller of the two parts."""
    confirmed: Bools
    """False where the sketch could not rule out another edge across the same cut."""

    @property
    def exact(self) -> bool:
        return bool(self.confirmed.all())

    def __len__(self) -> int:
        return len(self.sources)


def components(snapshot: Decodable) -> Components:
    evidence = Evidence(snapshot)
    return Components.of(evidence.nodes, evidence.estimated)


def bridges(snapshot: Decodable) -> Bridges:
    evidence = Evidence(snapshot)
    graph = evidence.certain
    found = find_bridges(graph)
    kept = evidence.copies[found.edges] == 1
    confirmed = _beyond_groups(evidence, found.edges)
    for bridge in np.flatnonzero(kept & ~confirmed).tolist():
        crossing = evidence.crossing(found.side(bridge))
        if crossing is not None:
            kept[bridge] = confirmed[bridge] = crossing.copies.sum() == 1
    chosen = np.flatnonzero(kept)
    chosen = chosen[np.lexsort((found.edges[chosen], -found.side_sizes[chosen]))]
    edges = found.edges[chosen]
    sources, targets = evidence.nodes[graph.sources[edges]], evidence.nodes[graph.targets[edges]]
    sizes = found.side_sizes[chosen]
    return Bridges(sources, targets, graph.weights[edges], sizes, confirmed[chosen])


def _beyond_groups(evidence: Evidence, edges: Ints) -> Bools:
    """Which of these bridges no missing edge can bypass: they outlast contracting the groups."""
    if evidence.exact:
        return np.ones(len(edges), np.bool_)
    graph, count = evidence.certain, len(evidence.nodes)
    sources, targets = evidence.groups[graph.sources], evidence.groups[graph.targets]
    pairs = Graph.merged(count, sources, targets, np.ones(len(graph)))
    lasting = find_bridges(pairs).edges
    lasting = lasting[pairs.weights[lasting] == 1]
    low, high = np.sort([sources[edges], targets[edges]], axis=0)
    return np.isin(low * count + high, pairs.sources[lasting] * count + pairs.targets[lasting])
