"""How many paths an implied graph would have, asked of the database before anything is built."""

from dataclasses import dataclass
from typing import Any

from livecut.db.database import Database
from livecut.db.names import any_of
from livecut.sources import cypher
from livecut.sources.selection import Selection

LISTED = 10


@dataclass(frozen=True)
class Groups:
    nodes: int
    """Those that the paths join."""
    relationships: int
    paths: int
    """Without those of the groups that are left out."""
    largest: list[dict[str, Any]]
    """The first few middle nodes: `elementId`, `size`, `paths` and `leftOut`."""


def count_groups(database: Database, selection: Selection, max_group_size: int) -> Groups:
    """One pass over the middle nodes' relationships."""
    followed = "NOT type(r) IN $ignored AND a <> b"
    carries = f"{cypher.weight(selection, 'r')} > 0 AND {cypher.carries(selection, 'a', 'r', 'b')}"
    [(relationships, paths, largest, nodes)] = database.run(
        f"""MATCH (a{any_of(selection.through)})
            WITH a, COUNT {{ MATCH (a)-[r{any_of(selection.types)}]-(b{any_of(selection.labels)})
                WHERE {followed} AND {carries} }} AS size
            WITH a, size, size * (size - 1) / 2 AS paths ORDER BY size DESC
            WITH sum(size) AS relationships,
                sum(CASE WHEN size <= $most THEN paths ELSE 0 END) AS allPaths,
                collect({{elementId: elementId(a), size: size, paths: paths,
                    leftOut: size > $most}})[..$listed] AS largest
            RETURN relationships, allPaths, largest, COUNT {{ ({any_of(selection.labels)}) }}""",
        ignored=list(selection.ignored_types),
        most=max_group_size,
        listed=LISTED,
        **cypher.parameters(selection),
    )
    return Groups(nodes, relationships, paths, largest)
