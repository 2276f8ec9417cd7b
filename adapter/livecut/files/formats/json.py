"""JSON: nodes and links as networkx, D3 and Cytoscape write them; Neo4j's exports; or records."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from livecut.files import arrow, limits
from livecut.files.columns import Columns
from livecut.files.formats import json_text, neo4j_json
from livecut.files.formats.json_text import Number, as_cell
from livecut.files.formats.markup import Elements
from livecut.files.guess import ops
from livecut.files.guess.values import SAMPLE_ROWS
from livecut.files.guess.words import named_pairs
from livecut.files.options import ReadOptions, Report
from livecut.files.spool import Spool
from livecut.files.table import Batch, LineError, Table, shown
from livecut.files.text import Text
from livecut_core.errors import InputError

_LINKS = ("links", "edges", "relationships", "rels")
_NODES = ("nodes", "vertices")
_WRAPPERS = ("graph", "elements", "graphs", "data")
_INNER = ("data", "attributes", "properties", "metadata")
_BATCH_ROWS = 2**14

_Numbered = Iterable[tuple[int, Any]]


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    if json_text.is_one_a_line(text):
        return _of_items(json_text.by_line(text), options, report)
    whole = _unwrapped(json_text.document(text))
    try:
        return replace(_of_document(whole, options, report), unit="item")
    except LineError as error:
        raise InputError(f"item {error.line}: {error.cause}") from None


def _unwrapped(whole: Any) -> Any:
    while isinstance(whole, dict) and not whole.keys() & {*_LINKS}:
        key = next((key for key in _WRAPPERS if whole.get(key)), None)
        if key is None or whole.keys() & {*_NODES} or not isinstance(whole[key], dict | list):
            break
        whole = whole[key]
        if key == "graphs" and isinstance(whole, list):
            if len(whole) > 1:
                raise InputError("this holds several graphs; give each its own file.")
            whole = whole[0]
    return whole


def _of_document(whole: Any, options: ReadOptions, report: Report) -> Table:
    if isinstance(whole, list):
        return _of_items(enumerate(whole, 1), options, report)
    if not isinstance(whole, dict):
        raise InputError("this JSON is a single value, and no graph.")
    lists = [key for key in _LINKS if key in whole]
    if len([key for key in lists if whole[key]]) > 1:
        raise InputError(f"this has both {lists[0]!r} and {lists[1]!r}; keep one list of edges.")
    links = [item for key in lists for item in _items(whole[key], key)]
    if lists and not neo4j_json.has_entities(links[:1] or whole):
        key = next((key for key in _NODES if key in whole), "nodes")
        return _node_link(_items(whole.get(key), key), links, options, report)
    if neo4j_json.has_entities(whole):
        return neo4j_json.table([(1, whole)], options, report)
    if any(pair.rank <= 2 for pair in named_pairs(list(whole))):
        return _records([(1, whole)])
    keys = ", ".join(map(shown, islice(whole, 8))) or "none"
    raise InputError(f'a graph in JSON has "links" or "edges", but the keys here are {keys}.')


def _items(value: Any, key: str) -> list[Any]:
    """A list, or an object whose keys are the ids."""
    if isinstance(value, dict):
        if not all(isinstance(item, dict) for item in value.values()):
            raise InputError(f"each entry of {key!r} must be an object.")
        return [{"id": id} | item for id, item in value.items()]
    if isinstance(value, list) or value is None:
        return value or []
    raise InputError(f"{key!r} must be a list.")


def _of_items(items: _Numbered, options: ReadOptions, report: Report) -> Table:
    rest = iter(items)
    first = list(islice(rest, SAMPLE_ROWS))
    items = chain(first, rest)
    if neo4j_json.has_entities([item for _, item in first]):
        return neo4j_json.table(items, options, report)
    if first and all(isinstance(item, dict) and "data" in item for _, item in first):
        # Cytoscape keeps nodes and edges in one list.
        flat = [_flat(item) for _, item in items]
        nodes, links = ([it for it in flat if ("source" in it) == edge] for edge in (False, True))
        return _node_link(nodes, links, options, report)
    return _records(items)


def _flat(item: Any) -> dict[str, Any]:
    """With the attributes that some programs keep in an object of their own."""
    if not isinstance(item, dict):
        return {}
    inner = [item[key] for key in _INNER if isinstance(item.get(key), dict)]
    outer = {key: value for key, value in item.items() if not any(value is it for it in inner)}
    return {key: value for part in (*inner, outer) for key, value in part.items()}


def _node_link(nodes: list[Any], links: list[Any], options: ReadOptions, report: Report) -> Table:
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    links = [_link(link) for link in links]
    key = next((key for key in ("id", "key", "name", "label") if nodes and key in nodes[0]), "id")
    pair = next(iter(named_pairs(names := list(links[0]) if links else [])), None)
    sides = (names[pair.source], names[pair.target]) if pair else ("source", "target")
    ends = [[_end(link.pop(side, None), key) for side in sides] for link in links]
    ids = [as_cell(node.get(key)) for node in nodes]
    by_place = _are_places([end for pair in ends for end in pair], nodes, key)
    elements = Elements(options, key if by_place else None)
    if by_place:
        report("the links give their nodes' places in the list of nodes, counted from 0.")
        ids = [str(at) for at in range(len(nodes))]
    for at, (id, node) in enumerate(zip(ids, nodes, strict=True), 1):
        elements.node(at, id, {name: as_cell(value) for name, value in node.items()})
    for at, (both, link) in enumerate(zip(ends, links, strict=True), 1):
        source, target = (None if end is None else as_cell(end) for end in both)
        for end in filter(None, (source, target)) if nodes else ():
            if not elements.has_node(end):
                raise LineError(at, f"no node has the {key} {shown(end)}.")
        elements.edge(at, source, target, {name: as_cell(value) for name, value in link.items()})
    return elements.table("node-link JSON", report)


def _link(link: Any) -> dict[str, Any]:
    if not isinstance(link, list):
        return _flat(link)
    more = link[2] if len(link) > 2 and isinstance(link[2], dict) else {}
    return more | dict(zip(("source", "target", "third")[: 3 - bool(more)], link, strict=False))


def _end(end: Any, key: str) -> Any:
    """Once D3 has drawn a graph, a link holds its nodes themselves."""
    return end.get(key, end.get("index")) if isinstance(end, dict) else end


def _are_places(ends: list[Any], nodes: list[dict[str, Any]], key: str) -> bool:
    """Older D3 and networkx count nodes. Ids come first, unless they are text or do not fit."""
    places = {str(at) for at in range(len(nodes))}
    if not all(isinstance(end, Number) and end in places for end in ends):
        return False
    ids = {as_cell(node.get(key)) for node in nodes}
    if "" in ids:
        return not any(key in node for node in nodes) or bool(ends and key != "id")
    return not ids.issuperset(ends)


def _records(items: _Numbered) -> Table:
    """Objects with an edge in each, read like the rows of a table; or pairs."""
    spool, names = Spool[list[tuple[int, dict[str, str]]]](), dict[str, None]()
    rest = iter(items)
    while batch := [(line, _record(line, item)) for line, item in islice(rest, _BATCH_ROWS)]:
        names |= dict.fromkeys(key for _, record in batch for key in record)
        if len(names) > limits.MAX_COLUMNS:
            raise InputError(f"the records have over {limits.MAX_COLUMNS:,} keys, the limit.")
        spool.append(batch)
    keys = list(names)

    def batches(columns: Columns) -> Iterator[Batch]:
        for batch in spool:
            cells = {
                at: arrow.texts(it.get(keys[at], "") for _, it in batch) for at in columns.used
            }
            yield Batch(cells, np.array([line for line, _ in batch], np.int64))

    first = next(iter(spool), [])[:SAMPLE_ROWS]
    samples = [[record.get(key, "") for _, record in first] for key in keys]
    possible = ops.possible_deletes(keys, samples)
    return Table("JSON records", keys, batches, possible_deletes=possible, samples=samples)


def _record(line: int, item: Any) -> dict[str, str]:
    if isinstance(item, list) and (len(item) == 2 or [*map(type, item[2:])] == [dict]):
        item = _link(item)
    if not isinstance(item, dict):
        raise LineError(line, "expected an edge: an object, or a list of its two ends.")
    if any(isinstance(item.get(key), list) for key in (*_LINKS, "neighbors", "children")):
        raise LineError(line, "this holds a list of edges of its own, and is no single edge.")
    return {key: as_cell(value) for key, value in _flat(item).items()}
