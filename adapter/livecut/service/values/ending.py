"""Word that a graph is followed no more."""

from dataclasses import dataclass

from livecut.service.definition import GraphDefinition


@dataclass(frozen=True)
class Ending:
    """Not sent when the service stops, nor when the graph is only defined anew."""

    graph: str
    definition: GraphDefinition | None
    """None if this service was not following it."""
    asked: bool
    """True for a drop. False if someone deleted the summary node."""
