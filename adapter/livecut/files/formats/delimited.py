"""Delimited text with an edge, or a node, in each row: CSV, TSV and lists with spaces."""

import re
from collections.abc import Iterator
from dataclasses import replace

from livecut.files.columns import Columns
from livecut.files.formats import adjlist, matrix, neo4j_csv
from livecut.files.formats.grid import Grid
from livecut.files.formats.splitting import Splitter
from livecut.files.guess import doubts, ops, shapes
from livecut.files.guess.header import Layout, find_layout
from livecut.files.guess.values import is_number
from livecut.files.options import ReadOptions, Report
from livecut.files.table import Batch, Table, counted, shown
from livecut.files.text import Text
from livecut_core.errors import InputError


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    grid = Grid.of(text, options)
    shape = options.format
    if shape not in ("delimited", "matrix", "adjlist") and not (options.of_nodes or options.names):
        shape = shapes.plain_shape(grid.rows, grid.is_whole)
    if shape == "matrix":
        return matrix.from_grid(grid, options, report)
    if shape == "adjlist":
        return adjlist.from_grid(grid, options, report)
    grid.check_width()
    if table := neo4j_csv.of_whole_entities(grid, options, report):
        return table
    layout = find_layout(grid.rows, grid.lines, grid.dialect, options)
    if not layout.names:
        return _without_rows(grid)
    if layout.title:
        line, cells = layout.title[0]
        title = shown(" ".join(filter(None, cells)))
        above = counted(len(layout.title), "line")
        report(f"skipped {above} above the table, from line {line}: {title}.")
    return neo4j_csv.adapted(_table(grid, layout, options, report), options, report)


def _table(grid: Grid, layout: Layout, options: ReadOptions, report: Report) -> Table:
    dialect = grid.dialect
    if options.comment is None and not all(is_number(row.cells[0]) for row in layout.rows):
        dialect = replace(dialect, doubtful_width=len(layout.names))
    samples, defaults = layout.samples(), {}
    if not layout.has_header and not options.op:
        op = ops.op_column(samples, _numbers_given(options))
        defaults = {} if op is None else {"op": str(op + 1)}
    if not (options.source or options.target or options.of_nodes or options.names or defaults):
        shapes.refuse_other_shapes(grid.rows, layout, dialect.delimiter)

    def batches(columns: Columns) -> Iterator[Batch]:
        splitter = Splitter(dialect, len(layout.names), columns, layout.ragged)
        found = splitter.batches(grid.text.blocks(layout.first_line))
        if layout.has_header:
            return doubts.without_headers(found, layout.names, report)
        if options.header is None:
            return doubts.with_first_row_checked(found, layout.rows, columns)
        return found

    return Table(
        dialect.name + ("" if layout.has_header else ", no header"),
        layout.names,
        batches,
        defaults=defaults,
        possible_deletes=ops.possible_deletes(layout.names, samples),
        samples=samples,
    )


def _numbers_given(options: ReadOptions) -> set[int]:
    """The columns that the user has given a role or a filter, by position from 0."""
    tests = (test.partition("=")[0].removesuffix("!") for test in options.where)
    given = (options.source, options.target, options.weight, options.id, options.time, *tests)
    return {int(text) - 1 for text in given if text and re.fullmatch("[0-9]{1,9}", text)}


def _without_rows(grid: Grid) -> Table:
    """Nothing but comments, unless a fault or their length hid the rows."""
    for _ in grid.text.blocks():
        pass
    if not grid.text.is_short:
        raise InputError("no row is in sight after 128 KiB of comments or of one quoted field.")
    list(grid.dialect.records(grid.lines, 1))
    return Table(grid.dialect.name, [], lambda _: iter(()))
