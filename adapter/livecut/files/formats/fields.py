"""Lines split into fields, as flat arrays. Rows may differ in length."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow, limits
from livecut.files.arrow import Array
from livecut.files.cells import PADDING
from livecut.files.table import LineError, counted, refuse
from livecut.files.text import Block
from livecut_core.arrays import Bools, Ints
from livecut_core.stream import MAX_NODES

COMMENT = "^(%|#|```)"


def split_lines(block: Block) -> tuple[Array, Ints]:
    """The lines, with their line feeds, and their numbers."""
    ends = np.flatnonzero(np.frombuffer(block.data, np.uint8) == ord("\n")) + 1
    lines = arrow.from_bytes(np.concatenate([[0], ends]), block.data)
    return lines, np.arange(block.line, block.line + len(ends))


@dataclass(frozen=True)
class Fields:
    """Row i is `values[starts[i]:starts[i] + counts[i]]`. The last value is a spare ""."""

    values: Array
    starts: Ints
    counts: Ints
    lines: Ints

    @classmethod
    def split(cls, block: Block, delimiter: str = " ") -> "Fields":
        """A space stands for any run of white space, and then a blank line has no fields."""
        texts, lines = split_lines(block)
        if delimiter == " ":
            texts = pc.ascii_trim(texts, " \t\n\v\f\0\x1a")
            rows = pc.ascii_split_whitespace(texts)
        else:
            rows = pc.split_pattern(pc.ascii_rtrim(texts, "\n"), delimiter)
        offsets = arrow.to_numpy(rows.offsets, np.int64)
        counts = np.where(arrow.blank(texts), 0, np.diff(offsets))
        return cls(pa.concat_arrays([rows.values, arrow.texts([""])]), offsets[:-1], counts, lines)

    @classmethod
    def of(cls, rows: list[list[str]], lines: list[int]) -> "Fields":
        counts = np.fromiter(map(len, rows), np.int64, len(rows))
        values = arrow.texts(itertools.chain(*rows, [""]))
        return cls(values, np.cumsum(counts) - counts, counts, np.array(lines, np.int64))

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, keep: Bools) -> "Fields":
        return Fields(self.values, self.starts[keep], self.counts[keep], self.lines[keep])

    def column(self, at: int) -> Array:
        """Blank where a row is too short."""
        places = np.where(at < self.counts, self.starts + at, len(self.values) - 1)
        return arrow.take(self.values, places)

    def row(self, at: int) -> list[str]:
        return list(self.values.slice(int(self.starts[at]), int(self.counts[at])).to_pylist())

    def places(self) -> tuple[Ints, Ints]:
        """For every field in order, its row and its position in that row."""
        rows = np.repeat(np.arange(len(self)), self.counts)
        return rows, np.arange(len(rows)) - (np.cumsum(self.counts) - self.counts)[rows]

    def without_comments(self, pattern: str) -> "Fields":
        return self.only(~arrow.matches(self.column(0), pattern))

    def without_blank_rows(self) -> "Fields":
        rows, places = self.places()
        filled = ~arrow.blank(pc.utf8_trim(self.values, PADDING))[self.starts[rows] + places]
        return self.only(np.bincount(rows[filled], minlength=len(self)) > 0)

    def expect(self, count: int, form: str) -> None:
        if (at := arrow.first(self.counts != count)) is not None:
            found = counted(self.counts[at], "field")
            raise LineError(self.lines[at], f"expected {form}, but found {found}.")


def node_numbers(cells: Array, lines: Ints, count: int) -> Ints:
    """Nodes as the numbered formats write them: from 1 to `count`."""
    digits = arrow.flags(pc.ascii_is_decimal(cells)) & (np.diff(arrow.to_bytes(cells)[0]) <= 18)
    refuse(~digits, lines, cells, "{} is not a node number.")
    numbers = arrow.to_numpy(cells, np.int64)
    cause = f"there is no node {{}}; the header declares nodes 1 to {count}."
    refuse((numbers < 1) | (numbers > count), lines, cells, cause)
    return numbers


def numbered(count: int) -> Array:
    return arrow.from_numpy(np.arange(1, count + 1))


def whole_numbers(words: list[str], line: int, form: str) -> list[int]:
    """The counts of a header."""
    if not all(word.isascii() and word.isdecimal() and len(word) < 100 for word in words):
        raise LineError(line, f"expected {form}, in whole numbers.")
    return [int(word) for word in words]


def check_node_count(nodes: int, edges: int, line: int) -> None:
    if nodes > MAX_NODES:
        raise LineError(line, f"the header declares {nodes:,} nodes; the limit is {MAX_NODES:,}.")
    if nodes > 2 * edges + limits.MAX_UNUSED_NODES:
        raise LineError(
            line,
            f"the header declares {nodes:,} nodes for {counted(edges, 'edge')}; "
            f"the limit is {limits.MAX_UNUSED_NODES:,} nodes beyond the edges' ends.",
        )


def head_rows(head: str) -> Iterator[tuple[int, list[str]]]:
    """The lines that are not comments, as line numbers and words."""
    for line, text in enumerate(head.removesuffix("\n").split("\n"), 1):
        if not re.match(COMMENT, text.lstrip()):
            yield line, text.split()
