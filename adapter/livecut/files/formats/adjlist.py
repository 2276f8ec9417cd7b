"""Adjacency lists: on each row a node, and then its neighbours."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from livecut.files import arrow, cells
from livecut.files.formats.arcs import in_batches, one_direction
from livecut.files.formats.dialect import Record
from livecut.files.formats.fields import Fields
from livecut.files.formats.grid import Grid
from livecut.files.guess import shapes
from livecut.files.guess.doubts import in_doubt
from livecut.files.guess.header import is_header
from livecut.files.guess.words import named_pairs
from livecut.files.names import NodeNames
from livecut.files.options import ReadOptions, Report
from livecut.files.table import GRAPH_DEFAULTS, Batch, NodeTable, Table, refuse
from livecut.files.text import Text
from livecut_core.arrays import Ints

_ARROW = r"^(:|-|--|->|=>|→)$"


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    return from_grid(Grid.of(text, options), options, report)


def from_grid(grid: Grid, options: ReadOptions, report: Report) -> Table:
    rows = [row.cells for row in grid.rows]
    colons = bool(rows) and all(":" in row[0] for row in rows[1:] or rows)
    colons &= any(row[0].endswith(":") or ": " in row[0] for row in rows)
    header = _has_header(grid, report) if options.header is None else options.header
    first_line = grid.rows[0].line + header if rows else 1
    spaced = colons or shapes.has_lists(grid.rows[header:])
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


def _has_header(grid: Grid, report: Report) -> bool:
    """Judged by the words of the rows, however they are wrapped. networkx writes no header."""
    if len(grid.rows) < 2 or any(line.startswith("# GMT") for line in grid.lines[:3]):
        return False
    first, *below = (
        Record(line, re.split(shapes.LIST_MARKS, " ".join(cells).replace(":", " ").strip()))
        for line, cells in grid.rows
    )
    header = is_header(first.cells, below, bool(named_pairs(first.cells)))
    if header is None:
        raise in_doubt(grid.rows[0], "be a title or a node")
    if header:
        report(f"line {first.line} was taken for a header; --no-header reads it as a node.")
    return header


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
