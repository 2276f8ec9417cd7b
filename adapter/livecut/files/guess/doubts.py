"""Rows of a delimited file that may not be edges. Some doubts take the whole file to settle."""

import numpy as np
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.cells import PADDING
from livecut.files.columns import Columns
from livecut.files.guess.header import first_row_in_doubt
from livecut.files.guess.layout import Layout
from livecut.files.options import ReadOptions, Report
from livecut.files.table import Batch, LineError, counted, shown

_CHOICE = "say which with --header or --no-header."


class Doubts:
    def __init__(
        self, layout: Layout, columns: Columns, options: ReadOptions, report: Report
    ) -> None:
        self._layout, self._columns, self._report = layout, columns, report
        self._guessed = not layout.has_header and options.header is None
        self._first_row_in_doubt = self._guessed and first_row_in_doubt(layout)
        self._rows = 0
        self._repeated_headers = 0

    def screen(self, batch: Batch) -> Batch:
        self._rows += len(batch)
        if self._first_row_in_doubt:
            line, names = self._layout.rows[0]
            for end in (self._columns.source, self._columns.target):
                again = arrow.among(pc.utf8_trim(batch.cells[end], PADDING), filter(None, names))
                self._first_row_in_doubt &= not (again & (batch.lines > line)).any()
        return self._without_headers(batch) if self._layout.has_header else batch

    def settle(self) -> None:
        if self._repeated_headers:
            self._report(f"skipped {counted(self._repeated_headers, 'repeat')} of the header.")
        if not self._guessed:
            return
        line, cells = self._layout.rows[0]
        text = shown(" ".join(cells))
        if self._first_row_in_doubt:
            raise LineError(line, f"{text} could be a header or an edge; {_CHOICE}")
        if self._counts_the_rest(cells):
            raise LineError(
                line, f"{text} could count the nodes and edges, or be an edge; {_CHOICE}"
            )

    def _counts_the_rest(self, cells: list[str]) -> bool:
        """Whether the first row is `n m`, with m rows below it whose nodes go up to n."""
        if not 2 <= len(cells) <= 3 or not all(c.isdecimal() and len(c) < 19 for c in cells):
            return False
        ends = [cell for row in self._layout.rows[1:] for cell in row.cells[:2]]
        within = all(
            end.isdecimal() and len(end) < 19 and int(end) <= int(cells[0]) for end in ends
        )
        edges = self._rows - 1
        return within and edges >= 3 and len({*cells[:-1]}) == 1 and int(cells[-1]) == edges

    def _without_headers(self, batch: Batch) -> Batch:
        """Files joined with `cat` bring their headers along."""
        same = np.ones(len(batch), np.bool_)
        for at, cells in batch.cells.items():
            name = self._layout.names[at]
            same &= arrow.flags(pc.match_substring(cells, name))
            if not same.any():
                return batch
            same &= arrow.among(pc.utf8_trim(cells, PADDING), [name])
        self._repeated_headers += int(same.sum())
        return batch.only(~same)
