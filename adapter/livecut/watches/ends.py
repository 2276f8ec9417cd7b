"""Which nodes of the database a watch's two sets hold now."""

from collections.abc import Mapping

import numpy as np

from livecut.db.database import Database
from livecut.db.names import any_of, quote
from livecut.service.definition import GraphDefinition
from livecut.sources.values import NO_IDS
from livecut.watches import store
from livecut.watches.definition import ROLES
from livecut.watches.labels import FollowedLabel, among
from livecut_core.arrays import Ints

_SHOWN = 3


class Members:
    """Of one end of a watch: `side` is 0 for its sources, and 1 for its targets."""

    def __init__(self, watch: store.StoredWatch, side: int) -> None:
        self.ids = NO_IDS
        """Sorted. Some of them may not be in the graph."""
        self.marked = self._named = NO_IDS
        self._token, self._given = watch.token, watch.ids[side]
        self._role, self._end = ROLES[side], watch.definition.ends[side]
        self._labelled: list[Ints] = []
        self._missing_names: list[str] = []

    @property
    def lacks_names(self) -> bool:
        return bool(self._missing_names)

    def holds_any(self, ids: Ints) -> bool:
        return bool(among(ids, self.ids).any())

    def look_up(self, database: Database, graph: GraphDefinition) -> None:
        """Find the nodes that were given by id or by name."""
        self.marked = store.marked(database, self._token, self._given)
        wanted, found = list(map(str, self._end.names)), []
        if wanted and graph.name_property:
            name = f"toStringOrNull(n.{quote(graph.name_property)})"
            query = f"MATCH (n{any_of(graph.labels)}) WHERE {name} IN $names RETURN id(n), {name}"
            found = database.run(query, names=wanted)
        self._named = np.array([row[0] for row in found], np.int64)
        self._missing_names = sorted(set(wanted) - {row[1] for row in found})
        self._unite()

    def follow(self, labels: Mapping[str, FollowedLabel]) -> bool:
        """Take in the labels' nodes. True if they have changed."""
        now, before = [labels[label].ids for label in self._end.labels], self._labelled
        if list(map(id, now)) == list(map(id, before)):
            return False
        self._labelled = now
        self._unite()
        return True

    def warnings(
        self, in_graph: int, graph: GraphDefinition, labels: Mapping[str, FollowedLabel]
    ) -> list[str]:
        role, found = self._role, []
        if deleted := len(self._given) - len(self.marked):
            found.append(f"{deleted:,} of the {len(self._given):,} {role}Nodes no longer exist.")
        if self._missing_names and not graph.name_property:
            found.append(f"{role}Names needs a nodeNameProperty on the graph.")
        elif missing := self._missing_names:
            more = f" and {len(missing) - _SHOWN:,} more" if len(missing) > _SHOWN else ""
            found.append(f"no node is named {', '.join(map(repr, missing[:_SHOWN]))}{more}.")
        found += [warning for label in self._end.labels for warning in labels[label].warnings]
        if not in_graph:
            found.append(f"no {role} node is in the graph, so nothing connects the two sets.")
        return found

    def _unite(self) -> None:
        self.ids = np.unique(np.concatenate([self.marked, self._named, *self._labelled]))
