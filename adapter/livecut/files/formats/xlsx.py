"""Excel workbooks, through openpyxl. One sheet becomes CSV, row for line, and is read as that."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice
from typing import IO, Any

import openpyxl
from openpyxl.utils import range_boundaries

from livecut.files import limits
from livecut.files.formats import delimited
from livecut.files.guess.values import SAMPLE_ROWS
from livecut.files.guess.words import named_pairs
from livecut.files.opening import Opened, seekable
from livecut.files.options import ReadOptions, Report
from livecut.files.table import LineError, Table, shown
from livecut.files.text import Text
from livecut_core.errors import InputError
from livecut_core.spelling import did_you_mean

_MOST_ROWS = 2**20
"""Excel's own limit."""
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_NODE_SHEET = re.compile(r"(?i)node|vertices|vertex")

_Merged = dict[int, list[tuple[int, int]]]
"""By first row, the columns and last rows of the cells that span several rows."""


def read(opened: Opened, options: ReadOptions, report: Report) -> Table:
    file = seekable(opened)
    try:
        with _plain_errors():
            merged = _survey(file)
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheet = _sheet(book, options, report)
            content = _as_csv(_rows(sheet, merged.get(sheet._worksheet_path, {})))
    finally:
        file.close()
    text = Text(io.BufferedReader(io.BytesIO(content)), b"", "utf-8", report)
    try:
        table = delimited.read(text, replace(options, delimiter=","), report)
    except LineError as error:
        raise InputError(f"row {error.line}: {error.cause}") from None
    kind = table.kind.replace("comma-separated", f"sheet {shown(sheet.title)}")
    return replace(table, kind=kind, unit="row")


def _survey(file: IO[bytes]) -> dict[str, _Merged]:
    """Refuse what is no workbook or is past the limits, before openpyxl takes its time."""
    found: dict[str, _Merged] = {}
    with zipfile.ZipFile(file) as archive:
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise InputError("this is a zip archive, and no xlsx workbook; unpack it.")
        parts = [it for it in archive.infolist() if it.filename.endswith((".xml", ".rels"))]
        if sum(part.file_size for part in parts) > limits.MAX_DOCUMENT_BYTES:
            limit = limits.MAX_DOCUMENT_BYTES // 2**20
            raise InputError(
                f"this workbook unpacks to over {limit} MiB, the limit; save it as CSV."
            )
        for part in parts:
            data = archive.read(part)
            if b"<!DOCTYPE" in data.replace(b"\0", b""):
                raise InputError("XML entities and DTD rules are refused.")
            for span in _MERGED.findall(data) if b"mergeCell" in data else ():
                left, top, right, bottom = range_boundaries(span.decode())
                if left == right:
                    found.setdefault(part.filename, {}).setdefault(top, []).append(
                        (left - 1, bottom)
                    )
    return found


def _sheet(book: Any, options: ReadOptions, report: Report) -> Any:
    """The one that is asked for, the only one with cells, or the only one with a known header."""
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if options.sheet is not None:
        if options.sheet not in sheets:
            known, hint = ", ".join(map(shown, sheets)), did_you_mean(options.sheet, sheets)
            raise InputError(f"there is no sheet {options.sheet!r}, only {known}.{hint}")
        return sheets[options.sheet]
    tops = {title: list(islice(_rows(sheet, {}), 30)) for title, sheet in sheets.items()}
    filled = [title for title, top in tops.items() if any(map(any, top))] or list(sheets)[:1]
    fitting = filled
    if len(filled) > 1 and options.of_nodes:
        fitting = [title for title in filled if _NODE_SHEET.search(title)]
    elif len(filled) > 1:
        fitting = [title for title in filled if any(map(_names_ends, tops[title]))]
    if len(fitting) != 1:
        choice = (
            "name the sheet of nodes `nodes`"
            if options.of_nodes
            else "say with --sheet which to read"
        )
        raise InputError(f"{choice}. The sheets are {', '.join(map(shown, filled))}.")
    others = [title for title in filled if title != fitting[0]]
    if others and not options.of_nodes and not options.node_tables:
        hint = "; --node-table reads the nodes'" if any(map(_NODE_SHEET.search, others)) else ""
        report(f"other sheets were not read: {', '.join(map(shown, others))}{hint}.")
    return sheets[fitting[0]]


def _names_ends(row: list[str]) -> bool:
    return any(pair.rank <= 3 for pair in named_pairs(row[:200]))


def _rows(sheet: Any, merged: _Merged) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Many programs state them wrongly.
    spanning: dict[int, tuple[int, str]] = {}
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MOST_ROWS:
            raise InputError(f"this sheet has over {_MOST_ROWS:,} rows, the limit.")
        row = list(map(_cell, values))
        for at, bottom in merged.get(number, ()):
            spanning[at] = bottom, "".join(row[at : at + 1])
        spanning = {at: span for at, span in spanning.items() if span[0] >= number}
        for at, (_, value) in spanning.items():
            row += [""] * (at + 1 - len(row))
            row[at] = value
        while row and not row[-1]:
            row.pop()
        yield row


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**63:
        return str(int(value))
    return "" if value is None else re.sub(r"[\r\n]+", " ", str(value))


def _as_csv(rows: Iterator[list[str]]) -> bytes:
    """Without the empty columns to the left of the table."""
    first = list(islice(rows, SAMPLE_ROWS))
    width = max(map(len, first), default=0)
    left = min((at for row in first for at, cell in enumerate(row) if cell), default=0)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in chain(first, rows):
        writer.writerow((row + [""] * (width - len(row)))[left:] if row else ())
        if text.tell() > limits.MAX_DOCUMENT_BYTES:
            raise InputError("this sheet's cells are longer than the limit; save it as CSV.")
    return text.getvalue().encode(errors="replace")


@contextmanager
def _plain_errors() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about styles and the like.
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:  # openpyxl lets through whatever a damaged part causes.
            cause = shown(str(error))
            raise InputError(f"this workbook or zip archive is damaged ({cause}).") from None
