"""A followed graph at one moment, as a stream that can be read in several passes."""

from collections.abc import Iterator
from dataclasses import replace

from livecut.service.ingest.pairs import PairCounts
from livecut.service.runtime.deadline import Deadline
from livecut.service.values.numbering import Numbering
from livecut.sources.contract import Scan
from livecut_core.stream import Updates


class Spool:
    """An `EdgeStream` of inserts. It has a numbering of its own, without holes.

    If `merged`, it has one edge for each pair.
    """

    def __init__(self, scan: Scan, deadline: Deadline, merged: bool = False) -> None:
        self.numbering = Numbering(scan.nodes)
        self.node_count = len(scan.nodes)
        self.update_count = scan.relationship_count
        self.skipped = scan.skipped
        self.states = scan.states
        """One for each node, by number. Empty unless the graph's definition describes nodes."""
        self._scan = scan
        self._deadline = deadline
        self._merged = merged
        if merged:
            self.update_count = sum(len(part.sources) for part in self)

    def __iter__(self) -> Iterator[Updates]:
        numbers, pairs = self.numbering.numbers, PairCounts()
        for part in self._scan:
            self._deadline.check("during a pass over the graph")
            edges = replace(part, sources=numbers(part.sources), targets=numbers(part.targets))
            if self._merged:
                edges = pairs.edges(edges, 1)
            yield Updates(edges.sources, edges.targets, edges.ids, edges.weights)
