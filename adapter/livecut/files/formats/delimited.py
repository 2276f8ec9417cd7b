"""Delimited text: CSV, TSV and edge lists with spaces.

Arrow's CSV reader takes each block whose lines are all regular rows. It knows no line numbers,
comments or rows of uneven length, so other blocks are split by Arrow's string functions or, if
they have quotes, by Python's csv module.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from livecut.files import arrow, limits, ops
from livecut.files.cells import PADDING
from livecut.files.columns import Columns
from livecut.files.formats import headerless
from livecut.files.formats.dialect import DELIMITERS, Dialect, OpenQuote, without_remarks
from livecut.files.formats.doubts import Doubts
from livecut.files.formats.fields import Fields
from livecut.files.formats.layout import find_layout
from livecut.files.formats.sniffing import is_number, sample, sniff
from livecut.files.options import ReadOptions, Report
from livecut.files.spreadsheet import restored
from livecut.files.table import Batch, LineError, Table, counted, shown
from livecut.files.text import Block, Text, too_long
from livecut_core.errors import InputError


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    if options.of_nodes:
        options = replace(options, header=True)
    dialect, lines = sniff(text.head, options)
    rows = sample(lines, dialect)
    if rows and max(len(row.cells) for row in rows) > limits.MAX_COLUMNS:
        raise InputError(f"there are more than {limits.MAX_COLUMNS:,} columns, the limit.")
    layout = find_layout(rows, lines, dialect, options)
    if not layout.names:
        return _without_rows(text, dialect, lines)
    if layout.title:
        line, cells = layout.title[0]
        title = shown(" ".join(filter(None, cells)))
        above = counted(len(layout.title), "line")
        report(f"skipped {above} above the table, from line {line}: {title}.")
    if options.comment is None and not all(is_number(row.cells[0]) for row in layout.rows):
        dialect = replace(dialect, doubtful_width=len(layout.names))
    defaults = {}
    if not layout.has_header and not options.op:
        if (op := headerless.op_column(layout, _numbers_given(options))) is not None:
            defaults["op"] = str(op + 1)
        if not (options.source or options.target or options.weight):
            headerless.check_first_columns(layout, op)

    def batches(columns: Columns) -> Iterator[Batch]:
        splitter = _Splitter(dialect, len(layout.names), columns, layout.ragged)
        doubts = Doubts(layout, columns, options, report)
        for batch in splitter.batches(text.blocks(layout.first_line)):
            yield doubts.screen(batch)
        doubts.settle()

    kind = dialect.name + ("" if layout.has_header else ", no header")
    possible = ops.possible_deletes(layout.names, layout.samples())
    return Table(kind, layout.names, batches, defaults=defaults, possible_deletes=possible)


def _numbers_given(options: ReadOptions) -> set[int]:
    """The columns that the user has given a role or a filter, by position from 0."""
    tests = (test.partition("=")[0].removesuffix("!") for test in options.where)
    given = (options.source, options.target, options.weight, options.id, options.time, *tests)
    return {int(text) - 1 for text in given if text and re.fullmatch("[0-9]{1,9}", text)}


def _without_rows(text: Text, dialect: Dialect, lines: list[str]) -> Table:
    """Nothing but comments, unless a fault or their length hid the rows."""
    for _ in text.blocks():
        pass
    if not text.is_short:
        raise InputError("no row is in sight after 128 KiB of comments or of one quoted field.")
    list(dialect.records(lines, 1))
    return Table(dialect.name, [], lambda _: iter(()))


class _Splitter:
    def __init__(self, dialect: Dialect, width: int, columns: Columns, ragged: bool) -> None:
        self._dialect, self._width, self._columns, self._ragged = dialect, width, columns, ragged

    def batches(self, blocks: Iterator[Block]) -> Iterator[Batch]:
        unfinished = None
        for block in blocks:
            if unfinished:
                if len(unfinished.data) > limits.MAX_LINE_BYTES:
                    raise LineError(unfinished.line, too_long("quoted field"))
                joined = Block(unfinished.line, unfinished.data + block.data)
                if b'"' not in block.data.replace(b'""', b""):
                    unfinished = joined
                    continue
                block = joined
            batch, unfinished = self._regular(block), None
            if batch is None:
                fields, unfinished = self._irregular(block)
                batch = self._batch(fields)
            for end in (self._columns.source, self._columns.target):
                batch.cells[end] = restored(batch.cells[end])
            yield batch
        if unfinished:
            raise OpenQuote(unfinished.line)

    def _has_comments(self, data: bytes) -> bool:
        possible = any(marker.encode()[:1] in data for marker in self._dialect.markers)
        return possible and self._dialect.marked.search(data) is not None

    def _regular(self, block: Block) -> Batch | None:
        """None unless every line is one whole row with both ends."""
        data, delimiter = block.data, self._dialect.delimiter
        if delimiter == " " or self._has_comments(data) or self._has_odd_quotes(data):
            return None
        names = [str(at) for at in range(self._width)]
        used = [names[at] for at in self._columns.used]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(data),
                pyarrow.csv.ReadOptions(
                    use_threads=False, block_size=len(data) + 1, column_names=names
                ),
                pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(used, pa.large_string()), include_columns=used
                ),
            )
        except pa.ArrowInvalid:
            return None
        cells = {int(name): arrow.as_text(table[name]) for name in used}
        # Bare separators make an empty row, which is not one with a blank end.
        ends = (
            pc.utf8_trim(cells[at], PADDING) for at in (self._columns.source, self._columns.target)
        )
        if len(table) != data.count(b"\n") or np.logical_and(*map(arrow.blank, ends)).any():
            return None
        return Batch(cells, np.arange(block.line, block.line + len(table)))

    def _has_odd_quotes(self, data: bytes) -> bool:
        """Arrow takes a quote after a space as text, and one that is still open as closed."""
        if b'"' not in data:
            return False
        starts = (self._dialect.delimiter.encode() + b" ", b"\n ")
        if b' "' in data and (data.startswith(b" ") or any(start in data for start in starts)):
            return True
        last = data[data.rfind(b"\n", 0, -1) + 1 :].decode()
        return any("\n" in cell for cell in self._dialect.split(last))

    def _irregular(self, block: Block) -> tuple[Fields, Block | None]:
        """The rows, and what is left of a field whose closing quote is in a later block."""
        dialect = self._dialect
        if dialect.delimiter == " " and "#" in dialect.markers and b"#" in block.data:
            block = Block(block.line, without_remarks(block.data.decode()).encode())
        if b'"' not in block.data:
            return Fields.split(self._without_comments(block), dialect.delimiter), None
        texts = block.data.decode().split("\n")[:-1]
        rows, lines = [], []
        try:
            for line, cells in dialect.records(texts, block.line):
                rows.append(cells)
                lines.append(line)
        except OpenQuote as quote:
            rest = block.data.split(b"\n", quote.line - block.line)[-1]
            return Fields.of(rows, lines), Block(quote.line, rest)
        return Fields.of(rows, lines), None

    def _without_comments(self, block: Block) -> Block:
        if not self._has_comments(block.data):
            return block
        lines = enumerate(block.data.decode().split("\n"), block.line)
        kept = ("" if self._dialect.is_comment(text, line) else text for line, text in lines)
        return Block(block.line, "\n".join(kept).encode())

    def _batch(self, fields: Fields) -> Batch:
        rows, places = fields.places()
        filled = ~arrow.blank(pc.utf8_trim(fields.values, PADDING))[fields.starts[rows] + places]
        extents = np.zeros(len(fields), np.int64)
        np.maximum.at(extents, rows[filled], places[filled] + 1)
        if not self._ragged and (at := arrow.first(extents > self._width)) is not None:
            raise LineError(
                fields.lines[at],
                f"this row has {extents[at]} fields where the table has {self._width}. Put quotes "
                "around values that hold the separator, and one edge on each row. Without a "
                "header, --source and --target allow uneven rows.",
            )
        self._check_lone_fields(fields.only((fields.counts == 1) & (extents == 1)))
        fields = fields.only(extents > 0)
        return Batch({at: fields.column(at) for at in self._columns.used}, fields.lines)

    def _check_lone_fields(self, fields: Fields) -> None:
        """A row with another separator must not pass for one with a blank end."""
        texts = pc.utf8_trim(fields.column(0), PADDING)
        for other, name in DELIMITERS.items():
            fits = arrow.to_numpy(pc.count_substring(texts, other), np.int64) == self._width - 1
            if other == " ":
                fits &= arrow.matches(texts, r"^[-\d. ]+$") | (self._dialect.delimiter == "\t")
            if other != self._dialect.delimiter and (at := arrow.first(fits)) is not None:
                cause = f"this row is {name}-separated, but the table is {self._dialect.name}."
                raise LineError(fields.lines[at], cause)
