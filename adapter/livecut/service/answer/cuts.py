"""The minimum cut from what is kept, without listing a large side again and again."""

from livecut.service.ingest.state import Applied, GraphState
from livecut_core.kept.regions import among
from livecut_core.results import Cut

LISTED_SIDE = 1024
"""Up to this many nodes, listing a side costs less than the rest of an answer."""


class CutReader:
    """Used in turns only."""

    def __init__(self) -> None:
        self._large: Cut | None = None
        """An exact cut with a large side, while nothing has changed its weight or its nodes."""

    def note(self, applied: Applied | None) -> None:
        if self._large is None:
            return
        side = self._large.side
        if applied is None or any(map(len, (applied.arrived, applied.departed, applied.unlisted))):
            self._large = None
            return
        for some in (applied.deleted, applied.inserted):
            if (among(side, some.sources) != among(side, some.targets)).any():
                self._large = None

    def read(self, state: GraphState) -> Cut | None:
        """None if it takes a decode. The graph must have two nodes."""
        known, large = state.kept.min_cut(side_limit=LISTED_SIDE), self._large
        if known is not None and known.side is None:
            if (
                large
                and known.exact
                and (known.value, known.side_size) == (large.value, len(large.side))
            ):
                return large
            known = state.kept.min_cut()
        if known is None or known.side is None:
            return None
        cut = Cut(known.value, known.exact, known.lower_bound, known.upper_bound, known.side)
        if cut.exact and len(cut.side) > LISTED_SIDE:
            self._large = cut
        return cut
