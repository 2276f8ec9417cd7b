"""The sketch depends on the set of live edges and on nothing else."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from livecut import GraphSketch
from livecut_core.stream import Updates

# At ε = 1 tables have 64 cells, so a few thousand edges among these nodes fill many of them.
EPSILON = 1.0
WEIGHTS = {
    "none": lambda rng, count: None,
    "integers": lambda rng, count: rng.integers(0, 6, count).astype(float),
    "floats": lambda rng, count: rng.lognormal(0, 1, count),
    "extreme": lambda rng, count: 2.0 ** rng.uniform(-64, 63.9, count),
}


@st.composite
def streams(draw):
    """Edges with a few hubs, parallel copies and loops, and a generator for further choices."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    node_count = draw(st.sampled_from([2, 12, 900]))
    count = draw(st.sampled_from([1, 40, 3000, 40_000]))
    sources = rng.integers(0, min(node_count, draw(st.sampled_from([3, 900]))), count)
    weights = WEIGHTS[draw(st.sampled_from(sorted(WEIGHTS)))](rng, count)
    return (sources, rng.integers(0, node_count, count), rng.permutation(count), weights), rng


def pick(edges, chosen):
    return [None if column is None else column[chosen] for column in edges]


def sketch_of(edges, **options):
    sketch = GraphSketch(EPSILON, seed=5, **options)
    sketch.insert(*edges)
    return sketch


def shuffled_parts(edges, rng, most):
    order = rng.permutation(len(edges[0]))
    cuts = np.sort(rng.integers(0, len(order) + 1, rng.integers(most)))
    return [pick(edges, part) for part in np.split(order, cuts)]


def assert_same(sketch, other):
    assert sketch == other
    assert sketch.edge_count == other.edge_count
    mine, theirs = sketch.sparsifier(), other.sparsifier()
    for column in ("sources", "targets", "weights"):
        np.testing.assert_array_equal(getattr(mine, column), getattr(theirs, column))


@settings(max_examples=40)
@given(streams())
def test_order_direction_batching_and_threads_leave_no_trace(stream):
    edges, rng = stream
    sketch = GraphSketch(EPSILON, seed=5, threads=1)
    for sources, targets, ids, weights in shuffled_parts(edges, rng, 60):
        sketch.insert(targets, sources, ids, weights)
    assert_same(sketch, sketch_of(edges, threads=3))


@settings(max_examples=40)
@given(streams())
def test_shards_add_up_even_where_one_deletes_what_another_inserted(stream):
    edges, rng = stream
    gone = rng.random(len(edges[0])) < rng.random()
    shards = [sketch_of(part) for part in shuffled_parts(edges, rng, 6)]
    for part in shuffled_parts(pick(edges, gone), rng, 6):
        shards[rng.integers(len(shards))].delete(*part)
    total = GraphSketch(EPSILON, seed=5)
    for shard in shards:
        total.merge(shard)
    assert total == sketch_of(pick(edges, ~gone))


@settings(max_examples=40)
@given(streams())
def test_insert_and_delete_leaves_nothing(stream):
    edges, rng = stream
    sketch = sketch_of(edges)
    bare = GraphSketch(EPSILON, seed=5)
    bare.add_nodes(sketch.nodes)
    for part in shuffled_parts(edges, rng, 30):
        sketch.delete(*part)
    assert sketch == GraphSketch(EPSILON, seed=5)
    assert sketch.nbytes == bare.nbytes
    assert len(sketch.sparsifier()) == sketch.edge_count == 0
    assert not sketch.degrees().any()


@settings(max_examples=40)
@given(streams())
def test_mixed_batches_in_any_order_leave_the_live_edges(stream):
    edges, rng = stream
    count = len(edges[0])
    gone = rng.random(count) < rng.random()
    rows = np.concatenate([np.arange(count), np.flatnonzero(gone)])
    signs = np.where(np.arange(len(rows)) < count, 1, -1).astype(np.int8)
    sketch = GraphSketch(EPSILON, seed=5)
    for part in shuffled_parts([*pick(edges, rows), signs], rng, 20):
        sketch.apply(Updates(*part))
    assert sketch == sketch_of(pick(edges, ~gone))

    sources, targets, _, weights = pick(edges, ~gone & (edges[0] != edges[1]))
    weights = np.ones(len(sources)) if weights is None else weights
    ends, size = np.concatenate([sources, targets]), len(sketch.degrees())
    np.testing.assert_allclose(sketch.degrees(), np.bincount(ends, np.tile(weights, 2), size))
    counts = np.bincount(ends, np.tile(weights > 0, 2), size)
    np.testing.assert_array_equal(sketch.edge_counts(), counts)


