"""How a delimited file separates, quotes and comments."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from livecut.files import limits
from livecut.files.table import LineError, shown

csv.field_size_limit(max(csv.field_size_limit(), 4 * limits.MAX_LINE_BYTES))

MARKERS = ("#", "%", "//", "```")
DELIMITERS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(REF|VALUE|NUM|NULL|DIV/0)!)")
_PLAIN_COMMENT = re.compile(r"(#|%|//)( |$)|##|%%|```")


class Record(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))


class OpenQuote(LineError):
    """The text ended inside quotes. The rest of the field may follow in the next block."""

    def __init__(self, line: int) -> None:
        super().__init__(line, "a quote opens here and never closes.")


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    """A space stands for any run of spaces and tabs."""
    markers: tuple[str, ...] = MARKERS
    """What a comment line starts with."""
    doubtful_width: int | None = None
    """A line like `#a,b` with this many fields could as well be an edge from `#a`."""

    @property
    def name(self) -> str:
        return f"{DELIMITERS.get(self.delimiter, repr(self.delimiter))}-separated"

    @cached_property
    def marked(self) -> re.Pattern[bytes]:
        """Finds the lines that start with a marker."""
        markers = "|".join(map(re.escape, self.markers)) or "(?!)"
        return re.compile(f"^ *(?:{markers}).*".encode(), re.MULTILINE)

    def split(self, line: str) -> list[str]:
        """One line, whatever its quotes."""
        return next(self._reader(iter([line])), [])

    def is_comment(self, text: str, line: int) -> bool:
        text = text.lstrip(" ")
        if not text.startswith(self.markers) or _SPREADSHEET_ERROR.match(text):
            return False
        if not is_plain_comment(text) and len(self.split(text)) == self.doubtful_width:
            raise LineError(
                line,
                f"{shown(text.strip())} could be a comment or an edge; "
                f"say which with --comment '{text[0]}' or --comment none.",
            )
        return True

    def records(self, lines: list[str], first_line: int) -> Iterator[Record]:
        """Rows, but for comments. Quoted fields may span lines."""
        taken: list[str] = []
        start = first_line

        def feed() -> Iterator[str]:
            nonlocal start
            for line, text in enumerate(lines, first_line):
                if not taken and self.is_comment(text, line):
                    continue
                start = start if taken else line
                taken.append(text + "\n")
                yield taken[-1]
            if taken:
                raise OpenQuote(start)

        for cells in self._reader(feed()):
            if len(taken) > 1:
                self._check_quotes(taken, start)
            yield Record(start, cells)
            taken.clear()

    def _reader(self, lines: Iterator[str], strict: bool = False) -> Iterator[list[str]]:
        if self.delimiter == " ":
            lines = (line.replace("\t", " ").rstrip(" \n") + "\n" for line in lines)
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=strict)

    def _check_quotes(self, lines: list[str], line: int) -> None:
        """A stray quote would swallow the rows up to the next one."""
        try:
            next(self._reader(iter(lines), strict=True))
        except csv.Error:
            cause = "a quote opens here and does not close at the end of a field."
            raise LineError(line, cause) from None


def is_plain_comment(text: str) -> bool:
    """Whether it is a comment even where names start with its marker."""
    return bool(_PLAIN_COMMENT.match(text))


def without_remarks(text: str) -> str:
    """Without `# remarks` at the ends of lines, as hand-written edge lists have them."""
    return re.sub(r'(?m)(?<=[^\s#])[ \t]+#( [^"\n]{0,500})?$', "", text) if "#" in text else text
