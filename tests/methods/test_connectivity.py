"""The Gomory–Hu tree, connectivity classes and strengths, against brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings

from livecut_core.graph.graph import Graph
from livecut_core.methods.budget import Budget
from livecut_core.methods.connectivity.classes import connectivity_classes
from livecut_core.methods.connectivity.gomory_hu import GomoryHuTree
from livecut_core.methods.connectivity.strength import strength_partitions
from tests.support.small_graphs import all_cuts, random_graph, small_graphs

WHOLE = [1.0, 2.0, 3.0, 7.0]


def lightest_cuts(graph, sources, targets):
    sides, values = all_cuts(graph)
    return np.where(sides[:, sources] != sides[:, targets], values[:, None], np.inf).min(axis=0)


def pairs_of(graph):
    return tuple(ends.copy() for ends in np.triu_indices(graph.node_count, 1))


@settings(max_examples=80, derandomize=True, deadline=None)
@given(small_graphs(9))
def test_the_tree_holds_a_minimum_cut_for_every_pair(graph):
    tree = GomoryHuTree(graph)
    below = np.eye(graph.node_count, dtype=bool)
    for node in tree.order[:0:-1]:
        below[tree.parents[node]] |= below[node]
    sources, targets = pairs_of(graph)
    edges, ends = tree.lightest_between(sources, targets)
    truth = lightest_cuts(graph, sources, targets)
    assert tree.weights[edges] == pytest.approx(truth, rel=1e-12, abs=0)
    assert [graph.cut_value(below[e]) for e in edges] == pytest.approx(truth, rel=1e-12, abs=0)
    assert below[edges, ends].all() and not below[edges, sources + targets - ends].any()


@pytest.mark.parametrize("seed", range(30))
def test_classes_are_the_nodes_that_no_light_cut_separates(seed):
    graph = random_graph(seed, 10, 0.4, WHOLE)
    sources, targets = pairs_of(graph)
    truth = lightest_cuts(graph, sources, targets)
    for threshold in (1, 4, 7, 10, 14):
        labels = connectivity_classes(graph, threshold)
        assert np.array_equal(labels[sources] == labels[targets], truth >= threshold)


def true_strengths(graph):
    strengths = np.zeros(len(graph))
    for size in range(2, graph.node_count + 1):
        for nodes in itertools.combinations(range(graph.node_count), size):
            inner = np.isin(graph.sources, nodes) & np.isin(graph.targets, nodes)
            ends = np.searchsorted(nodes, [graph.sources[inner], graph.targets[inner]])
            weakest = all_cuts(Graph(size, *ends, graph.weights[inner]))[1].min()
            strengths[inner] = np.maximum(strengths[inner], weakest)
    return strengths


@pytest.mark.parametrize("seed", range(12))
def test_strength_estimates_are_just_below_the_truth(seed):
    graph = random_graph(seed, 8, 0.5, WHOLE)
    estimates = strength_partitions(graph, 0.9, Budget()).estimates(graph.sources, graph.targets)
    truth = true_strengths(graph)
    assert (estimates <= truth).all() and (truth < 1.26 * estimates).all()
