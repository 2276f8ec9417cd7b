"""Put a declared question to whatever a caller passes as a graph."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from typing import Any, TypeAlias, cast

import numpy as np

from livecut.api.description import numbers_of
from livecut.api.inputs import Input, Reading
from livecut.api.results import NamedRows
from livecut.questions.local import Local
from livecut.questions.options import Front, Kind, Option
from livecut.questions.registry import find_question
from livecut.questions.result import Result
from livecut.questions.subject import Supply
from livecut_core.arrays import Ints
from livecut_core.errors import InputError
from livecut_core.methods.options import check_choice
from livecut_core.sketch import GraphSketch
from livecut_core.stream import EdgeStream

Nodes: TypeAlias = Hashable | Iterable[Hashable]
"""One node, or several."""
Edges: TypeAlias = tuple[Hashable, Hashable] | Iterable[tuple[Hashable, Hashable]]
"""One pair of nodes, or several. A pair stands for all edges between the two."""


class WhatIf(Reading, total=False):
    """How to read a graph, and what to take out of it."""

    without_nodes: Nodes
    without_edges: Edges


class Given(Local):
    """The subject of a call. Its options hold nodes by their numbers."""

    def __init__(self, name: str, graph: Any, keywords: Mapping[str, Any]) -> None:
        self.question = find_question(name)
        options = {option.name: option for option in self.question.options_at(Front.PYTHON)}
        for key in keywords:
            check_choice("keyword", key, [*options, *Reading.__annotations__])
        self._reading = cast(Reading, {k: v for k, v in keywords.items() if k not in options})
        self.source = Input(graph, self._reading)
        given = {
            options[key].key: self._numbered(options[key], value)
            for key, value in keywords.items()
            if key in options and value is not None
        }
        super().__init__(self.question.ask(Front.PYTHON, given))
        self.has_edges = self.source.edges is not None
        # The registry's "live" is the same engine, and minds the memory limit.
        self.by_method |= self.has_edges and bool(self.question.task)

    def numbers_of(self, nodes: list[Any]) -> Ints:
        return np.array(nodes, np.int64)

    def named(self, numbers: Ints) -> list[Any]:
        return self.source.named(numbers)

    def find_supply(self) -> Supply:
        facts = self.source.node_facts
        return Supply(facts.roots, facts.impact, facts.down)

    def whole_stream(self) -> EdgeStream:
        if self.source.edges is None:
            raise InputError("This needs the edges themselves: a sketch serves the method 'live'.")
        return self.source.edges

    def whole_snapshot(self) -> Any:
        return self.source.snapshot

    def own_sketch(self) -> GraphSketch:
        if self.has_edges:
            return super().own_sketch()
        if isinstance(sketch := self.source.sketch, GraphSketch):
            return sketch.copy()
        first, *others = sketch.parts
        return self.stand_in(self.source.snapshot.sample) if others else first.sketch

    def method_settings(self, task: str) -> dict[str, Any]:
        return {"epsilon": self._reading.get("epsilon"), "seed": self._reading.get("seed", 0)}

    @cached_property
    def _number(self) -> dict[Hashable, int]:
        source = self.source
        nodes = source.snapshot.nodes if source.edges is None else np.arange(len(source.names))
        return dict(zip(source.named(nodes), nodes.tolist(), strict=True))

    def _numbered(self, option: Option, value: Any) -> Any:
        if option.kind is Kind.NODES:
            return numbers_of(value, self._number)
        if option.kind is not Kind.RELATIONSHIPS:
            return value
        pairs = [value] if self._is_pair(value) or not isinstance(value, Iterable) else list(value)
        for pair in pairs:
            if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
                raise InputError(f"{option.name} takes pairs of nodes, and {pair!r} is none.")
        return [numbers_of(list(pair), self._number) for pair in pairs]

    def _is_pair(self, value: Any) -> bool:
        if not isinstance(value, tuple) or len(value) != 2:
            return False
        return all(isinstance(end, Hashable) and end in self._number for end in value)


def answered(
    name: str, graph: Any, keywords: Mapping[str, Any]
) -> AbstractContextManager[tuple[Given, Result]]:
    """The result, and its subject for as long as the what-if holds."""
    # The graph is read here, so that its warnings point at the caller and not at contextlib.
    return _answering(Given(name, graph, keywords))


@contextmanager
def _answering(subject: Given) -> Iterator[tuple[Given, Result]]:
    with subject:
        yield subject, subject.question.answer(subject, subject.asked)


def rows(name: str, graph: Any, keywords: Mapping[str, Any]) -> NamedRows:
    with answered(name, graph, keywords) as (subject, result):
        return NamedRows(subject.question.function, *subject.in_names(result))
