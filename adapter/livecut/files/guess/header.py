"""Tell where a delimited file's header and rows are, from its first lines."""

import re
from dataclasses import dataclass

from livecut.files.formats.dialect import Dialect, Record
from livecut.files.guess.dialect import TITLE_ROWS, usual_width
from livecut.files.guess.values import NUMBER, Values, is_number
from livecut.files.guess.words import HEADER_WORD, NOUN, has_usual_name, named_pairs
from livecut.files.options import ReadOptions

_RULE = re.compile(r"(:?[-+]{3,}:?)?")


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

    def samples(self) -> list[list[str]]:
        """By column, its cells in `rows`."""
        return [_column(self.rows, at) for at in range(len(self.names))]


def is_header(cells: list[str], below: list[Record], named: bool) -> bool | None:
    """False for an edge, and None if nothing in sight tells. `named` cells sound like ends."""
    later = {cell for row in below if row.cells != cells for cell in row.cells} - {""}
    numbers, again = any(map(is_number, cells)), not later.isdisjoint(cells)
    alike = any(row.cells != cells and _form(row.cells) == _form(cells) for row in below[:20])
    usual = {*filter(has_usual_name, cells)}
    # A flow network has nodes called source and target too.
    if named and _is_well_known(cells) and not alike and not (numbers and again):
        return True
    if numbers:
        return _numbers_the_columns(cells, below)
    if usual and len(cells) > 2 and not usual & later:
        return True
    if again or alike:
        return False
    if named or all(map(NOUN.search, filter(None, cells))) or _is_above_numbers(cells, below):
        return True
    letters = [*cells[:2], *(cell for row in below[:1] for cell in row.cells[:2])]
    return False if {*map(len, letters)} == {1} else None


def find_layout(
    rows: list[Record], lines: list[str], dialect: Dialect, options: ReadOptions
) -> Layout:
    if options.names:
        return Layout(list(options.names), 1, rows, [])
    if options.of_nodes and rows:
        return _of_nodes(rows, options)
    if options.header and len(rows) > 1 and _is_counts(rows[0].cells, options):
        return Layout([""] * usual_width(rows[1:]), rows[0].line + 1, rows[1:], [])
    if options.header is not False:
        at = _named_header(rows, options)
        if at is None and (commented := _commented_header(rows, lines, dialect, options)):
            return Layout(commented.cells, commented.line + 1, rows, [])
        at = _unknown_header(rows, options) if at is None else at
        if at is not None:
            return _below_header(rows, at, quoted=lines[rows[at].line - 1].startswith('"'))
    if not rows:
        return Layout([], 1, [], [])
    at = next((at for at, row in enumerate(rows) if not _is_title(row, rows[at + 1 :])), 0)
    body = rows[at:]
    # Where the ends are numbers and words follow, extra fields are no further nodes.
    ragged = options.target is not None or (
        all(cell.isdecimal() for row in body for cell in row.cells[:2])
        and all(row.cells[2:] and not is_number(row.cells[-1] or "0") for row in body[:20])
    )
    width = max(len(row.cells) for row in body) if ragged else usual_width(body)
    return Layout([""] * width, rows[at].line, body, rows[:at], ragged)


def _below_header(rows: list[Record], at: int, quoted: bool = False) -> Layout:
    (line, names), body = rows[at], rows[at + 1 :]
    line += sum(name.count("\n") for name in names)
    if body and all(map(_RULE.fullmatch, body[0].cells)):
        line, body = body[0].line, body[1:]
    if quoted and _lacks_first_name(names, body):
        names = ["", *names]
    return Layout(names, line + 1, body, rows[:at])


def _of_nodes(rows: list[Record], options: ReadOptions) -> Layout:
    """A table of nodes has a header, unless it is a plain list of their names."""
    width, first = usual_width(rows), rows[0].cells[0]
    if width == 1 and not (options.node_id or NOUN.search(first) or ":" in first):
        return Layout(["id"], rows[0].line, rows, [])
    full = [len(row.cells) >= width and len(row.filled) >= min(width, 2) for row in rows]
    return _below_header(rows, full.index(max(full)))


