"""A command's files as a question's subject: one sketch of them, or their edges as a stream."""

import argparse
from functools import cached_property
from typing import Any

import numpy as np

from livecut.cli.answers import named_sketch
from livecut.cli.main import announce_compiling
from livecut.cli.methods import method_options
from livecut.cli.reading import note, read_options
from livecut.files.edges import EdgeFile, read_edges
from livecut.files.names import NodeNames
from livecut.files.opening import expand
from livecut.files.table import counted
from livecut.questions.local import Local
from livecut.questions.options import Asked
from livecut.questions.shared import LIVE, is_what_if
from livecut.questions.subject import Supply
from livecut.sketching import is_saved_sketch
from livecut.sketching.named import NamedSketch
from livecut_core.arrays import Ints
from livecut_core.errors import InputError
from livecut_core.sketch import GraphSketch


class Files(Local):
    def __init__(self, args: argparse.Namespace, asked: Asked) -> None:
        super().__init__(asked)
        self._args, self._options = args, method_options(args)
        # A what-if on a dense graph may need edges that its sketch cannot give back.
        self.has_edges = self.by_method or (is_what_if(asked) and self._obstacle() is None)

    @property
    def names(self) -> NodeNames:
        return self._source.names

    def numbers_of(self, nodes: list[Any]) -> Ints:
        numbers = self.names.numbers(nodes)
        if not self.has_edges and len(numbers):
            # A saved sketch may hold a name that was only listed.
            for name in self.named(numbers[~np.isin(numbers, self._snapshot.nodes)]):
                raise InputError(f"there is no node {name!r}.")
        return numbers

    def named(self, numbers: Ints) -> list[Any]:
        return self.names.take(numbers)

    def find_supply(self) -> Supply:
        facts = self._source.node_facts
        return Supply(facts.roots, facts.impact, facts.down)

    @cached_property
    def _edges(self) -> EdgeFile:
        if (obstacle := self._obstacle()) is not None:
            raise InputError(obstacle)
        announce_compiling()
        args = self._args
        return self.enter_context(read_edges(args.files, read_options(args), report=note))

    def whole_stream(self) -> EdgeFile:
        return self._edges

    def whole_snapshot(self) -> Any:
        return super().whole_snapshot() if self.has_edges else self._snapshot

    def own_sketch(self) -> GraphSketch:
        if self.has_edges:
            return super().own_sketch()
        first, *others = self._named.parts
        return self.stand_in(self._snapshot.sample) if others else first.sketch

    def method_settings(self, task: str) -> dict[str, Any]:
        return {"epsilon": self._options.epsilon, "seed": self._options.seed}

    def report_run(self) -> None:
        if (ran := self.ran) is not None:
            passes = "1 pass" if ran.passes == 1 else f"{ran.passes} passes"
            updates = counted(self.stream.update_count, "update")
            note(f"{ran.method} made {passes} over {updates} in {ran.nbytes / 2**20:,.1f} MiB.")

    def facts(self) -> dict[str, Any]:
        """What every JSON answer has."""
        if (ran := self.ran) is None:
            sizes, how = (len(self.snapshot.nodes), self.snapshot.edge_count), {"method": LIVE}
        else:
            sizes = self.stream.node_count, self._edges.edge_count() - self._removed_count()
            how = {"method": ran.method, "passes": ran.passes}  # type: ignore[dict-item]
        skipped = self._source.skipped
        return {"node_count": sizes[0], "edge_count": sizes[1], "skipped_rows": skipped, **how}

    @cached_property
    def _named(self) -> NamedSketch:
        return named_sketch(self._args)

    @cached_property
    def _snapshot(self) -> Any:
        return self._named.snapshot()

    @property
    def _source(self) -> EdgeFile | NamedSketch:
        return self._edges if self.has_edges else self._named

    def _removed_count(self) -> int:
        if not is_what_if(self.asked):
            return 0
        gone = self.removal.edges_in(self._edges)
        return int(np.count_nonzero((gone.sources != gone.targets) & (gone.weights != 0)))

    def _obstacle(self) -> str | None:
        """Why the edges cannot be read here, if they cannot."""
        others = "only --method live, without --verify or further method options,"
        if getattr(self._args, "scheduler", None):
            return f"{others} runs on a cluster; leave out --scheduler."
        for path in filter(is_saved_sketch, expand(self._args.files)):
            return f"{path} is a saved sketch, and {others} reads one; give the edge files."
        return None
