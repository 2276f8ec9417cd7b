"""What the formats of whole graphs share: nodes and edges with attributes, in any order."""

import re
from collections.abc import Iterator

import numpy as np

from livecut.files import arrow, cells, limits
from livecut.files.arrow import Array
from livecut.files.columns import Columns
from livecut.files.node_table import display_names
from livecut.files.options import ReadOptions, Report
from livecut.files.spool import Spool
from livecut.files.table import (
    GRAPH_DEFAULTS,
    Batch,
    LineError,
    NodeTable,
    Table,
    counted,
    refuse,
    shown,
)
from livecut_core.arrays import Ints
from livecut_core.errors import InputError

OWN_LABEL = r"(^|:)Livecut[A-Z]"
"""Finds livecut's own nodes in an export of a whole database."""
_BATCH_ROWS = 2**14

_Edge = tuple[int, str, str, dict[str, str]]


class Elements:
    """Edges are put aside until the end, when all attributes and node names are known."""

    def __init__(self, options: ReadOptions, usual_name: str | None = None) -> None:
        """Nodes go by the attribute `usual_name` if it tells them apart, unless options differ."""
        self.node_defaults: dict[str, str] = {}
        self._options, self._usual_name = options, usual_name
        self._own_nodes = 0
        self._nodes: dict[str, int] = {}
        self._node_attributes: list[dict[str, str]] = []
        self._defaults: dict[str, str] = {}
        self._spool = Spool[list[_Edge]]()
        self._edges: list[_Edge] = []

    def declare(self, line: int, attribute: str, default: str = "") -> None:
        if not self._defaults.get(attribute):
            self._defaults[attribute] = default
        if len(self._defaults) > limits.MAX_COLUMNS:
            raise LineError(line, f"edges have over {limits.MAX_COLUMNS:,} attributes, the limit.")

    def has_node(self, id: str) -> bool:
        return id in self._nodes

    def node(self, line: int, id: str | None, attributes: dict[str, str]) -> None:
        if not id or id.isspace():
            raise LineError(line, "this node has no id.")
        if id in self._nodes:
            raise LineError(line, f"an earlier node has the id {shown(id)} too.")
        if re.search(OWN_LABEL, attributes.get("labels") or attributes.get("labelV", "")):
            self._own_nodes += 1
            return
        self._nodes[id] = line
        if self._options.describes_nodes:
            self._node_attributes.append(attributes)
        elif self._usual_name:
            self._node_attributes.append({self._usual_name: attributes.get(self._usual_name, "")})

    def edge(
        self, line: int, source: str | None, target: str | None, attributes: dict[str, str]
    ) -> None:
        if source is None or target is None:
            raise LineError(line, f"this edge has no {'source' if source is None else 'target'}.")
        for attribute in attributes:
            if attribute not in self._defaults:
                self.declare(line, attribute)
        self._edges.append((line, source, target, attributes))
        if len(self._edges) == _BATCH_ROWS:
            self._spool.append(self._edges)
            self._edges = []

    def table(self, kind: str, report: Report) -> Table:
        self._spool.append(self._edges)
        if self._own_nodes:
            report(own_nodes_remark(self._own_nodes))
        nodes = named(
            arrow.texts(self._nodes), self._node_columns(), self._options, report, self._usual_name
        )
        columns = ["source", "target", *self._defaults]

        def batches(chosen: Columns) -> Iterator[Batch]:
            for edges in self._spool:
                lines = np.array([edge[0] for edge in edges], np.int64)
                found = {at: self._column(edges, at, columns[at]) for at in chosen.used}
                for at in {0, 1} & found.keys():
                    found[at] = by_name(found[at], nodes, lines)
                yield Batch(found, lines)

        return Table(
            kind, [] if self._options.of_nodes else columns, batches, lambda: nodes, GRAPH_DEFAULTS
        )

    def _column(self, edges: list[_Edge], at: int, name: str) -> Array:
        if at < 2:
            return arrow.texts(edge[2] if at else edge[1] for edge in edges)
        return arrow.texts(edge[3].get(name, self._defaults[name]) for edge in edges)

    def _node_columns(self) -> dict[str, Array]:
        rows = self._node_attributes
        names = self.node_defaults | dict.fromkeys((name for row in rows for name in row), "")
        if len(names) > limits.MAX_COLUMNS:
            raise InputError(f"nodes have over {limits.MAX_COLUMNS:,} attributes, the limit.")
        lines = np.fromiter(self._nodes.values(), np.int64, len(self._nodes))
        defaults = names | self.node_defaults if rows else {}
        return {
            name: cells.cleaned(arrow.texts(row.get(name, default) for row in rows), lines)
            for name, default in defaults.items()
        }


def own_nodes_remark(count: int) -> str:
    return f"left out {counted(count, 'node')} in which livecut keeps its own state."


def named(
    ids: Array,
    columns: dict[str, Array],
    options: ReadOptions,
    report: Report,
    usual: str | None = None,
) -> NodeTable:
    """A graph file's nodes, under the attribute that the user names, or else under `usual`."""
    wanted = options.node_names
    if wanted in columns and not arrow.blank(columns[wanted]).all():
        names = display_names(ids, columns[wanted], wanted, report)
        report(f"nodes go by their {wanted}.")
        return NodeTable(names, columns, ids, is_named=True)
    if wanted == "id":
        return NodeTable(ids, columns, is_named=True)
    if wanted and not options.node_tables:
        known = ", ".join(map(shown, list(columns)[:40])) or "none"
        raise InputError(f"no node has the attribute {wanted!r}; they have {known}.")
    if usual not in columns or arrow.blank(columns[usual]).all():
        return NodeTable(ids, columns)
    names = columns[usual]
    if (arrow.blank(names) | (arrow.positions(names, names) != np.arange(len(names)))).any():
        report(f"nodes go by their id, because their {usual} repeats or is missing.")
        return NodeTable(ids, columns)
    if not names.equals(ids):
        report(f"nodes go by their {usual}; --node-names id takes their id.")
    return NodeTable(names, columns, ids)


def by_name(ends: Array, nodes: NodeTable, lines: Ints) -> Array:
    """An edge's ends, under the names that their nodes go by."""
    if nodes.former_ids is None:
        return ends
    places = arrow.positions(ends, nodes.former_ids)
    refuse(places < 0, lines, ends, "no node has the id {}.")
    return arrow.take(nodes.ids, places)
