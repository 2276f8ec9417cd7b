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
    """Paths that share no node but their ends. They are real, so their number is a lower bound."""

    paths: list[Ints]
    """Each from a source to a target, shortest first."""
    separator: Ints
    """One node for each path that has an inner node. If `exact`, they block all such paths."""
    direct: int
    """Paths without an inner node: linked pairs of a source and a target. No node blocks them."""
    upper_bound: int

    @property
    def exact(self) -> bool:
        return self.upper_bound == len(self.paths)


def disjoint_paths(snapshot: Decodable, sources: ArrayLike, targets: ArrayLike) -> DisjointPaths:
    """Find the most paths from `sources` to `targets` that share no node but their ends.

    Raises
    ------
    InputError
        If a set is empty, names no node of the graph, or overlaps the other.

    Notes
    -----
    A maximum flow with unit capacities on the decoded graph, and a second one for the upper
    bound if that is a sample. The separator is the one nearest to the sources.

    Examples
    --------
    >>> from livecut_core.sketch import GraphSketch
    >>> square = GraphSketch()
    >>> square.insert([0, 1, 2, 3], [1, 2, 3, 0])
    >>> disjoint_paths(square.snapshot(), [0], [2]).separator.tolist()
    [1, 3]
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
