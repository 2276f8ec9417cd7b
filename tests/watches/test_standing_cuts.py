"""Standing cuts against igraph's maximum flow, through random changes."""

import doctest

import igraph
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from livecut_core.errors import InputError
from livecut_core.sketch import GraphSketch
from livecut_core.watch import standing
from livecut_core.watch.standing import StandingCuts


class Changing:
    """A graph as a dictionary, as a sketch, and under standing cuts."""

    def __init__(self, node_count, edges, epsilon=0.2):
        self.node_count, self.edges, self.ends = node_count, dict(enumerate(edges)), {}
        self.next_id, self.decodes = len(edges), 0
        self.sketch = GraphSketch(epsilon, threads=1)
        self.sketch.add_nodes(np.arange(node_count))
        if edges:
            sources, targets, weights = zip(*edges, strict=True)
            self.sketch.insert(sources, targets, list(self.edges), weights)
        self.cuts = StandingCuts(self.sketch.snapshot())

    def place(self, name, sources, targets):
        self.ends[name] = [np.sort(np.array(end, np.int64)) for end in (sources, targets)]
        self.cuts.place(name, *self.ends[name])

    def change(self, deleted=(), inserted=()):
        rows = []
        for key in deleted:
            a, b, weight = self.edges.pop(key)
            self.sketch.delete([a], [b], [key], [weight])
            rows.append((a, b, -weight))
        for a, b, weight in inserted:
            self.edges[self.next_id] = a, b, weight
            self.sketch.insert([a], [b], [self.next_id], [weight])
            self.next_id, self.node_count = self.next_id + 1, max(self.node_count, a + 1, b + 1)
            rows.append((a, b, weight))
        columns = np.array(rows, float).reshape(-1, 3).T.copy()
        self.cuts.apply(*columns[:2].astype(np.int64), columns[2])

    def weight(self, name):
        if self.cuts.weight(name) is None:
            self.cuts, self.decodes = StandingCuts(self.sketch.snapshot()), self.decodes + 1
            for each, ends in self.ends.items():
                self.cuts.place(each, *ends)
        return self.cuts.weight(name)

    def truth(self, name):
        merged = np.arange(self.node_count) + 2
        merged[self.ends[name][0]], merged[self.ends[name][1]] = 0, 1
        edges = [edge for edge in self.edges.values() if merged[edge[0]] != merged[edge[1]]]
        graph = igraph.Graph(self.node_count + 2, [(merged[a], merged[b]) for a, b, _ in edges])
        return graph.maxflow_value(0, 1, [float(weight) for *_, weight in edges] or None)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.integers(2, 30),
    st.sampled_from([(1,), (1, 2, 3), (0, 0.1, 0.7, 2.5, 495.4)]),
    st.integers(0, 2**32),
)
def test_every_cut_equals_igraph_s_through_changes_of_edges_and_ends(nodes, weights, seed):
    random = np.random.default_rng(seed)

    def some_edges(count):
        return [(*random.integers(0, nodes, 2), random.choice(weights)) for _ in range(count)]

    def place(name):
        order, sizes = random.permutation(nodes), random.integers(0, 4, 2)
        graph.place(name, order[: sizes[0]], order[sizes[0] : sizes.sum() + 1])

    graph = Changing(nodes, some_edges(random.integers(0, 3 * nodes)))
    for name in "ab":
        place(name)
    for _ in range(25):
        gone = random.permutation(list(graph.edges))[: random.integers(0, 4)]
        graph.change(gone, some_edges(random.integers(0, 4)))
        if random.random() < 0.25:
            place("b")
        for name in "ab":
            weight = graph.weight(name)
            assert weight.exact and weight.lower_bound == weight.value == weight.upper_bound
            assert weight.value == pytest.approx(graph.truth(name), rel=1e-9, abs=1e-12)
    assert graph.decodes == 0


def test_changes_that_cannot_matter_cost_no_search_of_the_graph():
    side = 60
    grid = [(*edge, 1) for edge in igraph.Graph.Lattice([side] * 2, circular=False).get_edgelist()]
    other = [(a + side**2, b + side**2, 1) for a, b, _ in grid]
    graph = Changing(2 * side**2, [(side**2 - 1, side**2, 1), *grid, *other])
    graph.place("across", [0], [2 * side**2 - 1])
    before, random = graph.cuts.steps, np.random.default_rng(1)
    assert before > len(grid)
    for _ in range(100):
        graph.change(inserted=[(*random.integers(0, side**2, 2), 1)])
        graph.change(deleted=[graph.next_id - 1])
    assert graph.cuts.steps == before
    for node in random.integers(0, 2 * side**2, 100):
        graph.change(inserted=[(node, graph.node_count, 1)])
    for key in random.permutation(len(grid) * 2)[:100]:
        graph.change(deleted=[key + 1])
    assert graph.cuts.steps - before < 200 * 40
    assert (graph.weight("across").value, graph.decodes) == (graph.truth("across"), 0)


@pytest.mark.parametrize("giant", [(0, 1, 1e18), (1, 2, 1e18), (0, 3, 1e18)])
def test_a_giant_weight_that_comes_and_goes_leaves_no_rounding(giant):
    graph = Changing(4, [(0, 1, 5), (1, 2, 0.3), (2, 3, 0.7)])
    graph.place("ends", [0], [3])
    graph.change(inserted=[giant])
    assert graph.weight("ends").value == {(0, 1): 0.3, (1, 2): 0.7, (0, 3): 1e18}[giant[:2]]
    graph.change(deleted=[3])
    assert graph.weight("ends").value == 0.3


def test_a_graph_that_outgrows_its_room_is_read_again():
    graph = Changing(2, [(0, 1, 1)])
    graph.place("pair", [0], [1])
    graph.change(inserted=[(end, node, 1) for node in range(2, 1200) for end in (0, 1)])
    assert (graph.weight("pair").value, graph.decodes) == (1199, 1)


def test_on_a_sampled_graph_the_bounds_hold_and_a_bottleneck_stays_exact():
    size, random = 150, np.random.default_rng(5)
    within = [(a, b, 1) for a in range(2 * size) for b in range(a) if a // size == b // size]
    across = [(i, size + i, 1) for i in range(6)]
    graph = Changing(2 * size, across + within, epsilon=0.6)
    assert not graph.sketch.snapshot().sample.exact
    graph.place("bottleneck", range(20, 30), range(size + 20, size + 30))
    graph.place("dense", range(10, 40), range(60, 90))
    for step in range(12):
        gone = random.permutation(list(graph.edges)[6:])[:5].tolist()
        graph.change(gone + [step // 3] * (step % 3 == 0), [(*random.integers(0, size, 2), 1)])
        assert graph.weight("bottleneck")[:2] == (5 - step // 3, True)
        dense = graph.weight("dense")
        assert not dense.exact and dense.lower_bound <= graph.truth("dense") <= dense.upper_bound
    assert graph.decodes <= 1


def test_sets_that_overlap_are_refused():
    with pytest.raises(InputError, match="both"):
        Changing(3, [(0, 1, 1)]).place("bad", [0, 1], [1, 2])


def test_the_example_runs():
    assert doctest.testmod(standing) == (0, 7)
