"""The minimum cut must be igraph's, and in ordinary cases take no decode."""

import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.errors import InputError, TooFewNodesError
from livecut_core.live import snapshot
from tests.kept.network import Network, check_cut


def torus(side):
    grid = np.arange(side * side).reshape(side, side)
    shifted = np.roll(grid, 1, 0), np.roll(grid, 1, 1)
    return [pair for other in shifted for pair in zip(grid.flat, other.flat, strict=True)]


SHAPES = {
    "ring": [(v, (v + 1) % 30) for v in range(30)],
    "torus": torus(12),
    "tori joined by two links": [*torus(6), *np.add(torus(6), 36), (0, 36), (9, 50)],
    "torus with spurs": [*torus(8), *((v, v + 64) for v in range(20))],
}


def carried(network):
    """Checks the answer. Returns whether it took no decode."""
    known = network.kept.min_cut()
    check_cut(known or network.sketch.min_cut(), network.truth())
    return known is not None


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_failures_repairs_and_visiting_nodes_take_no_decode(shape, weighted, seed=0):
    network = Network(seed, 0, weighted=weighted)
    network.insert(SHAPES[shape])
    carried(network)
    rng, failed, count = network.rng, {}, len(network.facts)
    for step in range(60):
        if step % 10 == 4:
            network.insert([(count, rng.integers(count)) for _ in range(rng.integers(1, 4))])
        elif step % 10 == 7:
            network.remove(count)
        elif rng.random() < len(failed) / 5:
            edge = rng.choice(list(failed))
            network.edges[edge] = failed.pop(edge)
            network.sketch.apply(network.updates([edge]))
        elif (edge := network.some_edges(1)[0]) not in network.at(count):
            gone = network.updates([edge])
            network.sketch.delete(gone.sources, gone.targets, gone.ids, gone.weights)
            failed[edge] = network.edges.pop(edge)
        assert carried(network)


@pytest.mark.parametrize("weighted", [False, True])
def test_a_well_connected_graph_under_any_changes(weighted, seed=0):
    network = Network(seed, 12, weighted=weighted)
    network.insert(network.rng.integers(12, size=(60, 2)))
    decodes = 0
    for step in range(150):
        if step % 15 == 14:
            network.remove(node := int(network.rng.integers(12)))
            network.insert([(node, v) for v in network.rng.integers(12, size=6)][: step % 2 * 6])
        elif network.rng.random() < len(network.edges) / 120:
            network.delete(network.some_edges(network.rng.integers(1, 4)))
        else:
            network.insert(network.rng.integers(12, size=(2, 2)))
        decodes += not carried(network)
    assert 0 < decodes < 30


def test_a_decode_is_adopted_with_the_changes_made_while_it_ran():
    network = Network(0, 0)
    network.insert(torus(8))
    assert network.kept.min_cut() is None
    decode = network.kept.start_decode()
    network.delete(network.at(9)[:1])
    network.insert([(64, 0), (64, 1), (64, 2), (64, 3), (64, 4)])
    network.remove(30)
    assert decode.run().value == 4
    network.kept.adopt(decode)
    assert carried(network)
    assert network.kept.min_cut().value == 3
    with pytest.raises(InputError, match="adopted already"):
        network.kept.adopt(decode)


def test_a_decode_that_too_much_has_overtaken_is_not_believed():
    sketch = GraphSketch()
    sketch.insert(*np.transpose(torus(8)))
    decode = sketch.keep().start_decode()
    decode.run()
    sketch.insert(*(np.transpose(torus(50)) + 64))
    sketch.insert([0, 1, 2], [64, 65, 66])
    sketch.kept.adopt(decode)
    assert sketch.kept.min_cut() is None
    assert sketch.min_cut().value == 3


def test_a_large_side_is_given_by_its_size():
    sketch = GraphSketch()
    with pytest.raises(TooFewNodesError):
        sketch.keep().min_cut()
    sketch.insert(np.arange(99), np.arange(1, 100))
    sketch.delete([39], [40])
    known = sketch.kept.min_cut(side_limit=39)
    assert (known.value, known.side_size, known.side) == (0, 40, None)
    assert sketch.kept.min_cut(side_limit=40).side.tolist() == list(range(40))


def test_a_sparse_graph_that_is_asked_again_is_carried_unasked(monkeypatch):
    sketch = GraphSketch()
    sketch.insert(*np.transpose(torus(8)))
    values = [sketch.min_cut().value for _ in range(2)]
    monkeypatch.delattr(snapshot, "decode")
    for change in (lambda: sketch.add_nodes([64]), lambda: sketch.insert([64], [0])):
        change()
        values.append(sketch.min_cut().value)
    sketch.delete([64], [0])
    sketch.remove_nodes([64])
    assert [*values, sketch.min_cut().value] == [4, 4, 0, 1, 4]
