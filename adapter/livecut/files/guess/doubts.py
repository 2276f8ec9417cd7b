"""Rows of a delimited file that may not be edges. Some doubts take the whole file to settle."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.cells import PADDING
from livecut.files.columns import Columns
from livecut.files.formats.dialect import Record
from livecut.files.guess.header import is_header
from livecut.files.options import Report
from livecut.files.table import Batch, LineError, counted, shown


def in_doubt(row: Record, readings: str) -> LineError:
    text = shown(" ".join(row.cells).strip())
    return LineError(row.line, f"{text} could {readings}; say which with --header or --no-header.")


def with_first_row_checked(
    batches: Iterable[Batch], rows: list[Record], columns: Columns
) -> Iterator[Batch]:
    """For a file that seems to have no header. A first row of names must come again somewhere."""
    (first, *below), count = rows, 0
    unknown = len(first.filled) > 1 and any(row.cells != first.cells for row in below)
    unknown = unknown and is_header(first.cells, below, False) is not False
    for batch in batches:
        count += len(batch)
        for end in (columns.source, columns.target) if unknown else ():
            again = arrow.among(pc.utf8_trim(batch.cells[end], PADDING), first.filled)
            unknown &= not (again & (batch.lines > first.line)).any()
        yield batch
    if unknown:
        raise in_doubt(first, "be a header or an edge")
    *nodes, edges = first.cells
    if len(nodes) in (1, 2) and len({*nodes}) == 1 and count > 3 and edges == str(count - 1):
        ids = [nodes[0], *(cell for row in below for cell in row.cells[:2])]
        if all(id.isdecimal() and len(id) < 19 and int(id) <= int(ids[0]) for id in ids):
            raise in_doubt(first, "count the nodes and edges, or be an edge")


def without_headers(batches: Iterable[Batch], names: list[str], report: Report) -> Iterator[Batch]:
    """Files joined with `cat` bring their headers along."""
    repeats = 0
    for batch in batches:
        same = np.ones(len(batch), np.bool_)
        for at, cells in batch.cells.items():
            if same.any():
                same &= arrow.flags(pc.match_substring(cells, names[at]))
            if same.any():  # Trimming is slow, and seldom needed.
                same &= arrow.among(pc.utf8_trim(cells, PADDING), [names[at]])
        repeats += int(same.sum())
        yield batch.only(~same)
    if repeats:
        report(f"skipped {counted(repeats, 'repeat')} of the header.")
