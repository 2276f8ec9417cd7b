"""Split delimited text into cells.

Arrow's CSV reader takes each block whose lines are all regular rows. It knows no line numbers,
comments or rows of uneven length, so other blocks are split by Arrow's string functions or, if
they have quotes, by Python's csv module.
"""

from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from livecut.files import arrow, limits
from livecut.files.cells import PADDING
from livecut.files.columns import Columns
from livecut.files.formats.dialect import DELIMITERS, Dialect, OpenQuote, without_remarks
from livecut.files.formats.fields import Fields
from livecut.files.spreadsheet import restored
from livecut.files.table import Batch, LineError
from livecut.files.text import Block, too_long


def all_fields(dialect: Dialect, blocks: Iterator[Block]) -> Iterator[Fields]:
    """Rows of any length, without the comments."""
    return (part for part in _parts(dialect, blocks, lambda _: None) if isinstance(part, Fields))


def _parts(
    dialect: Dialect, blocks: Iterator[Block], regular: Callable[[Block], Batch | None]
) -> Iterator[Batch | Fields]:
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
        part: Batch | Fields | None
        part, unfinished = regular(block), None
        if part is None:
            part, unfinished = _irregular(dialect, block)
        yield part
    if unfinished:
        raise OpenQuote(unfinished.line)


def _irregular(dialect: Dialect, block: Block) -> tuple[Fields, Block | None]:
    """The rows, and what is left of a field whose closing quote is in a later block."""
    if dialect.delimiter == " " and "#" in dialect.markers and b"#" in block.data:
        block = Block(block.line, without_remarks(block.data.decode()).encode())
    if b'"' not in block.data:
        return Fields.split(_without_comments(dialect, block), dialect.delimiter), None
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


def _without_comments(dialect: Dialect, block: Block) -> Block:
    if not _has_comments(dialect, block.data):
        return block
    lines = enumerate(block.data.decode().split("\n"), block.line)
    kept = ("" if dialect.is_comment(text, line) else text for line, text in lines)
    return Block(block.line, "\n".join(kept).encode())


def _has_comments(dialect: Dialect, data: bytes) -> bool:
    possible = any(marker.encode()[:1] in data for marker in dialect.markers)
    return possible and dialect.marked.search(data) is not None


class Splitter:
    """Takes the columns in use from a table whose rows have `width` fields."""

    def __init__(self, dialect: Dialect, width: int, columns: Columns, ragged: bool) -> None:
        self._dialect, self._width, self._columns, self._ragged = dialect, width, columns, ragged

    def batches(self, blocks: Iterator[Block]) -> Iterator[Batch]:
        for part in _parts(self._dialect, blocks, self._regular):
            batch = self._batch(part) if isinstance(part, Fields) else part
            for end in {self._columns.source, self._columns.target}:
                batch.cells[end] = restored(batch.cells[end])
            yield batch

    def _regular(self, block: Block) -> Batch | None:
        """None unless every line is one whole row with both ends."""
        data, delimiter = block.data, self._dialect.delimiter
        if delimiter == " " or _has_comments(self._dialect, data) or self._has_odd_quotes(data):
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

    def _batch(self, fields: Fields) -> Batch:
        rows, places = fields.places()
        filled = ~arrow.blank(pc.utf8_trim(fields.values, PADDING))[fields.starts[rows] + places]
        extents = np.zeros(len(fields), np.int64)
        np.maximum.at(extents, rows[filled], places[filled] + 1)
        if not self._ragged and (at := arrow.first(extents > self._width)) is not None:
            raise LineError(
                fields.lines[at],
                f"this row has {extents[at]} fields where the table has {self._width}. Put quotes "
                "around values that hold the separator, and one edge on each row. For rows "
                "of a node and its neighbours, pass --format adjlist. If there is no header and "
                "further fields are no nodes, --source and --target allow them.",
            )
        self._check_lone_fields(
            fields.only((fields.counts == 1) & (extents == 1) & (self._width > 1))
        )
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
