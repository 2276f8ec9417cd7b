"""Nodes by the names that one of their properties gives them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from livecut.db.database import Database
from livecut.db.names import any_of, quote, suggestion
from livecut_core.errors import InputError

_SUGGESTIONS_FROM = 20_000


class NodeNames:
    """Names are compared as text, among the nodes with one of `labels`, or else among all."""

    def __init__(self, database: Database, key: str, labels: Sequence[str] = ()) -> None:
        self._database = database
        self._key = key
        self._name = f"toStringOrNull(n.{quote(key)})"
        self._match = f"MATCH (n{any_of(labels)})"

    def find(self, names: Sequence[str]) -> list[str]:
        """The element id of the one node with each name."""
        query = f"{self._match} WHERE {self._name} IN $names RETURN {self._name}, elementId(n)"
        found = defaultdict(list)
        for name, element_id in self._database.run(query, names=list(names)):
            found[name].append(element_id)
        for name in names:
            if not found[name]:
                raise InputError(f"no node has {self._key} {name!r}.{self._suggestion(name)}")
            if len(found[name]) > 1:
                raise InputError(
                    f"{len(found[name])} nodes have {self._key} {name!r}. "
                    "Choose a property that tells them apart."
                )
        return [found[name][0] for name in names]

    def of_nodes(self, element_ids: Iterable[str]) -> dict[str, str]:
        """The name of each node, or its element id if it has none."""
        query = f"MATCH (n) WHERE elementId(n) IN $ids RETURN elementId(n), {self._name}"
        ids = list(set(element_ids))
        named = {key: name for key, name in self._database.run(query, ids=ids) if name is not None}
        return {key: named.get(key, key) for key in ids}

    def of_relationships(self, element_ids: Iterable[str]) -> dict[str, str]:
        """Each relationship as the names of its ends."""
        query = """MATCH (a)-[r]->(b) WHERE elementId(r) IN $ids
            RETURN elementId(r), elementId(a), elementId(b)"""
        rows = self._database.run(query, ids=list(set(element_ids)))
        names = self.of_nodes(end for _, *ends in rows for end in ends)
        return {key: f"{names[start]} -> {names[end]}" for key, start, end in rows}

    def _suggestion(self, name: str) -> str:
        query = f"{self._match} WHERE {self._name} IS NOT NULL RETURN {self._name} LIMIT $most"
        return suggestion(
            name, (row[0] for row in self._database.run(query, most=_SUGGESTIONS_FROM))
        )
