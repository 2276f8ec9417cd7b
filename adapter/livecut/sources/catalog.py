"""What a database says about a selection without a scan: its size, and whether its names exist."""

from functools import partial

from livecut.db.database import Database
from livecut.db.names import any_of, quote, suggestion
from livecut.sources import cypher
from livecut.sources.contract import Selection, Size
from livecut_core.spelling import did_you_mean


def size(database: Database, selection: Selection) -> Size:
    def count(pattern: str) -> int:
        return int(database.run(f"MATCH {pattern} RETURN count(x)")[0][0])

    # One name a query, which Neo4j answers from its counters.
    types = [f"()-[x:{quote(name)}]->()" for name in selection.types] or ["()-[x]->()"]
    relationships = sum(map(count, types))
    if selection.labels:
        nodes = sum(count(f"(x:{quote(label)})") for label in selection.member_labels)
    else:
        nodes = 2 * relationships
    return Size(min(nodes, count("(x)")), relationships)


def unknown_names(database: Database, selection: Selection, faults_only: bool = False) -> list[str]:
    """A sentence for each name of the selection that nothing in the database has.

    A healthy network may well have no status yet, or no weight but the default. With `faults_only`
    such a property is named only if it looks like a misspelling of another.
    """
    problems: list[str] = []
    for names, procedure, complaint in (
        (selection.types, "db.relationshipTypes", "no relationship has the type"),
        (selection.member_labels, "db.labels", "no node has the label"),
        (selection.roots, "db.labels", "no node has the root label"),
    ):
        known = {row[0] for row in database.run(f"CALL {procedure}()")} if names else set()
        problems += (
            f"{complaint} {name!r}.{suggestion(name, known)}" for name in names if name not in known
        )
    links = f"MATCH ()-[x{any_of(selection.types)}]->() WHERE NOT type(x) IN $ignored"
    nodes = f"MATCH (x{any_of(selection.member_labels)}) WHERE NOT {cypher.is_own('x')}"
    status = selection.status.key if selection.status else None
    for key, matches, complaint, optional in (
        (
            selection.weight,
            [links],
            "relationship has the weight",
            selection.default_weight is not None,
        ),
        (selection.impact, [nodes], "node has the impact", False),
        (status, [links, nodes], "node or relationship has the status", True),
    ):
        if key is None or not (others := _other_keys(database, selection, key, matches)):
            continue
        known = set[str]().union(*others)
        if not (faults_only and optional) or did_you_mean(key, known):
            problems.append(f"no followed {complaint} property {key!r}.{suggestion(key, known)}")
    return problems


def _other_keys(
    database: Database, selection: Selection, key: str, matches: list[str]
) -> list[list[str]]:
    """If nothing that matches has the property `key`, the keys of some of what matches."""
    run = partial(database.run, ignored=selection.ignored_types)
    # A key that was never used needs no scan.
    if any(row[0] == key for row in run("CALL db.propertyKeys()")) and any(
        run(f"{match} AND x.{quote(key)} IS NOT NULL RETURN 1 LIMIT 1") for match in matches
    ):
        return []
    sample = "WITH x LIMIT 10000 RETURN DISTINCT keys(x)"
    return [row[0] for match in matches for row in run(f"{match} {sample}")]


def element_id_part(database: Database) -> str:
    """The middle of this database's element ids. Empty while it has no node to show one."""
    found = database.run("MATCH (n) RETURN elementId(n) LIMIT 1")
    return str(found[0][0]).partition(":")[2].rpartition(":")[0] if found else ""
