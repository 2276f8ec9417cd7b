"""What a followed graph really is, by plain Cypher, and whether what is stored agrees with it."""

import time
from collections import Counter
from dataclasses import dataclass

import igraph
import networkx as nx
import numpy as np
import pytest

from tests.support.cut_search import worst_errors
from tests.support.neo4j import steadily
from tests.support.service import stored


def quote(name):
    return "`" + name.replace("`", "``") + "`"


def any_of(names):
    return ":" + "|".join(map(quote, names)) if names else ""


@dataclass
class Truth:
    """Under Neo4j's ids."""

    nodes: np.ndarray
    ids: np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    skipped: int

    def sketch(self, numbering, like):
        """A sketch of the same kind as `like`, built afresh."""
        sketch, numbers = type(like)(like.epsilon, like.seed), numbering.numbers
        sketch.add_nodes(numbers(self.nodes))
        sketch.insert(numbers(self.sources), numbers(self.targets), self.ids, self.weights)
        return sketch

    def pairs(self):
        totals = Counter()
        for a, b, weight in zip(self.sources, self.targets, self.weights, strict=True):
            if a != b and weight:
                totals[int(min(a, b)), int(max(a, b))] += float(weight)
        return dict(totals)

    def cut_value(self, side):
        return self.weights[np.isin(self.sources, side) != np.isin(self.targets, side)].sum()

    def min_cut(self):
        edges = ((a, b, weight) for (a, b), weight in self.pairs().items())
        return exact_min_cut(self.nodes.tolist(), edges)


def exact_min_cut(nodes, edges):
    """By networkx, from (source, target, weight)."""
    graph = nx.empty_graph(nodes)
    for source, target, weight in edges:
        known = graph.get_edge_data(source, target, {"weight": 0})["weight"]
        graph.add_edge(source, target, weight=known + weight)
    return nx.stoer_wagner(graph)[0] if nx.is_connected(graph) else 0


def read_truth(database, definition):
    """The graph of a `GraphDefinition` or a `Selection`. No one may be writing."""
    labels, types = any_of(definition.labels), any_of(definition.types)
    weight = f"r.{quote(definition.weight)}" if definition.weight else "1"
    [(rows, nodes)] = database.run(
        f"""RETURN COLLECT {{
            MATCH (a{labels})-[r{types}]->(b{labels})
            WHERE r.livecutGraph IS NULL AND NOT type(r) IN $ignored
            RETURN [id(r), id(a), id(b), {weight}]
        }}, COLLECT {{ MATCH (n{labels}) RETURN id(n) }}""",
        ignored=list(getattr(definition, "ignored_types", ())),
    )
    valid = [row for row in rows if _is_weight(row[3])]
    ids, sources, targets = np.array([row[:3] for row in valid], np.int64).reshape(-1, 3).T.copy()
    nodes = np.array(sorted(nodes), np.int64) if labels else np.union1d(sources, targets)
    weights = np.array([row[3] for row in valid], float)
    return Truth(nodes, ids, sources, targets, weights, len(rows) - len(valid))


def _is_weight(value):
    return type(value) in (int, float) and (value == 0 or 2**-64 <= value < 2**64)


def stored_sparsifiers(database, definition):
    """For each layout that the definition has, the weights by pair. No pair may be there twice."""
    patterns = []
    if kind := definition.write_type:
        patterns.append((f"r:{quote(kind)}", "r.weight"))
    if key := definition.write_relationship_property:
        patterns.append((f"r WHERE r.{quote(key)} IS NOT NULL", f"r.{quote(key)}"))
    for pattern, weight in patterns:
        [(rows,)] = database.run(
            f"MATCH (a)-[{pattern}]->(b) RETURN collect([id(a), id(b), {weight}])"
        )
        pairs = {(min(a, b), max(a, b)): weight for a, b, weight in rows}
        assert len(pairs) == len(rows), "a pair is stored twice"
        yield pairs


def stored_sides(database, definition):
    key = quote(definition.write_property)
    return dict(
        database.run(f"MATCH (n) WHERE n.{key} IS :: INTEGER NOT NULL RETURN id(n), n.{key}")
    )


def check_stored(database, definition, replica=None):
    """Everything stored for a graph is whole and right.

    Without a `replica` the graph must be small enough to be kept exactly. With one, that must
    equal a sketch built afresh, and what is stored must be within the bounds that it states.
    """
    truth, summary = read_truth(database, definition), stored(database, definition.name)
    keys = ("state", "nodeCount", "relationshipCount", "skippedRelationships")
    figures = ("ready", len(truth.nodes), len(truth.ids), truth.skipped)
    assert tuple(summary.get(key) for key in keys) == figures, f"{summary} is not {figures}"
    if replica is None:
        cut = truth.min_cut() if len(truth.nodes) > 1 else None
        assert summary.get("minCut") == pytest.approx(cut), f"{summary} is not {cut}"
        assert summary["sparsifierEpsilon"] == 0
    else:
        cut = _check_large(truth, replica, summary)
    epsilon = summary["sparsifierEpsilon"]
    assert epsilon in (0, definition.epsilon)
    if not epsilon:
        assert summary["sparsifierSize"] == len(truth.pairs())
    for found in stored_sparsifiers(database, definition):
        assert summary["sparsifierSize"] == len(found)
        _check_pairs(truth, found, epsilon)
    if definition.write_property:
        sides = stored_sides(database, definition)
        assert sorted(sides) == truth.nodes.tolist() and set(sides.values()) <= {0, 1}
        side = [node for node, mark in sides.items() if mark]
        assert len(side) == summary.get("sideSize", 0) <= len(sides) / 2
        if cut is not None:
            low, high = summary["lowerBound"] * (1 - 1e-9), summary["upperBound"] * (1 + 1e-9)
            assert side and low <= truth.cut_value(side) <= high
    return truth


def _check_large(truth, replica, summary):
    """Returns the true minimum cut."""
    ids, live = replica.numbering.ids, replica.sketch
    assert sorted(ids[live.nodes]) == truth.nodes.tolist()
    assert live == truth.sketch(replica.numbering, live), "the sketch differs from a fresh one"
    *ends, weights = _numbered(truth, truth.pairs())
    cut = igraph.Graph(len(truth.nodes), np.transpose(ends).tolist()).mincut_value(
        capacity=list(weights)
    )
    low, high = summary["lowerBound"], summary["upperBound"]
    assert low * (1 - 1e-9) <= cut <= high * (1 + 1e-9), f"{summary} is not {cut}"
    assert low <= summary["minCut"] <= high and (low == high or not summary["exact"])
    return cut


def _check_pairs(truth, found, epsilon):
    pairs = truth.pairs()
    wrong = found.keys() - pairs.keys() if epsilon else found.keys() ^ pairs.keys()
    assert not wrong, f"wrong pairs: {list(wrong)[:9]}"
    if not epsilon:
        assert found == pytest.approx(pairs, rel=1e-12), "wrong weights"
        return
    errors = worst_errors(len(truth.nodes), _numbered(truth, pairs), _numbered(truth, found))
    assert errors.cut <= epsilon, f"a stored cut is off by {errors.cut}"


def _numbered(truth, pairs):
    ends = np.searchsorted(truth.nodes, np.array(list(pairs), np.int64).reshape(-1, 2))
    return *ends.T, np.array(list(pairs.values()), float)


def eventually(check, seconds=120.0):
    """The result of `check()` once it passes. If it never does, its last failure is raised."""
    end = time.monotonic() + seconds
    while True:
        try:
            return steadily(check)
        except AssertionError:
            if time.monotonic() > end:
                raise
        time.sleep(0.1)
