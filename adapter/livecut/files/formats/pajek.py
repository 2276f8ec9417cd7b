"""Pajek: `*Vertices n` and their labels, then `*Edges`, `*Arcs`, their lists, or a `*Matrix`."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow, cells
from livecut.files.arrow import Array
from livecut.files.formats.arcs import in_batches, one_direction
from livecut.files.formats.fields import (
    Fields,
    check_node_count,
    split_lines,
    whole_numbers,
)
from livecut.files.formats.markup import named
from livecut.files.guess.values import NO_ENTRY
from livecut.files.names import text_hashes
from livecut.files.options import ReadOptions, Report
from livecut.files.table import GRAPH_DEFAULTS, Batch, LineError, Table, counted, refuse, shown
from livecut.files.text import Block, Text
from livecut_core.arrays import Ints
from livecut_core.errors import InputError

_KEYWORD = re.compile(rb"^[ \t]*\*(.*)\n", re.MULTILINE)
_COMMENT = "^(%|#|```|$)"
_VERTEX = r'^\s*\S+(?:\s+(?:"(?P<quoted>[^"]*)"|(?P<bare>[^"\s]\S*)|$)|$)'
_NUMBER = r"(?i)^[+-]?([\d.,]|inf|nan)"
_ABOUT_NODES = ("partition", "vector", "permutation", "cluster", "hierarchy")
"""Parts of a project file, each with a `*Vertices` of its own."""


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    network = _Network()
    for part in _parts(text):
        if isinstance(part, Block):
            network.read(part)
        else:
            network.open(*part)
    return network.table(options, report)


def _parts(text: Text) -> Iterator[Block | tuple[int, list[str]]]:
    """Lines with a keyword, as their number and words, and the lines between them."""
    for line, data in text.blocks():
        for at, piece in enumerate(_KEYWORD.split(data)):
            if at % 2:
                yield line, piece.decode().lower().split() or [""]
            elif piece:
                yield Block(line, piece)
            line += 1 if at % 2 else piece.count(b"\n")


class _Network:
    def __init__(self) -> None:
        self._section = ""
        self._line = self._count = self._first_side = 0
        """Where the vertices are declared, how many there are, and how many of one kind."""
        self._vertices = [np.empty((2, 0), np.int64)]
        self._labels = [arrow.texts([])]
        self._edges = [np.empty((3, 0), np.int64)]
        self._weights = [arrow.texts([])]
        self._matrix: list[tuple[Array, Ints]] = []

    def open(self, line: int, words: list[str]) -> None:
        self._close_matrix()
        keyword = words[0].partition(":")[0]
        if keyword == "vertices" and self._section in _ABOUT_NODES:
            return
        if keyword in ("vertices", "network") and self._line:
            raise LineError(line, "a second network starts here; give each its own file.")
        if keyword == "vertices":
            counts = whole_numbers(words[1:3] or [""], line, "*Vertices and their count")
            self._line, self._count, self._first_side = line, counts[0], sum(counts[1:])
        elif keyword not in ("network", *_ABOUT_NODES):
            if keyword not in ("edges", "arcs", "edgeslist", "arcslist", "matrix"):
                raise LineError(line, f"the section {shown('*' + words[0])} is not read.")
            if not self._line:
                raise LineError(line, "*Vertices must come before the edges.")
        self._section = keyword

    def read(self, block: Block) -> None:
        if self._section in ("", "network", *_ABOUT_NODES):
            return  # Pajek passes over any text before the vertices.
        all_fields = Fields.split(block)
        rows = ~arrow.matches(all_fields.column(0), _COMMENT)
        fields = all_fields.only(rows)
        if not len(fields):
            return
        if self._section == "vertices":
            self._read_vertices(fields, arrow.take(split_lines(block)[0], rows))
            return
        # In a network of several relations, a line may start with one's number and a colon.
        prefixed = arrow.matches(fields.column(0), r"^\d+:$")
        fields = replace(fields, starts=fields.starts + prefixed, counts=fields.counts - prefixed)
        rows_of, places = fields.places()
        values = arrow.take(fields.values, fields.starts[rows_of] + places)
        if self._section == "matrix":
            self._matrix.append((values, fields.lines[rows_of]))
        elif self._section.endswith("list"):
            numbers = _numbers(pc.ascii_ltrim(values, "-"), fields.lines[rows_of])
            owners, rest = _numbers(fields.column(0), fields.lines), places > 0
            self._add(owners[rows_of[rest]], numbers[rest], fields.lines[rows_of[rest]])
        else:
            sources, targets = (_numbers(fields.column(at), fields.lines) for at in (0, 1))
            third = fields.column(2)  # It may also start the drawing's options, as in `c Blue`.
            weights = pc.if_else(pc.match_substring_regex(third, _NUMBER), third, arrow.scalar(""))
            self._add(sources, targets, fields.lines, weights)

    def table(self, options: ReadOptions, report: Report) -> Table:
        self._close_matrix()
        if not self._line:
            raise InputError("a Pajek file has a line `*Vertices n`, and this one has none.")
        sources, targets, lines = np.concatenate(self._edges, axis=1)
        listed, listed_lines = np.concatenate(self._vertices, axis=1)
        check_node_count(self._count, len(lines) + len(listed), self._line)
        if self._section == "vertices" and self._count > 1:
            raise LineError(self._line, "no *Edges follow. Is this Pajek file cut short?")
        # Some programs count from 0.
        first = int(min(sources.min(initial=1), targets.min(initial=1), listed.min(initial=1)))
        cause = f"there is no node {{}}; *Vertices declares {counted(self._count, 'node')}."
        for numbers, places in ((listed, listed_lines), (sources, lines), (targets, lines)):
            refuse(numbers >= first + self._count, places, arrow.from_numpy(numbers), cause)
        ids = arrow.as_text(arrow.from_numpy(np.arange(first, first + self._count)))
        labels = pa.concat_arrays([*self._labels, ids])
        places = len(listed) + np.arange(self._count)
        given = np.flatnonzero(~arrow.blank(labels)[: len(listed)])
        places[listed[given] - first] = given
        nodes = named(ids, {"label": arrow.take(labels, places)}, options, report, "label")
        weights = pa.concat_arrays(self._weights)
        found = {
            at: arrow.take(nodes.ids, end - first) for at, end in enumerate((sources, targets))
        }
        found[2] = pc.if_else(arrow.from_flags(arrow.blank(weights)), arrow.scalar("1"), weights)
        names = ["source", "target", "weight"][: 3 - arrow.blank(weights).all()]
        batches = in_batches(Batch(found, lines))
        return Table("Pajek", names, batches, lambda: nodes, GRAPH_DEFAULTS)

    def _read_vertices(self, fields: Fields, texts: Array) -> None:
        found = pc.extract_regex(texts, _VERTEX)
        refuse(~arrow.flags(found.is_valid()), fields.lines, texts, "a label's quote never closes.")
        labels = pc.binary_join_element_wise(*map(arrow.as_text, found.flatten()), arrow.scalar(""))
        self._labels.append(cells.cleaned(labels, fields.lines))
        self._vertices.append(np.array([_numbers(fields.column(0), fields.lines), fields.lines]))

    def _add(self, sources: Ints, targets: Ints, lines: Ints, weights: Array | None = None) -> None:
        self._edges.append(np.array([sources, targets, lines]))
        blanks = arrow.from_bytes(np.zeros(len(lines) + 1, np.int64), b"")
        self._weights.append(blanks if weights is None else weights)

    def _close_matrix(self) -> None:
        """With two kinds of nodes, the rows are the first kind and the columns the second."""
        if not self._matrix:
            return
        values = pa.concat_arrays([part for part, _ in self._matrix])
        lines = np.concatenate([part for _, part in self._matrix])
        self._matrix = []
        height, width = self._first_side or self._count, self._count - self._first_side
        if len(values) != height * width:
            cause = f"a matrix of {height:,} by {width:,} cannot have {len(values):,} entries."
            raise LineError(lines[-1] if len(lines) else self._line, cause)
        places = np.flatnonzero(~arrow.matches(values, NO_ENTRY))
        rows, columns = np.divmod(places, max(width, 1))
        columns += self._first_side
        kinds = np.unique(text_hashes(arrow.take(values, places)), return_inverse=True)[1]
        if (keep := one_direction(rows, columns, kinds.astype(np.float64))) is not None:
            rows, columns, places = rows[keep], columns[keep], places[keep]
        self._add(rows + 1, columns + 1, lines[places], arrow.take(values, places))


def _numbers(texts: Array, lines: Ints) -> Ints:
    refuse(~arrow.matches(texts, r"^[0-9]{1,18}$"), lines, texts, "{} is not a node number.")
    return arrow.to_numpy(texts, np.int64)
