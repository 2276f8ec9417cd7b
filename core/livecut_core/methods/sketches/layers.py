"""One sketch for each weight class and each nested sample G_0 ⊇ G_1 ⊇ ... of that class.

An edge is in G_i if it survives i fair coins, which depend on its ends and its id, so that its
delete takes the same way and parallel edges go their own. A layer is made when an edge reaches it.
"""

import math
from abc import abstractmethod
from dataclasses import replace
from typing import Generic, Self, TypeVar

import numpy as np

from livecut_core.errors import StreamError
from livecut_core.methods.edges import Edges
from livecut_core.methods.plan import Plan
from livecut_core.methods.sketches.incidence import Pairs, weight_classes
from livecut_core.methods.sketches.linear import LinearGraphSketch

_SPREAD = 0x2545F4914F6CDD1D
"""Odd, so that neither a small id nor a small pair number hides a change in the other."""


Layer = TypeVar("Layer", bound=LinearGraphSketch)


def level_plan(plan: Plan, level: int) -> Plan:
    """The plan for G_level, which has about a 2^-level share of the edges."""
    expected = plan.edge_count / 2**level
    return replace(
        plan, edge_count=min(plan.edge_count, int(expected + 8 * math.sqrt(expected)) + 8)
    )


class LayeredSketch(LinearGraphSketch, Generic[Layer]):
    def __init__(self, plan: Plan, levels: int, size: float) -> None:
        """`size` is whatever else decides the shape of a layer."""
        self.plan, self.levels, self.size = plan, levels, size
        self.layers: dict[tuple[int, int], Layer] = {}
        self._without_ids = False

    @abstractmethod
    def _new_layer(self, plan: Plan, weight_class: int) -> Layer: ...

    @property
    def classes(self) -> list[int]:
        return sorted({weight_class for weight_class, _ in self.layers})

    def layer(self, weight_class: int, level: int) -> Layer:
        """The sketch of that class's G_level."""
        if (weight_class, level) not in self.layers:
            self.layers[weight_class, level] = self._empty(weight_class, level)
        return self.layers[weight_class, level]

    def update(self, edges: Edges) -> None:
        self._without_ids |= bool(edges.anonymous.any())
        pairs = edges.sources * self.plan.node_count + edges.targets
        halvings = self.plan.random.halvings(pairs + edges.ids * _SPREAD)
        classes = weight_classes(edges)
        for weight_class in np.unique(classes).tolist():
            chosen = np.flatnonzero(classes == weight_class)
            for level in range(min(self.levels, halvings[chosen].max() + 1)):
                chosen = chosen[halvings[chosen] >= level]
                self.layer(weight_class, level).update(edges.take(chosen))

    def _settings(self) -> object:
        return self.plan, self.size

    def _add(self, other: Self) -> None:
        self._without_ids |= other._without_ids
        for place, layer in list(other.layers.items()):
            self.layer(*place).merge(layer)

    def _same(self, other: Self) -> bool:
        return all(
            (self.layers.get(place) or self._empty(*place))
            == (other.layers.get(place) or self._empty(*place))
            for place in self.layers.keys() | other.layers.keys()
        )

    def check_independent(self, seen: Pairs) -> None:
        """Refuse to rely on sampling if copies of a pair are seen to have shared their coins."""
        if self._without_ids and (seen.copies > 1).any():
            raise StreamError("A pair of nodes has several edges, so each edge needs an id.")

    def _empty(self, weight_class: int, level: int) -> Layer:
        plan = level_plan(self.plan, level).derive(weight_class, level)
        return self._new_layer(plan, weight_class)
