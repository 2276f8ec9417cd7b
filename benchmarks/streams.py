"""The standard streams, and the way every benchmark times a call."""

import time

import numpy as np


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


def seconds(call, *arguments):
    start = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - start
