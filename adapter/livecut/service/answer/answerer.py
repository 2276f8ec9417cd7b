"""Give each commit its judgement and, where what is kept suffices, its answer."""

import time
from dataclasses import replace

from livecut.service.answer.collector import Collector
from livecut.service.answer.cuts import CutReader
from livecut.service.answer.judge import Judge
from livecut.service.ingest.replica import Replica
from livecut.service.ingest.state import Applied, GraphState
from livecut.service.ingest.warnings import skip_warning
from livecut.service.runtime.context import log
from livecut.service.runtime.listeners import Listeners
from livecut.service.runtime.tracker import Tracker
from livecut.service.values.answer import Answer
from livecut_core.results import Cut


class Answerer:
    """Used in turns only, which is why its answers are in order."""

    def __init__(self, tracker: Tracker, listeners: Listeners, collector: Collector) -> None:
        self.needs_decode = False
        """Whether the minimum cut of the live state is unknown."""
        self._tracker = tracker
        self._listeners = listeners
        self._collector = collector
        self._judge = Judge()
        self._cuts = CutReader()
        self._skipped = 0

    def step(self, state: GraphState, applied: Applied | None) -> None:
        if applied is None or applied.changed:
            self._assess(state, applied)
        self.carry(state)

    def retire(self, replica: Replica) -> None:
        if self._listeners.of_judgements:
            self._judge.remember(replica)

    def carry(self, state: GraphState) -> None:
        """Answer with no decode if that can be done, and otherwise call for one."""
        latest = self._tracker.answer
        if latest and latest.version == state.version:
            self.needs_decode = False
            return
        if not state.position.following:
            return
        began, cut = time.monotonic(), None
        if state.node_count > 1 and (cut := self._cuts.read(state)) is None:
            self.needs_decode = True
            self._tracker.wake()
            return
        self.needs_decode = False
        self.announce(with_cut(draft_of(state), cut, began))

    def announce(self, answer: Answer) -> None:
        """Unless a later one is out already."""
        latest = self._tracker.answer
        if self._tracker.stopping.is_set() or (latest and latest.version >= answer.version):
            return
        if answer.skipped_relationships and not self._skipped:
            warning = skip_warning(self._tracker.definition, answer.skipped_relationships)
            log.warning("graph %r: %s", answer.name, warning)
        self._skipped = answer.skipped_relationships
        self._tracker.answered(answer, self._listeners.send_answer)

    def _assess(self, state: GraphState, applied: Applied | None) -> None:
        self._cuts.note(applied)
        found = state.kept.take_changes()
        self._tracker.update(standing=state.standing, component_count=state.kept.component_count)
        if applied is None:
            self.needs_decode = False
            self._collector.begin(state)
        else:
            self._collector.note(state, applied, found.nodes)
        if self._listeners.of_judgements:
            judge = self._judge
            if judgement := judge.judge(state, applied, found) if applied else judge.survey(state):
                self._listeners.send_judgement(judgement)


def draft_of(state: GraphState) -> Answer:
    """An answer that lacks only its cut."""
    totals = state.kept.totals()
    return Answer(
        name=state.name,
        version=state.version,
        numbering=state.numbering,
        min_cut=None,
        node_count=state.node_count,
        component_count=int(totals.component_count),
        bridge_count=int(totals.bridge_count),
        standing=state.standing,
        relationship_count=state.relationship_count,
        skipped_relationships=state.skipped,
        warnings=state.warnings,
        as_of=state.as_of,
        decode_seconds=0.0,
    )


def with_cut(draft: Answer, cut: Cut | None, began: float) -> Answer:
    return replace(draft, min_cut=cut, decode_seconds=time.monotonic() - began)
