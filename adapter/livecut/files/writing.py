"""Write edges as CSV that a spreadsheet can open safely, and that livecut reads back the same."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from gzip import GzipFile
from typing import IO, cast

import pyarrow.compute as pc

from livecut.atomic import atomic_write
from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.names import NodeNames
from livecut.files.spreadsheet import defused
from livecut_core.arrays import Floats, Ints

_BATCH_ROWS = 2**17
_NEEDS_QUOTES = r'[,;|"\t\n]|^(#|%|//)'


def write_edges(
    path: str | os.PathLike[str],
    names: NodeNames,
    sources: Ints,
    targets: Ints,
    weights: Floats,
    *,
    raw_names: bool = False,
) -> None:
    """Write source,target,weight. With `raw_names`, names like formulas stay as they are."""
    cells = _quoted(names.array if raw_names else defused(names.array))
    comma, nothing, line_end = map(arrow.scalar, (",", "", "\n"))
    with open_output(path) as file:
        file.write(b"source,target,weight\n")
        for start in range(0, len(sources), _BATCH_ROWS):
            part = slice(start, start + _BATCH_ROWS)
            ends = (arrow.take(cells, sources[part]), arrow.take(cells, targets[part]))
            weight = arrow.as_text(arrow.from_numpy(weights[part]))
            rows = pc.binary_join_element_wise(*ends, weight, comma)
            offsets, data = arrow.to_bytes(pc.binary_join_element_wise(rows, line_end, nothing))
            file.write(data[offsets[0] : offsets[-1]].tobytes())


@contextmanager
def open_output(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A file that appears whole or not at all. "-" is standard output; .gz is compressed."""
    if os.fspath(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with atomic_write(path) as file:
        if os.fspath(path).lower().endswith(".gz"):
            with GzipFile("", "wb", 6, file, mtime=0) as compressed:
                yield cast(IO[bytes], compressed)
        else:
            yield file


def _quoted(cells: Array) -> Array:
    quote, doubled = arrow.scalar('"'), pc.replace_substring(cells, '"', '""')
    quoted = pc.binary_join_element_wise(quote, doubled, quote, arrow.scalar(""))
    return pc.if_else(pc.match_substring_regex(cells, _NEEDS_QUOTES), quoted, cells)
