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
    """The connected components, which are always exact, numbered from the largest.

    Attributes
    ----------
    nodes
        The sorted node ids.
    labels
        The component of each of `nodes`.
    sizes
        By component, its number of nodes.

    Examples
    --------
    >>> import numpy as np
    >>> from livecut_core.analysis import Components
    >>> from livecut_core.graph.graph import Graph
    >>> graph = Graph.merged(3, np.array([1]), np.array([2]), np.ones(1))
    >>> found = Components.of(np.array([10, 11, 12]), graph)
    >>> found.count, found.members(0).tolist()
    (2, [11, 12])
    """

    nodes: Ints
    labels: Ints
    sizes: Ints

    @classmethod
    def of(cls, nodes: Ints, graph: Graph) -> "Components":
        """Find the components of a graph that is held as arrays.

        Parameters
        ----------
        nodes
            Sorted ids. The graph's node i stands for `nodes[i]`.
        graph
            The edges.

        Returns
        -------
        Components
            In terms of those ids.

        Notes
        -----
        Cost: a pass over the graph.
        """
        labels, count = label_components(graph)
        sizes = np.bincount(labels, minlength=count)
        order = np.argsort(-sizes, kind="stable")
        return cls(nodes, np.argsort(order)[labels], sizes[order])

    @property
    def count(self) -> int:
        """The number of components."""
        return len(self.sizes)

    def members(self, label: int) -> Ints:
        """Return the nodes of one component.

        Parameters
        ----------
        label
            Its number. The largest has 0.

        Returns
        -------
        numpy.ndarray
            Sorted ids, or none if there is no such component.

        Notes
        -----
        Cost: a pass over `nodes`.
        """
        return np.compress(self.labels == label, self.nodes)


@dataclass(frozen=True, eq=False)
class Bridges:
    """Single edges whose loss would split a component, those that cut off most first.

    No bridge is ever missing. An edge with a parallel one is not a bridge.

    Attributes
    ----------
    sources, targets, weights
        Arrays with the ends and the weight of each.
    side_sizes
        The number of nodes in the smaller of the two parts.
    confirmed
        False where the sketch could not rule out another edge across the same cut.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> found = analysis.bridges(sketch.snapshot())
    >>> len(found), found.side_sizes.tolist(), found.exact
    (1, [1], True)
    """

    sources: Ints
    targets: Ints
    weights: Floats
    side_sizes: Ints
    confirmed: Bools

    @property
    def exact(self) -> bool:
        """Whether all are confirmed."""
        return bool(self.confirmed.all())

    def __len__(self) -> int:
        return len(self.sources)


def components(snapshot: Decodable) -> Components:
    """Return the connected components of a snapshot.

    Parameters
    ----------
    snapshot
        The graph, from `GraphSketch.snapshot`.

    Returns
    -------
    Components
        Numbered from the largest.

    Notes
    -----
    Guarantee: exact.

    Cost: a pass over the decoded graph.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> analysis.components(sketch.snapshot()).sizes.tolist()
    [4]
    """
    evidence = Evidence(snapshot)
    return Components.of(evidence.nodes, evidence.estimated)


def bridges(snapshot: Decodable) -> Bridges:
    """Return the single edges whose loss would split a component.

    Parameters
    ----------
    snapshot
        The graph, from `GraphSketch.snapshot`.

    Returns
    -------
    Bridges
        Those that cut off most first.

    Notes
    -----
    Guarantee: none is missing. One that is not `confirmed` may be no bridge.

    Cost: a few passes over the decoded graph, and a read of the side of each doubtful bridge.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> found = analysis.bridges(sketch.snapshot())
    >>> found.sources.tolist(), found.targets.tolist()
    ([2], [3])
    """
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
