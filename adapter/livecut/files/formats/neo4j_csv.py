"""What sets the CSV of APOC and of Neo4j Browser apart from a plain table."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow, cells
from livecut.files.arrow import Array
from livecut.files.columns import Columns, plain_name
from livecut.files.formats import json_text, neo4j_json
from livecut.files.formats.grid import Grid
from livecut.files.formats.markup import OWN_LABEL, own_nodes_remark
from livecut.files.guess.values import is_number
from livecut.files.node_table import joined_rows
from livecut.files.options import ReadOptions, Report
from livecut.files.table import Batch, NodeTable, Table, refuse
from livecut_core.errors import InputError

_APOC = ("id", "labels", "start", "end")
_NULL = r"^\s*(null|NULL)\s*$"
_QUOTED = r'(?s)^\s*"(.*)"\s*$'
_ENTITY = re.compile(r'\[?\{\s*"(id|identity|type|start)"\s*:')
_PATTERN = re.compile(r"\[?\(:?.*\)<?-\[.*\]->?\(")
_EXPRESSION = re.compile(r"[A-Za-z_]\w*\.[A-Za-z_]\w*|\w+\(\w+\)")


def of_whole_entities(grid: Grid, options: ReadOptions, report: Report) -> Table | None:
    """The result of a query such as `RETURN a, r, b`, with a relationship's JSON in a cell."""
    body = grid.rows[1:]
    if body and _PATTERN.match(grid.lines[body[0].line - 1].lstrip('"')):
        raise InputError(
            "these paths do not say which nodes are the same. Export as JSON, or return the ends: "
            "MATCH (a)-[r]->(b) RETURN elementId(a) AS source, elementId(b) AS target"
        )
    first = [cell for row in body[:20] for cell in row.cells if _ENTITY.match(cell)]
    if options.source or not any('"start"' in cell for cell in first):
        return None

    def values() -> Iterator[tuple[int, Any]]:
        for fields in grid.fields(grid.rows[0].line + 1):
            for at, line in enumerate(fields.lines.tolist()):
                found = filter(_ENTITY.match, fields.row(at))
                yield line, [json_text.parse(cell.encode(), line) for cell in found]

    return neo4j_json.table(values(), options, report)


def adapted(table: Table, options: ReadOptions, report: Report) -> Table:
    names = list(map(plain_name, table.names))
    own = [re.sub("^_", "", name.lower()) for name in names]
    if {"id", "labels", "start", "end"} <= {*own} and ("_start" in names or "type" in own):
        marked = [name.lower() for name in names]
        places = [marked.index(f"_{it}") if f"_{it}" in marked else own.index(it) for it in _APOC]
        return _apoc(table, places, options, report)
    if _has_own_quotes(table.samples):
        report("its text has quotes of its own, as from Neo4j Browser; they are no part of a name.")
        return _browser(table, unquote=True)
    is_query = len(names) > 1 and all(map(_EXPRESSION.fullmatch, names))
    return _browser(table, unquote=False) if is_query else table


def _has_own_quotes(samples: list[list[str]]) -> bool:
    """Whether two columns are quoted, or one is and the others hold no text."""
    texts = [[cell for cell in column if cell and not _is_literal(cell)] for column in samples]
    quoted = [2 * sum(bool(re.match(_QUOTED, cell)) for cell in it) > len(it) for it in texts if it]
    return sum(quoted) >= 2 or quoted == [True]


def _is_literal(cell: str) -> bool:
    return is_number(cell) or cell.lower() in ("null", "true", "false") or cell[0] in "[({"


def _apoc(table: Table, places: list[int], options: ReadOptions, report: Report) -> Table:
    """Rows of nodes fill the columns before `_start`, and rows of relationships the others."""
    id, labels, start, end = places
    everything = range(len(table.names))
    # If someone has moved the columns, any but these four may belong to either.
    in_order = id < labels < start < end
    of_nodes = range(start) if in_order else [at for at in everything if at not in (start, end)]
    hidden = of_nodes if in_order else (id, labels)
    wanted = [*of_nodes] if options.describes_nodes else [id, labels]
    node_rows: list[Batch] = []

    def batches(columns: Columns) -> Iterator[Batch]:
        for batch in table.batches(replace(columns, extra=(*columns.extra, *wanted, start, end))):
            blank = [
                arrow.blank(cells.cleaned(batch.cells[at], batch.lines)) for at in (id, start, end)
            ]
            is_node = ~blank[0] & blank[1] & blank[2]
            if table.names[id] == "_id":
                both = ~blank[0] & ~blank[1]
                cause = "this row has the _id {} and a _start, so it is neither node nor edge."
                refuse(both, batch.lines, batch.cells[id], cause)
            node_cells = {at: batch.cells[at] for at in wanted}
            node_rows.append(Batch(node_cells, batch.lines).only(is_node))
            yield batch.only(~is_node)

    def nodes() -> NodeTable:
        rows = joined_rows(node_rows, {*wanted})
        own = arrow.matches(rows.cells[labels], OWN_LABEL)
        if own.any():
            report(own_nodes_remark(int(own.sum())))
        rows = rows.only(~own)
        return NodeTable(rows.cells[id], {table.names[at]: rows.cells[at] for at in wanted})

    if options.of_nodes:
        for _ in batches(Columns(start, end)):
            pass
    names = ["" if at in hidden else table.names[at] for at in everything]
    return replace(
        table,
        kind="APOC's CSV",
        names=[] if options.of_nodes else names,
        batches=batches,
        nodes=nodes,
        defaults={"source": str(start + 1), "target": str(end + 1)},
        possible_deletes={at: it for at, it in table.possible_deletes.items() if at not in hidden},
    )


def _browser(table: Table, unquote: bool) -> Table:
    """`null` is blank. A row with one end is a node without edges, from an OPTIONAL MATCH."""
    lone = [arrow.texts([])]

    def plain(column: Array) -> Array:
        column = pc.replace_substring_regex(column, _NULL, "")
        return pc.replace_substring_regex(column, _QUOTED, r"\1") if unquote else column

    def batches(columns: Columns) -> Iterator[Batch]:
        for batch in table.batches(columns):
            null = [
                arrow.matches(batch.cells[at], _NULL) for at in (columns.source, columns.target)
            ]
            batch = Batch({at: plain(column) for at, column in batch.cells.items()}, batch.lines)
            ends = [
                cells.cleaned(batch.cells[at], batch.lines)
                for at in (columns.source, columns.target)
            ]
            alone = np.logical_xor(*null) & (columns.op is None)
            lone.extend(arrow.take(end, alone) for end in ends)
            yield batch.only(~alone)

    samples = [plain(arrow.texts(column)).to_pylist() for column in table.samples]
    return replace(
        table, batches=batches, nodes=lambda: NodeTable(pa.concat_arrays(lone)), samples=samples
    )
