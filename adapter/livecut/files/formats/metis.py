"""METIS graphs: a header `n m [fmt [ncon]]`, then each node's neighbours on a line of its own."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from livecut.files import arrow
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
from livecut.files.table import GRAPH_DEFAULTS, Batch, LineError, NodeTable, Table, counted
from livecut.files.text import Text
from livecut_core.errors import InputError

_FORM = "a METIS header: nodes, edges, and perhaps format flags"
_EDGE_LISTS = (".csv", ".tsv", ".edges", ".edgelist", ".el")


@dataclass(frozen=True)
class _Header:
    line: int
    nodes: int
    edges: int
    leading: int
    """Numbers about the node itself, before its neighbours."""
    stride: int
    """2 if each neighbour is followed by a weight."""


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    header = _header(text)
    check_node_count(header.nodes, header.edges, header.line)
    names = ["source", "target", "weight"][: 1 + header.stride]
    return Table(
        "METIS",
        names,
        lambda columns: _batches(text, header, columns),
        lambda: NodeTable(numbered(header.nodes)),
        GRAPH_DEFAULTS,
    )


def looks_like(text: Text, suffix: str) -> bool:
    """An edge list is whole numbers too, so the header must also describe what follows."""
    try:
        header = _header(text)
    except InputError:
        return False
    rows = [words for line, words in head_rows(text.head) if line > header.line]
    widths = {len(words) for words in rows if words}
    neighbours = [words[header.leading :: header.stride] for words in rows]
    if not widths or not all(w.isdecimal() and len(w) < 19 for words in neighbours for w in words):
        return False
    if suffix == ".graph" and (len(widths) > 1 or min(widths) > 4):
        return True
    if suffix in _EDGE_LISTS or any(rows[header.nodes :]):
        return False
    lists = [[*map(int, words)] for words in neighbours]
    if not _listed_back(lists, header.nodes):
        return False
    if text.is_short:
        return sum(map(len, lists)) == 2 * header.edges
    return len(widths) > 1 or any(node <= len(lists) for nodes in lists for node in nodes)


def _listed_back(lists: list[list[int]], nodes: int) -> bool:
    """Whether the neighbours exist, and those whose own line is in sight agree."""
    sets = [set(neighbours) for neighbours in lists]
    return all(
        0 < other <= nodes and (other > len(sets) or node in sets[other - 1])
        for node, neighbours in enumerate(lists, 1)
        for other in neighbours
    )


def _header(text: Text) -> _Header:
    line, words = next((row for row in head_rows(text.head) if row[1]), (1, []))
    flags = words[2] if len(words) > 2 else "0"
    if not 2 <= len(words) <= 4 or not re.fullmatch("0*[01]{1,3}", flags):
        raise LineError(line, f"expected {_FORM}. For a list of edges, pass --format delimited.")
    nodes, edges, *rest = whole_numbers(words, line, _FORM)
    sizes, node_weights, edge_weights = map(int, flags.zfill(3)[-3:])
    constraints = min(max(rest[1], 1), 2**30) if len(rest) > 1 else 1
    return _Header(line, nodes, edges, sizes + node_weights * constraints, 1 + edge_weights)


def _batches(text: Text, header: _Header, columns: Columns) -> Iterator[Batch]:
    done, directions = 0, Directions()
    for block in text.blocks(header.line + 1):
        fields = Fields.split(block).without_comments(COMMENT)
        _check_lengths(fields, header, done)
        rows, places = fields.places()
        is_neighbour = (places >= header.leading) & ((places - header.leading) % header.stride == 0)
        rows, places = rows[is_neighbour], (fields.starts[rows] + places)[is_neighbour]
        sources, lines = done + 1 + rows, fields.lines[rows]
        targets = node_numbers(arrow.take(fields.values, places), lines, header.nodes)
        cells = [arrow.from_numpy(sources), arrow.from_numpy(targets)]
        if header.stride == 2:
            cells.append(arrow.take(fields.values, places + 1))
        directions.add(sources, targets, text_hashes(cells[2]) if header.stride == 2 else None)
        done += len(fields)
        yield Batch({at: cells[at] for at in columns.used}, lines).only(sources <= targets)
    _check_totals(header, done, directions.count, directions.paired)


def _check_lengths(fields: Fields, header: _Header, done: int) -> None:
    filled = fields.counts > 0
    beyond = filled & (done + np.arange(len(fields)) >= header.nodes)
    if (at := arrow.first(beyond)) is not None:
        raise LineError(
            fields.lines[at],
            f"the header declares {counted(header.nodes, 'node')}, but their lines go on. "
            "In METIS a blank line is a node without neighbours.",
        )
    rest = fields.counts - header.leading
    if (at := arrow.first(filled & ((rest < 0) | (rest % header.stride != 0)))) is not None:
        raise LineError(fields.lines[at], "a weight that the header's flags call for is missing.")


def _check_totals(header: _Header, done: int, listed: int, paired: bool) -> None:
    if listed != 2 * header.edges:
        raise LineError(
            header.line,
            f"the header declares {counted(header.edges, 'edge')}, each to be listed from both "
            f"ends, but {counted(done, 'line')} list {counted(listed, 'neighbour')}. "
            "Is the file cut short?",
        )
    if not paired:
        raise InputError(
            "in METIS each edge is listed from both ends with the same weight, and here some "
            "are not. For a list of edges, pass --format delimited."
        )
