"""Adjacency lists: on each row a node, and then its neighbours."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from livecut.files import arrow, cells
from livecut.files.formats.arcs import in_batches, one_direction
from livecut.files.formats.fields import Fields
from livecut.files.formats.grid import Grid
from livecut.files.guess import shapes
from livecut.files.names import NodeNames
from livecut.files.options import ReadOptions, Report
from livecut.files.table import GRAPH_DEFAULTS, Batch, LineError, NodeTable, Table, refuse, shown
from livecut.files.text import Text
from livecut_core.arrays import Ints

_ARROW = r"^(:|-|--|->|=>|→)$"


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    return from_grid(Grid.of(text, options), options, report)


def from_grid(grid: Grid, options: ReadOptions, report: Report) -> Table:
    rows = [row.cells for row in grid.rows]
    colons = bool(rows) and all(":" in row[0] for row in rows[1:] or rows)
    colons &= any(row[0].endswith(":") or ": " in row[0] for row in rows)
    header = options.header
    if header is None and len(rows) > 1 and (header := shapes.is_list_header(rows[0], rows[1:])):
        report(f"line {grid.rows[0].line} was taken for a header; --no-header reads it as a node.")
    if options.header is None and not header and shapes.may_be_a_title(rows, grid.lines):
        title = shown(" ".join(rows[0]).strip())
        cause = "could be a title or a node without edges; say which with --header or --no-header."
        raise LineError(grid.rows[0].line, f"{title} {cause}")
    first_line = grid.rows[0].line + bool(header) if rows else 1
    spaced = colons or shapes.has_lists_in_cells(rows[bool(header) :])
    if colons:
        grid = replace(grid, dialect=replace(grid.dialect, delimiter=":"))
    names = NodeNames()
    parts = [np.empty((3, 0), np.int64)]
    parts += [_arcs(fields, spaced, names) for fields in grid.fields(first_line)]
    sources, targets, lines = np.concatenate(parts, axis=1)
    if (keep := one_direction(sources, targets)) is not None:
        report("each edge is listed from both of its ends, and counts once.")
        sources, targets, lines = sources[keep], targets[keep], lines[keep]
    ends = {0: arrow.take(names.array, sources), 1: arrow.take(names.array, targets)}
    batches, nodes = in_batches(Batch(ends, lines)), NodeTable(names.array)
    return Table("adjacency list", ["source", "target"], batches, lambda: nodes, GRAPH_DEFAULTS)


def _arcs(fields: Fields, lists_in_cells: bool, names: NodeNames) -> Ints:
    """Sources, targets and lines."""
    rows, places = fields.places()
    values = cells.cleaned(
        arrow.take(fields.values, fields.starts[rows] + places), fields.lines[rows]
    )
    owners = places == 0
    if lists_in_cells:
        lists = pc.split_pattern_regex(values, shapes.LIST_MARKS)
        counts = np.where(owners, 1, np.diff(arrow.to_numpy(lists.offsets, np.int64)))
        starts = arrow.to_numpy(lists.offsets, np.int64)[:-1]
        cell = np.repeat(np.arange(len(counts)), counts)
        parts = starts[cell] + np.arange(len(cell)) - (np.cumsum(counts) - counts)[cell]
        rows, places, owners = rows[cell], places[cell], owners[cell]
        whole, split = arrow.take(values, cell), arrow.take(lists.values, parts)
        values = pc.if_else(arrow.from_flags(owners), whole, split)
    lines = fields.lines[rows]
    cause = "{} is no node's name; an adjacency list with attributes or weights is not read."
    weighted = r"^(\{|\(.*,$|-?\d+:-?[\d.]+$)"
    refuse(arrow.matches(values, weighted) & ~owners, lines, values, cause)
    filled = ~arrow.blank(values) & ~(arrow.matches(values, _ARROW) & (places == 1))
    numbers = np.full(len(values), -1)
    numbers[filled] = names.add(arrow.take(values, filled))
    sources = np.full(len(fields), -1)
    sources[rows[owners]] = numbers[owners]
    arcs = filled & ~owners
    refuse(arcs & (sources[rows] < 0), lines, values, "the row of {} starts with no node.")
    return np.array([sources[rows[arcs]], numbers[arcs], lines[arcs]])
