"""What is handed to the publisher: the figures to store, and how the outputs have changed."""

from collections.abc import Mapping
from dataclasses import dataclass

from livecut.service.values.answer import Answer
from livecut.service.values.standing import Standing
from livecut.sources.contract import Relationships
from livecut.writeback.difference import Wanted
from livecut.writeback.layouts import Kind
from livecut_core.arrays import Ints


@dataclass(frozen=True, eq=False)
class Losses:
    """Where the database may have lost livecut's writes, under Neo4j's ids.

    A deleted node takes livecut's relationships and properties with it. If its id comes back
    with the same neighbours, two results in a row can be equal while the database is not.
    """

    nodes: Ints
    relationships: Relationships


@dataclass(frozen=True, eq=False)
class Result:
    revision: int
    """The tracker's, when this was collected."""
    answer: Answer
    component_count: int
    standing: Standing
    """These two are the newest. They are ahead of `answer` while a decode is under way."""
    sparsifier_size: int | None
    sparsifier_epsilon: float | None
    complete: bool
    """False if the cut or the sparsifier waits for a decode."""
    first: bool
    """Whether this is the first since the graph was loaded. Its cut waits for no sparsifier."""
    outputs: Mapping[Kind, Wanted]
    """The changes since the last result."""
    losses: Losses | None
    """None if nothing that was stored can be relied on."""

    @property
    def has_cut(self) -> bool:
        """Whether its minimum cut is to be stored."""
        return self.complete or self.first
