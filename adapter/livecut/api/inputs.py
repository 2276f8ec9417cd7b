"""Whatever a caller passes as a graph, behind one face."""

import os
import sys
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from livecut.api.description import Description, Nodes, described, numbers_of
from livecut.api.edges import Facts, NamedEdges, as_floats
from livecut.files.facts import NodeFacts
from livecut.files.network import joined, select
from livecut_core import analysis
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError
from livecut_core.graph.graph import Graph
from livecut_core.live.parameters import DEFAULT_EPSILON
from livecut_core.methods.options import check_choice
from livecut_core.sketch import GraphSketch
from livecut_core.stream import MAX_NODES, Updates, valid_weights


class Reading(Description, total=False):
    """How to read a graph and sketch it. The package's docstring describes each keyword."""

    weight: Hashable | None
    source: Hashable
    target: Hashable
    directed: bool
    two_sides: bool
    through: Any
    max_group_size: int
    default_weight: float
    epsilon: float | None
    seed: int


class Input:
    """Named nodes, and either all their edges or a sketch of them."""

    def __init__(self, graph: Any, reading: Reading) -> None:
        check_keywords(reading, Reading)
        self.edges: NamedEdges | None = None
        self._reading = reading
        self.names: Sequence[Hashable]
        self.node_facts = NodeFacts()
        """Roots, impacts and which nodes are down, by the numbers of `names`."""
        if isinstance(graph, GraphSketch | str | os.PathLike):
            self.sketch, self.names = _sketched(graph, reading)
            if reading:
                self._describe_sketch()
        else:
            self.edges, self.node_facts = _links(graph, reading)
            self.names = self.edges.names

    def _describe_sketch(self) -> None:
        count = int(self.snapshot.nodes.max(initial=-1)) + 1
        self.names = range(count) if isinstance(self.names, range) else self.names
        nodes = Nodes(self.names, {}, self._reading)
        if len(nodes.names) > len(self.names):
            raise InputError("node_table= cannot add nodes to a sketch, which is built already.")
        self.node_facts = nodes.facts()

    @cached_property
    def snapshot(self) -> Any:
        if self.edges is None:
            return self.sketch.snapshot()
        epsilon, seed = self._reading.get("epsilon"), self._reading.get("seed", 0)
        sketch = GraphSketch(DEFAULT_EPSILON if epsilon is None else epsilon, seed)
        sketch.add_nodes(np.arange(len(self.names)))
        for updates in self.edges:
            sketch.apply(updates)
        return sketch.snapshot()

    def named(self, nodes: Ints) -> list[Any]:
        return list(map(self.names.__getitem__, nodes.tolist()))

    def numbers(self, nodes: Any) -> Ints:
        """The numbers of one node or of several. A tuple that is a node's name is that node."""
        number = dict(zip(self.named(self.snapshot.nodes), self.snapshot.nodes, strict=True))
        return np.array(numbers_of(nodes, number), np.int64)

    def crossing(self, side: Ints) -> list[tuple[Any, Any, float]] | None:
        """The pairs that leave `side`, or None if a sketch cannot tell them all."""
        if (edges := self.edges) is None:
            found = analysis.cut_edges(self.snapshot, side)
            return self.rows(found.sources, found.targets, found.weights) if found.exact else None
        inside = np.isin(np.arange(len(self.names)), side)
        cut = [Updates(side[:0], side[:0], None, np.empty(0))]
        for batch in edges:
            part = select(batch, inside[batch.sources] != inside[batch.targets])
            weights = np.ones(len(part)) if part.weights is None else part.weights
            cut.append(Updates(part.sources, part.targets, None, weights))
        whole = joined(cut)
        assert whole.weights is not None
        pairs = Graph.merged(len(inside), whole.sources, whole.targets, whole.weights)
        ends = pairs.sources, pairs.targets
        sources, targets = np.where(inside[pairs.sources], ends, ends[::-1])
        return self.rows(sources, targets, pairs.weights)

    def rows(self, sources: Ints, targets: Ints, weights: Floats) -> list[tuple[Any, Any, float]]:
        return list(zip(self.named(sources), self.named(targets), weights.tolist(), strict=True))

    def build(self, sources: Ints, targets: Ints, weights: Floats, facts: Facts) -> Any:
        """A graph of the caller's type, or of networkx for a sketch."""
        arrays = sources, targets, weights
        if self.edges is not None:
            return self.edges.build(*arrays, facts)
        from livecut.api.networks import to_networkx

        nodes: dict[Hashable, Facts] = {name: {} for name in self.named(self.snapshot.nodes)}
        return to_networkx(self.names, nodes, "weight", *arrays, facts)


def check_keywords(given: Iterable[str], known: type) -> None:
    for key in given:
        check_choice("keyword", key, list(known.__annotations__))


def _is_instance(graph: object, module: str, kind: str) -> bool:
    """Without importing the module: if nobody has, this is none of its objects."""
    return module in sys.modules and isinstance(graph, getattr(sys.modules[module], kind))


def _links(graph: Any, reading: Reading) -> tuple[NamedEdges, NodeFacts]:
    edges = _edges(graph, reading)
    if (through := reading.get("through")) is None:
        _refuse(reading, "a graph without through=", "max_group_size")
        return described(edges, reading)
    from livecut.api.through import implied

    return implied(graph, edges, through, reading.get("max_group_size"), reading)


def _edges(graph: Any, reading: Reading) -> NamedEdges:
    weight, default = reading.get("weight", "weight"), reading.get("default_weight")
    if default is not None and not valid_weights(as_floats([default]))[0]:
        raise InputError("default_weight= is 0, or a number from 2**-64 up to 2**64.")
    two_sides = True if reading.get("through") is not None else reading.get("two_sides")
    if _is_instance(graph, "networkx", "Graph"):
        from livecut.api.networks import from_networkx

        _refuse(reading, "a networkx graph", "source", "target", "directed", "two_sides")
        return from_networkx(graph, weight, default)
    if isinstance(graph, np.ndarray) or hasattr(graph, "tocoo"):
        from livecut.api.matrices import from_matrix

        _refuse(reading, "a matrix", "source", "target", "default_weight")
        return from_matrix(graph, weight is not None, reading.get("directed"), bool(two_sides))
    is_pandas = _is_instance(graph, "pandas", "DataFrame")
    if is_pandas or (hasattr(graph, "columns") and hasattr(graph, "__arrow_c_stream__")):
        from livecut.api.frames import Wanted, from_arrow, from_pandas

        _refuse(reading, "a data frame", "directed")
        read = from_pandas if is_pandas else from_arrow
        return read(
            graph, Wanted(reading.get("source"), reading.get("target"), weight, default, two_sides)
        )
    raise InputError(
        "A graph must be a networkx graph, an adjacency matrix, a data frame, a GraphSketch or "
        f"the path of a saved sketch, not {type(graph).__name__}."
    )


def _sketched(graph: Any, reading: Reading) -> tuple[Any, Sequence[Hashable]]:
    settled = Reading.__annotations__.keys() - {"node_table", "node_id", "roots", "impact"}
    _refuse(reading, "a sketch, which is built already", *settled)
    if isinstance(graph, GraphSketch):
        return graph, range(MAX_NODES)
    from livecut.sketching import saved

    named = saved.load(graph)
    return named, named.names.array.to_pylist()


def _refuse(reading: Reading, kind: str, *keys: str) -> None:
    for key in filter(reading.__contains__, keys):
        raise InputError(f"{key}= has no meaning for {kind}.")
