"""Single nodes and node-disjoint paths, against brute force."""

from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

from livecut import GraphSketch, StreamError
from livecut_core import analysis
from livecut_core.live.decode.sample import Sample
from tests.support import outages


def snapshot_of(graph, epsilon=0.2):
    sketch = GraphSketch(epsilon)
    sketch.add_nodes(list(graph))
    ends = np.array(list(graph.edges()), np.int64).reshape(-1, 2)
    sketch.insert(*ends.T, ids=np.arange(len(ends)))
    return sketch.snapshot()


@dataclass
class Sampled:
    """A sample, with the tables of `whole` if there is one, and else with none that peel."""

    sample: Sample
    whole: object = None

    def crossing(self, side):
        return self.whole and self.whole.crossing(side)


def with_missed_edges(graph, seed):
    """What a sketch may make of `graph`: within one group, any edge on a cycle can be missed."""
    rng, seen = np.random.default_rng(seed), nx.Graph(graph)
    group = max(nx.connected_components(seen), key=len)
    group = sorted(node for node in group if rng.random() < 0.7)
    for pair in combinations(group, 2):
        if seen.has_edge(*pair) and rng.random() < 0.7:
            seen.remove_edge(*pair)
            if not nx.has_path(seen, *pair):
                seen.add_edge(*pair)
    groups = np.arange(len(graph))
    groups[group] = min(group, default=0)
    return replace(snapshot_of(seen).sample, groups=groups, exact=False)


def impacts_of(graph):
    return np.array([impact for _, impact in graph.nodes(data="impact")])


def by_node(found):
    return {n: (c, i) for n, c, i in zip(found.nodes, found.counts, found.impacts, strict=True)}


@pytest.mark.parametrize("seed", range(60))
def test_single_nodes_from_the_roots(seed):
    graph, roots = outages.random_network(seed)
    lost = outages.single_nodes(graph, roots)
    truth = {node: (len(some), outages.impact(graph, some)) for node, some in lost.items()}
    whole, missed = snapshot_of(graph), with_missed_edges(graph, seed)
    for snapshot in (whole, Sampled(whole.sample), Sampled(missed, whole)):
        found = analysis.single_nodes(snapshot, np.array(roots), impacts_of(graph))
        assert by_node(found) == truth and found.confirmed.all()
        assert found.impacts.tolist() == sorted(found.impacts, reverse=True)

    blind = analysis.single_nodes(Sampled(missed), np.array(roots), impacts_of(graph))
    assert truth.keys() <= set(blind.nodes)
    assert all(by_node(blind)[node] == truth[node] for node in blind.nodes[blind.confirmed])


@pytest.mark.parametrize("seed", range(60))
def test_without_roots_the_largest_part_stays(seed):
    graph, _ = outages.random_network(seed, 20)
    found = by_node(analysis.single_nodes(snapshot_of(graph), None, impacts_of(graph)))
    supply = max(nx.connected_components(graph), key=len)
    parts = {node: left for node in supply if len(left := outages.parts_left(graph, node)) > 1}
    assert found.keys() == parts.keys()
    for node, left in parts.items():
        lost = [supply - part - {node} for part in left if len(part) == len(left[-1])]
        assert found[node] in [(len(some), outages.impact(graph, some)) for some in lost]


def test_a_small_impact_beside_huge_ones_keeps_its_digits():
    impacts = np.array([1e7 + 0.1, 1e7 + 0.3, 0.7, 0])
    found = analysis.single_nodes(snapshot_of(nx.path_graph(4)), np.array([0]), impacts)
    assert found.impacts[1:].tolist() == pytest.approx([0.7, 0], rel=1e-8, abs=0)


def test_a_delete_without_its_insert_is_refused():
    sketch = GraphSketch()
    sketch.insert([0, 1], [1, 2])
    sketch.delete([0], [2])
    with pytest.raises(StreamError):
        analysis.single_nodes(sketch.snapshot())


def fewest_blockers(graph, sources, targets):
    """The direct pairs, and the size of the smallest set of other nodes that parts the sets."""
    simple = nx.Graph(graph)
    direct = list(nx.edge_boundary(simple, sources, targets))
    simple.remove_edges_from(direct)
    inner = set(graph) - {*sources, *targets}
    for size in range(len(inner) + 1):
        if any(parts(simple, some, sources, targets) for some in combinations(inner, size)):
            return direct, size


def parts(graph, nodes, sources, targets):
    return not outages.supplied(nx.restricted_view(graph, nodes, []), sources) & {*targets}


@pytest.mark.parametrize("seed", range(60))
def test_disjoint_paths(seed):
    rng = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(11, rng.uniform(0.15, 0.5), seed)
    sources, targets = [0, 1][: 1 + seed % 2], [10, 9, 8][: 1 + seed % 3]
    direct, size = fewest_blockers(graph, sources, targets)
    whole = analysis.disjoint_paths(snapshot_of(graph), sources, targets)
    assert whole.exact and (whole.direct, len(whole.separator)) == (len(direct), size)
    sampled = analysis.disjoint_paths(Sampled(with_missed_edges(graph, seed)), sources, targets)
    for found in (whole, sampled):
        assert len(found.paths) <= len(direct) + size <= found.upper_bound
        inner = [node for path in found.paths for node in path[1:-1]]
        assert len(inner) == len({*inner} - {*sources, *targets})
        for path in found.paths:
            assert path[0] in sources and path[-1] in targets
            assert all(graph.has_edge(*step) for step in pairwise(path))
        if found.exact:
            assert parts(nx.restricted_view(graph, [], direct), found.separator, sources, targets)


def test_on_a_sketch_that_really_samples():
    """Two cliques that share node 299, and a tail 598-599-600."""
    graph = nx.compose(nx.complete_graph(300), nx.complete_graph(range(299, 599)))
    nx.add_path(graph, [598, 599, 600])
    snapshot = snapshot_of(graph, epsilon=1)
    assert not snapshot.sample.exact
    found = analysis.single_nodes(snapshot, np.array([0]))
    assert found.nodes.tolist() == [0, 299, 598, 599]
    assert found.counts.tolist() == [600, 301, 2, 1]
    assert found.confirmed.tolist() == [True, False, True, True]
    tail = analysis.disjoint_paths(snapshot, [0], [600])
    assert (len(tail.paths), tail.exact) == (1, True)
    inside = analysis.disjoint_paths(snapshot, [0], [1])
    assert len(inside.paths) < 299 <= inside.upper_bound