@settings(max_examples=30)
@given(streams())
def test_one_edge_or_one_bit_of_weight_makes_sketches_differ(stream):
    edges, _ = stream
    sketch, other = sketch_of(edges), sketch_of(edges)
    sketch.insert([0], [1], [-1], [1.5])
    assert sketch != other
    other.insert([0], [1], [-1], [np.nextafter(1.5, 2)])
    assert sketch != other


def test_a_late_fraction_widens_the_tables_in_place():
    hub = (np.zeros(5000, int), np.arange(1, 5001), np.arange(5000))
    late, early = sketch_of(hub), sketch_of(([1], [2], [-1], [0.3]))
    late.insert([1], [2], [-1], [0.3])
    early.insert(*hub)
    assert_same(late, early)


@pytest.mark.parametrize("update", [GraphSketch.insert, GraphSketch.delete])
@pytest.mark.parametrize("doublings", [1, 9])
def test_entries_of_many_copies_enter_a_table_whole(update, doublings):
    weights = np.random.default_rng(0).uniform(1, 2, 3000)
    hub = (np.zeros(3000, int), np.arange(1, 3001), np.arange(3000), weights)
    few, rest = pick(hub, slice(100)), pick(hub, slice(100, None))
    late, early = GraphSketch(EPSILON, seed=5), sketch_of(rest)
    update(late, *few)
    for _ in range(doublings):
        late.merge(late)
    late.insert(*rest)
    for _ in range(2**doublings):
        update(early, *few)
    assert late == early
    copies = 2**doublings * (1 if update is GraphSketch.insert else -1)
    assert late.edge_counts()[0] == 2900 + 100 * copies
    assert late.degrees()[0] == pytest.approx(rest[3].sum() + copies * few[3].sum(), rel=1e-12)


def test_deletes_that_outgrow_an_entry_are_kept():
    """2,048 fractions of this weight do not fit one word, in the list or in the batch."""
    copies = (np.zeros(5000, int), np.ones(5000, int), np.zeros(5000, int), np.full(5000, 1.99))
    sketch = sketch_of(pick(copies, slice(700)))
    sketch.delete(*copies)
    assert sketch.degrees() == pytest.approx([-4300 * 1.99] * 2)
    sketch.insert(*pick(copies, slice(4301)))
    assert sketch == sketch_of(pick(copies, slice(1)))


def test_merging_a_sketch_into_itself_doubles_it():
    sketch = sketch_of(([0, 1], [1, 2], [7, 8], [1.5, 2.0]))
    sketch.merge(sketch)
    assert sketch.sparsifier().weights.tolist() == [3.0, 4.0]


@pytest.mark.parametrize("other", [{"epsilon": 0.3}, {"seed": 1}])
def test_unlike_sketches_do_not_merge(other):
    assert GraphSketch() != GraphSketch(**other)
    with pytest.raises(ValueError, match="epsilon and seed agree"):
        GraphSketch().merge(GraphSketch(**other))


def test_renumbering_equals_sketching_under_the_new_numbers():
    rng = np.random.default_rng(0)
    sources, targets = rng.integers(0, 50, (2, 400))
    ids, weights, numbers = np.arange(400), rng.random(400), rng.permutation(80)[:50]
    moved = sketch_of((sources, targets, ids, weights)).renumbered(numbers)
    assert_same(moved, sketch_of((numbers[sources], numbers[targets], ids, weights)))
    assert moved.nodes.tolist() == sorted(numbers)


def test_what_has_hashed_its_ends_is_not_renumbered():
    hub = (np.zeros(5000, int), np.arange(1, 5001), np.arange(5000))
    assert sketch_of(hub).renumbered(np.arange(5001)) is None
    assert sketch_of(([0], [1])).renumbered([1, 0]) is None
