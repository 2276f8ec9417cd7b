"""What a watch reads at one moment."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class WatchValue:
    """The true minimum cut lies between the bounds, which meet if it is `exact`."""

    graph: str
    name: str
    alert_below: float | None
    min_cut: float | None = None
    """None while there is no value. `problem` then says why."""
    exact: bool = False
    lower_bound: float | None = None
    upper_bound: float | None = None
    source_count: int = 0
    """Of the nodes that are in the graph, and likewise `target_count`."""
    target_count: int = 0
    problem: str | None = None
    warnings: tuple[str, ...] = ()
    as_of: float = field(default=0.0, compare=False)
    """It holds every commit from before this Unix time."""

    def columns(self) -> dict[str, Any]:
        """Under the names that Cypher and the API use."""
        return {
            "watchName": self.name,
            "minCut": self.min_cut,
            "exact": self.exact,
            "lowerBound": self.lower_bound,
            "upperBound": self.upper_bound,
            "alertBelow": self.alert_below,
            "sourceCount": self.source_count,
            "targetCount": self.target_count,
            "problem": self.problem,
            "warnings": list(self.warnings),
        }
