"""Watches in the database: a `:LivecutWatch` node each, and a mark on the nodes that they name.

Neo4j gives a deleted node's id, and its element id too, to a later node. Only something stored
on the node itself can tell the two apart when nobody saw the delete. That is the mark: the
watch's token, in a list.
"""

import json
import uuid
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from neo4j import ManagedTransaction

from livecut.db.database import Database
from livecut.watches.definition import ROLES, End, WatchDefinition
from livecut_core.arrays import Ints
from livecut_core.errors import FormatError, InputError

FORMAT = 1

_READ = "MATCH (w:LivecutWatch) WHERE w.token IN $tokens RETURN properties(w)"
_TOKENS = "MATCH (w:LivecutWatch) WHERE w.token IS NOT NULL RETURN collect(w.token)"
_BY_ID = "MATCH (n) WHERE id(n) IN $ids"
_MARK = f"""{_BY_ID} AND NOT $token IN coalesce(n.livecutWatches, [])
    SET n.livecutWatches = coalesce(n.livecutWatches, []) + $token"""
_MARKED = f"{_BY_ID} AND $token IN n.livecutWatches"
_UNMARK = f"""{_MARKED}
    WITH n, [token IN n.livecutWatches WHERE token <> $token] AS others
    SET n.livecutWatches = CASE WHEN size(others) > 0 THEN others END"""
_FIND = """MATCH (n) WHERE elementId(n) IN $texts RETURN elementId(n) AS given, id(n) AS id
    UNION ALL MATCH (n) WHERE id(n) IN $ids RETURN id(n) AS given, id(n) AS id"""


@dataclass(frozen=True)
class StoredWatch:
    graph: str
    definition: WatchDefinition
    token: str
    """No other watch has it, not even an earlier one of the same name."""
    ids: tuple[tuple[int, ...], tuple[int, ...]]
    """What its source and target nodes were when it was made."""


def new_watch(database: Database, graph: str, definition: WatchDefinition) -> StoredWatch:
    """Look a definition's nodes up. Nothing is stored yet."""
    sources, targets = (
        _ids(database, end, role) for end, role in zip(definition.ends, ROLES, strict=True)
    )
    for shared in set(sources).intersection(targets):
        raise InputError(
            f"the node with id {shared} is among both sourceNodes and targetNodes, "
            "and no cut parts a node from itself."
        )
    return StoredWatch(graph, definition, uuid.uuid4().hex[:16], (sources, targets))


def replace(database: Database, old: Sequence[StoredWatch], new: StoredWatch | None = None) -> None:
    """Remove `old` and store `new`, with their marks, in one transaction."""

    def work(tx: ManagedTransaction) -> None:
        # The new one too, because a commit whose answer was lost is tried again.
        for watch in (*old, *filter(None, [new])):
            tx.run(_UNMARK, ids=[*watch.ids[0], *watch.ids[1]], token=watch.token)
            tx.run("MATCH (w:LivecutWatch {token: $token}) DETACH DELETE w", token=watch.token)
        if new is not None:
            tx.run(_MARK, ids=[*new.ids[0], *new.ids[1]], token=new.token)
            tx.run("CREATE (w:LivecutWatch) SET w = $properties", properties=_properties(new))

    database.transact(work)


def restore(database: Database, watch: StoredWatch) -> None:
    """Store a watch whose node was deleted. Its marks are as they were."""
    query = "MERGE (w:LivecutWatch {token: $properties.token}) SET w = $properties"
    database.write(query, properties=_properties(watch))


def tokens(database: Database) -> set[str]:
    return set(database.run(_TOKENS)[0][0])


def read(database: Database, token: str) -> StoredWatch | None:
    """None if it is gone. Raises `FormatError` if it is damaged, or from a later release."""
    for (stored,) in database.run(_READ, tokens=[token]):
        what = f"watch {stored.get('name')!r} of graph {stored.get('graphName')!r}"
        if stored.get("format") != FORMAT:
            raise FormatError(f"{what} has format {stored.get('format')!r}, and not {FORMAT}.")
        try:
            config = json.loads(stored["configuration"])
            ids = tuple(map(int, stored["sourceIds"])), tuple(map(int, stored["targetIds"]))
            definition = WatchDefinition.from_config(stored["name"], dict(config))
            return StoredWatch(str(stored["graphName"]), definition, token, ids)
        except (KeyError, TypeError, ValueError, InputError) as error:
            raise FormatError(f"{what} is damaged: {error}") from error
    return None


def marked(database: Database, token: str, ids: Sequence[int]) -> Ints:
    """Those of `ids` that bear the mark, sorted."""
    query = f"{_MARKED} RETURN collect(id(n))"
    found = database.run(query, ids=list(ids), token=token)[0][0] if ids else []
    return np.sort(np.array(found, np.int64))


def mark(database: Database, token: str, ids: Ints) -> None:
    """Unless the watch has been dropped."""
    query = f"MATCH (:LivecutWatch {{token: $token}}) {_MARK}"
    database.write(query, ids=ids.tolist(), token=token)


def _ids(database: Database, end: End, role: str) -> tuple[int, ...]:
    texts = [node for node in end.nodes if isinstance(node, str)]
    ids = [node for node in end.nodes if isinstance(node, int)]
    found: dict[int | str, int] = dict(database.run(_FIND, texts=texts, ids=ids))
    if missing := [node for node in end.nodes if node not in found]:
        raise InputError(
            f"{role}Nodes holds {missing[0]!r}, which is no node of this database. Give nodes, or "
            f"their elementId() or id(). For names there is {role}Names."
        )
    return tuple(sorted(set(found.values())))


def _properties(watch: StoredWatch) -> dict[str, object]:
    return {
        "format": FORMAT,
        "graphName": watch.graph,
        "name": watch.definition.name,
        "token": watch.token,
        "configuration": json.dumps(watch.definition.config()),
        "sourceIds": list(watch.ids[0]),
        "targetIds": list(watch.ids[1]),
    }
