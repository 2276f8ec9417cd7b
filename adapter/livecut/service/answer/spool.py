"""A followed graph at one moment, as a stream that can be read in several passes."""

from collections.abc import Iterator

from livecut.service.runtime.deadline import Deadline
from livecut.service.values.numbering import Numbering
from livecut.sources.contract import Scan
from livecut_core.stream import Updates


class Spool:
    """An `EdgeStream` of inserts. It has a numbering of its own, without holes."""

    def __init__(self, snapshot: Scan, deadline: Deadline) -> None:
        self.numbering = Numbering(snapshot.nodes)
        self.node_count = len(snapshot.nodes)
        self.update_count = snapshot.relationship_count
        self.skipped = snapshot.skipped
        self._snapshot = snapshot
        self._deadline = deadline

    def __iter__(self) -> Iterator[Updates]:
        numbers = self.numbering.numbers
        for part in self._snapshot:
            self._deadline.check("during a pass over the graph")
            yield Updates(numbers(part.sources), numbers(part.targets), part.ids, part.weights)
