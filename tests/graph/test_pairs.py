"""Numbering pairs, beside numpy's general way."""

import numpy as np
import pytest

from livecut_core.graph.pairs import number_pairs


@pytest.mark.parametrize("count", [0, 1, 700, 2**17])
@pytest.mark.parametrize("node_count", [1, 2, 64, 1000, 2**27])
def test_pairs_are_those_that_numpy_finds(node_count, count):
    rng = np.random.default_rng(count)
    nodes = np.append(rng.integers(0, node_count, 400), [0, node_count - 1])
    ends = rng.choice(nodes, (2, count))
    pairs, places = np.unique(np.sort(ends, axis=0), axis=1, return_inverse=True)
    low, high, place = number_pairs(node_count, *ends)
    np.testing.assert_array_equal([low, high], pairs)
    np.testing.assert_array_equal(place, places.ravel())
