"""A subject that is held in this process, and results in terms of its nodes' names."""

from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from livecut.questions.options import snake_case
from livecut.questions.remainder import Removal, pair_keys
from livecut.questions.result import Links, Nodes, Result
from livecut.questions.shared import WITHOUT_LINKS, WITHOUT_NODES, is_what_if
from livecut.questions.subject import Subject
from livecut_core.arrays import Ints
from livecut_core.errors import InputError
from livecut_core.live.decode.sample import Sample
from livecut_core.live.parameters import MIN_EPSILON
from livecut_core.sketch import GraphSketch


class Named(NamedTuple):
    """A result as plain values, under names in snake case."""

    summary: dict[str, Any]
    """What holds for all rows. It always says whether they are all `exact`."""
    columns: dict[str, list[Any]]


class Local(Subject):
    """A graph from files or from a Python object."""

    has_edges: bool
    """Whether `whole_stream` can be had."""

    @abstractmethod
    def numbers_of(self, nodes: list[Any]) -> Ints:
        """Of nodes as the options give them."""

    @abstractmethod
    def named(self, numbers: Ints) -> list[Any]: ...

    def numbers(self, key: str) -> Ints:
        numbers = self.numbers_of(self.asked[key])
        if key != WITHOUT_NODES and is_what_if(self.asked):
            for name in self.named(numbers[np.isin(numbers, self.removal.nodes)]):
                both = f"{self.asked.name(key)} and {self.asked.name(WITHOUT_NODES)}"
                raise InputError(f"the node {name!r} is in both {both}.")
        return numbers

    def find_removal(self) -> Removal:
        ends = [end for pair in self.asked[WITHOUT_LINKS] for end in pair]
        pairs = self.numbers_of(ends).reshape(-1, 2)
        for pair in pairs[~self._are_linked(pairs)]:
            source, target = self.named(pair)
            raise InputError(f"there is no edge between {source!r} and {target!r}.")
        return Removal(np.unique(self.numbers(WITHOUT_NODES)), pairs)

    def with_hidden_edges(self) -> Removal:
        if not self.has_edges:
            raise InputError(
                "the graph is so dense there that a sketch cannot list the edges to take out. "
                "Give the edges themselves."
            ) from None
        return super().with_hidden_edges()

    def stand_in(self, sample: Sample) -> GraphSketch:
        """One sketch for several whose numberings differ: of the edges that they show."""
        self.is_whole = sample.exact
        if not sample.exact and is_what_if(self.asked):
            raise InputError(
                "a what-if needs one sketch, and these dense ones could not be added up. "
                "Give the edge files, or let the sites share a --nodes list."
            )
        # No question tells three parallel edges from more. Halves and quarters add up exactly.
        copies = np.minimum(sample.copies, 3)
        pair = np.repeat(np.arange(len(copies)), copies)
        place = np.arange(len(pair)) - np.searchsorted(pair, pair)
        weights = sample.certain[pair] / 2.0 ** np.minimum(place + 1, copies[pair] - 1)
        sketch = GraphSketch(MIN_EPSILON)
        sketch.add_nodes(sample.nodes)
        ends = sample.graph.sources[pair], sample.graph.targets[pair]
        sketch.insert(*ends, np.arange(len(pair)), weights)
        return sketch

    def in_names(self, result: Result, rows: int | None = None) -> Named:
        """With only the first `rows` rows, if that is given."""
        summary = {snake_case(name): self._plain(value) for name, value in result.shared.items()}
        if "exact" in result.columns:
            summary["exact"] = bool(np.all(result.columns["exact"]))
        first = slice(rows)
        columns = {snake_case(name): self._plain(c, first) for name, c in result.columns.items()}
        return Named(summary, columns)

    def _plain(self, value: Any, first: slice = slice(None)) -> Any:
        match value:
            case Nodes():
                return self.named(value.numbers[first])
            case Links():
                return [tuple(self.named(ends)) for ends in value.ends]
            case np.ndarray():
                return value[first].tolist()
            case list():
                return [self._plain(member) for member in value[first]]
            case dict():
                rows = zip(*(member[first].tolist() for member in value.values()), strict=True)
                return [dict(zip(value, row, strict=True)) for row in rows]
        return value

    def _are_linked(self, pairs: Ints) -> Any:
        if not len(pairs):
            return np.empty(0, np.bool_)
        if not self.has_edges:
            return self.whole_kept.link_weights(*pairs.T) != 0
        found = Removal(pairs=pairs).edges_in(self.whole_stream())
        return np.isin(pair_keys(*pairs.T), pair_keys(found.sources, found.targets))
