"""Nodes and relationships as APOC, Browser and the HTTP API write them, anywhere in a value."""

from collections.abc import Iterable, Iterator
from typing import Any

from livecut.files.formats.json_text import as_cell
from livecut.files.formats.markup import Elements
from livecut.files.options import ReadOptions, Report
from livecut.files.table import Table
from livecut_core.errors import InputError

_RELATIONSHIP_KEYS = {"id", "type", "label", "start", "end", "startNode", "endNode"}


def has_entities(value: Any) -> bool:
    return any(True for _ in _entities(value))


def is_relationship(value: Any) -> bool:
    if not isinstance(value, dict) or _id(value) is None or None in _ends(value):
        return False
    plain = "type" in value and value.keys() <= _RELATIONSHIP_KEYS
    return plain or isinstance(value.get("properties"), dict) or value.get("type") == "relationship"


def table(values: Iterable[tuple[int, Any]], options: ReadOptions, report: Report) -> Table:
    """A query can return the same node or relationship in many rows. It counts once."""
    elements = Elements(options)
    nodes: dict[str, tuple[int, dict[str, str]]] = {}
    seen: set[str | None] = set()
    in_rows = False
    for line, value in values:
        for entity in _entities(value):
            id = _id(entity)
            if not is_relationship(entity):
                in_rows |= entity is not value and not {"nodes", "rels"} & {*map(str, value)}
                if id is not None and (id not in nodes or len(nodes[id][1]) < 2):
                    nodes[id] = (
                        line,
                        _node_cells(entity) if options.describes_nodes else _labels(entity),
                    )
            elif id not in seen:
                seen.add(id)
                kind = entity.get("label", entity.get("type"))
                elements.edge(line, *_ends(entity), {"type": as_cell(kind)} | _properties(entity))
    if in_rows and not seen and not options.of_nodes:
        raise InputError("these rows hold nodes but no relationships; return those too.")
    for id, (line, cells) in nodes.items():
        elements.node(line, id, cells)
    return elements.table("Neo4j's JSON", report)


def _entities(value: Any) -> Iterator[dict[str, Any]]:
    if is_relationship(value):
        yield from (end for end in map(value.get, ("start", "end")) if _is_node(end))
        yield value
    elif _is_node(value):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            if isinstance(item, dict | list):
                yield from _entities(item)


def _is_node(value: Any) -> bool:
    if not isinstance(value, dict) or _id(value) is None:
        return False
    plain = value.keys() <= {"id", "identity", "elementId", "labels", "properties"}
    return value.get("type") == "node" or (plain and isinstance(value.get("labels"), list))


def _id(value: Any) -> str | None:
    if not isinstance(value, dict):
        return value if isinstance(value, str) else None
    if value.keys() == {"low", "high"}:  # how the JavaScript driver holds an integer
        high, low = as_cell(value["high"]), as_cell(value["low"])
        return low if high == "0" else f"{high}:{low}"
    return _id(value.get("identity", value.get("id")))


def _ends(value: dict[str, Any]) -> tuple[str | None, str | None]:
    start, end = (_id(value.get(key, value.get(f"{key}Node"))) for key in ("start", "end"))
    return start, end


def _labels(node: dict[str, Any]) -> dict[str, str]:
    labels = node.get("labels")
    return {"labels": "".join(f":{label}" for label in labels) if isinstance(labels, list) else ""}


def _node_cells(node: dict[str, Any]) -> dict[str, str]:
    return _properties(node) | _labels(node)


def _properties(entity: dict[str, Any]) -> dict[str, str]:
    properties = entity.get("properties")
    items = properties.items() if isinstance(properties, dict) else ()
    return {key: as_cell(value) for key, value in items}
