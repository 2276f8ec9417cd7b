"""How much of a network is cut off from its supply, or one failure away from that."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Standing:
    """The nodes with redundancy 0, which are cut off, and with 1, which are exposed."""

    cut_off_nodes: int = 0
    cut_off_impact: float = 0.0
    exposed_nodes: int = 0
    exposed_impact: float = 0.0

    def columns(self) -> dict[str, float]:
        """As the summary node and `livecut.redundancy.stats` name them."""
        return {
            "cutOffNodes": self.cut_off_nodes,
            "cutOffImpact": self.cut_off_impact,
            "exposedNodes": self.exposed_nodes,
            "exposedImpact": self.exposed_impact,
        }
