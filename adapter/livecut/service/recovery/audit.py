"""Compare a replica with a sketch built afresh from the database, at one and the same cursor.

Writes may go on meanwhile. The comparison is of content, so it has no tolerance and no false alarm.
"""

import time
from collections.abc import Callable

import numpy as np

from livecut.service.ingest.replica import Replica
from livecut.service.values.status import AuditReport
from livecut.sources.contract import Scan
from livecut_core.sketch import GraphSketch


def compare(
    replica: Replica,
    snapshot: Scan,
    labelled: bool,
    began: float,
    progress: Callable[[int], None],
) -> AuditReport:
    """`replica` must have reached the cursor of `snapshot`."""
    snapshot.advance(replica.cursor)
    sketch = GraphSketch(replica.sketch.epsilon, replica.sketch.seed)
    fresh = Replica.load(snapshot, sketch, labelled, replica.numbering, progress)
    drifted = _drifted_nodes(replica, fresh)
    counts = [(one.relationship_count, one.skipped) for one in (replica, fresh)]
    return AuditReport(
        matches=not drifted and counts[0] == counts[1] and replica.sketch == fresh.sketch,
        node_count=fresh.node_count,
        relationship_count=fresh.relationship_count,
        drifted_nodes=drifted,
        seconds=time.time() - began,
        finished_at=time.time(),
    )


def _drifted_nodes(replica: Replica, fresh: Replica) -> int:
    table = np.zeros((2, 2, len(fresh.numbering)))
    for figures, one in zip(table, (replica, fresh), strict=True):
        for row, values in zip(figures, (one.mentions, one.sketch.degrees()), strict=True):
            row[: len(values)] = values[: len(row)]
    return int((table[0] != table[1]).any(axis=0).sum())
