"""Put names to a cut: the nodes of its smaller side, and the relationships that cross it."""

import numpy as np

from livecut.db.database import Database
from livecut.monitoring.encoding import Json
from livecut.service.graph import FollowedGraph
from livecut.service.publish.rows import cut_columns
from livecut.service.values.answer import Answer
from livecut.sources.contract import Relationships
from livecut.sources.lookup import crossing_relationships
from livecut_core import analysis
from livecut_core.arrays import Ints
from livecut_core.results import Cut

LISTED = 100
"""At most this many nodes, and this many relationships."""
NAME_LENGTH = 200

_NODES = """UNWIND $ids AS wanted MATCH (n) WHERE id(n) = wanted
    RETURN wanted AS id, elementId(n) AS elementId,
           CASE WHEN $property IS NULL THEN null
                ELSE left(toStringOrNull(n[$property]), $length) END AS name"""
_RELATIONSHIPS = """UNWIND $ids AS wanted MATCH ()-[r]->() WHERE id(r) = wanted
    RETURN wanted AS id, elementId(r) AS elementId, type(r) AS type"""


def unnamed(answer: Answer, cut: Cut) -> Json:
    """What can be said of a cut without the database."""
    return {
        **cut_columns(cut, "value"),
        "sideSize": len(cut.side),
        "otherSideSize": answer.node_count - len(cut.side),
        "side": [],
        "crossing": [],
        "crossingComplete": cut.upper_bound == 0,
    }


def named(database: Database, graph: FollowedGraph, answer: Answer, cut: Cut) -> Json:
    side = answer.numbering.ids[cut.side]
    crossing, whole = _crossing(database, graph, answer, cut)
    ids = [*side[:LISTED].tolist(), *crossing.sources.tolist(), *crossing.targets.tolist()]
    nodes = _by_id(database, _NODES, ids, property=graph.definition.name_property)
    links = _by_id(database, _RELATIONSHIPS, crossing.ids.tolist())
    columns = (crossing.ids, crossing.sources, crossing.targets, crossing.weights)
    listed = [
        {**links[link], "weight": weight, "inside": nodes[inside], "outside": nodes[outside]}
        for link, inside, outside, weight in zip(*(c.tolist() for c in columns), strict=True)
        if link in links and inside in nodes and outside in nodes
    ]
    # The database may have moved on since the answer, and then the weights do not add up.
    total = sum(link["weight"] for link in listed)
    agrees = cut.lower_bound * (1 - 1e-9) <= total <= cut.upper_bound * (1 + 1e-9)
    return {
        **unnamed(answer, cut),
        "side": [nodes[node] for node in side[:LISTED].tolist() if node in nodes],
        "crossing": listed[:LISTED],
        "crossingComplete": whole and agrees and len(listed) <= LISTED,
    }


def split_off(before: Answer, after: Answer) -> Cut | None:
    """The smallest part that has come loose, which need not be the smallest component."""
    old, new = analysis.components(before.snapshot), analysis.components(after.snapshot)
    _, in_old, in_new = np.intersect1d(
        before.numbering.ids[old.nodes], after.numbering.ids[new.nodes], return_indices=True
    )
    origins, parts = np.unique([old.labels[in_old], new.labels[in_new]], axis=1)
    loose = parts[np.bincount(origins)[origins] > 1]
    if not len(loose):
        loose = np.setdiff1d(np.arange(new.count), parts)
    # Components are numbered from the largest down.
    return Cut(0.0, True, 0.0, 0.0, new.members(int(loose.max()))) if len(loose) else None


def _crossing(
    database: Database, graph: FollowedGraph, answer: Answer, cut: Cut
) -> tuple[Relationships, bool]:
    """The heaviest relationships that cross, and whether all were looked for."""
    if cut.upper_bound == 0:
        nothing: Ints = np.empty(0, np.int64)
        return Relationships(nothing, nothing, nothing, np.empty(0)), True
    near, whole = cut.side, True
    if len(cut.side) > 1:
        # The sketch knows which nodes lie on the cut, which saves reading a large side.
        edges = analysis.cut_edges(answer.snapshot, cut.side, tables_first=True)
        if edges.exact or len(cut.side) > LISTED:
            near = edges.sources[np.argsort(-edges.weights)[:LISTED]]
            whole = edges.exact and len(edges) <= LISTED
    ids = answer.numbering.ids
    found = crossing_relationships(database, graph.selection, ids[cut.side], LISTED + 1, ids[near])
    return found, whole


def _by_id(database: Database, query: str, ids: list[int], **more: object) -> dict[int, Json]:
    rows = database.run(query, ids=sorted(set(ids)), length=NAME_LENGTH, **more) if ids else []
    return {row["id"]: row.data(*row.keys()[1:]) for row in rows}
