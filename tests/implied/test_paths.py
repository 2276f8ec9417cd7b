"""Implied graphs in the core, beside every pair of relationships tried in plain Python."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecut import GraphSketch
from livecut_core.errors import InputError, StreamError
from livecut_core.implied import ImpliedGraph, paths, paths_through
from livecut_core.implied.adjacency import Spokes
from livecut_core.implied.graph import Roles


def spokes_of(relationships):
    """From {id: (one end, other end, weight)}."""
    rows = np.array(list(relationships.values())).reshape(-1, 3)
    ends = rows[:, :2].astype(np.int64).T.copy()
    return Spokes(*ends, np.array(list(relationships), np.int64), rows[:, 2].copy())


def true_paths(relationships, end, middle, limit):
    """How often each (lower end, higher end, weight) is a path, and the groups left out."""
    found, left_out = Counter(), {}
    for node in np.flatnonzero(middle).tolist():
        others = [(u + v - node, w) for u, v, w in relationships.values() if node in (u, v)]
        group = [(other, w) for other, w in others if other != node and w and end[other]]
        if len(group) > limit:
            left_out[node] = len(group)
            continue
        for (a, x), (b, y) in combinations(group, 2):
            found[min(a, b), max(a, b), x * y] += 1
    return found, left_out


def tally(live, batches):
    """Add batches to a count of each (lower end, higher end, weight, id)."""
    for batch in batches:
        ends = np.sort([batch.sources, batch.targets], axis=0).tolist()
        signs = [1] * len(batch) if batch.signs is None else batch.signs.tolist()
        for *path, sign in zip(
            *ends, batch.weights.tolist(), batch.ids.tolist(), signs, strict=True
        ):
            live[tuple(path)] += sign
            assert live[tuple(path)] in (0, 1)
    return +live


@given(st.integers(0, 2**32), st.sampled_from([2, 4, 100]), st.sampled_from([1, 7, 2**21]))
def test_after_any_changes_paths_and_sketch_are_those_of_the_stored_graph(seed, limit, batch_paths):
    rng, nodes = np.random.default_rng(seed), 9
    graph, stored, live = ImpliedGraph(limit), {}, Counter()
    followed, rebuilt = GraphSketch(), GraphSketch()
    end, middle = np.zeros((2, nodes), np.bool_)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(paths, "BATCH_PATHS", batch_paths)
        for turn in range(12):
            deleted = {key: stored.pop(key) for key in list(stored) if rng.random() < 0.2}
            free = [key for key in range(2**62, 2**62 + 40) if key not in stored]
            inserted = {
                key: (*rng.integers(nodes, size=2).tolist(), float(rng.choice([0, 1, 1, 0.3, 5])))
                for key in free[: rng.integers(9)]
            }
            stored |= inserted
            turned = np.flatnonzero(rng.random(nodes) < (0.15 if turn else 1))
            end[turned], middle[turned] = rng.random((2, len(turned))) < 0.7
            roles = Roles(turned, end[turned], middle[turned])
            batches = list(graph.apply(spokes_of(deleted), spokes_of(inserted), roles))
            assert all(len(batch) <= batch_paths for batch in batches)
            live = tally(live, batches)
            for batch in batches:
                followed.apply(batch)
            expected, left_out = true_paths(stored, end, middle, limit)
            assert Counter(path[:3] for path in live) == expected
            assert graph.left_out == left_out
    failed, cut = rng.permutation(nodes)[:2], dict(list(stored.items())[:2])
    rest = {k: r for k, r in stored.items() if k not in cut and not set(r[:2]) & set(failed)}
    middle[list(left_out)] = False
    lost = tally(Counter(), [graph.paths_on(failed, spokes_of(cut)).at_once()])
    assert Counter(path[:3] for path in live - lost) == true_paths(rest, end, middle, limit)[0]
    assert not lost - live
    afresh = ImpliedGraph(limit)
    everyone = graph.roles(np.arange(nodes))
    assert tally(Counter(), afresh.apply(inserted=graph.relationships(), roles=everyone)) == live
    for batch in ImpliedGraph(limit).apply(inserted=spokes_of(stored), roles=everyone):
        rebuilt.apply(batch)
    assert followed == rebuilt


def test_a_dense_sketch_that_followed_changes_equals_one_built_afresh():
    rng = np.random.default_rng(1)
    users, films = rng.integers(400, 420, 3000), rng.integers(0, 400, 3000)
    ratings = Spokes(users, films, np.arange(3000), rng.integers(1, 11, 3000) / 2)
    roles = Roles(np.arange(420), np.arange(420) < 400, np.arange(420) >= 400)
    graph, followed, afresh = ImpliedGraph(165), GraphSketch(1.0), GraphSketch(1.0)
    gone = (users == 400) | (rng.random(3000) < 0.1)
    steps = [{"inserted": ratings.at(slice(k, None, 5)), "roles": roles} for k in range(5)]
    for step in [*steps, {"deleted": ratings.at(gone)}]:
        for batch in graph.apply(**step):
            followed.apply(batch)
    for batch in paths_through(*ratings.at(~gone), max_group_size=165):
        afresh.apply(batch)
    assert followed == afresh and followed.edge_count > 100_000


def test_a_delete_without_its_insert_changes_nothing():
    graph = ImpliedGraph(10)
    list(graph.apply(inserted=spokes_of({1: (0, 1, 1)})))
    with pytest.raises(StreamError, match="never inserted"):
        graph.apply(spokes_of({2: (0, 1, 1)}), spokes_of({3: (0, 2, 1)}))
    assert graph.relationships().ids.tolist() == [1]


def test_weights_that_cannot_be_multiplied_are_refused_or_counted():
    with pytest.raises(InputError, match=r"weighs 5000000000\.0"):
        paths_through([0, 0], [0, 1], weights=[1, 5e9])
    graph, heavy = ImpliedGraph(10), spokes_of({1: (0, 1, 5e9)})
    graph.apply(inserted=heavy)
    assert graph.skipped == 1
    graph.apply(deleted=heavy)
    assert graph.skipped == 0


def test_large_groups_are_left_out_and_named():
    found = paths_through([0, 0, 0, 3, 3], [0, 1, 2, 0, 1], max_group_size=2)
    assert (found.count, found.left_out) == (1, {0: 3})
