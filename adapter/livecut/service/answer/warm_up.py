"""Compile the kernels ahead of need, so that no answer waits for the compiler."""

from threading import Thread

import numpy as np

from livecut_core import analysis
from livecut_core.recheck import CutFollower
from livecut_core.sketch import GraphSketch


def warm_up() -> Thread:
    thread = Thread(target=_exercise, name="livecut-warm-up", daemon=True)
    thread.start()
    return thread


def _exercise() -> None:
    """Two cliques, dense enough to be sampled, lose some edges, those between, and the rest."""
    sources, targets = np.triu_indices(160, 1)
    between = (sources < 80) & (targets >= 80)
    kept = ~between | (targets - sources == 80) & (sources < 3)
    sources, targets, between = sources[kept], targets[kept], between[kept]
    ids, sketch = np.arange(len(sources)), GraphSketch(epsilon=1.0)
    sketch.insert(sources, targets, ids, np.ones(len(ids)))
    cuts, snapshot = CutFollower(), sketch.next_snapshot()[0]
    cuts.start_from(analysis.min_cut(snapshot), snapshot)
    first = ~between & (ids % 9 == 0)
    for gone in (first, between, ~between & (ids % 9 > 1), ~between & (ids % 9 == 1)):
        sketch.delete(sources[gone], targets[gone], ids[gone], np.ones(gone.sum()))
        snapshot, changes = sketch.next_snapshot()
        cuts.carried(snapshot, changes)
        analysis.cut_edges(snapshot, analysis.min_cut(snapshot).side)
        analysis.bridges(snapshot)
        snapshot.sparsifier()
