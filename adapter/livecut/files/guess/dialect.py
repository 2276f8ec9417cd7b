"""Tell a delimited file's dialect from its first lines."""

import re
from collections import Counter
from contextlib import suppress

from livecut.files.cells import PADDING
from livecut.files.formats.dialect import (
    DELIMITERS,
    MARKERS,
    Dialect,
    Record,
    is_plain_comment,
    without_remarks,
)
from livecut.files.guess.values import SAMPLE_ROWS, Values
from livecut.files.guess.words import named_pairs
from livecut.files.options import ReadOptions
from livecut.files.table import LineError
from livecut_core.errors import InputError

TITLE_ROWS = 30
"""How far down a header is looked for."""


def sample(lines: list[str], dialect: Dialect) -> list[Record]:
    """The first rows that hold something, trimmed. Faults are left for the real reading."""
    rows = []
    with suppress(LineError):
        for line, cells in dialect.records(lines, 1):
            cells = [cell.strip(PADDING) for cell in cells]
            if any(cells):
                rows.append(Record(line, cells))
            if len(rows) == SAMPLE_ROWS:
                break
    return rows


def usual_width(rows: list[Record]) -> int:
    """Later rows win a tie, because a title comes first."""
    widths = Counter(len(row.cells) for row in reversed(rows))
    return max(widths, key=lambda width: (width > 1, widths[width]), default=0)


def sniff(head: str, options: ReadOptions) -> tuple[Dialect, list[str]]:
    """The dialect, and the first lines as it would have them."""
    lines = head.split("\n")
    delimiter = _given(options.delimiter)
    if hint := re.fullmatch(r'"?sep=([^"])"?[,;\t]*', lines[0]):
        lines[0], delimiter = "", delimiter or _given(hint[1])
    markers = _markers(lines, options.comment)
    first = next(filter(None, lines), "").strip()
    if options.of_nodes and not options.names and not re.search(r"[,;|\s]", first):
        delimiter = delimiter or ","  # One column of names, which may hold spaces.
    delimiter = delimiter or _delimiter(lines, markers, len(options.names))
    if delimiter == " " and "#" in markers:
        lines = [without_remarks(line) for line in lines]
    return Dialect(delimiter, markers), lines


def _given(delimiter: str | None) -> str | None:
    by_name = {name: character for character, name in DELIMITERS.items()} | {"\\t": "\t"}
    character = by_name.get(delimiter or "", delimiter)
    if character and not (
        len(character) == 1 and character.isascii() and character not in '"\r\n\0'
    ):
        raise InputError(f"a delimiter is one ASCII character, tab or space; not {delimiter!r}.")
    return character


def _markers(lines: list[str], given: str | None) -> tuple[str, ...]:
    """The comment markers, less those that names start with, as hashtags do."""
    if given is not None:
        return () if given.lower() in ("none", "") else (given,)
    rows = [line.strip() for line in lines if line.strip() and not is_plain_comment(line.strip())]
    rows = rows[:SAMPLE_ROWS]
    return tuple(_marker(marker, rows) for marker in MARKERS)


def _marker(marker: str, rows: list[str]) -> str:
    """Where names start with it, it opens a comment only with a space after it."""
    plain = [row for row in rows if not row.startswith(marker)]
    inside = re.compile(rf"[,;| \t]{re.escape(marker)}(?!N/A|REF!)\w")
    in_names = any(inside.search(row) for row in plain[1:]) and not all(
        row[0].isdigit() for row in plain[1:]
    )
    # Comments come before the rows, so marked lines all the way down are rows.
    throughout = len(rows) > 1 and len(plain) <= 1 and all(r.startswith(marker) for r in rows[-2:])
    return marker + " " if in_names or throughout else marker


def _delimiter(lines: list[str], markers: tuple[str, ...], width: int) -> str:
    """The one that gives a known header or `width`, or else the most even rows."""
    spaced = [without_remarks(line) for line in lines[: 4 * SAMPLE_ROWS]]
    samples = {d: sample(spaced if d == " " else lines, Dialect(d, markers)) for d in DELIMITERS}
    scores = {delimiter: _score(rows, width) for delimiter, rows in samples.items()}
    best = max(scores, key=scores.__getitem__)
    if best == " ":
        # Names with spaces can line up by chance; a separator in most rows cannot.
        rivals = [d for d in ",;|" if scores[d][0] >= scores[" "][0] and scores[d][1] >= 0.5]
        best = max(rivals, key=scores.__getitem__, default=" ")
    known, even = scores[best]
    if (
        best == "\t"
        and scores[","][1] >= even
        and all(r.cells[0][-1:] == "," for r in samples[best])
    ):
        return ","  # The tabs only pad.
    if not known and scores[" "][1] >= even and _is_spaced(best, samples):
        return " "
    return best if even else ","


def _score(rows: list[Record], known_width: int) -> tuple[bool, float]:
    """Whether the rows fit a known header, and how even they are."""
    width = usual_width(rows)
    if width < 2:
        return False, 0.0
    for at, row in enumerate(rows[:TITLE_ROWS]):
        # A wrong delimiter leaves the right one inside the names.
        clean = len(row.cells) >= width - 1 and not re.search("[,;\t]", "".join(row.cells[:3]))
        if clean and named_pairs(row.cells[:200]):
            fit = [len(below.cells) in (width, len(row.cells)) for below in rows[at:]]
            return sum(fit) > len(fit) / 2, sum(fit) / len(fit)
    return width == known_width, sum(len(row.cells) == width for row in rows) / len(rows)


def _is_spaced(rival: str, samples: dict[str, list[Record]]) -> bool:
    """Whether commas are decimal marks, or tabs are mixed with spaces, between spaced columns."""
    rows = Values(" ".join(row.cells) for row in samples[" "])
    if rival == ",":
        return rows.share(r"[^ ,]+ [^ ,]+( (-?\d+,\d+|[^ ,]+))+") == 1
    mixed = any(" " in cell or not cell for row in samples["\t"] for cell in row.cells[:2])
    return rival == "\t" and mixed and rows.share(r"[-\d. ]+") == 1
