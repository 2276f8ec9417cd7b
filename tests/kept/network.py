"""A sketch beside a plain list of its edges, changed at random, and checked against the oracle."""

import numpy as np
import pytest

from livecut import GraphSketch
from livecut_core.stream import Updates
from tests.kept.oracle import Truth

NEW_NODE = (False, 1.0, False)


class Network:
    def __init__(self, seed, size, rooted=False, merged=False, weighted=False, epsilon=0.2):
        self.rng, self.size, self.weighted = np.random.default_rng(seed), size, weighted
        self.rooted, self.merged = rooted, merged
        self.sketch = GraphSketch(epsilon, seed)
        self.kept = self.sketch.keep(rooted, merged)
        self.edges, self.facts, self._next_id, self._free_ids = {}, {}, 0, []

    def truth(self):
        return Truth(self.edges.values(), dict(self.facts), self.rooted, self.merged)

    def insert(self, pairs):
        ids = []
        for u, v in pairs:
            if not self._free_ids:
                self._free_ids, self._next_id = [self._next_id], self._next_id + 1
            ids.append(self._free_ids.pop())
            weight = float(self.rng.choice([0.3, 1, 1.5, 2.25, 7])) if self.weighted else 1.0
            self.edges[ids[-1]] = int(u), int(v), weight
            self.facts.setdefault(int(u), NEW_NODE)
            self.facts.setdefault(int(v), NEW_NODE)
        if ids:
            self.sketch.apply(self.updates(ids))
        return ids

    def delete(self, ids):
        if len(ids):
            gone = self.updates(ids)
            self.sketch.delete(gone.targets, gone.sources, gone.ids, gone.weights)
        for edge in ids:
            del self.edges[edge]
            self._free_ids.append(edge)

    def updates(self, ids):
        sources, targets, weights = map(np.array, zip(*(self.edges[e] for e in ids), strict=True))
        return Updates(sources, targets, np.array(ids), weights)

    def at(self, *nodes):
        return [e for e, (u, v, _) in self.edges.items() if u in nodes or v in nodes]

    def some_edges(self, count):
        return self.rng.permutation(list(self.edges))[:count].astype(int).tolist()

    def remove(self, node):
        self.delete(self.at(node))
        self.sketch.remove_nodes([node])
        self.facts.pop(node, None)

    def describe(self, node):
        root, down = self.rng.random(2) < (0.4, 0.15)
        self.facts[node] = bool(root), float(self.rng.choice([0, 0.1, 1, 2.5, 40])), bool(down)
        self.kept.set_nodes([node], *self.facts[node])
        if down:
            self.delete(self.at(node))

    def change(self, edge_count):
        """One change of any kind, which tends towards so many edges."""
        rng, node = self.rng, int(self.rng.integers(self.size))
        kind, count = rng.random(), int(rng.choice([1, 1, 1, 2, 5]))
        if kind < 0.06:
            self.remove(node)
        elif kind < 0.2:
            self.describe(node)
        elif rng.random() < len(self.edges) / (2 * edge_count):
            self.delete(self.some_edges(count))
        else:
            pairs = rng.integers(self.size, size=(count, 2)).tolist()
            if kind > 0.85:
                pairs += [self.edges[edge][:2] for edge in self.some_edges(1)]
            self.insert(p for p in pairs if not any(self.facts.get(v, NEW_NODE)[2] for v in p))


def supply_of(kept, truth):
    """The supplied nodes, and those of redundancy 2: the structure's choice settles only ties."""
    found = kept.redundancies()
    hint = set(np.flatnonzero(found == 2).tolist())
    return truth.supplied(hint), hint


def check(kept, truth):
    """Everything but failure pairs and the minimum cut. Returns the redundancies."""
    supplied, hint = supply_of(kept, truth)
    singles, sides, parts = truth.single_links(supplied, hint), truth.bridges(), truth.parts()
    true, found = truth.redundancies(supplied, singles), kept.redundancies()
    assert found[: len(true)].tolist() == true[: len(found)].tolist()
    assert (found[len(true) :] == -1).all()
    totals, (off, exposed) = kept.totals(), (np.flatnonzero(true == r).tolist() for r in (0, 1))
    assert (totals.node_count, totals.component_count) == (len(truth.nodes), len(parts))
    assert (totals.cut_off_nodes, totals.exposed_nodes) == (len(off), len(exposed))
    assert totals.cut_off_impact == round(truth.impact(off), 9)
    assert totals.exposed_impact == round(truth.impact(exposed), 9)
    assert totals.bridge_count == len(sides)
    components = kept.components()
    assert sorted(components.members(c).tolist() for c in range(components.count)) == sorted(
        map(sorted, parts)
    )
    assert components.sizes.tolist() == sorted(map(len, parts), reverse=True)

    rows = _rows(kept.single_links())
    assert sorted((min(u, v), max(u, v)) for u, v, *_ in rows) == sorted(singles)
    for u, v, count, impact, _ in rows:
        nodes = singles[min(u, v), max(u, v)]
        assert (v in nodes, count, impact) == (True, len(nodes), round(truth.impact(nodes), 9))
    assert rows == sorted(rows, key=lambda row: (-row[3], row[1]))
    assert _rows(kept.single_links(3)) == rows[:3]

    rows = _rows(kept.bridges())
    assert sorted((min(u, v), max(u, v)) for u, v, *_ in rows) == sorted(sides)
    for u, v, count, impact, rest in rows:
        near, far = sides[u, v] if u < v else sides[v, u][::-1]
        assert (count, rest, impact) == (len(far), len(near), round(truth.impact(far), 9))
        assert count <= rest
    for u, v, *_ in rows[:2]:
        ends = sides[min(u, v), max(u, v)]
        assert kept.behind(u, v).tolist() == sorted(ends[u < v])
        assert kept.behind(v, u).tolist() == sorted(ends[u > v])
        weight = sum(w for *link, w in truth.edges if link == sorted((u, v)))
        assert kept.link_weights([u], [v])[0] == pytest.approx(weight)
    assert rows == sorted(rows, key=lambda row: (-row[2], row[1], row[0]))
    assert _rows(kept.bridges(2)) == rows[:2]
    return found


def check_cut(cut, truth):
    assert cut.exact
    assert cut.lower_bound == cut.value == cut.upper_bound == pytest.approx(truth.min_cut())
    assert 0 < 2 * len(cut.side) <= len(truth.nodes)
    assert set(cut.side.tolist()) <= set(truth.nodes)
    assert truth.weigh(cut.side.tolist()) == pytest.approx(cut.value)


def _rows(links):
    columns = links.sources, links.targets, links.counts, links.impacts, links.rests
    return list(zip(*(column.tolist() for column in columns), strict=True))
