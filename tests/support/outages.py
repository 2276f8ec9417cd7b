"""What failures cut off, by taking each link or node out in turn. It imports nothing of livecut."""

from itertools import combinations

import networkx as nx
import numpy as np


def random_network(seed, most_nodes=14):
    """A sparse multigraph with islands and parallel links, some roots, and an `impact` a node."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(3, most_nodes))
    graph = nx.MultiGraph()
    graph.add_nodes_from((node, {"impact": int(rng.integers(0, 50)) / 4}) for node in range(count))
    ends = rng.integers(0, count, (int(count * rng.uniform(0.7, 1.7)), 2))
    graph.add_edges_from(ends.tolist())
    return graph, rng.choice(count, int(rng.integers(1, 4)), replace=False).tolist()


def supplied(graph, roots):
    return {node for part in nx.connected_components(graph) if part & {*roots} for node in part}


def cut_off(graph, roots, nodes=(), links=()):
    """The nodes that lose their supply, without `nodes` themselves."""
    rest = nx.restricted_view(graph, nodes, links)
    return supplied(graph, roots) - supplied(rest, roots) - {*nodes}


def impact(graph, nodes):
    return sum(graph.nodes[node]["impact"] for node in nodes)


def single_nodes(graph, roots):
    """By node, those that it cuts off."""
    return {node: lost for node in graph if (lost := cut_off(graph, roots, nodes=[node]))}


def single_links(graph, roots):
    return {link: lost for link in graph.edges if (lost := cut_off(graph, roots, links=[link]))}


def redundancy(graph, roots):
    exposed = set().union(*single_links(graph, roots).values())
    reached = supplied(graph, roots)
    return {node: 0 if node not in reached else 1 if node in exposed else 2 for node in graph}


def failure_classes(graph, roots):
    """For each class of links, by pair of its links, the nodes that the pair cuts off."""
    others = [link for link in graph.edges if link not in single_links(graph, roots)]
    pairs = nx.Graph()
    for pair in combinations(others, 2):
        if lost := cut_off(graph, roots, links=pair):
            pairs.add_edge(*pair, lost=lost)
    classes = map(pairs.subgraph, nx.connected_components(pairs))
    return [{(a, b): lost for a, b, lost in one.edges(data="lost")} for one in classes]


def parts_left(graph, node):
    """What is left of a node's component without it, smallest part first."""
    rest = graph.subgraph(nx.node_connected_component(graph, node) - {node})
    return sorted(nx.connected_components(rest), key=len)
