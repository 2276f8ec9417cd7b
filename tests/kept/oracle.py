"""What the kept structure must say, worked out by igraph from a plain list of edges."""

from collections import Counter
from itertools import combinations

import igraph
import numpy as np


class Truth:
    """`edges` are rows of two ends and a weight. `facts` has each node's root, impact and down."""

    def __init__(self, edges, facts, rooted, merged):
        self.facts, self.rooted, self.merged = facts, rooted, merged
        self.nodes = sorted(facts)
        self.edges = [(min(u, v), max(u, v), w) for u, v, w in edges if u != v and w]
        links = [edge[:2] for edge in self.edges]
        self.links = sorted(set(links)) if merged else links
        self.size = max(self.nodes, default=0) + 1
        self.graph = igraph.Graph(self.size, self.links)
        self.roots = [v for v, (root, _, down) in facts.items() if root and not down]

    def impact(self, nodes):
        return sum(self.facts[node][1] for node in nodes)

    def parts(self, *lost):
        graph = self.graph.copy()
        graph.delete_edges(list(lost))
        return [set(part) for part in graph.connected_components() if part[0] in self.facts]

    def supplied(self, hint):
        """Without roots, `hint` is a set of nodes that breaks a tie."""
        parts = self.parts()
        if self.rooted:
            return set().union(*(part for part in parts if part.intersection(self.roots)))
        parts = [part for part in parts if not all(self.facts[node][2] for node in part)]
        return max(parts, key=lambda part: (len(part), len(part & hint)), default=set())

    def cut_off_by(self, lost, supplied, hint):
        parts = [part for part in self.parts(*lost) if part & supplied]
        if self.rooted:
            return set().union(*(part for part in parts if not part.intersection(self.roots)))
        return supplied - max(parts, key=lambda part: (len(part), len(part & hint)), default=set())

    def single_links(self, supplied, hint):
        found = {e: self.cut_off_by([e], supplied, hint) for e in self.graph.bridges()}
        return {self.links[e]: nodes for e, nodes in found.items() if nodes}

    def redundancies(self, supplied, singles):
        found = np.full(self.size, -1)
        found[self.nodes] = 0
        found[list(supplied)] = 2
        found[list(set().union(*singles.values()))] = 1
        return found

    def bridges(self):
        """The sizes of the two sides of each."""
        sides = {}
        for e in self.graph.bridges():
            parts = self.parts(e)
            sides[self.links[e]] = [next(p for p in parts if end in p) for end in self.links[e]]
        return sides

    def failure_classes(self, supplied, hint):
        """For each class, its pairs of links and the nodes that each pair cuts off."""
        singles = self.single_links(supplied, hint)
        usable = [e for e, link in enumerate(self.links) if link not in singles]
        pairs = {p: self.cut_off_by(p, supplied, hint) for p in combinations(usable, 2)}
        pairs = {pair: nodes for pair, nodes in pairs.items() if nodes}
        classes = igraph.Graph(len(self.links), list(pairs)).connected_components()
        return [
            {pair: nodes for pair, nodes in pairs.items() if pair[0] in members}
            for members in classes
            if len(members) > 1
        ]

    def min_cut(self):
        weights = Counter()
        for u, v, weight in self.edges:
            weights[u, v] += weight
        graph = igraph.Graph(self.size, list(weights), edge_attrs={"w": list(weights.values())})
        graph = graph.subgraph(self.nodes)
        return graph.mincut_value(capacity="w") if graph.is_connected() else 0

    def weigh(self, side):
        side = set(side)
        return sum(weight for u, v, weight in self.edges if (u in side) != (v in side))
