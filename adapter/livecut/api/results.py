"""Answers in terms of the caller's node names, which read well in a notebook."""

import reprlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from html import escape
from itertools import islice
from typing import Any

_SHOWN = 8


@dataclass(frozen=True, repr=False)
class NamedCut:
    """A cut and its weight, with nodes under the names that the graph gave them.

    Attributes
    ----------
    value
        The weight of the edges that cross, or an estimate of it.
    exact
        Whether `value` is known to be the true answer. The bounds then equal it.
    lower_bound, upper_bound
        The true answer lies between them.
    side
        The nodes of the smaller side, unless the question names one.
    edges
        (inside, outside, true weight) for each pair that crosses. None if the graph was given as a
        sketch, and that cannot list them all.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.min_cut(nx.Graph(["ab", "bc", "ca", "cd"]))
    NamedCut(1, exact, side={'d'})
    """

    value: float
    exact: bool
    lower_bound: float
    upper_bound: float
    side: frozenset[Any]
    edges: list[tuple[Any, Any, float]] | None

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
    """The connected components, as a sequence of sets of nodes.

    Attributes
    ----------
    sets
        The components, largest first.
    exact
        Always True.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.components(nx.Graph(["ab", "cd", "de"]))
    NamedComponents(2, exact, sizes=[3, 2])
    """

    sets: list[frozenset[Any]]
    exact: bool = True

    @property
    def count(self) -> int:
        """The number of components."""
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
    """Single edges whose loss would split a component. Iterating gives `edges`.

    Attributes
    ----------
    edges
        The two ends and the weight of each, those that cut off most nodes first.
    side_sizes
        By edge, the number of nodes in the smaller of the two parts.
    confirmed
        By edge, False if the sketch could not rule out another across the same cut.
    remaining_sizes
        By edge, the numbers of nodes in the smaller and in the larger part.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> livecut.bridges(nx.lollipop_graph(3, 1)).remaining_sizes
    [(1, 3)]
    """

    edges: list[tuple[Any, Any, float]]
    side_sizes: list[int]
    confirmed: list[bool]
    remaining_sizes: list[tuple[int, int]] = field(default_factory=list)

    @property
    def exact(self) -> bool:
        """Whether all are confirmed."""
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


class NamedRows:
    """A question's rows, as a sequence of dictionaries. `pandas.DataFrame(rows.columns)` works.

    Parameters
    ----------
    title
        The question's name, for display.
    summary
        What holds for all rows, such as `exact`. It is an attribute, and so is each of its entries.
    columns
        By name, the values of all rows. It is an attribute too, and empty for a single answer.

    Examples
    --------
    >>> import livecut
    >>> import networkx as nx
    >>> rows = livecut.articulation_points(nx.path_graph(4))
    >>> len(rows), rows[0]["node"], rows.columns["node"], rows.exact
    (2, 1, [1, 2], True)
    """

    def __init__(self, title: str, summary: dict[str, Any], columns: dict[str, list[Any]]) -> None:
        self._title, self.summary, self.columns = title, summary, columns

    def __getattr__(self, name: str) -> Any:
        try:
            return vars(self)["summary"][name]
        except KeyError:
            raise AttributeError(f"the result has no {name!r}") from None

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int | slice) -> Any:
        rows = range(len(self))[index]
        if isinstance(rows, range):
            return [self[row] for row in rows]
        return {name: values[rows] for name, values in self.columns.items()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NamedRows) and vars(self) == vars(other)

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        count = [f"{len(self):,} row{'s' * (len(self) != 1)}"] if self.columns else []
        said = (f"{name}={reprlib.repr(value)}" for name, value in self.summary.items())
        return f"NamedRows({', '.join([self._title, *count, *said])})"

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Iterable[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(line("td", map(str, row.values())) for row in self[:_SHOWN])
        caption = f"<caption>{escape(repr(self))}</caption>"
        return f"<table>{caption}{line('th', self.columns)}{body}</table>"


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
