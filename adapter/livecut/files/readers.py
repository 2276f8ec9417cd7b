"""From a file's bytes to a table, through the reader of its format."""

import importlib

from livecut.files.guess import formats
from livecut.files.opening import Opened
from livecut.files.options import FORMATS, ReadOptions, Report
from livecut.files.table import Table, empty_table
from livecut.files.text import Text
from livecut_core.errors import InputError

_BINARY = ("parquet", "xlsx")
_IN_A_SHEET = ("matrix", "adjlist", "delimited")


def open_table(opened: Opened, options: ReadOptions, report: Report) -> Table:
    name = options.format
    if name not in (None, *FORMATS):
        raise InputError(f"the formats are {', '.join(FORMATS)}; not {name!r}.")
    binary = name if name in _BINARY else formats.binary_format(opened)
    if binary and (name in (None, binary) or (binary == "xlsx" and name in _IN_A_SHEET)):
        return _read(binary, opened, options, report)
    text = Text(opened.stream, opened.head, options.encoding, report)
    if not options.delimiter and formats.is_binary(text.head[:4096]):
        raise InputError("this is not text, nor Parquet; if it is text, name its --encoding.")
    if text.is_short and not text.head.strip():
        return empty_table()
    return _read(name or formats.text_format(text, opened.suffix, options), text, options, report)


def _read(name: str, content: Opened | Text, options: ReadOptions, report: Report) -> Table:
    module = importlib.import_module(f"livecut.files.formats.{name}")
    table: Table = module.read(content, options, report)
    return table
