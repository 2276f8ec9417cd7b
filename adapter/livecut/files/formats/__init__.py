"""One module a format. Each has `read(text, options, report)`, which returns a `Table`."""

import importlib
import re

from livecut.files.formats import metis
from livecut.files.opening import Opened
from livecut.files.options import FORMATS, ReadOptions, Report
from livecut.files.table import Table, empty_table
from livecut.files.text import Text
from livecut_core.errors import InputError

_FOREIGN_BYTES = (
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "a workbook; save the sheet as CSV"),
    (b"ARROW1", "an Arrow file; save it as Parquet"),
)
_SIGNATURES = (
    ("mtx", r"(?i)%+ ?MatrixMarket"),
    ("graphml", r"<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf|html)"),
    ("gml", r'(?i)((creator|version)\s+("[^"]*"|[\d.]+)\s*)*graph\s*\['),
    ("dimacs", r"(c.*\n\s*)*+p[ \t]+[a-zA-Z]+[ \t]+\d+[ \t]+\d+"),
    ("edgelist", r"((\([^()\n]*\)|[^\s,]+)[ \t,]+){2}\{('.*)?\}[ \t]*(\n|$)"),
)
_FOREIGN_TEXT = (
    (r"(?i)\*(vertices|network)\s", "a Pajek file"),
    (r"(?i)(strict\s+)?(di)?graph(\s+\S+)?\s*\{", "a Graphviz file"),
    (r"""\{\s*"|\[\s*[\[{]""", "JSON"),
    (r"(?i)nodedef>", "a GDF file"),
    (r"version https://git-lfs", "a Git LFS pointer and not the data"),
)
_BY_SUFFIX = {
    ".mtx": "mtx",
    ".graphml": "graphml",
    ".gml": "gml",
    ".metis": "metis",
    ".dimacs": "dimacs",
    ".clq": "dimacs",
    ".col": "dimacs",
}
_CONTROLS = re.compile("[\0-\x08\x0e-\x19]")


def open_table(opened: Opened, options: ReadOptions, report: Report) -> Table:
    """The file as a table. Its content tells the format, and only then its name."""
    if options.format not in (None, *FORMATS):
        raise InputError(f"the formats are {', '.join(FORMATS)}; not {options.format!r}.")
    # The gene PAR1 can open a text file too.
    is_parquet = opened.head.startswith(b"PAR1" if opened.suffix == ".parquet" else b"PAR1\x15")
    if options.format == "parquet" or (is_parquet and not options.format):
        from livecut.files.formats import parquet

        return parquet.read(opened)
    _refuse_binary(opened.head)
    text = Text(opened.stream, opened.head, options.encoding, report)
    if not options.delimiter and _is_binary(text.head[:4096]):
        raise InputError("this is not text, nor Parquet; if it is text, name its --encoding.")
    if text.is_short and not text.head.strip():
        return empty_table()
    name = options.format or _text_format(text, opened.suffix, options)
    table: Table = importlib.import_module(f"{__name__}.{name}").read(text, options, report)
    return table


def _refuse_binary(head: bytes) -> None:
    for magic, what in _FOREIGN_BYTES:
        if head.startswith(magic):
            raise InputError(f"this is {what}.")
    if head[257:262] == b"ustar" and b"\0" in head[:257]:
        raise InputError("this is a tar archive; unpack it.")


def _is_binary(head: str) -> bool:
    """Fixed-width exports pad their rows with NUL, but not their header."""
    has_header = re.match(r"[ -~]+[,;|\t][\t -~]+\n", head)
    return not has_header and len(_CONTROLS.findall(head)) > max(len(head) // 16, 4)


def _text_format(text: Text, suffix: str, options: ReadOptions) -> str:
    start = text.head.lstrip()
    body = re.sub(r"\A((#|%|```).*\n\s*)*+", "", start)
    # Some collections keep the banner of a matrix but comment out its size.
    if re.match(r"(?i)%+ ?MatrixMarket.*coordinate", start) and re.match(r"\d+ +\d+ *\n", body):
        return "delimited"
    for name, signature in _SIGNATURES:
        if re.match(signature, start if name == "mtx" else body):
            return name
    for signature, what in _FOREIGN_TEXT:
        if re.match(signature, body):
            raise InputError(f"this is {what}. livecut reads these formats: {', '.join(FORMATS)}.")
    if options.delimiter or options.header is not None:
        return "delimited"
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    return "metis" if metis.looks_like(text, suffix) else "delimited"
