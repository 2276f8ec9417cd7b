"""However blocks are cut, moved and freed, content stays and memory is accounted for."""

import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.live import store
from livecut_core.live.storage import heap
from livecut_core.live.storage.nodes import LIST, SIZE, TABLE_COUNT, TABLES
from livecut_core.stream import Updates


@pytest.fixture
def slabs(monkeypatch):
    """Small sketches behave as large ones do."""
    monkeypatch.setattr(heap, "_SLABS_FROM", 1)
    monkeypatch.setattr(store, "_TIDY_FROM", 1)


def one_by_one(columns, chosen):
    """Batches this small take neither the sort nor the vector loops."""
    sketch, chosen = GraphSketch(1.0, threads=1), np.flatnonzero(chosen)
    for part in np.array_split(chosen, len(chosen) // 2000 + 1):
        sketch.insert(*(column[part] for column in columns))
    return sketch


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("node_count", [40, 700, 140_000])
def test_waves_of_inserts_and_deletes_leave_the_live_edges(slabs, node_count, weighted):
    rng, count = np.random.default_rng(node_count), 300_000
    weights = rng.lognormal(0, 1, count) if weighted else np.ones(count)
    columns = *rng.integers(0, node_count, (2, count)), np.arange(count), weights
    sketch, live = GraphSketch(1.0, threads=3), np.zeros(count, bool)
    for share in (0.1, 0.13, 0.9, 0.901, 1, 0.5, 0.02, 0.4):
        wanted = (np.arange(count) + count // 3) % count < share * count
        changed = np.flatnonzero(wanted != live)
        signs = np.where(wanted[changed], 1, -1).astype(np.int8)
        sketch.apply(Updates(*(column[changed] for column in columns), signs))
        live, copy = wanted, sketch.copy()
    assert sketch == copy == one_by_one(columns, live)
    sketch.delete(*(column[live] for column in columns))
    assert not sketch.snapshot().sample.graph.weights.any()
    assert not sketch._store.rows[:, [LIST, TABLES]].any()
    assert copy == one_by_one(columns, live)


def test_memory_follows_the_edges_down():
    columns = *np.random.default_rng(0).integers(0, 20_000, (2, 3_000_000)), np.arange(3_000_000)
    sketch, fresh = GraphSketch(0.25, threads=2), GraphSketch(0.25, threads=2)
    for part in np.split(np.arange(3_000_000), 5):
        sketch.insert(*(column[part] for column in columns))
    assert 1 <= sketch.nbytes / (16 * 3_000_000) < 1.5
    sketch.delete(*(column[600_000:] for column in columns))
    fresh.insert(*(column[:600_000] for column in columns))
    assert sketch == fresh
    assert sketch.nbytes < 1.2 * fresh.nbytes


@pytest.mark.parametrize("threads", [1, 2])
def test_no_record_is_given_back_before_it_is_read(threads):
    """Each share of this batch has several huge pages of records."""
    rng, count = np.random.default_rng(0), 3_000_000
    ends, weights = rng.integers(0, 3000, (2, count)), rng.uniform(1, 2, count)
    sketch = GraphSketch(1.0, threads=threads)
    sketch.insert(*ends, np.arange(count), weights)
    degrees = np.bincount(ends.ravel(), np.tile(weights * (ends[0] != ends[1]), 2))
    np.testing.assert_allclose(sketch.degrees(), degrees, rtol=1e-10)


def test_small_batches_leave_little_in_the_c_heap(slabs):
    columns = *np.random.default_rng(0).integers(0, 300, (2, 100_000)), np.arange(100_000)
    sketch, whole = one_by_one(columns, np.ones(100_000, bool)), GraphSketch(1.0)
    whole.insert(*columns)
    sketch.delete(*(column[:15_000] for column in columns))
    whole.delete(*(column[:15_000] for column in columns))
    blocks = sketch._store.rows[:, [LIST, TABLES]].ravel()
    assert not any(map(heap.could_be_cut, blocks))
    assert blocks.all()
    assert sketch == whole


def test_a_long_run_opens_tables_unless_it_repeats_a_few_pairs():
    spread, repeated = GraphSketch(0.25), GraphSketch(0.25)
    spread.insert(np.zeros(40_000, int), 1 + np.arange(40_000), np.arange(40_000))
    repeated.insert(np.zeros(40_000, int), 1 + np.arange(40_000) % 7, np.arange(40_000))
    assert spread._store.rows[0, TABLE_COUNT] == 6
    assert repeated._store.rows[0, TABLE_COUNT] == 0
    assert repeated._store.rows[0, SIZE] < 7 * 16
