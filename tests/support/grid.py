"""A small sparse network with roots, loads and statuses, what can happen to it, and the truth."""

from dataclasses import dataclass

import networkx as nx
import pytest

from livecut.service.definition import GraphDefinition
from tests.support.service import stored

GRID = GraphDefinition(
    "grid",
    ("LINE",),
    ("Bus",),
    root_labels=("Plant",),
    impact_property="load",
    status_property="status",
    down_values=("down",),
    write_type="LINE_THIN",
    write_property="half",
    write_redundancy_property="redundancy",
)

_BUS = "MATCH (a:Site {k: $k})"
_LINE = f"{_BUS}-[r:LINE]-() WITH r LIMIT 1"
_LINK = f"{_BUS}, (b:Site {{k: $other}}) CREATE (a)-[:LINE]->(b)"
_STEPS = {
    _LINK: 5,
    f"{_LINE} DELETE r": 4,
    f"{_LINE} SET r.status = $status": 4,
    f"{_BUS} SET a.status = $status": 3,
    f"{_BUS} SET a.load = $load": 2,
    f"{_BUS} SET a:Plant": 0.3,
    f"{_BUS} REMOVE a:Plant": 1,
    f"{_BUS} REMOVE a:Bus": 0.3,
    f"{_BUS} SET a:Bus": 1,
    f"{_BUS} DETACH DELETE a CREATE (:Site:Bus {{k: $k, load: $load}})": 0.5,
}


def create_grid(database, count):
    """A ring with spurs, and two plants."""
    database.write(
        """UNWIND range(0, $count - 1) AS k CREATE (a:Site:Bus {k: k, load: k % 7})
        WITH a WHERE a.k < 2 SET a:Plant""",
        count=count,
    )
    ring = count // 2
    links = [[k, (k + 1) % ring if k < ring else k - ring + k % 3] for k in range(count)]
    database.write(
        """UNWIND $links AS link MATCH (a:Site {k: link[0]}), (b:Site {k: link[1]})
        CREATE (a)-[:LINE]->(b)""",
        links=links,
    )


def random_step(rng, count):
    """A query and its parameters."""
    [query] = rng.choices(list(_STEPS), _STEPS.values())
    k = rng.randrange(count)
    return f"{query} RETURN count(*) AS grid", {
        "k": k,
        "other": (k + rng.randrange(1, 5)) % count,
        "status": rng.choice(("down", "up", "up", None)),
        "load": rng.choice((0, 1, 2.5, 40, None)),
    }


@dataclass
class Grid:
    """As plain Cypher and networkx see it, by Neo4j's ids."""

    links: nx.MultiGraph
    """Those that carry anything."""
    down: set
    roots: set
    load: dict

    @classmethod
    def read(cls, database):
        [(buses, lines)] = database.run(
            """RETURN COLLECT { MATCH (a:Bus) RETURN [id(a), a.status, a:Plant, a.load] },
            COLLECT { MATCH (a:Bus)-[r:LINE]->(b:Bus) RETURN [id(a), id(b), r.status] }"""
        )
        down = {bus for bus, status, _, _ in buses if status == "down"}
        links = nx.empty_graph([row[0] for row in buses], nx.MultiGraph)
        links.add_edges_from(
            (a, b) for a, b, status in lines if status != "down" and a != b and not {a, b} & down
        )
        roots = {bus for bus, _, root, _ in buses if root}
        return cls(links, down, roots, {bus: load or 0 for bus, _, _, load in buses})

    def redundancy(self):
        """By taking out each link in turn."""
        graph = nx.MultiGraph(self.links)
        graph.add_node("supply")
        graph.add_edges_from(("supply", root) for root in self.roots - self.down)
        supplied = nx.node_connected_component(graph, "supply")
        safe = set(supplied)
        for a, b, key in self.links.edges(keys=True):
            graph.remove_edge(a, b, key)
            safe &= nx.node_connected_component(graph, "supply")
            graph.add_edge(a, b, key)
        return {bus: (bus in supplied) + (bus in safe) for bus in self.links}

    def columns(self):
        columns = {"componentCount": nx.number_connected_components(self.links)}
        redundancy = self.redundancy()
        for name, level in (("cutOff", 0), ("exposed", 1)):
            loads = [self.load[bus] for bus, value in redundancy.items() if value == level]
            columns |= {f"{name}Nodes": len(loads), f"{name}Impact": sum(loads)}
        return columns


def check_grid(database, replica=None):
    """Everything stored for `GRID` is right, and so is what `replica` says of each node."""
    grid, summary = Grid.read(database), stored(database, GRID.name)
    pairs = nx.Graph()
    pairs.add_nodes_from(grid.links)
    for a, b in grid.links.edges():
        pairs.add_edge(a, b, weight=grid.links.number_of_edges(a, b))
    cut = nx.stoer_wagner(pairs)[0] if nx.is_connected(pairs) else 0
    expected = {"state": "ready", "nodeCount": len(pairs), "minCut": cut, **grid.columns()}
    assert {key: summary.get(key) for key in expected} == pytest.approx(expected)
    [(marks, thin)] = database.run(
        """RETURN COLLECT { MATCH (a) WHERE a.redundancy IS NOT NULL OR a.half IS NOT NULL
                            RETURN [id(a), a.redundancy, a.half] },
        COLLECT { MATCH (a)-[r:LINE_THIN]->(b) RETURN [id(a), id(b), r.weight] }"""
    )
    assert {bus: value for bus, value, _ in marks} == grid.redundancy()
    side = {bus for bus, _, half in marks if half == 1}
    assert len(side) == summary["sideSize"] == len(pairs) - sum(half == 0 for _, _, half in marks)
    assert nx.cut_size(pairs, side, weight="weight") == cut
    assert _sorted(thin) == _sorted(pairs.edges(data="weight"))
    if replica is not None:
        ids, described = replica.numbering.ids, replica.descriptions
        members, size = replica.mentions > 0, len(ids)
        assert set(ids[described.down[:size]]) == grid.down
        assert set(ids[described.root[:size]]) == grid.roots
        assert dict(zip(ids[members], described.impact[:size][members], strict=True)) == grid.load
        assert replica.sketch.edge_count == grid.links.number_of_edges()
    return grid


def _sorted(rows):
    return sorted((min(a, b), max(a, b), weight) for a, b, weight in rows)
