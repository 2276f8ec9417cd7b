"""Seeded dense graphs, most of them made to trouble a sparsifier. `size` scales the node count."""

from typing import NamedTuple

import numpy as np

from livecut import GraphSketch
from tests.support.cut_error import adjacency, worst_cut_error
from tests.support.cut_search import worst_errors


class Edges(NamedTuple):
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None = None

    @property
    def node_count(self):
        return int(max(self.sources.max(), self.targets.max())) + 1

    def matrix(self):
        weights = np.ones(len(self.sources)) if self.weights is None else self.weights
        return adjacency(self.node_count, self.sources, self.targets, weights)

    def error_of(self, sparsifier):
        """The worst cut that an independent search finds."""
        kept = adjacency(
            self.node_count, sparsifier.sources, sparsifier.targets, sparsifier.weights
        )
        return worst_cut_error(self.matrix(), kept)

    def errors_of(self, sparsifier):
        """The worst node and the worst cut, by a search that suits graphs of any size."""
        kept = sparsifier.sources, sparsifier.targets, sparsifier.weights
        return worst_errors(self.node_count, self, kept)


def joined(*parts):
    weights = [np.ones(len(p.sources)) if p.weights is None else p.weights for p in parts]
    return Edges(
        np.concatenate([p.sources for p in parts]),
        np.concatenate([p.targets for p in parts]),
        None if all(p.weights is None for p in parts) else np.concatenate(weights),
    )


def block(rng, count, density, first=0):
    sources, targets = np.triu_indices(count, 1)
    kept = rng.random(len(sources)) < density
    return Edges(sources[kept] + first, targets[kept] + first)


