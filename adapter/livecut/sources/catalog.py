"""What a database says about a selection without a scan: its size, and whether its names exist."""

from livecut.db.database import Database
from livecut.db.names import any_of, quote, suggestion
from livecut.sources.contract import Selection, Size


def size(database: Database, selection: Selection) -> Size:
    def count(pattern: str) -> int:
        return int(database.run(f"MATCH {pattern} RETURN count(x)")[0][0])

    # One name a query, which Neo4j answers from its counters.
    types = [f"()-[x:{quote(name)}]->()" for name in selection.types] or ["()-[x]->()"]
    relationships = sum(map(count, types))
    if selection.labels:
        nodes = sum(count(f"(x:{quote(label)})") for label in selection.labels)
    else:
        nodes = 2 * relationships
    return Size(min(nodes, count("(x)")), relationships)


def unknown_names(database: Database, selection: Selection) -> list[str]:
    """A sentence for each name of the selection that nothing in the database has."""
    problems: list[str] = []
    for names, procedure, complaint in (
        (selection.types, "db.relationshipTypes", "no relationship has the type"),
        (selection.labels, "db.labels", "no node has the label"),
    ):
        known = {row[0] for row in database.run(f"CALL {procedure}()")} if names else set()
        problems += (
            f"{complaint} {name!r}.{suggestion(name, known)}" for name in names if name not in known
        )
    if selection.weight and (problem := _unknown_weight(database, selection, selection.weight)):
        problems.append(problem)
    return problems


def _unknown_weight(database: Database, selection: Selection, key: str) -> str | None:
    match = f"MATCH ()-[r{any_of(selection.types)}]->() WHERE NOT type(r) IN $ignored"
    ignored = selection.ignored_types
    if database.run(f"{match} AND r.{quote(key)} IS NOT NULL RETURN 1 LIMIT 1", ignored=ignored):
        return None
    sample = database.run(f"{match} RETURN keys(r) LIMIT 1000", ignored=ignored)
    if not sample:
        return None
    known = {name for row in sample for name in row[0]}
    return f"no followed relationship has the weight property {key!r}.{suggestion(key, known)}"
