"""How many paths between two sets share no node, and which nodes block them all."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from livecut_core.analysis.evidence import Decodable, Evidence
from livecut_core.arrays import Ints
from livecut_core.errors import InputError
from livecut_core.graph.disjoint import inner_paths


@dataclass(frozen=True, eq=False)
class DisjointPaths:
    """Paths that share no node but their ends. They are real, so their number is a lower bound.

    Attributes
    ----------
    paths
        Arrays of node ids, each from a source to a target, shortest first.
    separator
        One node for each path that has an inner node. If `exact`, they block all such paths.
    direct
        The number of paths without an inner node. No node blocks them.
    upper_bound
        The graph has no more such paths than this.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> found = analysis.disjoint_paths(sketch.snapshot(), [0], [1])
    >>> [path.tolist() for path in found.paths], found.direct, found.exact
    ([[0, 1], [0, 2, 1]], 1, True)
    """

    paths: list[Ints]
    separator: Ints
    direct: int
    upper_bound: int

    @property
    def exact(self) -> bool:
        """Whether no more paths can exist."""
        return self.upper_bound == len(self.paths)


def disjoint_paths(snapshot: Decodable, sources: ArrayLike, targets: ArrayLike) -> DisjointPaths:
    """Find the most paths from `sources` to `targets` that share no node but their ends.

    Parameters
    ----------
    snapshot
        The graph, from `GraphSketch.snapshot`.
    sources, targets
        The node ids at either end.

    Returns
    -------
    DisjointPaths
        With the separator that is nearest to the sources.

    Raises
    ------
    InputError
        If a set is empty, has a node that the graph lacks, or overlaps the other.

    Notes
    -----
    Guarantee: the paths are real. Unless the result is `exact` there may be more.

    Cost: a maximum flow with unit capacities in the decoded graph, and a second one for the upper
    bound if that is a sample.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> from livecut_core import analysis
    >>> sketch = GraphSketch()
    >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3])
    >>> analysis.disjoint_paths(sketch.snapshot(), [0], [3]).separator.tolist()
    [2]
    """
    evidence = Evidence(snapshot)
    first, second = evidence.mask(sources, "sources"), evidence.mask(targets, "targets")
    if (first & second).any():
        raise InputError("A node is among both the sources and the targets: nothing parts them.")
    graph = evidence.certain
    pairs = np.stack([graph.sources, graph.targets], 1)
    direct = [pairs[first[graph.sources] & second[graph.targets]]]
    direct.append(pairs[second[graph.sources] & first[graph.targets], ::-1])
    found = inner_paths(graph, first, second)
    paths = [*np.concatenate(direct), *sorted(found.listed(first), key=lambda p: (len(p), p[1]))]
    separator, unblocked, most = found.separator, len(paths) - len(found.separator), len(paths)
    if not evidence.exact:
        groups = evidence.groups
        if np.isin(groups[first], groups[second]).any():
            most = int(first.sum() * second.sum() + (~(first | second)).sum())
        else:
            sure = inner_paths(graph, first, second, groups).separator
            most = unblocked + len(sure)
            separator = sure if most == len(paths) else separator
    named = [evidence.nodes[path] for path in paths]
    return DisjointPaths(named, evidence.nodes[separator], unblocked, most)
