"""Tables of nodes: those that a graph file holds, and files of their own beside the edges."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow, cells
from livecut.files.arrow import Array
from livecut.files.columns import Columns, find_column, listing, plain_name
from livecut.files.names import NodeNames
from livecut.files.options import ReadOptions, Report
from livecut.files.spaces import declared_space, qualified
from livecut.files.table import Batch, LineError, NodeTable, Table, counted, refuse, shown
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError
from livecut_core.spelling import did_you_mean

_NEO4J_ID = re.compile(r"(?i).*:id(\(.*\))?(\{.*\})?")
_ID_NAMES = ("~id", "_id", "id", "node_id", "nodeid", "node", "vertex", "key", "name")


def id_column(names: Sequence[str], wanted: str | None = None) -> int | None:
    """The column that the edges' ends refer to."""
    if wanted:
        return find_column(names, wanted, "--node-id")
    marked = [at for at, name in enumerate(names) if _NEO4J_ID.fullmatch(name)]
    if len(marked) > 1:
        raise InputError("ids made of several :ID columns are not read; join them into one.")
    folded = [name.casefold().replace(" ", "_") for name in names]
    usual = (folded.index(name) for name in _ID_NAMES if name in folded)
    return next(iter([*marked, *usual]), 0 if len(names) == 1 else None)


def read_node_rows(table: Table, options: ReadOptions, report: Report) -> NodeTable:
    """A table with one node a row."""
    key = id_column(table.names, options.node_id)
    if key is None:
        raise InputError(f"say with --node-id which column the edges name. {listing(table.names)}")
    others = range(len(table.names)) if options.describes_nodes else ()
    batches = table.batches(Columns(key, key, extra=tuple(others)))
    rows = joined_rows(batches, {key, *others})
    blank = arrow.blank(rows.cells[key])
    if blank.any():
        report(f"skipped {counted(int(blank.sum()), 'row')} without an id.")
    rows = rows.only(~blank)
    ids = rows.cells[key]
    repeats = arrow.positions(ids, ids) != np.arange(len(ids))
    if options.describes_nodes:
        cause = "an earlier row has the id {} too; --node-id names another column."
        refuse(repeats, rows.lines, ids, cause)
    report(f"{table.kind}; {counted(int((~repeats).sum()), 'node')} by {shown(table.names[key])}")
    columns = {table.names[at] or str(at + 1): rows.cells[at] for at in others}
    return NodeTable(qualified(declared_space(table.names[key]), ids), columns)


def joined_rows(batches: Iterator[Batch] | list[Batch], places: set[int]) -> Batch:
    """All the batches as one, cleaned."""
    parts: dict[int, list[Array]] = {at: [arrow.texts([])] for at in places}
    lines = [np.empty(0, np.int64)]
    for batch in batches:
        lines.append(batch.lines)
        for at, part in parts.items():
            part.append(cells.readable(batch.cells[at], batch.lines))
    return Batch({at: pa.concat_arrays(part) for at, part in parts.items()}, np.concatenate(lines))


def display_names(ids: Array, labels: Array, what: str, report: Report) -> Array:
    """`labels`, made to tell all nodes apart with the help of their ids."""
    blank = arrow.blank(labels)
    names = pc.if_else(arrow.from_flags(blank), ids, labels)
    groups = NodeNames().add(names)
    shared = (np.bincount(groups)[groups] > 1) & ~blank
    if blank.any() or shared.any():
        report(
            f"the {what} is blank for {counted(int(blank.sum()), 'node')} and shared by "
            f"{int(shared.sum()):,}, so their ids tell them apart."
        )
    opening, closing, nothing = map(arrow.scalar, (" (", ")", ""))
    longer = pc.binary_join_element_wise(labels, opening, ids, closing, nothing)
    names = pc.if_else(arrow.from_flags(shared), longer, names)
    if len(NodeNames.of(names)) < len(names):
        raise InputError(f"the {what} cannot tell the nodes apart, even with their ids.")
    return names


@dataclass(frozen=True)
class NodeData:
    """What all the tables say about the nodes. Every column is by node number."""

    names: NodeNames
    columns: dict[str, Array] = field(default_factory=dict)

    @classmethod
    def gathered(cls, names: NodeNames, tables: list[tuple[NodeTable, Ints]]) -> "NodeData":
        """From tables with their rows' node numbers. A later cell wins, unless it is blank."""
        parts: dict[str, list[tuple[Array, Ints]]] = {}
        for table, numbers in tables:
            for name, column in table.columns.items():
                parts.setdefault(plain_name(name), []).append((column, numbers))
        return cls(names, {name: _by_node(part, len(names)) for name, part in parts.items()})

    def only(self, keep: Bools) -> "NodeData":
        names = NodeNames.of(arrow.take(self.names.array, keep))
        names.aliases = self.names.aliases
        return NodeData(names, {name: arrow.take(it, keep) for name, it in self.columns.items()})

    def find(self, wanted: str) -> str | None:
        """The column of this name, in any spelling that the options take."""
        names = list(self.columns)
        try:
            return names[find_column(names, wanted, "", by_number=False)]
        except InputError:
            return None

    def name_of(self, wanted: str, option: str) -> str:
        if (name := self.find(wanted)) is not None:
            return name
        if not self.columns:
            raise InputError(f"{option} needs a table of nodes; name its file with --node-table.")
        known = ", ".join(map(shown, list(self.columns)[:40]))
        hint = did_you_mean(wanted, self.columns)
        raise InputError(f"{option}: no node has {wanted!r}; they have {known}.{hint}")

    def column(self, wanted: str, option: str) -> Array:
        return self.columns[self.name_of(wanted, option)]

    def fault(self, error: LineError) -> InputError:
        """For an error whose line is a node's number."""
        return InputError(
            f"node {shown(self.names.take(np.array([error.line]))[0])}: {error.cause}"
        )


def _by_node(parts: list[tuple[Array, Ints]], count: int) -> Array:
    values = pa.concat_arrays([arrow.texts([""]), *(column for column, _ in parts)])
    numbers = np.concatenate([[-1], *(numbers for _, numbers in parts)])
    filled = np.flatnonzero(~arrow.blank(values) & (numbers >= 0))
    places = np.zeros(count, np.int64)
    np.maximum.at(places, numbers[filled], filled)
    return arrow.take(values, places)
