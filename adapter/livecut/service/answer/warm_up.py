"""Compile the kernels ahead of need, so that no answer waits for the compiler."""

from threading import Thread

import numpy as np

from livecut_core import analysis
from livecut_core.sketch import GraphSketch


def warm_up() -> Thread:
    thread = Thread(target=exercise_answers, name="livecut-warm-up", daemon=True)
    thread.start()
    return thread


def exercise_answers() -> None:
    """Two cliques, dense enough to be sampled, lose some edges, those between, and the rest."""
    sources, targets = np.triu_indices(160, 1)
    between = (sources < 80) & (targets >= 80)
    kept = ~between | (targets - sources == 80) & (sources < 3)
    sources, targets, between = sources[kept], targets[kept], between[kept]
    ids, sketch = np.arange(len(sources)), GraphSketch(epsilon=1.0)
    sketch.insert(sources, targets, ids, np.ones(len(ids)))
    kept, sparsifier = sketch.keep(), sketch.keep_sparsifier()
    kept.set_nodes([0], False, 2.0, False)
    first = ~between & (ids % 9 == 0)
    for gone in (first, between, ~between & (ids % 9 > 1), ~between & (ids % 9 == 1)):
        kept.take_changes()
        with sketch.copy_in_slices() as copying:
            snapshot = copying.finish(ids[:1]).as_snapshot()
        decode = kept.start_decode(snapshot)
        analysis.cut_edges(snapshot, decode.run().side)
        kept.adopt(decode)
        sparsifier.refresh()
        sparsifier.advance()
        sketch.delete(sources[gone], targets[gone], ids[gone], np.ones(gone.sum()))
        kept.min_cut()
        kept.bridges(1)
        kept.single_links(1)
        kept.failure_pairs(1)
        kept.components()
        kept.link_weights([0], [1])
        with sketch.without(pairs=[(0, 1)]):
            sketch.neighbours([0])
        sparsifier.advance()