def _named_header(rows: list[Record], options: ReadOptions) -> int | None:
    """The first row that names the ends, or the columns that the user asked for."""
    for at, row in enumerate(rows[:TITLE_ROWS]):
        cells, below = row.cells, rows[at + 1 :]
        if len(row.filled) < 2 or not _names_columns(cells, options):
            continue
        # A title such as "Links from A to B" is wider than the rows.
        widest = max((len(other.cells) for other in below), default=len(cells))
        wide = any(max(p.source, p.target) >= widest > 1 for p in named_pairs(cells)[:1])
        wide |= len(cells) > widest + 1 and not _is_well_known(cells)
        # A gap may part a well-known header from details such as `Exported,2024-01-31`.
        apart = row.line > rows[at - 1].line + 1 and not is_number(rows[at - 1].cells[0])
        in_table = not (apart and _is_well_known(cells)) and any(
            len(above.filled) == len(row.filled) and is_header(above.cells, below, False) is False
            for above in rows[:at]
        )
        if not in_table and (options.header or (not wide and is_header(cells, below, True))):
            return at
    return None


def _commented_header(
    rows: list[Record], lines: list[str], dialect: Dialect, options: ReadOptions
) -> Record | None:
    """A header such as `# FromNodeId ToNodeId`."""
    top = lines[: rows[0].line - 1] if rows else lines
    for line, text in reversed(list(enumerate(top, 1))[-TITLE_ROWS:]):
        text = text.lstrip("#%/ \t")
        for cells in ([*map(str.strip, dialect.split(text))], text.split()):
            wordy = any(is_number(cell) or cell.count(" ") > 1 for cell in cells)
            fits = len(cells) == usual_width(rows) if rows else dialect.delimiter in text
            if fits and not wordy and _names_columns(cells, options):
                return Record(line, cells)
    return None


def _unknown_header(rows: list[Record], options: ReadOptions) -> int | None:
    """The first row of full width, if it is a header."""
    width = usual_width(rows)
    for at, row in enumerate(rows[:TITLE_ROWS]):
        below = rows[at + 1 :]
        if len(row.filled) > 1 and (len(row.cells) == width or _lacks_first_name(row.cells, below)):
            return at if options.header or is_header(row.cells, below, False) else None
    return None


def _is_title(row: Record, below: list[Record]) -> bool:
    width, alone = usual_width(below), len(row.filled) == 1
    if len(row.cells) == 1:
        return width > 1
    if not row.cells[0] or is_number(row.cells[0]) or not below:
        return False
    if alone and below[0].line > row.line + 1 and all(row.cells[0] not in it.cells for it in below):
        return True
    return (alone or len(row.cells) != width) and _is_above_numbers(row.cells, below)


def _names_columns(cells: list[str], options: ReadOptions) -> bool:
    ends = filter(None, (options.source, options.target))
    asked = {name.strip().casefold() for name in ends if not name.isdecimal()}
    return bool((asked and asked <= {*map(str.casefold, cells)}) or named_pairs(cells))


def _is_well_known(cells: list[str]) -> bool:
    return any(HEADER_WORD.search(cell) or has_usual_name(cell) for cell in cells)


def _is_counts(cells: list[str], options: ReadOptions) -> bool:
    """As `n m` is, which names no columns. pandas' `0,1,2` does name them."""
    asked = {options.source, options.target, options.weight} & {*cells} - {"1", "2", "3"}
    return len(cells) <= 3 and all(map(str.isdecimal, cells)) and cells[0] != "0" and not asked


def _numbers_the_columns(cells: list[str], below: list[Record]) -> bool:
    """pandas calls unnamed columns 0, 1 and so on, after a blank one for its index."""
    indexed = not cells[0]
    worded = not any(is_number(cell) for row in below for cell in row.cells[:2])
    return bool(below) and Values(cells[indexed:]).count_from(0) and (indexed or worded)


def _lacks_first_name(names: list[str], below: list[Record]) -> bool:
    """R gives no name to its first column, of row numbers."""
    return usual_width(below) == len(names) + 1 and Values(_column(below, 0)).count_from(1)


def _is_above_numbers(cells: list[str], below: list[Record]) -> bool:
    """Whether a word stands above a column of numbers."""
    words = [at for at, cell in enumerate(cells) if cell and not is_number(cell)]
    return any(Values(_column(below, at)).share(NUMBER) > 0.6 for at in words)


def _form(cells: list[str]) -> list[str]:
    """The same for `node1,node2` as for `node3,node4`."""
    return [re.sub(r"\d+", "0", cell) for cell in cells]


def _column(rows: list[Record], at: int) -> list[str]:
    return ["".join(row.cells[at : at + 1]) for row in rows]
