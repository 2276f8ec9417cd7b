"""From cells of text to node names and signs."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.table import refuse
from livecut.files.text import UNREADABLE
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError

_ASCII_PADDING = " \t\n\r\v\f\0\x1a"
PADDING = _ASCII_PADDING + "\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
INSERTS = ("+", "+1", "1", "insert", "add", "create")
DELETES = ("-", "−", "-1", "delete", "remove")


def cleaned(cells: Array, lines: Ints) -> Array:
    """A column as text, without padding, and with one spelling for each accented letter."""
    try:
        cells = arrow.as_text(cells)
    except pa.ArrowException:
        raise InputError(f"a column of type {cells.type} cannot be read as text.") from None
    offsets, data = arrow.to_bytes(cells)
    if data[offsets[0] : offsets[-1]].max(initial=0) < 128:
        return pc.ascii_trim(cells, _ASCII_PADDING)
    refuse(
        arrow.flags(pc.match_substring(cells, UNREADABLE)),
        lines,
        cells,
        "this is not UTF-8; name the file's code page with --encoding, such as cp1251, gbk, "
        "cp932 or cp949.",
    )
    return pc.utf8_normalize(pc.utf8_trim(cells, PADDING), "NFC")


def readable(cells: Array, lines: Ints) -> Array:
    """Like `cleaned`, for a column that nobody has asked for: lists and the like become text."""
    if pa.types.is_nested(cells.type) or pa.types.is_binary(cells.type):
        cells = arrow.texts("" if value is None else str(value) for value in cells.to_pylist())
    return cleaned(cells, lines)


def is_insert(ops: Array) -> Bools:
    return arrow.among(pc.utf8_lower(ops), INSERTS)


def is_delete(ops: Array) -> Bools:
    return arrow.among(pc.utf8_lower(ops), DELETES)


def signs(cells: Array, lines: Ints) -> NDArray[np.int8]:
    inserts, deletes = is_insert(cells), is_delete(cells)
    cause = "an op is + or -, not {}. If this column is something else, pass --op none."
    refuse(~(inserts | deletes), lines, cells, cause)
    return np.where(inserts, 1, -1).astype(np.int8)
