"""Small graphs, and their cuts by brute force."""

import math

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from livecut_core.graph.graph import Graph

WEIGHTS = {
    "unit": [1.0],
    "whole": [1.0, 2.0, 3.0, 7.0],
    "tenths": [0.1, 0.2, 0.3, 0.7],
    "extreme": [2.0**-64, 3 * 2.0**-64, 0.1, 1.0, 2.0**40, 2.0**63],
}


def from_edges(node_count, edges):
    """A graph from (source, target, weight) rows."""
    sources, targets, weights = np.array(edges, float).reshape(-1, 3).T.copy()
    return Graph.merged(node_count, sources.astype(np.int64), targets.astype(np.int64), weights)


def from_networkx(graph):
    number = {node: i for i, node in enumerate(graph)}
    edges = [(number[a], number[b], w) for a, b, w in graph.edges(data="weight", default=1)]
    return from_edges(len(number), edges)


def to_networkx(graph):
    result = nx.empty_graph(graph.node_count)
    result.add_weighted_edges_from(zip(graph.sources, graph.targets, graph.weights, strict=True))
    return result


def random_graph(seed, node_count, density, weights):
    rng = np.random.default_rng(seed)
    sources, targets = np.argwhere(np.triu(rng.random((node_count,) * 2) < density, 1)).T.copy()
    return Graph.merged(node_count, sources, targets, rng.choice(weights, len(sources)))


def small_graphs(most_nodes=10):
    return st.builds(
        random_graph,
        st.integers(0, 2**32),
        st.integers(2, most_nodes),
        st.sampled_from([0.2, 0.35, 0.5, 0.9]),
        st.sampled_from(list(WEIGHTS.values())),
    )


def all_cuts(graph):
    """Every proper side as a row of a mask, and its weight."""
    n = graph.node_count
    sides = (np.arange(1, 2**n - 1)[:, None] >> np.arange(n) & 1).astype(bool)
    return sides, (sides[:, graph.sources] != sides[:, graph.targets]) @ graph.weights


def same(a, b):
    return math.isclose(a, b, rel_tol=1e-12)


def joined_blocks(seed, sizes, links, density=0.5, weights=(1.0,)):
    """Random blocks in a row, with `links[i]` edges between block i and the next."""
    rng = np.random.default_rng(seed)
    starts = np.cumsum([0, *sizes])
    parts = []
    for block, size in enumerate(sizes):
        graph = random_graph([seed, block], size, density, weights)
        parts.append((graph.sources + starts[block], graph.targets + starts[block], graph.weights))
    for block, count in enumerate(links):
        low, high = np.divmod(
            rng.choice(sizes[block] * sizes[block + 1], count, False), sizes[block + 1]
        )
        parts.append((low + starts[block], high + starts[block + 1], np.ones(count)))
    return Graph.merged(int(starts[-1]), *map(np.concatenate, zip(*parts, strict=True)))
