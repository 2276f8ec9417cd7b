"""The graph that a question is asked of, whichever front end it came from."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from livecut.questions.options import Asked
from livecut.questions.remainder import Remainder, Removal
from livecut.questions.shared import is_what_if, needs_edges
from livecut_core import analysis
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.kept.connectivity import Connectivity
from livecut_core.kept.results import HiddenEdgesError, Loss
from livecut_core.live.parameters import DEFAULT_EPSILON
from livecut_core.methods.options import Options
from livecut_core.methods.results import Answer
from livecut_core.results import Cut, Sparsifier
from livecut_core.sketch import GraphSketch
from livecut_core.stream import EdgeStream

T = TypeVar("T")

_TUNING = {
    "epsilon": "epsilon",
    "seed": "seed",
    "constants": "constants",
    "randomness": "randomness",
    "secondStage": "second_stage",
    "memoryLimit": "memory_limit",
}


class Declined(Exception):
    """This subject does not have what the question needs. The front end has another that does."""


class Supply(NamedTuple):
    """What is known of the nodes, by number. None where the graph does not say."""

    roots: Bools | None = None
    """Also those that are down."""
    impact: Floats | None = None
    down: Bools | None = None
    merge_parallel: bool = False

    def roots_that_are_up(self, members: Ints) -> Ints | None:
        if self.roots is None:
            return None
        up = self.roots if self.down is None else self.roots & ~self.down
        return members[up[members]]


class Bridges(NamedTuple):
    """Bridges, with the nodes on the larger side of each."""

    found: analysis.Bridges
    rests: Ints


class Subject(ExitStack):
    """A graph with the caller's what-if applied, until the `with` block around it ends.

    A front end supplies the methods of the first group, as far as it can. Questions use the rest.
    Everything is worked out when it is first needed.
    """

    def __init__(self, asked: Asked) -> None:
        super().__init__()
        self.asked = asked
        self.by_method = needs_edges(asked)
        """Whether a method reads the edges, where the live sketch could answer too."""
        self.ran: Answer[Any] | None = None
        """The run of a method, once there was one."""
        self.is_whole = True
        """False if `kept` lacks edges that the graph has."""

    def __enter__(self) -> Self:
        return self

    # What a front end supplies.

    def numbers(self, key: str) -> Ints:
        """The nodes that an option names."""
        raise Declined

    def find_removal(self) -> Removal:
        raise Declined

    def find_supply(self) -> Supply:
        raise Declined

    def whole_stream(self) -> EdgeStream:
        """The edges, without regard to a what-if."""
        raise Declined

    def whole_snapshot(self) -> Any:
        """Something to decode, if there is no what-if."""
        return self.sketch.as_snapshot()

    def own_sketch(self) -> GraphSketch:
        """A sketch of the whole graph, which this subject may change."""
        stream, settings = self.whole_stream(), self.method_settings("sparsify")
        epsilon = settings.get("epsilon")
        sketch = GraphSketch(DEFAULT_EPSILON if epsilon is None else epsilon, settings["seed"])
        sketch.add_nodes(np.arange(stream.node_count))
        for updates in stream:
            sketch.apply(updates)
        return sketch

    def method_settings(self, task: str) -> dict[str, Any]:
        """Options for a method that the caller gave otherwise, or that the graph implies."""
        return {}

    def with_hidden_edges(self) -> Removal:
        """The removal with its edges listed, for a sketch that cannot find them itself."""
        return Removal(self.removal.nodes, edges=self.removal.edges_in(self.whole_stream()))

    def remembered(self, work_out: Callable[["Subject"], T]) -> T:
        """`work_out(self)`, or what it gave before while the graph was as it is now."""
        return work_out(self)

    # What questions use.

    @cached_property
    def removal(self) -> Removal:
        return self.find_removal()

    @cached_property
    def supply(self) -> Supply:
        return self.find_supply()

    @cached_property
    def sketch(self) -> GraphSketch:
        """Its what-if is applied once `snapshot`, `kept` or `loss` has been read."""
        return self.own_sketch()

    @cached_property
    def snapshot(self) -> Any:
        if not is_what_if(self.asked):
            return self.whole_snapshot()
        _ = self._taken_out
        return self.sketch.as_snapshot()

    @cached_property
    def stream(self) -> EdgeStream:
        whole = self.whole_stream()
        return Remainder(whole, self.removal) if is_what_if(self.asked) else whole

    @cached_property
    def kept(self) -> Connectivity:
        if is_what_if(self.asked):
            _ = self.loss
        return self.whole_kept

    @cached_property
    def loss(self) -> Loss:
        """What the what-if cuts off and leaves exposed."""
        _ = self.whole_kept
        assert self._taken_out is not None, "the what-if was applied before anything was kept"
        return self._taken_out

    def members(self) -> Ints:
        """The nodes, sorted."""
        if not self.by_method:
            return self.snapshot.nodes  # type: ignore[no-any-return]
        stream = self.stream
        return stream.nodes if isinstance(stream, Remainder) else np.arange(stream.node_count)

    def run(self, task: str, **particular: Any) -> Any:
        """The result of the caller's method for one of the registry's tasks."""
        from livecut_core.methods import tasks

        given = {name: self.asked.get(key) for key, name in _TUNING.items()}
        settings = self.method_settings(task) | {n: v for n, v in given.items() if v is not None}
        options = Options(**settings, **particular)
        entry = getattr(tasks, "min_cut" if task == "mincut" else task)
        self.ran = answer = entry(self.stream, self.asked["method"], options)
        return self.in_own_numbers(answer.result)

    def in_own_numbers(self, found: T) -> T:
        """A result that was worked out on `stream`."""
        return self.stream.in_old_numbers(found) if isinstance(self.stream, Remainder) else found

    def min_cut(self, largest_component: bool) -> Cut:
        if self.by_method:
            return self.run("mincut", largest_component=largest_component)  # type: ignore[no-any-return]
        return analysis.min_cut(self.snapshot, largest_component)

    def sparsifier(self) -> Sparsifier:
        return self.run("sparsify") if self.by_method else self.snapshot.sparsifier()  # type: ignore[no-any-return]

    def components(self) -> analysis.Components:
        """By the live engine, whatever method was asked for."""
        if not self.by_method:
            return analysis.components(self.snapshot)
        from livecut_core.methods import tasks

        return self.in_own_numbers(tasks.components(self.stream).result)

    def bridges(self, limit: int | None) -> Bridges:
        found, parts = analysis.bridges(self.snapshot), analysis.components(self.snapshot)
        found = replace(found, **{name: rows[:limit] for name, rows in vars(found).items()})
        whole = parts.sizes[parts.labels[np.searchsorted(parts.nodes, found.sources)]]
        return Bridges(found, whole - found.side_sizes)

    @cached_property
    def whole_kept(self) -> Connectivity:
        """As `kept`, but reading it applies no what-if."""
        if (kept := self.sketch.kept) is not None:
            return kept
        supply, nodes = self.supply, self.sketch.nodes
        kept = self.sketch.keep(supply.roots is not None, supply.merge_parallel)
        kept.set_nodes(nodes, *(None if facts is None else facts[nodes] for facts in supply[:3]))
        return kept

    @cached_property
    def _taken_out(self) -> Loss | None:
        def take_out(removal: Removal) -> Loss | None:
            without = self.sketch.without(removal.nodes, removal.pairs, removal.edges)
            return self.enter_context(without)

        try:
            return take_out(self.removal)
        except HiddenEdgesError:
            return take_out(self.with_hidden_edges())
