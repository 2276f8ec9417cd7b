"""Write in batches that can each be run again, so that a second run changes nothing."""

from collections.abc import Callable
from dataclasses import dataclass

from livecut.db.database import Database
from livecut.db.names import quote
from livecut.loading.content import ROW_PROPERTY, Content, Target


@dataclass(frozen=True)
class Loaded:
    new_nodes: int
    new_relationships: int
    other_nodes: int
    other_relationships: int
    """Those under the same label and type that the files do not hold."""


def load(
    database: Database,
    content: Content,
    target: Target,
    batch_size: int,
    progress: Callable[[int], object] = lambda _: None,
) -> Loaded:
    """Add `content` to the database. It deletes nothing, and may be stopped and run again."""
    label, type, key = map(quote, (target.label, target.type, target.key))
    before = _counts(database, label, type)
    _prepare(database, label, type, key)
    mark = ""
    if target.root_label:
        mark = f"FOREACH (_ IN CASE WHEN row.root THEN [1] END | SET n:{quote(target.root_label)})"
    nodes = (
        f"UNWIND $rows AS row MERGE (n:{label} {{{key}: row.id}}) SET n += row.properties {mark}"
    )
    # MERGE would walk the relationships of a node, which takes long at a hub.
    relationships = f"""
        UNWIND $rows AS row
        OPTIONAL MATCH ()-[old:{type} {{{ROW_PROPERTY}: row.row}}]->()
        USING INDEX old:{type}({ROW_PROPERTY})
        SET old += row.properties
        WITH row WHERE old IS NULL
        MATCH (a:{label} {{{key}: row.source}}) USING INDEX a:{label}({key})
        MATCH (b:{label} {{{key}: row.target}}) USING INDEX b:{label}({key})
        CREATE (a)-[r:{type} {{{ROW_PROPERTY}: row.row}}]->(b)
        SET r += row.properties"""
    for query, batches in ((nodes, content.nodes), (relationships, content.relationships)):
        for rows in batches(batch_size):
            database.write(query, rows=rows)
            progress(len(rows))
    after = _counts(database, label, type)
    return Loaded(
        after[0] - before[0],
        after[1] - before[1],
        after[0] - content.node_count,
        after[1] - content.relationship_count,
    )


def _prepare(database: Database, label: str, type: str, key: str) -> None:
    """The constraint also stops two runs at once from doubling relationships."""
    database.run(f"CREATE INDEX IF NOT EXISTS FOR (n:{label}) ON (n.{key})")
    database.run(
        f"CREATE CONSTRAINT IF NOT EXISTS FOR ()-[r:{type}]-() REQUIRE r.{ROW_PROPERTY} IS UNIQUE"
    )
    database.run("CALL db.awaitIndexes(3600)")


def _counts(database: Database, label: str, type: str) -> tuple[int, int]:
    nodes = database.run(f"MATCH (n:{label}) RETURN count(n)")[0][0]
    return nodes, database.run(f"MATCH (:{label})-[r:{type}]->() RETURN count(r)")[0][0]
