"""The graph that a table, a matrix or a bipartite graph implies."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from livecut.api.description import Description, described, numbers_of
from livecut.api.edges import Builder, Facts, NamedEdges
from livecut.api.remarks import warn
from livecut.files.facts import NodeFacts
from livecut.files.through import implied_paths
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError
from livecut_core.implied import Paths
from livecut_core.stream import Updates

SIDES = ("source", "target")


class _Middle(NamedTuple):
    """Keeps a middle node apart from a node of the other side that has the same id."""

    side: str
    id: Hashable


@dataclass(frozen=True, eq=False)
class ImpliedEdges(NamedEdges):
    """Its edges are `paths`, which are never all held. `sources` and `targets` are empty."""

    paths: Paths | None = None

    @property
    def update_count(self) -> int:
        return 0 if self.paths is None else self.paths.count

    def __iter__(self) -> Iterator[Updates]:
        return iter(self.paths or ())


def implied(
    graph: Any, edges: NamedEdges, through: Any, most: int | None, given: Description
) -> tuple[NamedEdges, NodeFacts]:
    """`edges` are those of `graph`, with two sides unless it is of networkx."""
    if given.get("merge_parallel"):
        raise InputError("merge_parallel= does not go with through=.")
    if hasattr(graph, "adj"):
        middle = _middle_of_network(graph, edges, through)
    elif isinstance(through, str) and through in SIDES:
        sided: Any = edges.names
        middle = np.array([side == through for side, _ in sided], np.bool_)
        edges = replace(edges, names=[_Middle(*it) if it[0] == through else it[1] for it in sided])
    else:
        raise InputError(f"through= is 'source' or 'target', not {through!r}.")
    edges, facts = described(edges, given)
    middle = np.append(middle, np.zeros(edges.node_count - len(middle), np.bool_))
    rows = Updates(edges.sources, edges.targets, None, edges.weights)
    paths = implied_paths(rows, middle, most, lambda nodes: _shown(edges.names, nodes), warn)
    names = [name for name, between in zip(edges.names, middle, strict=True) if not between]
    nothing = np.empty(0, np.int64)
    result = ImpliedEdges(names, nothing, nothing, None, _builder(graph, names), paths=paths)
    columns: list[Any] = [facts.roots, facts.impact, facts.down]
    columns = [None if column is None else column[~middle] for column in columns]
    return result, NodeFacts(*columns)


def _middle_of_network(graph: Any, edges: NamedEdges, through: Any) -> Bools:
    """Those whose `bipartite` is 0 for "source" and 1 for "target", or the nodes given."""
    if isinstance(through, str) and through in SIDES:
        sides = [side for _, side in graph.nodes(data="bipartite")]
        if None in sides:
            raise InputError(
                f"through={through!r} needs the attribute 'bipartite' on every node. Or give the "
                "middle nodes themselves."
            )
        middle = np.array([side == SIDES.index(through) for side in sides], np.bool_)
    else:
        middle = np.zeros(edges.node_count, np.bool_)
        middle[numbers_of(through, {name: at for at, name in enumerate(edges.names)})] = True
    for at in np.flatnonzero(middle[edges.sources] == middle[edges.targets])[:1]:
        ends = " and ".join(_shown(edges.names, np.array([edges.sources[at], edges.targets[at]])))
        raise InputError(f"Each edge must have just one middle node, unlike that between {ends}.")
    return middle


def _shown(names: Sequence[Hashable], nodes: Ints) -> list[str]:
    found = map(names.__getitem__, nodes.tolist())
    return [repr(name.id if isinstance(name, _Middle) else name) for name in found]


def _builder(graph: Any, names: list[Hashable]) -> Builder:
    """Makes a graph of the caller's kind on the nodes that remain."""
    if hasattr(graph, "adj"):
        from livecut.api.networks import to_networkx

        return partial(
            to_networkx, names, {name: graph.nodes.get(name, {}) for name in names}, "weight"
        )
    if not hasattr(graph, "columns"):
        from livecut.api.matrices import to_matrix

        return partial(to_matrix, len(names), False)

    def build(sources: Ints, targets: Ints, weights: Floats, facts: Facts) -> Any:
        from livecut.api.frames import to_frame

        ends = ([names[node] for node in end.tolist()] for end in (sources, targets))
        return to_frame(hasattr(graph, "iloc"), [*SIDES, "weight"], [*ends, weights], facts)

    return build
