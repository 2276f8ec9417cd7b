"""Tell where a delimited file's header and rows are, from its first lines."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import combinations

from livecut.files import cells as ops
from livecut.files.columns import end_pairs, has_usual_name
from livecut.files.formats.dialect import Dialect, Record
from livecut.files.formats.sniffing import is_number, usual_width
from livecut.files.options import ReadOptions
from livecut.files.table import shown
from livecut_core.errors import InputError

_TITLE_ROWS = 30
_SURE_WORDS = re.compile(r"source|target|src|dst|from|start_id", re.IGNORECASE)
_NOUN = re.compile(
    r"(?i:[ _.]id|name|node|vertex|user|person|friend|member|item|product|author|paper|actor|movie"
    r"|gene|protein|neighbou?r)s?$|[a-z]I[dD]$"
)


@dataclass(frozen=True)
class Layout:
    names: list[str]
    first_line: int
    """Where the rows start."""
    rows: list[Record]
    """The first of them."""
    title: list[Record]
    """What stands above the table."""
    ragged: bool = False
    """Whether rows may have more fields than the table."""

    @property
    def has_header(self) -> bool:
        return any(self.names)


def find_layout(
    rows: list[Record], lines: list[str], dialect: Dialect, options: ReadOptions
) -> Layout:
    if options.header is not False:
        at = _named_header(rows, options)
        if at is None and (commented := _commented_header(rows, lines, dialect, options)):
            return Layout(commented.cells, commented.line + 1, rows, [])
        at = _unknown_header(rows, options) if at is None else at
        if at is not None:
            header, body = rows[at], rows[at + 1 :]
            after = header.line + 1 + sum(cell.count("\n") for cell in header.cells)
            return Layout(_header_names(header, body, lines), after, body, rows[:at])
    if not rows:
        return Layout([], 1, [], [])
    at = next((at for at, row in enumerate(rows) if not _is_title(row, rows[at + 1 :])), 0)
    body = rows[at:]
    ragged = options.target is not None or _numbers_then_words(body)
    width = max(len(row.cells) for row in body) if ragged else usual_width(body)
    return Layout([""] * width, rows[at].line, body, rows[:at], ragged)


def _numbers_then_words(rows: list[Record]) -> bool:
    """Whether the ends are numbers and words follow. Extra fields are then no further nodes."""
    numbered = all(cell.isdecimal() for row in rows for cell in row.cells[:2])
    return numbered and all(
        row.cells[2:] and not is_number(row.cells[-1] or "0") for row in rows[:20]
    )


def _named_header(rows: list[Record], options: ReadOptions) -> int | None:
    """The first row that names the ends, or the columns that the user asked for."""
    for at, row in enumerate(rows[:_TITLE_ROWS]):
        below = rows[at + 1 :]
        if _filled(row) < 2 or not _names_columns(row.cells, options):
            continue
        sure = any(_SURE_WORDS.search(cell) or has_usual_name(cell) for cell in row.cells)
        numbers = any(map(is_number, row.cells))
        if sure:
            # A flow network has nodes called source and target too.
            edge = (numbers and _comes_again(row, below)) or _numbered_alike(row, below)
        else:
            edge = numbers or _comes_again(row, below) or _numbered_alike(row, below)
            edge |= len(row.cells) > usual_width(rows[at:]) + 1
        in_table = any(
            _filled(above) == _filled(row) and _is_edge(above, below) for above in rows[:at]
        )
        if (options.header or not edge) and not (in_table and not _set_apart(rows, at, sure)):
            return at
    return None


def _set_apart(rows: list[Record], at: int, sure: bool) -> bool:
    """Whether a gap parts a well-known header from details such as `Exported,2024-01-31`."""
    return sure and rows[at].line > rows[at - 1].line + 1 and not is_number(rows[at - 1].cells[0])


def _names_columns(cells: list[str], options: ReadOptions) -> bool:
    asked = [name for name in (options.source, options.target) if name and not name.isdecimal()]
    present = {cell.casefold() for cell in cells}
    if asked and all(name.strip().casefold() in present for name in asked):
        return True
    return bool(end_pairs(cells))


def _commented_header(
    rows: list[Record], lines: list[str], dialect: Dialect, options: ReadOptions
) -> Record | None:
    """A header such as `# FromNodeId ToNodeId`."""
    top = lines[: rows[0].line - 1] if rows else lines
    for line, text in reversed(list(enumerate(top, 1))[-_TITLE_ROWS:]):
        text = text.lstrip("#%/ \t")
        for cells in (dialect.split(text), text.split()):
            cells = [cell.strip() for cell in cells]
            wordy = any(is_number(cell) or cell.count(" ") > 1 for cell in cells)
            fits = len(cells) == usual_width(rows) if rows else dialect.delimiter in text
            if fits and not wordy and _names_columns(cells, options):
                return Record(line, cells)
    return None


def _unknown_header(rows: list[Record], options: ReadOptions) -> int | None:
    """The first row of full width, if it is words above numbers or names a weight or the like."""
    width = usual_width(rows)
    for at, row in enumerate(rows[:_TITLE_ROWS]):
        below = rows[at + 1 :]
        if _filled(row) < 2 or len(row.cells) not in (width, width - 1):
            continue
        if len(row.cells) < width and not (below and _counts_rows(below)):
            continue
        return at if options.header or _is_header(row, below) else None
    return None


def _is_header(row: Record, below: list[Record]) -> bool:
    if any(map(is_number, row.cells)):
        return False
    usual = Record(row.line, [cell for cell in row.cells if has_usual_name(cell)])
    if usual.cells and len(row.cells) > 2 and not _comes_again(usual, below):
        return True
    if _is_edge(row, below):
        return False
    nouns = all(_NOUN.search(cell) for cell in row.cells if cell)
    return nouns or _words_above_numbers(row, below)


def _header_names(header: Record, body: list[Record], lines: list[str]) -> list[str]:
    """R gives no name to its first column, of row numbers."""
    quoted = lines[header.line - 1].startswith('"')
    if body and quoted and usual_width(body) == len(header.cells) + 1 and _counts_rows(body):
        return ["", *header.cells]
    return header.cells


def _counts_rows(rows: list[Record]) -> bool:
    return all(row.cells[0] == str(number) for number, row in enumerate(rows, 1))


def _filled(row: Record) -> int:
    return sum(map(bool, row.cells))


def _is_title(row: Record, below: list[Record]) -> bool:
    width = usual_width(below)
    if len(row.cells) == 1:
        return width > 1
    if not row.cells[0] or is_number(row.cells[0]) or not below:
        return False
    if _filled(row) == 1 and below[0].line > row.line + 1 and not _comes_again(row, below):
        return True
    return (len(row.cells) != width or _filled(row) == 1) and _words_above_numbers(row, below)


def _is_edge(row: Record, below: list[Record]) -> bool:
    """Whether it holds a number, a name that comes again, or names made like those below."""
    letters = all(len(cell) == 1 for other in (row, *below[:1]) for cell in other.cells[:2])
    return (
        any(map(is_number, row.cells))
        or _comes_again(row, below)
        or _numbered_alike(row, below)
        or (letters and not _words_above_numbers(row, below))
    )


def _comes_again(row: Record, below: list[Record]) -> bool:
    later = {cell for other in below if other.cells != row.cells for cell in other.cells}
    return any(cell in later for cell in row.cells if cell)


def _numbered_alike(row: Record, below: list[Record]) -> bool:
    """As `node1,node2` and `node3,node4` are."""

    def shape(record: Record) -> list[str]:
        return [re.sub(r"\d+", "0", cell) for cell in record.cells]

    own = shape(row)
    return any(other.cells != row.cells and shape(other) == own for other in below[:20])


def _words_above_numbers(row: Record, below: list[Record]) -> bool:
    for at, cell in enumerate(row.cells):
        column = [other.cells[at] for other in below if at < len(other.cells) and other.cells[at]]
        if cell and not is_number(cell) and sum(map(is_number, column)) > 0.6 * len(column):
            return True
    return False


def first_row_in_doubt(layout: Layout) -> bool:
    """Whether nothing in sight tells an edge from a header with unusual names."""
    first, *below = layout.rows
    others = any(row.cells != first.cells for row in below)
    return others and _filled(first) > 1 and not _is_edge(first, below)


def op_column(layout: Layout) -> int | None:
    """In a file without a header, a column of nothing but + and -."""
    for at in range(min(len(layout.names), 8) if len(layout.names) > 2 else 0):
        values = Counter(row.cells[at] for row in layout.rows if at < len(row.cells))
        if values["+"] and values.keys() <= {"+", "-", *ops.DELETES[:2]}:
            return at
    return None


def check_first_columns(layout: Layout) -> None:
    """Refuse to take the first two columns where the rows speak against it."""
    rows = [row.cells for row in layout.rows if len(row.cells) == len(layout.names)]
    if len(layout.names) < 3 or not rows:
        return
    if _is_matrix(rows):
        raise InputError(
            "this looks like an adjacency matrix; write one edge a row, or use Matrix Market. "
            "If the rows are edges, pass --source and --target."
        )
    values = [set(column) for column in zip(*(row[:4] for row in rows), strict=True)]
    if values[0] & values[1]:
        return
    for left, right in combinations(range(len(values)), 2):
        shared = len(values[left] & values[right])
        arrow = (left, right) == (0, 2) and values[1] <= {"-", "--", "->", "<->", "=>", "→"}
        if arrow or (shared >= 3 and 2 * shared >= max(len(values[left]), len(values[right]))):
            raise InputError(
                f"there is no header, and the nodes seem to be in columns {left + 1} and "
                f"{right + 1}, as in {shown(' '.join(rows[0]))}; say which with --source and "
                f"--target, such as --source {left + 1} --target {right + 1}."
            )


def _is_matrix(rows: list[list[str]]) -> bool:
    if len(rows) > 2 and rows[0][1 : len(rows)] == [row[0] for row in rows[1:]]:
        return all(is_number(cell) for row in rows[1:] for cell in row[1:] if cell)
    square = len(rows) == len(rows[0]) or len(rows[0]) > len(rows) > 20
    return square and all(re.fullmatch(r"0[.0]*(e\+00)?", row[at]) for at, row in enumerate(rows))
