"""Text as rows of cells, before it is known what they mean."""

from collections.abc import Iterator
from dataclasses import dataclass

from livecut.files import limits
from livecut.files.formats.dialect import Dialect, Record
from livecut.files.formats.fields import Fields
from livecut.files.formats.splitting import all_fields
from livecut.files.guess.dialect import sample, sniff
from livecut.files.guess.values import SAMPLE_ROWS
from livecut.files.options import ReadOptions
from livecut.files.text import Text
from livecut_core.errors import InputError


@dataclass(frozen=True)
class Grid:
    text: Text
    dialect: Dialect
    lines: list[str]
    rows: list[Record]
    """The first lines, and their rows."""

    @classmethod
    def of(cls, text: Text, options: ReadOptions) -> "Grid":
        dialect, lines = sniff(text.head, options)
        return cls(text, dialect, lines, sample(lines, dialect))

    @property
    def is_whole(self) -> bool:
        """Whether `rows` are all there are."""
        return self.text.is_short and len(self.rows) < SAMPLE_ROWS

    def check_width(self) -> None:
        if any(len(row.cells) > limits.MAX_COLUMNS for row in self.rows):
            raise InputError(
                f"there are more than {limits.MAX_COLUMNS:,} columns, the limit. If a row holds "
                "a node and its neighbours, pass --format adjlist."
            )

    def fields(self, first_line: int) -> Iterator[Fields]:
        return all_fields(self.dialect, self.text.blocks(first_line))
