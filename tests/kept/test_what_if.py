"""A what-if must tell what really deleting would, and leave no trace."""

import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.errors import InputError, StreamError
from livecut_core.stream import Updates
from tests.kept.network import Network, check, check_cut
from tests.kept.oracle import Truth
from tests.kept.test_following import MEANINGS, check_changes


@pytest.mark.parametrize(("rooted", "merged"), MEANINGS)
def test_random_failures(rooted, merged, seed=0):
    network = Network(seed, 14, rooted, merged, weighted=True)
    network.insert(network.rng.integers(14, size=(26, 2)))
    sketch, kept, rng = network.sketch, network.kept, network.rng
    kept.take_changes()
    for _ in range(30):
        reported, parts = kept.redundancies(), network.truth().parts()
        network.change(26)
        before, untouched = kept.redundancies(), sketch.copy()
        nodes = rng.choice(list(network.facts), rng.integers(3)).tolist()
        pairs = [network.edges[edge][:2] for edge in network.some_edges(rng.integers(3))]
        links = network.some_edges(rng.integers(3))
        gone = {*links, *network.at(*nodes)}
        left = [
            edge
            for name, edge in network.edges.items()
            if name not in gone and edge[:2] not in pairs and edge[1::-1] not in pairs
        ]
        facts = {node: facts for node, facts in network.facts.items() if node not in nodes}
        truth = Truth(left, facts, rooted, merged)
        with sketch.without(nodes, pairs, network.updates(links) if links else None) as loss:
            after = check(kept, truth)
            check_cut(sketch.min_cut(), truth)
        assert loss.cut_off.tolist() == np.flatnonzero((before > 0) & (after == 0)).tolist()
        assert loss.exposed.tolist() == np.flatnonzero((before > 1) & (after == 1)).tolist()
        assert loss.cut_off_impact == round(truth.impact(loss.cut_off.tolist()), 9)
        assert loss.exposed_impact == round(truth.impact(loss.exposed.tolist()), 9)
        assert sketch == untouched
        assert check(kept, network.truth()).tolist() == before.tolist()
        check_cut(sketch.min_cut(), network.truth())
        check_changes(kept.take_changes(), reported, before, parts, network.truth())
    assert kept.passes == 1


def path():
    sketch = GraphSketch()
    sketch.insert([0, 1, 2, 3], [1, 2, 3, 4])
    return sketch


@pytest.mark.parametrize("keeping", [False, True])
@pytest.mark.parametrize(
    ("failure", "error", "cause"),
    [
        ({"links": Updates(np.array([0]), np.array([4]))}, StreamError, "not in the graph"),
        ({"links": Updates(np.array([0]), np.array([9]))}, InputError, "Node 9"),
        ({"nodes": [9]}, InputError, "Node 9"),
        ({"pairs": [0, 1, 2]}, InputError, "rows of two"),
        ({"nodes": [1], "pairs": [(3, 4), (0, 4)]}, ZeroDivisionError, "the body"),
    ],
)
def test_an_error_leaves_everything_as_it_was(failure, error, cause, keeping):
    sketch = path()
    if keeping:
        sketch.keep().take_changes()
    with pytest.raises(error, match=cause), sketch.without(**failure):
        raise ZeroDivisionError("the body")
    assert (sketch == path(), sketch.node_count, sketch.min_cut().value) == (True, 5, 1)
    if keeping:
        assert not len(sketch.kept.take_changes().nodes)


def test_it_needs_nothing_kept_and_a_kept_sparsifier_sees_nothing_of_it():
    sketch = path()
    sparsifier = sketch.keep_sparsifier()
    sparsifier.advance()
    with sketch.without(pairs=[(2, 1)]) as loss:
        assert (loss, sketch.min_cut().value, sketch.edge_count) == (None, 0, 3)
    assert sketch.min_cut().value == 1
    assert sparsifier.advance().size == 4


def test_one_what_if_inside_another():
    sketch = path()
    kept = sketch.keep(rooted=True)
    kept.set_nodes([0], root=True)
    with sketch.without(nodes=[3]) as outer:
        with sketch.without(pairs=[(0, 1)]) as inner:
            assert (outer.cut_off.tolist(), inner.cut_off.tolist()) == ([4], [1, 2])
        assert kept.redundancies().tolist() == [2, 1, 1, -1, 0]
    assert kept.redundancies().tolist() == [2, 1, 1, 1, 1]
