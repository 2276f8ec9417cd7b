"""Look followed relationships up in the database: those that cross a cut, or given ones.

A sketch knows pairs of nodes, not the relationships between them. Nodes go by Neo4j's ids here.
The database is read as it is now, which may be later than the sketch that chose the cut.
As from a source, a relationship that is down or has a down end comes with weight 0.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from livecut.db.database import Database
from livecut.db.names import any_of
from livecut.sources import cypher
from livecut.sources.contract import Relationships, Selection
from livecut_core.arrays import Ints
from livecut_core.stream import MAX_WEIGHT, MIN_WEIGHT

_COLUMNS = "RETURN collect(id(r)), collect(id(a)), collect(id(b)), collect(weight)"


def crossing_relationships(
    database: Database,
    selection: Selection,
    side: Ints,
    limit: int,
    near: Ints | None = None,
    without: Sequence[int] = (),
) -> Relationships:
    """The heaviest `limit` relationships that leave `side`, with `sources` inside it.

    `near` saves reading the whole side: give the nodes of it that are known to hold them all.
    `without` are ids of relationships to leave out.
    """
    query = f"{_crossing(selection)} WITH * ORDER BY weight DESC, id(r) LIMIT $limit {_COLUMNS}"
    start = side if near is None else np.unique(near)
    lists = {"start": start.tolist(), "side": side.tolist(), "without": list(without)}
    return _relationships(_run(database, selection, query, limit=limit, **lists))


def crossing_weight(
    database: Database,
    selection: Selection,
    side: Ints,
    without: Sequence[int] = (),
    merge_parallel: bool = False,
) -> float:
    """The true weight of the cut around `side`. Merged and unweighted, a pair counts once."""
    total = "toFloat(sum(weight))"
    if merge_parallel and selection.weight is None:
        total = "count(DISTINCT [id(a), id(b)]) * coalesce(max(weight), 0.0)"
    query, ids = f"{_crossing(selection)} RETURN {total}", side.tolist()
    return float(_run(database, selection, query, start=ids, side=ids, without=list(without))[0])


def relationships_at(database: Database, selection: Selection, nodes: Ints) -> Relationships:
    """The followed relationships with an end among `nodes`, each once."""
    query = f"""{_around(selection)}
        WITH DISTINCT r, startNode(r) AS a, endNode(r) AS b, weight ORDER BY id(r) {_COLUMNS}"""
    return _relationships(_run(database, selection, query, start=nodes.tolist()))


def relationships_by_id(database: Database, selection: Selection, ids: Ints) -> Relationships:
    """Those of `ids` that are followed relationships."""
    query = f"""UNWIND $ids AS wanted MATCH (a)-[r]->(b) WHERE id(r) = wanted
        {_followed(selection)} WITH * ORDER BY id(r) {_COLUMNS}"""
    return _relationships(_run(database, selection, query, ids=ids.tolist()))


def _crossing(selection: Selection) -> str:
    return f"{_around(selection)} AND weight > 0 AND NOT id(b) IN $side AND NOT id(r) IN $without"


def _around(selection: Selection) -> str:
    return f"""UNWIND $start AS wanted MATCH (a) WHERE id(a) = wanted
        MATCH (a)-[r{any_of(selection.types)}]-(b) {_followed(selection)}"""


def _followed(selection: Selection) -> str:
    """Names `weight` and keeps the rows that the selection follows. More can follow with AND."""
    weight = cypher.weight(selection, "r")
    down = " OR ".join(cypher.is_down(selection, name) for name in "arb")
    tests = [f"r{any_of(selection.types)}" if selection.types else "NOT type(r) IN $ignored"]
    tests += [f"NOT {cypher.is_own(end)}" for end in "ab"]
    if selection.labels:
        tests += [f"{end}{any_of(selection.member_labels)}" for end in "ab"]
    # As a CASE, so that the planner cannot swap the seek by id for a scan of a label or type.
    return f"""WITH a, r, b, CASE
            WHEN {" AND ".join(f"({test})" for test in tests)}
             AND ({weight} = 0 OR $lightest <= {weight} < $heaviest)
            THEN CASE WHEN {down} THEN 0.0 ELSE toFloat({weight}) END
        END AS weight
        WHERE weight IS NOT NULL"""


def _run(database: Database, selection: Selection, query: str, **parameters: Any) -> Any:
    parameters |= {"lightest": MIN_WEIGHT, "heaviest": MAX_WEIGHT, **cypher.parameters(selection)}
    return database.run(query, ignored=list(selection.ignored_types), **parameters)[0]


def _relationships(columns: Any) -> Relationships:
    ids, sources, targets = (np.array(column, np.int64) for column in list(columns)[:3])
    return Relationships(ids, sources, targets, np.array(columns[3], np.float64))
