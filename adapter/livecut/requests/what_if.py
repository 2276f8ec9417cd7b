"""What a call takes out of a graph, as the database has it now."""

from dataclasses import astuple, dataclass

import numpy as np

from livecut.questions.shared import WITHOUT_LINKS, WITHOUT_NODES
from livecut.requests.call import Call
from livecut.service.graph import FollowedGraph
from livecut.sources.contract import Relationships
from livecut.sources.lookup import relationships_at, relationships_by_id
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError

_NO_IDS = np.empty(0, np.int64)
_NONE = Relationships(_NO_IDS, _NO_IDS, _NO_IDS, np.empty(0))


@dataclass(frozen=True, eq=False)
class WhatIf:
    """Under Neo4j's ids. A sketch forgets an edge only if it is told the edge's id and weight."""

    nodes: Ints
    named: Relationships
    """With their parallel ones, if the graph counts those as one link."""
    gone: Relationships
    """Those, and the relationships of `nodes`."""

    @classmethod
    def read(cls, call: Call, graph: FollowedGraph) -> "WhatIf":
        nodes, wanted = call.node_ids(WITHOUT_NODES), call.relationship_ids(WITHOUT_LINKS)
        database, selection = call.database, graph.selection
        named = relationships_by_id(database, selection, wanted) if len(wanted) else _NONE
        refuse_strangers(call, WITHOUT_LINKS, np.setdiff1d(wanted, named.ids))
        if len(named) and graph.definition.merge_parallel:
            near = relationships_at(database, selection, np.unique(named.sources))
            pairs = set(map(frozenset, ends_of(named)))
            named = _some(near, np.array([frozenset(e) in pairs for e in ends_of(near)], np.bool_))
        attached = relationships_at(database, selection, nodes) if len(nodes) else _NONE
        both = Relationships(*map(np.append, astuple(named), astuple(attached)))
        return cls(nodes, named, _some(both, np.unique(both.ids, return_index=True)[1]))

    def is_same(self, other: "WhatIf") -> bool:
        return all(map(np.array_equal, astuple(self.gone), astuple(other.gone)))


NOTHING = WhatIf(_NO_IDS, _NONE, _NONE)


def ends_of(some: Relationships) -> list[tuple[int, int]]:
    return list(zip(some.sources.tolist(), some.targets.tolist(), strict=True))


def refuse_strangers(call: Call, key: str, strangers: Ints) -> None:
    if len(strangers):
        kind = "relationship" if key == WITHOUT_LINKS else "node"
        raise InputError(
            f"{key} holds the {kind} with id {strangers[0]}, which is not part of "
            f"graph {call.graph_name!r}."
        )


def _some(relationships: Relationships, which: Ints | Bools) -> Relationships:
    return Relationships(*(column[which] for column in astuple(relationships)))
