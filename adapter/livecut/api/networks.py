"""To and from networkx."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any

import networkx as nx
import numpy as np

from livecut.api.edges import Facts, NamedEdges
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError

_ABSENT = object()


def from_networkx(graph: Any, weight: Hashable | None, default: float | None) -> NamedEdges:
    """Any of the four kinds. An edge without the attribute weighs `default`, or else 1."""
    names = list(graph)
    number = {name: at for at, name in enumerate(names)}
    rows = list(graph.edges(data=weight, default=_ABSENT) if weight is not None else graph.edges())
    sources, targets = (
        np.fromiter(map(number.__getitem__, map(itemgetter(end), rows)), np.int64, len(rows))
        for end in (0, 1)
    )
    weights = None if weight is None else list(map(itemgetter(2), rows))
    if weights and all(value is _ABSENT for value in weights):
        if weight != "weight":
            known = sorted({repr(key) for *_, data in graph.edges(data=True) for key in data})
            raise InputError(
                f"No edge has the attribute {weight!r}. They have: {', '.join(known) or 'none'}."
            )
        weights = None
    elif weights:
        absent = 1.0 if default is None else default
        weights = [absent if value is _ABSENT else value for value in weights]
    build = partial(to_networkx, names, graph.nodes, "weight" if weight is None else weight)

    def attribute(key: Hashable) -> list[Any] | None:
        values = [data.get(key) for *_, data in graph.edges(data=True)]
        return values if any(value is not None for value in values) else None

    edges = NamedEdges.checked(names, (sources, targets), weights, build, default)
    return replace(edges, attribute=attribute, node_attributes=graph.nodes)


def to_networkx(
    names: Sequence[Hashable],
    nodes: Any,
    weight: Hashable,
    sources: Ints,
    targets: Ints,
    weights: Floats,
    facts: Facts,
) -> Any:
    """`nodes` maps each name that is a node to its attributes."""
    result = nx.Graph(**facts)
    result.add_nodes_from(nodes.items())
    ends = (map(names.__getitem__, end.tolist()) for end in (sources, targets))
    result.add_weighted_edges_from(zip(*ends, weights.tolist(), strict=True), weight=weight)
    return result
