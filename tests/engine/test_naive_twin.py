"""The sketch beside its twin in plain Python: the same content to the bit, and the same answers."""

import io
from collections import Counter

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from livecut import GraphSketch
from tests.support.naive_sketch import NaiveSketch, read_saved

WEIGHTS = {
    "none": lambda rng, count: np.ones(count),
    "whole": lambda rng, count: rng.integers(0, 6, count).astype(float),
    "floats": lambda rng, count: rng.uniform(1, 3, count),
    "extreme": lambda rng, count: 2.0 ** rng.uniform(-64, 63.9, count),
}
SEEDS = st.integers(-(2**63), 2**63 - 1)


def played(seed, epsilon, hubs, nodes, count, weights, with_ids):
    """Both sketches, after the same inserts and deletes went to two shards, now merged."""
    rng = np.random.default_rng(seed % 2**32)
    sources, targets = rng.integers(0, hubs, count), rng.integers(0, nodes, count)
    ids = rng.integers(-(2**63), 2**63 - 1, count)
    weights = WEIGHTS[weights](rng, count)
    live = np.arange(count)
    if not with_ids:
        pairs = np.minimum(sources, targets) * nodes + np.maximum(sources, targets)
        live = np.unique(pairs, return_index=True)[1]
    gone = live[rng.random(len(live)) < rng.choice([0, 0.2, 0.95])]
    shards = [(GraphSketch(epsilon, seed), NaiveSketch(epsilon, seed)) for _ in range(2)]
    for sign, chosen in ((1, rng.permutation(live)), (-1, gone)):
        for part in np.split(chosen, np.sort(rng.integers(0, len(chosen) + 1, rng.integers(4)))):
            sketch, twin = shards[int(rng.random() < 0.3)]
            edges = sources[part], targets[part], ids[part] if with_ids else None, weights[part]
            (sketch.insert if sign > 0 else sketch.delete)(*edges)
            columns = [[None] * len(part) if c is None else c.tolist() for c in edges]
            for edge in zip(*columns, strict=True):
                twin.update(*edge, sign)
    for mine, theirs in zip(*shards, strict=True):
        mine.merge(theirs)
    return shards[0]


def assert_same_content(sketch, twin):
    """Returns the number of tables."""
    sketch.write_to(saved := io.BytesIO())
    nodes, lists, tables = read_saved(saved.getvalue())
    levels = twin.levels()
    assert nodes == twin.nodes
    assert lists == {place: held for place, held in levels.items() if place not in tables}
    assert tables == {place: twin.table(place[0], levels.get(place, {})) for place in tables}
    return len(tables)


@settings(max_examples=30)
@given(
    SEEDS,
    st.sampled_from([1.0, 0.4]),
    st.sampled_from([2, 40]),
    st.sampled_from([40, 2000]),
    st.sampled_from([1, 100, 6000]),
    st.sampled_from(sorted(WEIGHTS)),
    st.booleans(),
)
def test_every_entry_and_cell_is_the_twins(seed, epsilon, hubs, nodes, count, weights, with_ids):
    assert_same_content(*played(seed, epsilon, hubs, nodes, count, weights, with_ids))


@pytest.mark.parametrize("with_ids", [True, False])
@pytest.mark.parametrize("weights", ["none", "floats"])
def test_hubs_have_tables_and_those_are_the_twins(weights, with_ids):
    assert assert_same_content(*played(3, 1.0, 2, 2000, 6000, weights, with_ids)) >= 2


def test_a_twin_that_missed_an_edge_is_told_apart():
    sketch, twin = played(3, 1.0, 2, 2000, 6000, "none", True)
    sketch.insert([0], [1], [7])
    with pytest.raises(AssertionError):
        assert_same_content(sketch, twin)


@settings(max_examples=30)
@given(
    SEEDS, st.integers(2, 9), st.integers(2, 60), st.sampled_from(sorted(WEIGHTS)), st.booleans()
)
@example(1, 9, 60, "floats", True)
def test_small_graphs_get_the_twins_answers(seed, nodes, count, weights, with_ids):
    sketch, twin = played(seed, 0.2, nodes, nodes, count, weights, with_ids)
    pairs, degrees = twin.pair_weights(), Counter()
    for pair, weight in pairs.items():
        degrees.update(dict.fromkeys(pair, weight))
    assert sketch.nodes.tolist() == sorted(twin.nodes)
    assert 2 * sketch.edge_count == sum(twin.copies.values())
    assert sketch.degrees().tolist() == pytest.approx(
        [float(degrees[node]) for node in range(max(twin.nodes) + 1)], rel=1e-12, abs=0
    )
    kept = sketch.sparsifier()
    ends = zip(kept.sources.tolist(), kept.targets.tolist(), strict=True)
    assert dict(zip(ends, kept.weights.tolist(), strict=True)) == pytest.approx(
        {pair: float(weight) for pair, weight in pairs.items()}, rel=1e-12, abs=0
    )
    if len(members := sorted(twin.nodes)) > 1:
        sides = (
            {node for place, node in enumerate(members) if choice >> place & 1}
            for choice in range(1, 2 ** (len(members) - 1))
        )
        least = min(sum(w for (u, v), w in pairs.items() if (u in s) != (v in s)) for s in sides)
        assert sketch.min_cut().value == pytest.approx(float(least), rel=1e-9, abs=0)
