"""What only the database knows of what is drawn: names, places, and links that are down."""

import math
import threading
import time
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from neo4j.spatial import Point, WGS84Point

from livecut.db.database import Database
from livecut.db.names import any_of, quote
from livecut.monitoring.cuts import NAME_LENGTH
from livecut.monitoring.encoding import Json
from livecut.service.definition import GraphDefinition
from livecut.sources import cypher
from livecut.sources.contract import Selection

LIFETIME_SECONDS = 10.0
"""Renaming or moving a node is no change to the graph, so it is looked up again after this long."""
USUAL_PAIRS = (
    ("longitude", "latitude"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("x", "y"),
)
_SAMPLE = 50
_MOST_DOWN = 5000


class Place(NamedTuple):
    x: float
    y: float
    geographic: bool


class Directory:
    """Names and coordinates of one graph's nodes, by Neo4j's id. Thread-safe."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._nodes: dict[int, Json] = {}
        self._coordinates: tuple[str, ...] = ()
        self._since = -math.inf
        self._lock = threading.Lock()

    def nodes(self, definition: GraphDefinition, ids: Iterable[int]) -> dict[int, Json]:
        """`id`, `elementId`, `name` and `place` of each. A deleted node has only its id."""
        wanted = sorted(set(ids))
        with self._lock:
            if wanted and time.monotonic() - self._since > LIFETIME_SECONDS:
                self._coordinates = definition.coordinate_properties or self._guess(wanted)
                self._nodes, self._since = {}, time.monotonic()
            if missing := [node for node in wanted if node not in self._nodes]:
                self._nodes.update(self._read(definition.name_property, missing))
            return {node: self._nodes.get(node) or _unknown(node) for node in wanted}

    def _read(self, name_property: str | None, ids: list[int]) -> dict[int, Json]:
        name = f"toStringOrNull(n.{quote(name_property)})" if name_property else "null"
        coordinates = ", ".join(f"n.{quote(key)}" for key in self._coordinates)
        query = f"""MATCH (n) WHERE id(n) IN $ids
            RETURN collect([id(n), elementId(n), left({name}, $length), [{coordinates}]])"""
        rows = self._database.run(query, ids=ids, length=NAME_LENGTH)[0][0]
        return {
            node: {"id": node, "elementId": element, "name": text, "place": self._place(values)}
            for node, element, text, values in rows
        }

    def _guess(self, ids: list[int]) -> tuple[str, ...]:
        """The properties in which most of a few nodes keep their coordinates, by their names."""
        query = "MATCH (n) WHERE id(n) IN $ids RETURN properties(n)"
        rows = self._database.run(query, ids=ids[:: -(-len(ids) // _SAMPLE)])
        found = Counter(filter(None, (_coordinate_keys(row[0]) for row in rows)))
        return found.most_common(1)[0][0] if found else ()

    def _place(self, values: list[Any]) -> Place | None:
        geographic = bool(values) and self._coordinates[-1].lower().startswith("lat")
        if len(values) == 1 and isinstance(point := values[0], Point):
            values, geographic = list(point[:2]), isinstance(point, WGS84Point)
        try:
            x, y = map(float, values)
        except (TypeError, ValueError):
            return None
        return Place(x, y, geographic and abs(y) <= 90) if math.isfinite(x + y) else None


def down_links(database: Database, selection: Selection, ids: list[int]) -> set[tuple[int, int]]:
    """The pairs at these nodes that have a relationship which carries nothing for its status."""
    if selection.status is None or selection.through or not ids:
        return set()
    down = " OR ".join(f"({cypher.is_down(selection, item)})" for item in "arb")
    labels = any_of(selection.labels)
    query = f"""MATCH (a) WHERE id(a) IN $ids MATCH (a)-[r{any_of(selection.types)}]-(b{labels})
        WHERE a <> b AND NOT type(r) IN $unfollowed AND ({down})
        RETURN DISTINCT id(a), id(b) LIMIT {_MOST_DOWN}"""
    ignored = list(selection.ignored_types)
    rows = database.run(query, ids=ids, unfollowed=ignored, **cypher.parameters(selection))
    return {(min(row), max(row)) for row in rows}


def id_of(element_id: str) -> int:
    return int(element_id.rpartition(":")[2])


def _coordinate_keys(properties: Mapping[str, Any]) -> tuple[str, ...]:
    keys = {key.lower(): key for key in properties}
    points = sorted(key for key, value in properties.items() if isinstance(value, Point))
    pairs = [(keys[x], keys[y]) for x, y in USUAL_PAIRS if x in keys and y in keys]
    return (points[0],) if points else pairs[0] if pairs else ()


def _unknown(node: int) -> Json:
    return {"id": node, "elementId": None, "name": None, "place": None}
