"""Put names to a cut: the nodes of its smaller side, and the relationships that cross it."""

import numpy as np

from livecut.db.database import Database
from livecut.monitoring.encoding import Json
from livecut.service.graph import FollowedGraph
from livecut.service.publish.rows import cut_columns
from livecut.service.runtime.deadline import Deadline
from livecut.service.values.answer import Answer
from livecut.sources.contract import Relationships
from livecut.sources.lookup import crossing_relationships
from livecut.sources.values import NO_IDS
from livecut_core.results import Cut

LISTED = 100
"""At most this many nodes, and this many relationships."""
NAME_LENGTH = 200
_SECONDS = 30.0
_PAIR = -1
"""In place of an id: the links of an implied graph are no relationships."""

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
    links = _by_id(database, _RELATIONSHIPS, crossing.ids[crossing.ids != _PAIR].tolist())
    links[_PAIR] = {"elementId": None, "type": None}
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


def _crossing(
    database: Database, graph: FollowedGraph, answer: Answer, cut: Cut
) -> tuple[Relationships, bool]:
    """The heaviest relationships that cross, and whether all were looked for."""
    ids, implied = answer.numbering.ids, bool(graph.definition.through_labels)
    near, whole, read = cut.side, True, None
    if cut.upper_bound > 0 and (implied or len(cut.side) > 1):
        # The sketch knows which nodes lie on the cut, which saves reading a large side.
        read = graph.ask(
            lambda state: state.sketch.crossing(cut.side), Deadline(_SECONDS), current=False
        )
    if read is not None:
        heaviest = np.argsort(-read.weights)[:LISTED]
        near, whole = read.sources[heaviest], len(read.sources) <= LISTED
        if implied:
            ends = ids[near], ids[read.targets[heaviest]]
            return Relationships(np.full(len(near), _PAIR), *ends, read.weights[heaviest]), whole
    elif cut.upper_bound == 0 or implied:
        return Relationships(NO_IDS, NO_IDS, NO_IDS, np.empty(0)), cut.upper_bound == 0
    elif len(cut.side) > LISTED:
        near, whole = cut.side[:: len(cut.side) // LISTED], False
    found = crossing_relationships(database, graph.selection, ids[cut.side], LISTED + 1, ids[near])
    return found, whole


def _by_id(database: Database, query: str, ids: list[int], **more: object) -> dict[int, Json]:
    rows = database.run(query, ids=sorted(set(ids)), length=NAME_LENGTH, **more) if ids else []
    return {row["id"]: row.data(*row.keys()[1:]) for row in rows}
