"""A matrix as delimited text, with or without labels along its top and its side."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow, cells
from livecut.files.arrow import Array
from livecut.files.formats.arcs import in_batches, one_direction
from livecut.files.formats.fields import Fields, numbered
from livecut.files.formats.grid import Grid
from livecut.files.guess.shapes import matrix_start
from livecut.files.guess.values import NO_ENTRY, Values, is_number
from livecut.files.lookalikes import TOTALS
from livecut.files.numbers import Numbers
from livecut.files.options import ReadOptions, Report
from livecut.files.spaces import qualified
from livecut.files.table import GRAPH_DEFAULTS, Batch, LineError, NodeTable, Table, refuse, shown
from livecut.files.text import Text
from livecut_core.arrays import Ints
from livecut_core.errors import InputError

_SIDES = ("row", "column")


class _Frame(NamedTuple):
    first_line: int
    width: int
    column_labels: list[str] | None
    has_row_labels: bool


class _Entries(NamedTuple):
    """Those that are edges."""

    rows: Ints
    columns: Ints
    lines: Ints
    values: Array


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    return from_grid(Grid.of(text, options), options, report)


def from_grid(grid: Grid, options: ReadOptions, report: Report) -> Table:
    grid.check_width()
    frame = _frame(grid, options.header)
    entries, row_labels, height = _entries(grid, frame)
    rows, columns = (
        pc.replace_substring_regex(labels, r"^(\d+)\.0+$", r"\1")
        for labels in _labels(frame, row_labels, height)
    )
    for labels in (rows, columns):
        if (at := arrow.first(arrow.among(labels, TOTALS))) is not None:
            raise InputError(f"{shown(labels[at].as_py())} labels sums, not a node; take them out.")
    two_sided = options.two_sides or bool(options.through) or not _are_one_set(rows, columns)
    ends = arrow.take(rows, entries.rows), arrow.take(columns, entries.columns)
    whole = Batch({0: ends[0], 1: ends[1], 2: entries.values}, entries.lines)
    if two_sided:
        report("the rows are one set of nodes and the columns another.")
        nodes = pa.concat_arrays(list(map(qualified, _SIDES, (rows, columns))))
    else:
        nodes = pa.concat_arrays([columns, rows])
        if (at := arrow.first(arrow.positions(rows, columns) < 0)) is not None:
            report(f"the row {shown(rows[at].as_py())} has no column, and is a node of its own.")
        whole = _without_opposites(whole, nodes, options, report)
    return Table(
        f"{grid.dialect.name} matrix",
        [*_SIDES, "weight"],
        in_batches(whole),
        lambda: NodeTable(nodes),
        GRAPH_DEFAULTS,
        spaces=_SIDES if two_sided else None,
    )


def _frame(grid: Grid, header: bool | None) -> _Frame:
    at = matrix_start(grid.rows)
    if not any(row.filled[1:] for row in grid.rows):
        raise InputError("a matrix has several entries in a row, and here no row has.")
    (line, top), body = grid.rows[at], [row.cells for row in grid.rows[at + 1 :]]
    top = top[: max(at for at, cell in enumerate(top) if cell) + 1]
    side = Values([row[0] for row in body])
    # R leaves out the corner, and so does a matrix that is lined up with spaces.
    no_corner = bool(body) and side.cells[:3] == top[:3] and len(body[-1]) > len(top)
    labelled_top = no_corner or not top[0] or (side.cells[:3] == top[1:4] and not is_number(top[0]))
    counting = len(top) > 2 and Values(top).count_rows and len(body) != len(top) - 1
    if (
        header is None
        and not labelled_top
        and Values(top).count_rows
        and side.cells[:3] == top[1:4]
    ):
        cause = "this row could hold labels or entries; say which with --header or --no-header."
        raise LineError(line, cause)
    labelled_top |= bool(header) and side.cells[:3] == top[1:4]
    if header is None:
        header = labelled_top or counting or not all(is_number(cell) for cell in top[1:] if cell)
    if not header:
        labels = not is_number(top[0] or "0")
        return _Frame(line, len(grid.rows[at].cells) - labels, None, labels)
    no_corner |= (
        side.are_words and bool(top[0]) and all(len(_trimmed(row)) > len(top) for row in body)
    )
    distinct = len(side.distinct) == len(body) != len(top) and not side.distinct <= {"0", "1"}
    labels = labelled_top or side.are_words or (distinct and not counting)
    columns = top[1:] if labels and not no_corner else top
    return _Frame(line + 1, len(columns), columns, labels)


def _trimmed(row: list[str]) -> list[str]:
    return row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)]


def _entries(grid: Grid, frame: _Frame) -> tuple[_Entries, Array, int]:
    numbers, values, labels = [np.empty((3, 0), np.int64)], [arrow.texts([])], [arrow.texts([])]
    height = 0
    for fields in grid.fields(frame.first_line):
        fields = fields.without_blank_rows()
        rows, places = fields.places()
        lines, columns = fields.lines[rows], places - frame.has_row_labels
        texts = cells.cleaned(arrow.take(fields.values, fields.starts[rows] + places), lines)
        _check_lengths(fields, frame, texts, lines, columns)
        edges = (columns >= 0) & ~arrow.matches(texts, NO_ENTRY)
        numbers.append(np.array([height + rows[edges], columns[edges], lines[edges]]))
        values.append(arrow.take(texts, edges))
        labels.append(arrow.take(texts, columns < 0))
        refuse(arrow.blank(labels[-1]), fields.lines, labels[-1], "this row has no label.")
        height += len(fields)
    found = _Entries(*np.concatenate(numbers, axis=1), pa.concat_arrays(values))  # type: ignore[call-arg]
    return found, pa.concat_arrays(labels), height


def _check_lengths(fields: Fields, frame: _Frame, texts: Array, lines: Ints, columns: Ints) -> None:
    cause = f"the matrix has {frame.width:,} columns, but this row goes on with {{}}."
    refuse((columns >= frame.width) & ~arrow.blank(texts), lines, texts, cause)
    # With runs of spaces between them, a blank entry would move the others out of place.
    short = fields.counts < frame.width + frame.has_row_labels
    if not frame.column_labels and (at := arrow.first(short)) is not None:
        raise LineError(fields.lines[at], f"this row has fewer than {frame.width:,} entries.")


def _labels(frame: _Frame, row_labels: Array, height: int) -> tuple[Array, Array]:
    """Labels on one side serve both sides of a square. Without any, nodes count from 1."""
    rows = row_labels if frame.has_row_labels else None
    columns = None
    if frame.column_labels is not None:
        lines = np.full(frame.width, frame.first_line - 1)
        columns = cells.cleaned(arrow.texts(frame.column_labels), lines)
    for side, labels in zip(_SIDES, (rows, columns), strict=True):
        if labels is not None and len(labels.unique()) - arrow.blank(labels).any() < len(labels):
            raise InputError(f"the label of a {side} is blank, or another {side}'s too.")
    if height == frame.width:
        rows, columns = (
            rows if rows is not None else columns,
            columns if columns is not None else rows,
        )
    return (
        arrow.as_text(numbered(height)) if rows is None else rows,
        arrow.as_text(numbered(frame.width)) if columns is None else columns,
    )


def _are_one_set(rows: Array, columns: Array) -> bool:
    """Numbers must be the same on both sides. Words need only meet, as in a triangle of them."""
    shared = arrow.positions(rows, columns) >= 0
    if shared.all() and len(rows) == len(columns):
        return True
    words = not arrow.matches(arrow.take(rows, shared), r"^\d+$").all()
    if words and shared.all() and len(rows) < len(columns) - 1:
        raise InputError("the matrix has fewer rows than columns. Is the file cut short?")
    return words


def _without_opposites(whole: Batch, nodes: Array, options: ReadOptions, report: Report) -> Batch:
    sources, targets = (arrow.positions(whole.cells[at], nodes) for at in (0, 1))
    links = sources != targets
    whole, sources, targets = whole.only(links), sources[links], targets[links]
    values = None
    if (options.weight or "").lower() != "none":
        hint = " --weight none counts edges instead."
        values = Numbers("entry", options.decimal, hint).read(whole.cells[2], whole.lines)
    if (keep := one_direction(sources, targets, values)) is not None:
        report("the matrix is symmetric, so each pair of opposite entries is one edge.")
        return whole.only(keep)
    if (sources < targets).any() and (sources > targets).any():
        report("the matrix is not symmetric, so opposite entries add up.")
    return whole
