"""A verification must report a real cut, and find the faults that it is there to find."""

from dataclasses import replace

import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.errors import InputError
from livecut_core.stream import Updates
from livecut_core.verify import verify_sparsifier
from tests.support.families import FAMILIES, bottlenecks, scattered, sketch_with_churn
from tests.support.streams import inserts, with_churn


def across(edges, side):
    weights = np.ones(len(edges.sources)) if edges.weights is None else edges.weights
    return weights[np.isin(edges.sources, side) != np.isin(edges.targets, side)].sum()


@pytest.mark.parametrize("name", ["random_half", "pareto_leaves"])
def test_one_pass_finds_nearly_the_worst_cut_and_weighs_it_rightly(name):
    edges = FAMILIES[name](np.random.default_rng(0), 300)
    kept, stream = sketch_with_churn(edges, 0.3, 0).sparsifier(), with_churn(edges)
    found = verify_sparsifier(kept, stream)
    assert stream.passes == 1 and found.within and found.cuts_tried > 600
    assert found.true_value == pytest.approx(across(edges, found.side))
    assert found.kept_value == pytest.approx(across(kept, found.side))
    assert found.worst_error == pytest.approx(abs(found.kept_value / found.true_value - 1))
    assert found.worst_error > 0.8 * edges.error_of(kept)


def test_a_wrong_bottleneck_among_many_nodes_is_found():
    edges = bottlenecks(np.random.default_rng(0), 60, 30, 20)
    kept = sketch_with_churn(edges, 0.25, 0).sparsifier()
    bundle = (kept.sources < 300) & (kept.targets >= 300)
    found = verify_sparsifier(replace(kept, weights=kept.weights + bundle / 2), inserts(edges))
    assert (found.worst_error, found.within, found.side.tolist()) == (0.5, False, [*range(300)])


def test_an_exact_sparsifier_passes_though_heavy_edges_came_and_went():
    edges = scattered(0, 30, 100, [0, 0.1, 3.7])
    heavy = np.arange(29), np.arange(1, 30), None, np.full(29, 1e15 / 3)
    pieces = [Updates(*heavy), *inserts(edges), Updates(*heavy, np.full(29, -1, np.int8))]
    found = verify_sparsifier(sketch_with_churn(edges, 0.25, 0).sparsifier(), pieces)
    assert found.within and found.worst_error < 1e-12


def test_missing_nodes_false_pairs_empty_graphs_and_bad_input():
    sketch, edge = GraphSketch(), Updates(np.array([0]), np.array([1]))
    assert verify_sparsifier(sketch.sparsifier(), []).within
    sketch.apply(edge)
    kept = sketch.sparsifier()
    missing = verify_sparsifier(kept, [edge, Updates(np.array([7]), np.array([9]))])
    assert (missing.worst_error, missing.side.tolist()) == (1, [7])
    assert verify_sparsifier(kept, []).worst_error == np.inf
    with pytest.raises(InputError, match="node ids"):
        verify_sparsifier(kept, [Updates(np.array([-1]), np.array([1]))])
