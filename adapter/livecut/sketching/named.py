"""A sketch together with the names of its nodes."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from livecut.files import arrow
from livecut.files.facts import NodeFacts
from livecut.files.names import NodeNames
from livecut.files.node_table import NodeData
from livecut.sketch import GraphSketch
from livecut.sketching.numbering import extended
from livecut.sketching.snapshot import NamedSnapshot


class Part(NamedTuple):
    sketch: GraphSketch
    names: NodeNames
    """By node id. A name need not be a node: it may only have been listed."""


@dataclass(frozen=True)
class NamedSketch:
    """The sum of its parts. There are several only if their numberings could not be reconciled."""

    parts: list[Part]
    digests: list[int]
    """A hash of each file that went in, by which to notice one that is added twice."""
    skipped: int = 0
    """Rows that had a blank end."""
    node_data: NodeData | None = None
    """What the files that were just read say about their nodes. It is not saved."""
    node_facts: NodeFacts = field(default_factory=NodeFacts)
    """By the numbers of `names`. `sketch_files` fills it in."""

    @cached_property
    def names(self) -> NodeNames:
        """By the node ids of `snapshot`."""
        first, *others = (part.names for part in self.parts)
        names = extended(first, *others) if others else first
        if self.node_data is not None:
            names.aliases = self.node_data.names.aliases
        return names

    @property
    def epsilon(self) -> float:
        return self.parts[0].sketch.epsilon

    @property
    def seed(self) -> int:
        return self.parts[0].sketch.seed

    @property
    def edge_count(self) -> int:
        return sum(part.sketch.edge_count for part in self.parts)

    @property
    def nbytes(self) -> int:
        return sum(part.sketch.nbytes for part in self.parts)

    def __str__(self) -> str:
        return (
            f"{len(self.snapshot().nodes):,} nodes, {self.edge_count:,} edges, "
            f"epsilon {self.epsilon}, seed {self.seed}"
        )

    def snapshot(self) -> NamedSnapshot:
        everyone = self.names.array
        return NamedSnapshot(
            [part.sketch.snapshot() for part in self.parts],
            [arrow.positions(part.names.array, everyone) for part in self.parts],
            self.names,
        )
