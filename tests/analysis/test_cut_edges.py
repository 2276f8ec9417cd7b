"""Reading a cut's edges from the tables before, or instead of, a decode."""

from unittest import mock

import numpy as np
import pytest

from livecut_core import analysis
from livecut_core.live import snapshot as snapshots
from livecut_core.sketch import GraphSketch


@pytest.mark.parametrize(("size", "decodes"), [(2, 0), (200, 1)])
def test_the_tables_are_read_once_and_agree_with_the_decode(size, decodes):
    sketch, side = GraphSketch(0.6), np.arange(size)
    sketch.insert(*(np.array(np.triu_indices(400, 1)) + 2))
    sketch.insert([0, 0, 1], [1, 7, 9])
    with (
        mock.patch.object(snapshots, "decode", wraps=snapshots.decode) as decode,
        mock.patch.object(snapshots, "read_crossing", wraps=snapshots.read_crossing) as read,
    ):
        found = analysis.cut_edges(sketch.snapshot(), side, tables_first=True)
    assert (decode.call_count, read.call_count, found.exact) == (decodes, 1, not decodes)
    np.testing.assert_equal(vars(found), vars(analysis.cut_edges(sketch.snapshot(), side)))
