"""A followed graph, read afresh from the database."""

from typing import Any

import numpy as np

from livecut.questions.remainder import Removal
from livecut.questions.shared import WITHOUT_LINKS
from livecut.questions.subject import Supply
from livecut.requests.subjects.followed import Followed, Inquiry, Moment
from livecut.requests.what_if import refuse_strangers
from livecut.service.answer.spool import Spool
from livecut.service.values.numbering import UNKNOWN
from livecut_core.arrays import Bools, Ints
from livecut_core.stream import EdgeStream


class Scanned(Followed):
    """The graph as the database has it, in a file that can be read in several passes."""

    def __init__(self, inquiry: Inquiry, spool: Spool, warnings: tuple[str, ...]) -> None:
        super().__init__(inquiry)
        self._spool = spool
        counts = spool.node_count, spool.relationship_count, spool.skipped
        self._moment = Moment(spool.numbering, *counts, warnings, inquiry.call.asked_at)
        self._gone = inquiry.what_if.gone.ids

    def moment(self) -> Moment:
        return self._moment

    def has(self, ids: Ints) -> Bools:
        numbers = self._spool.numbering.numbers(ids)
        found: Bools = (numbers != UNKNOWN) & (numbers < self._spool.node_count)
        return found

    def gone(self) -> Ints:
        return self._gone

    def whole_stream(self) -> EdgeStream:
        return self._spool

    def find_supply(self) -> Supply:
        states, definition = self._spool.states, self.inquiry.graph.definition
        return Supply(
            states.root if definition.root_labels else None,
            states.impact if definition.impact_property else None,
            states.down if len(states) else None,
            definition.merge_parallel,
        )

    def find_removal(self) -> Removal:
        removal = self.removal_in(self._spool.implied)
        if self._spool.implied is not None or removal.edges is None:
            return removal
        # The scan may be later than the reading of the what-if, so it has the last word.
        edges = removal.edges_in(self._spool)
        assert edges.ids is not None
        missing = np.setdiff1d(self.inquiry.what_if.named.ids, edges.ids)
        refuse_strangers(self.inquiry.call, WITHOUT_LINKS, missing)
        self._gone = edges.ids
        return Removal(removal.nodes, edges=edges)

    def method_settings(self, task: str) -> dict[str, Any]:
        definition = self.inquiry.graph.definition
        inherited = {"epsilon": definition.epsilon} if task in ("sparsify", "mincut") else {}
        free = max(1, self.inquiry.call.service.memory.free())
        return {"seed": definition.seed, "memory_limit": free, **inherited}
