"""The standard streams, and the way every benchmark times a call."""

import lzma
import time

import numpy as np
from scipy.sparse import coo_matrix

from tests.support import families
from tests.support.data import FOLDER


def dense_stream(node_count=8192, seed=1):
    """G(n, 1/2) in random order: 16.8 million edges at the standard size."""
    rng = np.random.default_rng(seed)
    sources, targets = np.triu_indices(node_count, 1)
    kept = rng.permutation(np.flatnonzero(rng.random(len(sources)) < 0.5))
    return sources[kept], targets[kept], np.arange(len(kept))


def sparse_stream(node_count=131_072, edge_count=2_000_000, seed=1):
    """Edges between uniformly random ends."""
    sources, targets = np.random.default_rng(seed).integers(0, node_count, (2, edge_count))
    return sources, targets, np.arange(edge_count)


def two_blocks(size, links, seed=1):
    """Two G(size, 1/2) with `links` random edges between them."""
    rng = np.random.default_rng(seed)
    edges = families.two_blocks(rng, 2 * size, links)
    order = rng.permutation(len(edges.sources))
    return edges.sources[order], edges.targets[order], np.arange(len(order))


def hamiltonian_cycles(node_count, cycles, seed=1):
    """Every node has the same degree, which is also the minimum cut: the worst for contraction."""
    rng = np.random.default_rng(seed)
    tours = np.array([rng.permutation(node_count) for _ in range(cycles)])
    return tours.ravel(), np.roll(tours, 1, axis=1).ravel(), np.arange(tours.size)


def road_edges(name):
    """The two ends of each road of a public network."""
    with lzma.open(FOLDER / name, "rt") as file:
        return np.loadtxt(file, np.int64, comments=("p", "c")) - 1


def scipy_build(sources, targets, ones):
    """The baseline: one static build."""
    return coo_matrix((ones, (sources, targets))).tocsr()


def seconds(call, *arguments):
    start = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - start
