"""Compare a graph's state with a scan of the database, at one and the same cursor.

Writes may go on meanwhile. The comparison is of content, so it has no tolerance and no false alarm.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from threading import Lock

import numpy as np

from livecut.db.errors import TransientError
from livecut.service.ingest.access import Access
from livecut.service.ingest.nodes import NodeDescriptions
from livecut.service.ingest.replica import Replica
from livecut.service.runtime.context import log
from livecut.service.runtime.deadline import Deadline
from livecut.service.runtime.tracker import Tracker
from livecut.service.values.status import AuditReport, RebuildReason
from livecut.sources.contract import HistoryGoneError, Scan
from livecut_core.arrays import Bools
from livecut_core.live.storage.machine import release_freed_memory
from livecut_core.sketch import GraphSketch

_TRIES = 3


class Auditor:
    """`survey` compares the stored outputs, has them mended, and says how many rows that is."""

    def __init__(self, tracker: Tracker, access: Access, survey: Callable[[], int]) -> None:
        self._tracker = tracker
        self._access = access
        self._survey = survey
        self._auditing = Lock()

    def audit(self, deadline: Deadline) -> AuditReport:
        with deadline.holding(self._auditing, "while another audit was running"):
            tries = (self._try(deadline) for _ in range(_TRIES))
            if (report := next(filter(None, tries), None)) is None:
                raise TransientError(
                    f"the source lost its history during each of {_TRIES} tries to audit graph "
                    f"{self._tracker.definition.name!r}. Let it keep more changes, or try at a "
                    "quieter time."
                )
            release_freed_memory()
            if report.matches:
                report = replace(report, mended=self._survey())
        self._tracker.update(last_audit=report)
        return report

    def _try(self, deadline: Deadline) -> AuditReport | None:
        """None if a gap or a rebuild got in the way."""
        tracker, began = self._tracker, time.time()
        generation = tracker.position.generation
        try:
            with self._access.scan(deadline) as scan:
                copy = self._access.copy(deadline, scan.cursor)
                if copy.generation != generation:
                    return None
                scan.advance(copy.cursor)
                report = compare(copy.replica, scan, bool(copy.definition.labels), began, deadline)
        except HistoryGoneError:
            return None
        if report.matches:
            log.info("graph %r passed an audit in %.1f s", copy.name, report.seconds)
        else:
            why = f"an audit found that the sketch had drifted, at {report.drifted_nodes:,} nodes."
            tracker.start_rebuild(RebuildReason.DRIFT, why, generation)
        return report


def compare(
    copy: Replica, scan: Scan, labelled: bool, began: float, deadline: Deadline
) -> AuditReport:
    """Take the scan out of `copy`. The sketch is linear, so nothing may remain."""
    copy.number(scan.nodes)
    sketch, nodes = copy.sketch, copy.number(copy.members_in(scan))
    drifted = np.zeros(len(copy.numbering), np.bool_)
    drifted[nodes] = True
    drifted ^= copy.mentions > 0
    if copy.descriptions is not None:
        drifted |= _described_otherwise(copy, copy.descriptions, scan)
    copy.mentions[nodes] -= labelled
    drifted[copy.subtract(scan, lambda: deadline.check("during an audit"))] = True
    for remains in (copy.mentions, sketch.degrees(), sketch.edge_counts()):
        drifted[: len(remains)] |= remains[: len(drifted)] != 0
    counts_agree = copy.relationship_count == 0 and copy.skipped == scan.skipped
    is_empty = sketch == GraphSketch(sketch.epsilon, sketch.seed)
    return AuditReport(
        matches=counts_agree and is_empty and not drifted.any(),
        node_count=len(nodes),
        relationship_count=scan.relationship_count,
        drifted_nodes=int(drifted.sum()),
        seconds=time.time() - began,
        finished_at=time.time(),
    )


def _described_otherwise(copy: Replica, held: NodeDescriptions, scan: Scan) -> Bools:
    size, states, fresh = len(copy.numbering), scan.states, NodeDescriptions.none()
    fresh.grow(size)
    fresh.set(copy.numbering.numbers(states.ids), states, np.ones(len(states), np.bool_))
    pairs = zip(held.columns(size), fresh.columns(size), strict=True)
    differs: Bools = np.any([ours != theirs for ours, theirs in pairs], axis=0)
    return differs
