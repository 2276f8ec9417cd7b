"""One run of one method: its options, its memory and its passes over the stream."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.errors import InputError, StreamError
from livecut_core.live.parameters import DEFAULT_EPSILON
from livecut_core.methods.budget import Budget
from livecut_core.methods.edges import Edges, in_batches
from livecut_core.methods.options import Options
from livecut_core.methods.plan import Plan
from livecut_core.methods.randomness import RandomBits
from livecut_core.methods.registry import DEFAULTS, find_method, method_names
from livecut_core.methods.sketches.linear import LinearGraphSketch
from livecut_core.stream import EdgeStream, Updates

Sketch = TypeVar("Sketch", bound=LinearGraphSketch)

_MOTIF_EPSILON = 0.05


class Job:
    """A method sees the stream only through this, which counts the passes."""

    def __init__(self, task: str, stream: EdgeStream, name: str | None, options: Options) -> None:
        self.task = task
        self.method = find_method(task, name)
        self.name = name or DEFAULTS[task]
        self.options = options
        default = _MOTIF_EPSILON if task == "motifs" else DEFAULT_EPSILON
        self.epsilon = float(options.epsilon or default)
        self.plan = Plan(
            int(stream.node_count),
            int(stream.update_count),
            RandomBits(int(options.seed), options.randomness == "nisan"),
            options.constants == "proven",
            Budget(options.memory_limit, f"The method {self.name}"),
        )
        self.passes = 0
        self.degrees: Ints = np.zeros(0, np.int64)
        """After a pass by `read`: how many edges each node has."""
        self._stream = stream
        self._check_options()

    @property
    def k(self) -> int:
        if self.options.k is None:
            raise InputError(f"A {self.task} needs k, a whole number from 1.")
        return int(self.options.k)

    def updates(self) -> Iterator[Updates]:
        """One pass over the stream as it is."""
        self.passes += 1
        seen = 0
        for updates in self._stream:
            seen += len(updates)
            if seen > self.plan.edge_count:
                break
            yield updates
        if seen != self.plan.edge_count:
            raise InputError(
                f"Pass {self.passes} did not give the {self.plan.edge_count:,} updates that the "
                "stream announced. A stream must give the same updates each time it is read."
            )

    def read(self) -> Iterator[Edges]:
        """One pass, checked and in batches of one size."""
        count = self.plan.node_count
        degrees = self.plan.budget.zeros(count)
        for edges in in_batches(Edges.of(updates, count) for updates in self.updates()):
            if not self.method.deletes and (edges.signs < 0).any():
                able = self._methods_that(lambda method: method.deletes)
                raise InputError(
                    f"The method {self.name} takes inserts only, and this stream has a delete. "
                    f"These methods take deletes: {able}."
                )
            np.add.at(degrees, edges.sources, edges.signs)
            np.add.at(degrees, edges.targets, edges.signs)
            yield edges
        if (degrees < 0).any():
            raise StreamError("The stream deletes an edge that it never inserted.")
        self.degrees = degrees

    def feed(self, sketch: Sketch) -> Sketch:
        """One pass into `sketch`, which is returned."""
        for edges in self.read():
            sketch.update(edges)
        return sketch

    def _check_options(self) -> None:
        asked = {
            "constants": self.plan.proven and "proven constants",
            "randomness": self.plan.random.nisan and "Nisan's generator",
            "second_stage": self.options.second_stage and "a second stage",
        }
        for option, wish in asked.items():
            if wish and option not in self.method.options:
                able = self._methods_that(lambda method, option=option: option in method.options)
                others = f"These methods can: {able}." if able else f"No {self.task} method can."
                raise InputError(f"The method {self.name} cannot use {wish}. {others}")
        if self.options.largest_component and self.task != "mincut":
            raise InputError("Only a minimum cut can be confined to the largest component.")

    def _methods_that(self, test: Callable[..., bool]) -> str:
        names = method_names(self.task)
        return ", ".join(name for name in names if test(find_method(self.task, name)))
