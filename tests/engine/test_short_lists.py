"""A small first batch takes a way that compiles less, and must leave the same sketch."""

import os
import subprocess
import sys

import numpy as np
import pytest

from livecut import GraphSketch

KERNELS_NEEDED = """
from livecut.cli.main import main
from livecut_core.live.storage import ranges
from livecut_core.live.update import ingest

assert main() == 0
print([str(types[-1]) for types in ingest._one_by_one.signatures])
print(ingest._absorb_blocks.signatures, ranges.settle_nodes.signatures)
"""


@pytest.mark.parametrize("epsilon", [0.01, 0.2, 1.0])
@pytest.mark.parametrize("nodes, edges", [(2, 1), (9, 60), (2, 1500), (40, 2500), (3000, 5000)])
@pytest.mark.parametrize("weights", ["none", "whole", "fractions"])
def test_one_first_batch_equals_the_same_edges_after_another(epsilon, nodes, edges, weights):
    random = np.random.default_rng(edges)
    sources, targets = random.integers(0, nodes, (2, edges))
    sources[0], targets[0] = 0, 1
    # Just below 2, so that the fractions of repeats outgrow an entry as soon as they can.
    weights = {
        "none": np.ones(edges),
        "whole": random.integers(0, 5, edges),
        "fractions": np.full(edges, 1.9999999),
    }[weights]
    columns = sources, targets, random.integers(0, 3, edges), weights
    first, later = GraphSketch(epsilon), GraphSketch(epsilon)
    first.insert(*columns)
    one = first.sparsifier()
    later.insert([0], [1], [7])
    later.insert(*columns)
    later.delete([0], [1], [7])
    assert first == later
    other = later.sparsifier()
    for column in ("sources", "targets", "weights"):
        assert getattr(one, column).tolist() == getattr(other, column).tolist()
    real = weights * (sources != targets)
    degrees = np.bincount(sources, real, nodes) + np.bincount(targets, real, nodes)
    assert first.degrees()[first.nodes] == pytest.approx(degrees[first.nodes])

    first.delete(*columns)
    assert first.edge_count == 0 and not first.degrees().any()


def test_a_small_file_needs_no_kernel_for_tables(tmp_path):
    (path := tmp_path / "edges.csv").write_text(
        "source,target,weight\na,b,4\nb,c,3\nc,a,6\nb,a,1\n"
    )
    command = [sys.executable, "-c", KERNELS_NEEDED, "mincut", os.fspath(path)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert lines[0] == "minimum cut: 8 (exact)"
    assert lines[-2:] == ["['none']", "[] []"]
