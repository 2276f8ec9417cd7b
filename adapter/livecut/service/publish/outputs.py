"""A graph's outputs in the database: which there are, and a mirror of each."""

from collections.abc import Callable
from queue import SimpleQueue

from livecut.service.values.result import Result
from livecut.sources.contract import Selection
from livecut.writeback import summary
from livecut.writeback.difference import Difference, Rows
from livecut.writeback.fence import Fence, FencedError
from livecut.writeback.layouts import Kind, Output
from livecut.writeback.mirror import Mirror
from livecut.writeback.summary import Summary


class Outputs:
    """For the publisher's thread, but for `written` and `survey`."""

    def __init__(self, fence: Fence, selection: Selection) -> None:
        self.written: frozenset[Output] = frozenset()
        """What this graph is known to have written."""
        self.lacking: set[Kind] = set()
        """The kinds whose mirror has not been given its rows yet."""
        self._fence = fence
        self._selection = selection
        self._mirrors: dict[Output, Mirror] = {}
        self._findings: SimpleQueue[tuple[Mirror, Rows, Rows]] = SimpleQueue()

    @property
    def kinds(self) -> set[Kind]:
        return {output.kind for output in self._mirrors}

    def are(self, wanted: tuple[Output, ...]) -> bool:
        return set(self._mirrors) == set(wanted)

    def claim(self, wanted: tuple[Output, ...], mark_writing: Callable[[], None]) -> Summary:
        """Make the outputs in the database these. Returns the summary node as it was."""
        fence = self._fence
        stored = summary.read_summary(fence.database.run, fence.name)
        if stored.properties.get("writer") != fence.token:
            raise FencedError(f"graph {fence.name!r} has another writer now.")
        self.written, kept = frozenset(stored.outputs()), stored.outputs(summary.KEPT)
        for output in kept.difference(wanted):
            mark_writing()
            Mirror(fence, output, self._selection).clear()
        known = {o: mirror for o, mirror in self._mirrors.items() if o in wanted and o in kept}
        new = {o: Mirror(fence, o, self._selection) for o in wanted if o not in known}
        for output in set(wanted) - stored.outputs():
            new[output].claim()
        if kept != set(wanted):
            summary.record_outputs(fence.run, fence.name, summary.KEPT, wanted)
        self.written = frozenset(stored.outputs(summary.ONCE).union(wanted))
        self._mirrors = known | new
        self.lacking = (self.lacking & self.kinds) | {output.kind for output in new}
        return stored

    def take(self, result: Result) -> None:
        for output, mirror in self._mirrors.items():
            if result.losses is None:
                mirror.forget()
            else:
                mirror.doubt(result.losses.nodes, result.losses.relationships)
            if (wanted := result.outputs.get(output.kind)) is not None:
                mirror.want(wanted)
                self.lacking.discard(output.kind)

    def plans(self) -> list[tuple[Mirror, Difference]]:
        while not self._findings.empty():
            mirror, wrong, strays = self._findings.get()
            mirror.mend(wrong, strays)
        ready = (m for output, m in self._mirrors.items() if output.kind not in self.lacking)
        return [(mirror, mirror.plan()) for mirror in ready]

    def forget(self) -> None:
        """What the database holds is unknown."""
        for mirror in self._mirrors.values():
            mirror.forget()

    def start_over(self) -> None:
        """What it should hold is unknown too."""
        self._mirrors = {}

    def survey(self, places: Rows | None = None) -> int:
        """Read what is stored, or only at `places`, and count the rows that will be mended."""
        count = 0
        for mirror in list(self._mirrors.values()):
            wrong, strays = mirror.survey(places)
            if found := len(wrong) + len(strays):
                self._findings.put((mirror, wrong, strays))
                count += found
        return count
