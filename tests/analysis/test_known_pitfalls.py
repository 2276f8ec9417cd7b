"""Inputs on which minimum-cut routines are known to go wrong."""

from itertools import permutations

import pytest

from livecut import GraphSketch, TooFewNodesError
from livecut_core import analysis


def columns(text, names="abcdefgxy", first_id=0):
    edges = [(edge[0], edge[2], edge[4:]) for edge in text.split()]
    return (
        [names.index(a) for a, _, _ in edges],
        [names.index(b) for _, b, _ in edges],
        range(first_id, first_id + len(edges)),
        [float(weight) for _, _, weight in edges],
    )


def sketched(text, names="abcdefgxy"):
    sketch = GraphSketch()
    sketch.insert(*columns(text, names))
    return sketch


def answer(sketch, names="abcdefgxy"):
    cut = sketch.min_cut()
    assert cut.exact and cut.lower_bound == cut.value == cut.upper_bound
    return cut.value, "".join(sorted(names[node] for node in cut.side))


def test_float_weights_give_the_right_side_and_leave_no_residue():
    sketch = sketched("a-b:0.1 a-c:0.2 b-c:0.7 b-d:0.15 c-d:0.16")
    assert answer(sketch) == (pytest.approx(0.3, rel=1e-15), "a")
    sketch.insert(*columns("x-y:0.1 x-y:0.2", first_id=10))
    sketch.delete(*columns("x-y:0.1", first_id=10))
    sketch.delete(*columns("x-y:0.2", first_id=11))
    assert analysis.components(sketch.snapshot()).sizes.tolist() == [4, 1, 1]


def test_the_heaviest_edge_can_be_the_cut_however_nodes_are_numbered():
    for names in permutations("abcdef"):
        sketch = sketched("a-b:4 a-c:4 b-c:3 d-e:4 d-f:4 e-f:3 a-d:6", names)
        assert answer(sketch, names) == (6, "abc" if names[0] in "abc" else "def")


def test_an_isolated_node_is_a_cut_without_edges():
    sketch = sketched("a-b:5 b-c:5 a-c:5 d-e:5 e-f:5 d-f:5 c-d:1 a-f:2")
    sketch.add_nodes([6])
    assert answer(sketch) == (0, "g")
    assert len(analysis.cut_edges(sketch.snapshot(), [6])) == 0
    assert sketch.min_cut(largest_component=True).value == 3


def test_weight_zero_connects_nothing():
    assert answer(sketched("a-b:2 b-c:0 c-d:2")) == (0, "ab")


@pytest.mark.parametrize("text", ["", "a-a:1"])
def test_fewer_than_two_nodes(text):
    with pytest.raises(TooFewNodesError, match="fewer than two nodes"):
        sketched(text).min_cut()


def test_parallel_edges_add_up_and_loops_do_not():
    sketch = sketched("a-b:1 a-b:1 b-a:1 b-c:4 a-a:9 c-c:1")
    assert answer(sketch) == (3, "a")
    sketch.delete(*columns("a-b:1"))
    assert answer(sketch) == (2, "a")


def test_large_weights_do_not_wrap():
    assert answer(sketched("a-b:3e9 b-c:3e9 a-c:2e9")) in [(5e9, "a"), (5e9, "c")]
    assert answer(sketched(f"a-b:{2**62} a-b:{2**62}")) == (2**63, "a")
