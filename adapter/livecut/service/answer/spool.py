"""A followed graph at one moment, as a stream that can be read in several passes."""

from collections.abc import Iterator
from dataclasses import astuple, replace

import numpy as np

from livecut.service.ingest.implied import imply
from livecut.service.ingest.pairs import PairCounts
from livecut.service.runtime.deadline import Deadline
from livecut.service.values.numbering import Numbering
from livecut.sources.contract import NodeStates, Scan
from livecut_core.implied import ImpliedGraph
from livecut_core.stream import Updates


class Spool:
    """An `EdgeStream` of inserts. It has a numbering of its own, without holes.

    If `merged`, it has one edge for each pair.
    """

    implied: ImpliedGraph | None = None

    def __init__(self, scan: Scan, deadline: Deadline, merged: bool = False) -> None:
        self.numbering = Numbering(scan.nodes)
        self.node_count = len(scan.nodes)
        self.update_count = self.relationship_count = scan.relationship_count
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


class PathSpool(Spool):
    """Of an implied graph. Its middle nodes are numbered too, from `node_count` on."""

    def __init__(self, scan: Scan, deadline: Deadline, max_group_size: int) -> None:
        super().__init__(scan, deadline)
        end = scan.states.end
        self.numbering = Numbering(np.append(scan.nodes[end], scan.nodes[~end]))
        self.node_count = int(end.sum())
        self.states = NodeStates(*(column[end] for column in astuple(scan.states)))
        self.implied, self._paths = imply(scan, self.numbering, max_group_size)
        self.update_count = self._paths.count

    def __iter__(self) -> Iterator[Updates]:
        for batch in self._paths:
            self._deadline.check("during a pass over the graph")
            yield batch
