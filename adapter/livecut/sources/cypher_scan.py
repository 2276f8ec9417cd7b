"""A selection's raw rows by plain Cypher, for the sources that have no plugin. No isolation."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from livecut.db.database import Database
from livecut.db.errors import DatabaseError
from livecut.db.names import any_of, quote
from livecut.sources import cypher
from livecut.sources import rows as raw
from livecut.sources.contract import Selection
from livecut.sources.rows import DOWN, END, MIDDLE, OWN, ROOT, Kind, Rows
from livecut_core.arrays import Ints

UNUSABLE = -1.0
"""Stands for a weight or impact that is negative or no number. Unlike NaN, it equals itself."""
STREAMED_ROWS = 8192
COLLECTED_ROWS = 50_000
BLOCK_NODES = 256
_ATTEMPTS = 5

_BY_ID = "UNWIND $ids AS wanted MATCH ({0}) WHERE id({0}) = wanted WITH {0}"
_BY_BLOCK = f"""UNWIND $ids AS block
    UNWIND range(block * {BLOCK_NODES}, (block + 1) * {BLOCK_NODES} - 1) AS wanted
    MATCH (a) WHERE id(a) = wanted WITH a"""


def number(value: str) -> str:
    return f"CASE WHEN {value} >= 0 THEN toFloat({value}) ELSE {UNUSABLE} END"


def flags(tests: dict[int, str]) -> str:
    """The sum of the flags whose tests hold."""
    terms = (f"CASE WHEN {test} THEN {flag} ELSE 0 END" for flag, test in tests.items())
    return f"({' + '.join(terms)})"


def impact(selection: Selection, properties: str) -> str:
    return number(f"{properties}.{quote(selection.impact)}") if selection.impact else str(UNUSABLE)


def roles(selection: Selection) -> dict[int, tuple[str, ...]]:
    """The flags that a node can have for its labels, each with those labels."""
    labels = {ROOT: selection.roots, END: selection.end_labels, MIDDLE: selection.through}
    return {flag: names for flag, names in labels.items() if names}


class CypherScan:
    def __init__(self, database: Database, selection: Selection) -> None:
        self.labelled = bool(selection.labels)
        self._database = database
        self._selection = selection
        self._parameters = {"ignored": selection.ignored_types, **cypher.parameters(selection)}
        self._link = f"(a)-[r{any_of(selection.types)}]->(b) WHERE NOT type(r) IN $ignored"
        own = "false" if selection.labels else f"{cypher.is_own('a')} OR {cypher.is_own('b')}"
        self._link_columns = (
            "id(r)",
            number(cypher.weight(selection, "r")),
            flags({DOWN: cypher.is_down(selection, "r"), OWN: own}),
            "id(a)",
            "id(b)",
        )
        tests = {flag: f"(a{any_of(labels)})" for flag, labels in roles(selection).items()}
        state = impact(selection, "a"), flags({DOWN: cypher.is_down(selection, "a"), **tests})
        self._node_columns = ("id(a)", *state) if selection.describes_nodes else ("id(a)",)
        self._has_nodes = bool(selection.labels) or selection.describes_nodes
        self._node = f"(a{any_of(selection.member_labels)}) WHERE NOT {cypher.is_own('a')}"

    def streamed(self) -> Iterator[Rows]:
        """Everything, a record a row. It meets all that no one changes meanwhile."""
        if self._has_nodes:
            yield from map(self._nodes, self._stream(f"MATCH {self._node}", self._node_columns))
        yield from map(self._links, self._stream(f"MATCH {self._link}", self._link_columns))

    def collected(self) -> Iterator[Rows]:
        """Everything, in short queries that give whole columns, which is several times faster.

        It goes from node to node, and so may miss a relationship of a node that is being changed.
        """
        if self._has_nodes:
            # As a CASE, so that the planner cannot swap the seek by id for a scan of the label.
            labels = self._selection.member_labels
            labelled = f"a{any_of(labels)}" if labels else "true"
            test = f"CASE WHEN {labelled} THEN NOT {cypher.is_own('a')} ELSE false END"
            found = self._in_blocks(self._node, f"WHERE {test}", self._node_columns)
            yield from map(self._nodes, found)
        found = self._in_blocks(self._link, f"MATCH {self._link}", self._link_columns)
        yield from map(self._links, found)

    def around(self, nodes: Ints) -> Iterator[Rows]:
        """The relationships at these nodes, once for each end that is among them."""
        for end in "ab":
            query = f"{_BY_ID.format(end)} MATCH {self._link}"
            yield from map(self._links, self._stream(query, self._link_columns, nodes))

    def relationships(self, ids: Ints) -> Iterator[Rows]:
        query = "UNWIND $ids AS wanted MATCH (a)-[r]->(b) WHERE id(r) = wanted"
        return map(self._links, self._by_id(query, self._link_columns, ids))

    def states(self, nodes: Ints) -> Iterator[Rows]:
        """A row for each of these nodes that exists, also for a plain one."""
        for ids, impacts, bits in self._by_id(_BY_ID.format("a"), self._node_columns, nodes):
            yield raw.build(Kind.IS, ids, values=impacts, flags=bits)

    def existing(self, nodes: Ints) -> Ints:
        found = self._by_id(_BY_ID.format("a"), ["id(a)"], nodes)
        return np.fromiter(itertools.chain.from_iterable(ids for (ids,) in found), np.int64)

    def _links(self, columns: Sequence[Any]) -> Rows:
        ids, weights, bits, sources, targets = columns
        return raw.build(Kind.INSERTED, ids, sources, targets, weights, bits)

    def _nodes(self, columns: Sequence[Any]) -> Rows:
        members = raw.build(Kind.CREATED, columns[0]) if self.labelled else raw.NO_ROWS
        if not self._selection.describes_nodes:
            return members
        states = raw.build(Kind.IS, columns[0], values=columns[1], flags=columns[2])
        plain = (states["value"] == UNUSABLE) & (states["flags"] == 0)
        return raw.join(members, raw.select(states, ~plain))

    def _in_blocks(self, pattern: str, rest: str, columns: Sequence[str]) -> Iterator[Any]:
        """Cypher cannot cut a stream into lists, so first count the rows by blocks of node ids."""
        counting = f"MATCH {pattern} WITH id(a) / {BLOCK_NODES} AS block, count(*) AS rows"
        found = self._collect(f"{counting} ORDER BY block", ["block", "rows"])
        blocks, counts = np.array(found, np.int64)
        large = counts > COLLECTED_ROWS
        if large.any():
            yield from self._stream(f"{_BY_BLOCK} {rest}", columns, blocks[large])
        # A block costs its seeks even if it has one row.
        turns = np.cumsum(np.maximum(counts[~large], BLOCK_NODES)) // COLLECTED_ROWS
        for some in np.split(blocks[~large], np.flatnonzero(np.diff(turns)) + 1):
            yield self._collect(f"{_BY_BLOCK} {rest}", columns, some)

    def _by_id(self, query: str, columns: Sequence[str], ids: Ints) -> Iterator[Any]:
        for start in range(0, len(ids), COLLECTED_ROWS):
            yield self._collect(query, columns, ids[start : start + COLLECTED_ROWS])

    def _collect(self, query: str, columns: Sequence[str], ids: Ints | None = None) -> Any:
        lists = [f"collect({column}) AS c{place}" for place, column in enumerate(columns)]
        failures = 0
        while True:
            try:
                [record] = self._records(f"{query} RETURN {', '.join(lists)}", ids)
                return list(record)
            except DatabaseError as error:
                failures += 1
                # Something was deleted or regrouped while it was being read.
                if failures == _ATTEMPTS or not error.code.endswith(("EntityNotFound", "Outdated")):
                    raise

    def _stream(self, query: str, columns: Sequence[str], ids: Ints | None = None) -> Iterator[Any]:
        named = (f"{column} AS c{place}" for place, column in enumerate(columns))
        records = self._records(f"{query} RETURN {', '.join(named)}", ids)
        while chunk := list(itertools.islice(records, STREAMED_ROWS)):
            # A record is a tuple whose own iterator is slow.
            yield list(zip(*map(tuple.__iter__, chunk), strict=True))

    def _records(self, query: str, ids: Ints | None) -> Iterator[Any]:
        listed = None if ids is None else ids.tolist()
        return self._database.stream(
            query, fetch_size=STREAMED_ROWS, ids=listed, **self._parameters
        )