def links(rng, count, size, first, second):
    """`count` distinct pairs between the blocks of `size` nodes that start at the two places."""
    pairs = rng.choice(size * size, count, replace=False)
    return Edges(first + pairs // size, second + pairs % size)


def scattered(seed, node_count, count, weights=None):
    """Edges between random ends, loops and parallel ones among them."""
    rng = np.random.default_rng(seed)
    ends = rng.integers(0, node_count, (2, count))
    return Edges(*ends, None if weights is None else rng.choice(weights, count))


def sketch_with_churn(edges, epsilon, seed):
    """A sketch of `edges` that has also seen as many again come and go."""
    rng = np.random.default_rng([seed, 1])
    count, sketch = len(edges.sources), GraphSketch(epsilon, seed)
    weights = None if edges.weights is None else rng.permutation(edges.weights)
    passing = (*rng.integers(0, edges.node_count, (2, count)), count + np.arange(count), weights)
    sketch.insert(*passing)
    sketch.insert(edges.sources, edges.targets, np.arange(count), edges.weights)
    sketch.delete(*passing)
    return sketch


def random_half(rng, size):
    return block(rng, size, 0.5)


def clique(rng, size):
    return block(rng, size, 1)


def two_blocks(rng, size, joins=40):
    half = size // 2
    return joined(
        block(rng, half, 0.5), block(rng, half, 0.5, half), links(rng, joins, half, 0, half)
    )


def power_law(rng, size):
    chances = np.arange(1, size + 1) ** -0.8
    return Edges(*rng.choice(size, (2, 1000 * size), p=chances / chances.sum()))


def log_normal(rng, size):
    sources, targets, _ = block(rng, size, 0.6)
    return Edges(sources, targets, rng.lognormal(0, 2, len(sources)))


def clique_chain(rng, size):
    """Bundles of every size, from those that are exact to those that are barely sampled."""
    part = size // 8
    bundles = np.minimum(np.geomspace(50, 3000, 7), part * part).astype(int)
    return joined(
        *(block(rng, part, 1, i * part) for i in range(8)),
        *(links(rng, count, part, i * part, (i + 1) * part) for i, count in enumerate(bundles)),
    )


def clique_ring(rng, size):
    part = size // 10
    return joined(
        *(block(rng, part, 1, i * part) for i in range(10)),
        *(links(rng, 2 * part, part, i * part, (i + 1) % 10 * part) for i in range(10)),
    )


def hidden_cut(rng, size):
    """The cut between the cliques is as heavy as one node, so connectivity does not reveal it."""
    half = size // 2
    return joined(block(rng, half, 1), block(rng, half, 1, half), links(rng, half, half, 0, half))


def satellites(rng, size):
    """Small cliques, each tied to one large clique that could swallow it."""
    core, part = size // 2, size // 12
    ties = [
        Edges(rng.integers(0, core, 3 * part), core + i * part + np.arange(3 * part) % part)
        for i in range(6)
    ]
    return joined(
        block(rng, core, 1), *(block(rng, part, 1, core + i * part) for i in range(6)), *ties
    )


def lopsided(rng, size):
    """Complete bipartite, with one side far smaller."""
    few, many = np.divmod(np.arange(size // 8 * size), size)
    return Edges(few[many >= size // 8], many[many >= size // 8])


def bipartite(rng, size):
    return links(rng, size * size // 8, size // 2, 0, size // 2)


def geometric(rng, size):
    points = rng.random((size, 2))
    sources, targets = np.triu_indices(size, 1)
    near = np.hypot(*(points[sources] - points[targets]).T) < 0.25
    return Edges(sources[near], targets[near])


def ring_lattice(rng, size):
    nodes, steps = np.divmod(np.arange(size * (size // 16)), size // 16)
    return Edges(nodes, (nodes + steps + 1) % size)


def heavy_pairs(rng, size):
    """Each node is tied to one other by far more than its whole degree."""
    even = np.arange(0, size - 1, 2)
    return joined(block(rng, size, 0.5), Edges(even, even + 1, np.full(len(even), 1e6)))


def parallel_teams(rng, size):
    """Teams of four, held together by thousands of parallel edges, in a light dense graph."""
    sources = rng.integers(0, size // 4 * 4, 1000 * size)
    mates = sources // 4 * 4 + rng.integers(0, 4, len(sources))
    return joined(block(rng, size, 0.3), Edges(sources, mates))


def nested_weights(rng, size):
    """Weights fall tenfold with each step up a binary tree over the nodes."""
    sources, targets, _ = block(rng, size, 0.7)
    return Edges(sources, targets, 10.0 ** -np.floor(np.log2(sources ^ targets)))


def heavy_clusters(rng, size):
    """Heavy cliques of ten, so that each sampled degree is tiny and only the clusters' count."""
    sources, targets, _ = block(rng, size, 1)
    inside = sources // 10 == targets // 10
    kept = inside | (rng.random(len(sources)) < 0.25)
    return Edges(sources[kept], targets[kept], np.where(inside, 1e5, 1.0)[kept])


def random_tree_weights(rng, size):
    """As `nested_weights`, on a lopsided random tree whose steps differ."""
    sources, targets, _ = block(rng, size, 0.7)
    gaps = np.exp(rng.normal(0, 4, size))
    widest = np.zeros((size, size))
    for node in range(size - 1):
        widest[node, node + 1 :] = np.maximum.accumulate(gaps[node : size - 1])
    return Edges(sources, targets, widest[sources, targets] ** -1.5)


def light_bundles(rng, size):
    """Blocks with heavy-tailed weights, joined by many edges that weigh next to nothing."""
    half = size // 2
    inner = joined(block(rng, half, 1), block(rng, half, 1, half))
    heavy = np.where(rng.random(len(inner.sources)) < 0.01, 1e4, 1.0)
    rich = np.minimum(inner.sources % half, inner.targets % half) >= half // 10
    kept = rich | (heavy > 1) | (rng.random(len(rich)) < 0.01)
    bundle = links(rng, 4 * size, half, 0, half)
    return joined(
        Edges(inner.sources[kept], inner.targets[kept], heavy[kept]),
        Edges(*bundle[:2], np.full(4 * size, 1e-4)),
    )


def communities(rng, size):
    sources, targets = np.triu_indices(size, 1)
    kept = rng.random(len(sources)) < np.where(sources % 12 == targets % 12, 0.9, 0.02)
    return Edges(sources[kept], targets[kept])


def threshold(rng, size):
    """Nested neighbourhoods: degrees run through every value."""
    sources, targets = np.triu_indices(size, 1)
    return Edges(sources[sources + targets < size], targets[sources + targets < size])


def attachment(rng, size):
    """Each node brings 63 edges, one short of k at ε = 0.25: the most that cannot be thinned."""
    nodes = np.repeat(np.arange(64, size), 63)
    earlier = [rng.choice(node, 63, replace=False) for node in range(64, size)]
    return joined(block(rng, 64, 1), Edges(nodes, np.concatenate(earlier)))


def hubs_and_leaves(hubs, leaves):
    """Complete bipartite. The hubs come first."""
    few, many = np.divmod(np.arange(hubs * leaves), leaves)
    return Edges(few, many + hubs)


def one_heavy_hub(rng, size, hubs=110):
    """Each leaf has one heavy edge, and the rest of its degree in edges that could all be lost."""
    sources, targets, _ = hubs_and_leaves(hubs, size)
    return Edges(sources, targets, np.where(sources == 0, round(hubs * rng.uniform(1, 4)), 1.0))


def pareto_leaves(rng, size, hubs=110):
    sources, targets, _ = hubs_and_leaves(hubs, size)
    return Edges(sources, targets, 1 + rng.pareto(1, len(sources)))


def log_normal_leaves(rng, size, hubs=110):
    sources, targets, _ = hubs_and_leaves(hubs, size)
    return Edges(sources, targets, rng.lognormal(0, 3, len(sources)))


def pareto(rng, size, degree=300):
    sources, targets = rng.integers(0, size, (2, size * degree // 2))
    return Edges(sources, targets, np.minimum(1 + rng.pareto(0.8, len(sources)), 1e15))


def uneven_sides(rng, size):
    """Bipartite, with one side a half to a fifth of the other."""
    hubs = int(size / rng.uniform(3, 6))
    return hubs_and_leaves(hubs, size - hubs)


def surprise(rng, size):
    """A different kind of graph for each seed: blocks of any size, joined and weighted anyhow."""
    count = int(size * rng.uniform(0.5, 2))
    parts = max(1, int(count ** rng.uniform(0, 0.9)))
    blocks = np.sort(rng.choice(parts, count, p=rng.dirichlet(np.full(parts, rng.choice([1, 50])))))
    activity = rng.lognormal(0, rng.choice([0, 0.5, 1.5]), count)
    sources = rng.choice(count, 200 * size, p=activity / activity.sum())
    reach = rng.choice([1, 3, parts])
    steps = rng.integers(-reach, reach + 1, len(sources)) * (
        rng.random(len(sources)) < rng.random()
    )
    first, last = np.searchsorted(blocks, (blocks[sources] + steps) % parts + np.c_[0:2])
    targets = np.minimum(rng.integers(first, np.maximum(last, first + 1)), count - 1)
    by_node = rng.lognormal(0, rng.choice([0, 0, 1, 3]), count)
    by_block = rng.lognormal(0, rng.choice([0, 0, 2]), parts)
    weights = rng.lognormal(0, rng.choice([0, 0, 1, 3]), len(sources))
    weights *= rng.choice([np.minimum, np.multiply])(by_node[sources], by_node[targets])
    inside = blocks[sources] == blocks[targets]
    weights[inside] *= rng.choice([1, 4, 100]) * by_block[blocks[sources[inside]]]
    return Edges(sources, targets, np.clip(weights, 1e-12, 1e12))


def bottlenecks(rng, cliques, size, joins, inner=1.0):
    """A path of cliques whose edges weigh `inner`, with `joins` unit edges between neighbours."""
    one = block(rng, size, 1)
    firsts = np.arange(cliques)[:, None] * size
    ends = (one.sources + firsts).ravel(), (one.targets + firsts).ravel()
    bundles = (links(rng, joins, size, i * size, (i + 1) * size) for i in range(cliques - 1))
    return joined(Edges(*ends, np.full(len(ends[0]), float(inner))), *bundles)


FAMILIES = {
    family.__name__: family
    for family in (
        *(random_half, two_blocks, power_law, log_normal, clique, clique_chain, clique_ring),
        *(hidden_cut, satellites, lopsided, bipartite, geometric, ring_lattice, heavy_pairs),
        *(parallel_teams, nested_weights, heavy_clusters, communities, threshold, attachment),
        *(random_tree_weights, light_bundles, one_heavy_hub, pareto_leaves, log_normal_leaves),
        *(pareto, uneven_sides, surprise),
    )
}
