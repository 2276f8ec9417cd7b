"""Matrix Market files. Each stored entry is an edge between its row and its column."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.columns import Columns
from livecut.files.directions import Directions
from livecut.files.formats.fields import (
    COMMENT,
    Fields,
    check_node_count,
    head_rows,
    node_numbers,
    numbered,
    whole_numbers,
)
from livecut.files.names import text_hashes
from livecut.files.options import ReadOptions, Report
from livecut.files.spool import Spool
from livecut.files.table import GRAPH_DEFAULTS, Batch, LineError, NodeTable, Table
from livecut.files.text import Text
from livecut_core.arrays import Ints


@dataclass(frozen=True)
class _Header:
    line: int
    rows: int
    columns: int
    entries: int
    dense: bool
    symmetric: bool
    weighted: bool


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    header = _header(text)
    square = header.rows == header.columns
    check_node_count(header.rows + (0 if square else header.columns), header.entries, header.line)
    if not square:
        report(
            "the matrix is not square, so rows are the nodes r1, r2, ... and columns c1, c2, ..."
        )

    def nodes() -> NodeTable:
        if square:
            return NodeTable(numbered(header.rows))
        sides = (_named("r", numbered(header.rows)), _named("c", numbered(header.columns)))
        return NodeTable(pa.concat_arrays(sides))

    def batches(columns: Columns) -> Iterator[Batch]:
        entries = _entries(text, header)
        for batch in _halved(entries, report) if square and not header.symmetric else entries:
            yield Batch({at: batch.cells[at] for at in columns.used}, batch.lines)

    names = ["row", "column", "weight"][: 2 + header.weighted]
    return Table("Matrix Market", names, batches, nodes, GRAPH_DEFAULTS)


def _header(text: Text) -> _Header:
    banner = " ".join(re.findall("matrixmarket(.*)", text.head.lower())[:1]).split()
    body = (row for row in head_rows(text.head) if row[1])
    line, words = next(body, (1, []))
    if "complex" in banner or "hermitian" in banner or "skew-symmetric" in banner:
        raise LineError(1, "a complex or skew-symmetric matrix holds no weights for a cut.")
    dense, symmetric = "array" in banner, "symmetric" in banner
    form = "the matrix's size: rows, columns" + ("" if dense else " and entries")
    if len(words) != 3 - dense:
        raise LineError(line, f"expected {form}. For a list of edges, pass --format delimited.")
    rows, columns, *entries = whole_numbers(words, line, form)
    if symmetric and rows != columns:
        raise LineError(line, "a symmetric matrix must be square.")
    cells = rows * (rows + 1) // 2 if symmetric else rows * columns
    # The entries decide, because published files call weighted matrices patterns too.
    weighted = dense or len(next(body, (0, []))[1]) > 2
    return _Header(line, rows, columns, cells if dense else entries[0], dense, symmetric, weighted)


def _entries(text: Text, header: _Header) -> Iterator[Batch]:
    done = 0
    for block in text.blocks(header.line + 1):
        fields = Fields.split(block).without_comments(COMMENT + "|^$")
        if done + len(fields) > header.entries:
            cause = f"the header declares {header.entries:,} entries, but the file goes on."
            raise LineError(fields.lines[header.entries - done], cause)
        ends, values = _dense(fields, header, done) if header.dense else _sparse(fields, header)
        cells = [*map(arrow.from_numpy, ends), values]
        if header.rows != header.columns:
            cells[:2] = _named("r", cells[0]), _named("c", cells[1])
        batch = Batch(dict(enumerate(cells)), fields.lines)
        done += len(fields)
        zero = r"^[+-]?0+\.?0*([eE][+-]?\d+)?$"
        yield batch.only(~arrow.matches(values, zero)) if header.dense else batch
    if done < header.entries:
        cause = f"the header declares {header.entries:,} entries, but the file holds {done:,}."
        raise LineError(header.line, f"{cause} Is it cut short?")


def _halved(entries: Iterator[Batch], report: Report) -> Iterator[Batch]:
    """A symmetric matrix that is stored whole holds each edge twice."""
    spool, directions = Spool[Batch](), Directions()
    for batch in entries:
        spool.append(batch)
        directions.add(*_ends(batch), text_hashes(batch.cells[2]))
    symmetric = directions.count > 0 and directions.paired
    if symmetric:
        report("the matrix is symmetric, so each pair of opposite entries is one edge.")
    for batch in spool:
        yield batch.only(np.greater_equal(*_ends(batch))) if symmetric else batch


def _ends(batch: Batch) -> tuple[Ints, Ints]:
    return arrow.to_numpy(batch.cells[0], np.int64), arrow.to_numpy(batch.cells[1], np.int64)


def _sparse(fields: Fields, header: _Header) -> tuple[tuple[Ints, Ints], Array]:
    form = "a row, a column and a value" if header.weighted else "a row and a column"
    fields.expect(2 + header.weighted, form)
    rows = node_numbers(fields.column(0), fields.lines, header.rows)
    return (rows, node_numbers(fields.column(1), fields.lines, header.columns)), fields.column(2)


def _dense(fields: Fields, header: _Header, done: int) -> tuple[tuple[Ints, Ints], Array]:
    """Values come column by column; of a symmetric matrix, from the diagonal down."""
    fields.expect(1, "one value")
    places = np.arange(done, done + len(fields))
    if header.symmetric:
        # Each column holds a value, so only the first few can have been reached.
        reached = np.arange(min(header.columns, done + len(fields)))
        starts = reached * header.rows - reached * (reached - 1) // 2
        columns = np.searchsorted(starts, places, side="right") - 1
        rows = columns + places - starts[columns]
    else:
        columns, rows = np.divmod(places, max(header.rows, 1))
    return (rows + 1, columns + 1), fields.column(0)


def _named(prefix: str, numbers: Array) -> Array:
    parts = (arrow.scalar(prefix), arrow.as_text(numbers))
    return pc.binary_join_element_wise(*parts, arrow.scalar(""))
