"""What GraphML and GML share: nodes and edges with attributes, in any order."""

from collections.abc import Iterator

import numpy as np

from livecut.files import arrow, cells, limits
from livecut.files.arrow import Array
from livecut.files.columns import Columns
from livecut.files.options import Report
from livecut.files.spool import Spool
from livecut.files.table import GRAPH_DEFAULTS, Batch, LineError, Table, refuse, shown
from livecut_core.errors import InputError

_BATCH_ROWS = 2**14

_Edge = tuple[int, str, str, dict[str, str]]


class Elements:
    """Edges are put aside until the end, when all attributes and node names are known."""

    def __init__(self, name_attribute: str | None) -> None:
        self._name_attribute = name_attribute
        self._node_attributes: dict[str, None] = {}
        self._nodes: dict[str, tuple[int, str]] = {}
        self._defaults: dict[str, str] = {}
        self._spool = Spool[list[_Edge]]()
        self._edges: list[_Edge] = []

    def declare(self, line: int, attribute: str, default: str = "") -> None:
        if not self._defaults.get(attribute):
            self._defaults[attribute] = default
        if len(self._defaults) > limits.MAX_COLUMNS:
            raise LineError(line, f"edges have over {limits.MAX_COLUMNS:,} attributes, the limit.")

    def node(self, line: int, id: str | None, attributes: dict[str, str]) -> None:
        if not id or id.isspace():
            raise LineError(line, "this node has no id.")
        if id in self._nodes:
            first = self._nodes[id][0]
            raise LineError(line, f"the node on line {first} has the id {shown(id)} too.")
        if len(self._node_attributes) < 40:
            self._node_attributes.update(dict.fromkeys(attributes))
        self._nodes[id] = (line, attributes.get(self._name_attribute or "", ""))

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

    def table(self, kind: str, insist: bool, report: Report) -> Table:
        """Nodes go by the name attribute if it tells them apart. Otherwise by id, or `insist`."""
        self._spool.append(self._edges)
        ids = arrow.texts(self._nodes)
        names = self._names(insist, report)
        columns = ["source", "target", *self._defaults]

        def batches(chosen: Columns) -> Iterator[Batch]:
            for edges in self._spool:
                lines = np.array([edge[0] for edge in edges], np.int64)
                found = {at: self._column(edges, at, columns[at]) for at in chosen.used}
                for at in {0, 1} & found.keys() if names is not None else ():
                    places = arrow.positions(found[at], ids)
                    refuse(places < 0, lines, found[at], "no node has the id {}.")
                    found[at] = arrow.take(names, places)
                yield Batch(found, lines)

        return Table(
            kind, columns, batches, lambda: ids if names is None else names, GRAPH_DEFAULTS
        )

    def _column(self, edges: list[_Edge], at: int, name: str) -> Array:
        if at < 2:
            return arrow.texts(edge[2] if at else edge[1] for edge in edges)
        return arrow.texts(edge[3].get(name, self._defaults[name]) for edge in edges)

    def _names(self, insist: bool, report: Report) -> Array | None:
        attribute = self._name_attribute
        if attribute is None:
            return None
        if not any(name for _, name in self._nodes.values()):
            if insist and attribute != "id":
                known = ", ".join(map(shown, self._node_attributes)) or "none"
                raise InputError(f"no node has the attribute {attribute!r}; they have {known}.")
            return None
        lines = np.array([line for line, _ in self._nodes.values()], np.int64)
        names = cells.cleaned(arrow.texts(name for _, name in self._nodes.values()), lines)
        unfit = arrow.blank(names) | (arrow.positions(names, names) != np.arange(len(names)))
        if insist:
            refuse(unfit, lines, names, "this node's name, {}, is blank or another node's too.")
        if unfit.any():
            report(f"nodes go by their id, because their {attribute} repeats or is missing.")
            return None
        report(f"nodes go by their {attribute}; --node-names id takes their id.")
        return names
