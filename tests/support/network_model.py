"""A network as plain data, and what operators ask of it, by taking each link or node out in turn.

It imports nothing from livecut.
"""

import csv
from collections import Counter
from dataclasses import dataclass, field, replace

import igraph
import networkx as nx
import numpy as np

from tests.support.data import data_file


@dataclass(frozen=True)
class Node:
    impact: float = 1.0
    root: bool = False
    down: bool = False


@dataclass(frozen=True)
class Link:
    source: str
    target: str
    down: bool = False


@dataclass(frozen=True)
class Network:
    """Nodes and links, each under a key of its own."""

    nodes: dict[str, Node] = field(default_factory=dict)
    links: dict[str, Link] = field(default_factory=dict)
    rooted: bool = True

    def changed(self, nodes=None, links=None):
        """With these in place of its own. None deletes one, and a node takes its links along."""
        nodes = {key: one for key, one in (self.nodes | (nodes or {})).items() if one}
        links = (self.links | (links or {})).items()
        kept = {key: one for key, one in links if one and {one.source, one.target} <= nodes.keys()}
        return replace(self, nodes=nodes, links=kept)

    def impact(self, keys):
        return sum(self.nodes[key].impact for key in keys)


class Truth:
    def __init__(self, network):
        self.network, self._keys = network, np.array(list(network.nodes))
        nodes = network.nodes
        self._up = np.array([not node.down for node in nodes.values()])
        self._roots = self._up & [node.root for node in nodes.values()]
        number = {key: place for place, key in enumerate(nodes)}
        self._carrying = {
            key: (number[link.source], number[link.target])
            for key, link in network.links.items()
            if not (link.down or nodes[link.source].down or nodes[link.target].down)
        }
        self._graph = igraph.Graph(len(nodes), list(self._carrying.values()))
        self._supplied = self._supply(self._graph)
        self.single_links = {
            key: lost for place, key in enumerate(self._carrying) if (lost := self._loss([place]))
        }
        """By link, the nodes that its loss would cut off."""
        exposed = set().union(*self.single_links.values())
        self.redundancy = {
            key: 0 if not supplied else 1 if key in exposed else 2
            for key, supplied in zip(nodes, self._supplied, strict=True)
        }

    def at(self, redundancy):
        return {key for key, value in self.redundancy.items() if value == redundancy}

    def components(self):
        return [set(self._keys[part].tolist()) for part in self._graph.connected_components()]

    def single_nodes(self):
        """By node, the others that its loss would cut off."""
        losses = (
            (key, self._loss(self._graph.incident(node), node))
            for node, key in enumerate(self.network.nodes)
        )
        return {key: lost for key, lost in losses if lost}

    def failure_pairs(self):
        """By pair of links, neither a single point, the nodes that their loss would cut off."""
        keys, pairs = list(self._carrying), {}
        joined = np.where(self._roots, len(self._keys), np.arange(len(self._keys)))
        ends = joined[np.array(list(self._carrying.values()))].tolist()
        for first in (place for place, key in enumerate(keys) if key not in self.single_links):
            # Only a bridge of what remains can be the second. A loop stands in for the first.
            rest = igraph.Graph(len(self._keys) + 1, [*ends[:first], (0, 0), *ends[first + 1 :]])
            for second in rest.bridges():
                is_new = second > first and keys[second] not in self.single_links
                if is_new and (lost := self._loss([first, second])):
                    pairs[frozenset((keys[first], keys[second]))] = lost
        return pairs

    def _loss(self, links, node=None):
        rest = self._graph.copy()
        rest.delete_edges(links)
        lost = self._supplied & ~self._supply(rest, node)
        if node is not None:
            lost[node] = False
        return set(self._keys[lost].tolist())

    def _supply(self, graph, without=None):
        labels = np.array(graph.connected_components().membership)
        if not self.network.rooted:
            return self._up & (labels == np.bincount(labels).argmax())
        roots = self._roots & (np.arange(len(labels)) != without)
        return np.isin(labels, labels[roots])


def german_grid():
    with data_file("grid-de/nodes.csv").open(encoding="utf-8") as file:
        nodes = {
            row["id"]: Node(float(row["load_mw"]), float(row["plant_mw"]) >= 2000)
            for row in csv.DictReader(file)
        }
    with data_file("grid-de/links.csv").open(encoding="utf-8") as file:
        rows = enumerate(csv.DictReader(file))
        return Network(nodes, {f"l{i}": Link(row["source"], row["target"]) for i, row in rows})


def small_grid(seed, size=40):
    """A tree with a few more links, some of them parallel, and two roots."""
    rng = np.random.default_rng(seed)
    nodes = {
        f"n{i}": Node(float(rng.integers(0, 400)) / 2, i in (0, size // 2)) for i in range(size)
    }
    pairs = [(i, rng.integers(max(i - 4, 0), i)) for i in range(1, size)]
    pairs += [rng.choice(size, 2, replace=False) for _ in range(size // 3)] + pairs[::9]
    return Network(nodes, {f"l{i}": Link(f"n{a}", f"n{b}") for i, (a, b) in enumerate(pairs)})


def garr_snapshots():
    """By date. A node goes by its label, and a link by its ends and its place among parallels."""
    for path in sorted(data_file("garr").glob("*.graphml")):
        graph, seen, keys = nx.read_graphml(path, force_multigraph=True), Counter(), {}
        for node, label in graph.nodes(data="label"):
            seen[label] += 1
            keys[node] = f"{label}#{seen[label]}"
        links = {}
        for ends in (tuple(sorted((keys[a], keys[b]))) for a, b in graph.edges()):
            seen[ends] += 1
            links[f"{ends}#{seen[ends]}"] = Link(*ends)
        yield Network(dict.fromkeys(keys.values(), Node()), links, rooted=False)
