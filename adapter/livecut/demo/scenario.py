"""What the demo writes: a generated graph of two regions, or a file's edges."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from livecut.files.edges import EdgeFile
from livecut.monitoring.encoding import Json
from livecut.monitoring.network.lookup import USUAL_PAIRS
from livecut.service.definition import GraphDefinition
from livecut_core.arrays import Bools, Floats, Ints
from livecut_core.errors import InputError

LINKS = 24
REPAIRED = 6
FILE_STEPS = 20
ROOT_LABEL = "Root"

TRAFFIC_QUERY = """CALL livecut.minCut.stats('traffic', {listRelationships: true})
YIELD minCut, exact, relationships UNWIND relationships AS link
RETURN minCut, exact, startNode(link).name AS from, endNode(link).name AS to"""
FILE_QUERY = """CALL livecut.weakCuts('file', {count: 3})
YIELD value, exact, sideSize, nodes
RETURN value, exact, sideSize, [n IN nodes[..5] | n.name] AS someNodes"""


@dataclass(frozen=True, eq=False)
class Edges:
    """A delete repeats the id, ends and weight of an insert."""

    ids: Ints
    sources: Ints
    targets: Ints
    weights: Floats

    @classmethod
    def none(cls) -> "Edges":
        no_ids = np.empty(0, np.int64)
        return cls(no_ids, no_ids, no_ids, np.empty(0))

    @classmethod
    def joined(cls, parts: Iterable["Edges"]) -> "Edges":
        columns = zip(*(vars(part).values() for part in (cls.none(), *parts)), strict=True)
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, rows: slice | Ints | Bools) -> "Edges":
        return Edges(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Step:
    label: str
    node_count: int
    """Nodes 0 to `node_count - 1` exist after this step."""
    inserts: Edges
    deletes: Edges


@dataclass(frozen=True, eq=False)
class Scenario:
    story: str
    definition: GraphDefinition
    nodes: list[Json]
    """The properties of each node."""
    opening: Step
    """Written before the service starts."""
    steps: Iterable[Step]
    query: str
    """For the user to try at the end."""


class TwoRegions:
    """Hosts with much traffic inside each region, and a few links between the two."""

    def __init__(self, relationships: int, seed: int = 0) -> None:
        self.size = math.isqrt(2 * relationships)
        self.names = [f"{side}-{i:03}" for side in ("north", "south") for i in range(self.size)]
        self._random = np.random.default_rng(seed)
        self._next_id = 0
        north, south = (self._random.choice(self.size, LINKS, replace=False) for _ in range(2))
        self.links = self._edges(north, south + self.size)
        self._flows = self._new_flows(relationships - LINKS)

    def opening(self) -> Step:
        edges = Edges.joined([self.links, self._flows])
        return Step("at the start", len(self.names), edges, Edges.none())

    def traffic(self, count: int) -> tuple[Edges, Edges]:
        """As many new flows as old ones that end."""
        new, ended = self._new_flows(count), self._flows[:count]
        self._flows = Edges.joined([self._flows[count:], new])
        return new, ended

    def outage(self) -> Iterator[Step]:
        """The links fail one by one while traffic goes on, and then a few come back."""
        for repair, i in [(False, i) for i in range(LINKS)] + [(True, i) for i in range(REPAIRED)]:
            link, (new, ended) = self.links[i : i + 1], self.traffic(self.size // 4)
            if repair:
                new = Edges.joined([new, link])
            else:
                ended = Edges.joined([ended, link])
            label = f"link {i + 1} {'is back' if repair else 'fails'}"
            yield Step(label, len(self.names), new, ended)

    def _new_flows(self, count: int) -> Edges:
        region = self._random.integers(0, 2, count) * self.size
        sources = self._random.integers(0, self.size, count)
        targets = (sources + self._random.integers(1, self.size, count)) % self.size
        return self._edges(region + sources, region + targets)

    def _edges(self, sources: Ints, targets: Ints) -> Edges:
        ids = self._next_id + np.arange(len(sources))
        self._next_id += len(ids)
        return Edges(ids, sources, targets, np.ones(len(ids)))


TRAFFIC = GraphDefinition(
    "traffic",
    types=("FLOW",),
    labels=("Host",),
    epsilon=0.25,
    write_type="FLOW_SPARSE",
    write_property="side",
    name_property="name",
    alert_below=10,
    alert_on_split=True,
    alert_stale_seconds=60,
)


def two_regions(relationships: int) -> Scenario:
    graph = TwoRegions(relationships)
    story = (
        f"Two regions of {graph.size:,} hosts are joined by {LINKS} links that fail in turn.\n"
        f"At each step {graph.size // 4:,} flows within the regions also end, and as many begin."
    )
    nodes = [{"name": name} for name in graph.names]
    return Scenario(story, TRAFFIC, nodes, graph.opening(), graph.outage(), TRAFFIC_QUERY)


def from_file(file: EdgeFile) -> Scenario:
    if not file.update_count:
        raise InputError("the file has no edges to replay.")
    parts, signs = [], []
    for batch in file:
        assert batch.ids is not None
        weights = np.ones(len(batch)) if batch.weights is None else batch.weights
        parts.append(Edges(batch.ids, batch.sources, batch.targets, weights))
        signs.append(np.ones(len(batch), np.int8) if batch.signs is None else batch.signs)
    steps = list(_slices(Edges.joined(parts), np.concatenate(signs) > 0, file.node_count))
    definition = GraphDefinition(
        "file",
        types=("EDGE",),
        labels=("Node",),
        weight="weight" if file.weighted else None,
        write_type="EDGE_SPARSE",
        write_property="side",
        name_property="name",
        root_labels=() if file.node_facts.roots is None else (ROOT_LABEL,),
        impact_property=None if file.node_facts.impact is None else "impact",
    )
    story = f"The file's {file.update_count:,} edges are written to Neo4j in {len(steps)} steps."
    return Scenario(story, definition, _nodes_of(file), steps[0], steps[1:], FILE_QUERY)


def _nodes_of(file: EdgeFile) -> list[Json]:
    columns = {"name": file.names.take(np.arange(file.node_count))}
    for key, values in (("root", file.node_facts.roots), ("impact", file.node_facts.impact)):
        if values is not None:
            columns[key] = values.tolist()
    for key, cells in file.roster.data.columns.items():
        if any(key.lower() in pair for pair in USUAL_PAIRS):
            columns[key] = cells.to_pylist()[: file.node_count]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _slices(edges: Edges, inserted: Bools, node_count: int) -> Iterator[Step]:
    ends = np.unique(np.linspace(0, len(edges), FILE_STEPS + 1).astype(np.int64)).tolist()
    mentioned = 0
    for start, end in pairwise(ends):
        part, inserts = edges[start:end], inserted[start:end]
        mentioned = max(mentioned, int(part.sources.max()) + 1, int(part.targets.max()) + 1)
        nodes = node_count if end == len(edges) else mentioned
        yield Step(f"{end / len(edges):.0%} written", nodes, part[inserts], part[~inserts])
