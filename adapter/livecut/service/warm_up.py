"""Compile the kernels ahead of need, so that no answer waits for the compiler."""

from threading import Thread

import numpy as np

from livecut_core import analysis
from livecut_core.sketch import GraphSketch


def warm_up() -> Thread:
    thread = Thread(target=_exercise, name="livecut-warm-up", daemon=True)
    thread.start()
    return thread


def _exercise() -> None:
    """Two cliques, dense enough to be sampled, lose the edges between them and then the rest."""
    sources, targets = np.triu_indices(160, 1)
    between = (sources < 80) & (targets >= 80)
    kept = ~between | (targets - sources == 80) & (sources < 3)
    sources, targets, between = sources[kept], targets[kept], between[kept]
    ids, sketch = np.arange(len(sources)), GraphSketch(epsilon=1.0)
    sketch.insert(sources, targets, ids, np.ones(len(ids)))
    for gone in (between, ~between & (ids % 9 > 0), ~between & (ids % 9 == 0)):
        snapshot = sketch.snapshot()
        analysis.cut_edges(snapshot, analysis.min_cut(snapshot).side)
        analysis.bridges(snapshot)
        snapshot.sparsifier()
        sketch.delete(sources[gone], targets[gone], ids[gone], np.ones(gone.sum()))
