"""Answers in terms of the caller's node names, which read well in a notebook."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from html import escape
from itertools import islice
from typing import Any

_SHOWN = 8


@dataclass(frozen=True, repr=False)
class NamedCut:
    """A cut and its weight. The true answer lies between the bounds, which meet if `exact`."""

    value: float
    exact: bool
    lower_bound: float
    upper_bound: float
    side: frozenset[Any]
    """The smaller side, unless the question names one."""
    edges: list[tuple[Any, Any, float]] | None
    """(inside, outside, weight) for each pair that crosses. None if a sketch cannot tell."""

    def __repr__(self) -> str:
        return f"NamedCut({self.value:.12g}, {self._accuracy()}, side={_nodes(self.side)})"

    def _repr_html_(self) -> str:
        edges = "unknown" if self.edges is None else _some(map(_edge, self.edges), len(self.edges))
        rows = [("weight", f"{self.value:.12g} ({self._accuracy()})"), ("side", _nodes(self.side))]
        return _table("Cut", [*rows, ("crossing", edges or "nothing")])

    def _accuracy(self) -> str:
        return "exact" if self.exact else f"{self.lower_bound:g} to {self.upper_bound:g}"


@dataclass(frozen=True, repr=False)
class NamedComponents:
    """The connected components, largest first. They are always exact."""

    sets: list[frozenset[Any]]
    exact: bool = True

    @property
    def count(self) -> int:
        return len(self.sets)

    def __len__(self) -> int:
        return len(self.sets)

    def __iter__(self) -> Iterator[frozenset[Any]]:
        return iter(self.sets)

    def __getitem__(self, index: int) -> frozenset[Any]:
        return self.sets[index]

    def __repr__(self) -> str:
        sizes = _some((f"{len(nodes):,}" for nodes in self), len(self))
        return f"NamedComponents({len(self):,}, exact, sizes=[{sizes}])"

    def _repr_html_(self) -> str:
        rows = [(f"size {len(nodes):,}", _nodes(nodes)) for nodes in self.sets[:_SHOWN]]
        return _table(f"Components: {len(self):,} (exact)", rows)


@dataclass(frozen=True, repr=False)
class NamedBridges:
    """Single edges whose loss would split a component, those that cut off most first."""

    edges: list[tuple[Any, Any, float]]
    side_sizes: list[int]
    """By edge, the nodes in the smaller of the two parts."""
    confirmed: list[bool]
    """By edge, False if the sketch could not rule out another across the same cut."""

    @property
    def exact(self) -> bool:
        return all(self.confirmed)

    def __len__(self) -> int:
        return len(self.edges)

    def __iter__(self) -> Iterator[tuple[Any, Any, float]]:
        return iter(self.edges)

    def __repr__(self) -> str:
        edges = _some(map(_edge, self.edges), len(self))
        return f"NamedBridges({len(self):,}, {self._accuracy()}, edges=[{edges}])"

    def _repr_html_(self) -> str:
        first = zip(self.edges[:_SHOWN], self.side_sizes, strict=False)
        rows = [(_edge(edge), f"cuts off {size:,}") for edge, size in first]
        return _table(f"Bridges: {len(self):,} ({self._accuracy()})", rows)

    def _accuracy(self) -> str:
        return "exact" if self.exact else f"{self.confirmed.count(False):,} unconfirmed"


def _some(texts: Iterable[str], count: int) -> str:
    more = f", and {count - _SHOWN:,} more" if count > _SHOWN else ""
    return ", ".join(islice(texts, _SHOWN)) + more


def _nodes(nodes: frozenset[Any]) -> str:
    try:
        ordered = sorted(nodes)
    except TypeError:
        ordered = sorted(nodes, key=repr)
    return "{" + _some(map(repr, ordered), len(nodes)) + "}"


def _edge(edge: tuple[Any, Any, float]) -> str:
    return f"({edge[0]!r}, {edge[1]!r}, {edge[2]:.12g})"


def _table(title: str, rows: Iterable[tuple[str, str]]) -> str:
    cell = '<td style="text-align: left">'
    body = "".join(
        f"<tr><th>{escape(key)}</th>{cell}{escape(text)}</td></tr>" for key, text in rows
    )
    return f"<table><caption>{escape(title)}</caption>{body}</table>"
