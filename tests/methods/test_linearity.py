"""Graph sketches depend only on the edges that are left, so deletes cancel and shards add up."""

import pickle

import numpy as np
import pytest

from livecut_core.errors import InputError
from livecut_core.methods.certificates.agm import CertificateSketch
from livecut_core.methods.edges import Edges
from livecut_core.methods.min_cuts.agm import MinCutSketch
from livecut_core.methods.motifs.agm import MotifSketch
from livecut_core.methods.plan import Plan
from livecut_core.methods.randomness import RandomBits
from livecut_core.methods.sketches.cut_edge import CutEdgeSketch
from livecut_core.methods.sketches.edge_connect import EdgeConnectSketch
from livecut_core.methods.sketches.forest import SpanningForestSketch
from livecut_core.methods.sketches.neighbours import NeighbourSketch
from livecut_core.methods.sparsifiers.agm import SparsifierSketch
from livecut_core.methods.sparsifiers.agm_simple import SimpleSparsifierSketch
from livecut_core.stream import Updates

NODES = 12
SKETCHES = {
    "cut edge": CutEdgeSketch,
    "forest": SpanningForestSketch,
    "edge connect": lambda plan: EdgeConnectSketch(plan, 3),
    "certificate": lambda plan: CertificateSketch(plan, 3),
    "min cut": lambda plan: MinCutSketch(plan, 0.5),
    "simple sparsifier": lambda plan: SimpleSparsifierSketch(plan, 0.5),
    "sparsifier": lambda plan: SparsifierSketch(plan, 0.5),
    "motifs": lambda plan: MotifSketch(plan, 4, 0.2),
    "neighbours": lambda plan: NeighbourSketch(plan, np.arange(NODES), np.arange(NODES) // 2, 4),
}


def random_edges(seed, count, weights):
    rng = np.random.default_rng(seed)
    ends = rng.integers(0, NODES, (2, count))
    return Edges.of(
        Updates(*ends, rng.integers(0, 2**62, count), rng.choice(weights, count)), NODES
    )


@pytest.mark.parametrize("nisan", [False, True], ids=["hash", "nisan"])
@pytest.mark.parametrize("kind", SKETCHES)
def test_merged_shards_with_deletes_equal_the_sketch_of_what_is_left(kind, nisan):
    direct, early, late = (SKETCHES[kind](Plan(NODES, 900, RandomBits(3, nisan))) for _ in range(3))
    lasting, passing = random_edges(1, 500, [1, 2, 3]), random_edges(2, 300, [0.1, 1.3, 1e9])
    direct.update(lasting)
    early.update(passing)
    early.update(lasting.take(slice(200, None)))
    late.update(lasting.take(slice(200)))
    late.update(passing._replace(signs=-passing.signs))
    assert early != direct
    early.merge(pickle.loads(pickle.dumps(late)))
    assert early == direct and direct == early


@pytest.mark.parametrize("kind", SKETCHES)
def test_only_like_sketches_merge(kind):
    sketch = SKETCHES[kind](Plan(NODES, 900, RandomBits(3)))
    other_kind = "forest" if kind == "sparsifier" else "sparsifier"
    for other in (
        SKETCHES[kind](Plan(NODES, 900, RandomBits(4))),
        SKETCHES[kind](Plan(NODES, 900, RandomBits(3, nisan=True))),
        SKETCHES[other_kind](Plan(NODES, 900, RandomBits(3))),
    ):
        assert sketch != other
        with pytest.raises(InputError, match="merged"):
            sketch.merge(other)


def test_an_answer_leaves_the_sketch_as_it_was():
    asked, unasked = (SparsifierSketch(Plan(NODES, 5000), 0.5) for _ in range(2))
    for sketch in (asked, unasked):
        sketch.update(random_edges(1, 5000, [1]))
    assert not asked.sparsifier().exact
    assert asked == unasked
