"""Tell where a delimited file's header and rows are, from its first lines."""

import re

from livecut.files.formats.dialect import Dialect, Record
from livecut.files.guess.dialect import usual_width
from livecut.files.guess.layout import Layout
from livecut.files.guess.values import is_number
from livecut.files.guess.words import NOUN, has_usual_name, named_pairs
from livecut.files.options import ReadOptions

_TITLE_ROWS = 30
_RULE = re.compile(r"(:?[-+]{3,}:?)?")
_SURE_WORDS = re.compile(r"source|target|src|dst|from|start_id", re.IGNORECASE)


def find_layout(
    rows: list[Record], lines: list[str], dialect: Dialect, options: ReadOptions
) -> Layout:
    if options.names:
        return Layout(list(options.names), 1, rows, [])
    if options.of_nodes and rows:
        return _of_nodes(rows, options)
    if options.header and len(rows) > 1 and _counts_something(rows[0], options):
        return Layout([""] * usual_width(rows[1:]), rows[0].line + 1, rows[1:], [])
    if options.header is not False:
        at = _named_header(rows, options)
        if at is None and (commented := _commented_header(rows, lines, dialect, options)):
            return Layout(commented.cells, commented.line + 1, rows, [])
        at = _unknown_header(rows, options) if at is None else at
        if at is not None:
            header, body = rows[at], rows[at + 1 :]
            after = header.line + 1 + sum(cell.count("\n") for cell in header.cells)
            if body and all(_RULE.fullmatch(cell) for cell in body[0].cells):
                after, body = body[0].line + 1, body[1:]
            return Layout(_header_names(header, body, lines), after, body, rows[:at])
    if not rows:
        return Layout([], 1, [], [])
    at = next((at for at, row in enumerate(rows) if not _is_title(row, rows[at + 1 :])), 0)
    body = rows[at:]
    ragged = options.target is not None or _numbers_then_words(body)
    width = max(len(row.cells) for row in body) if ragged else usual_width(body)
    return Layout([""] * width, rows[at].line, body, rows[:at], ragged)


def _counts_something(header: Record, options: ReadOptions) -> bool:
    """As `n m` does, which names no columns. pandas' `0,1,2` does name them."""
    numbers = len(header.cells) <= 3 and all(cell.isdecimal() for cell in header.cells)
    asked = {options.source, options.target, options.weight} & {*header.cells} - {"1", "2", "3"}
    return numbers and header.cells[0] != "0" and not asked


def _of_nodes(rows: list[Record], options: ReadOptions) -> Layout:
    """A table of nodes has a header, unless it is a plain list of their names."""
    width = usual_width(rows)
    if width == 1 and not (
        options.node_id
        or NOUN.search(rows[0].cells[0].partition("(")[0])
        or ":" in rows[0].cells[0]
    ):
        return Layout(["id"], rows[0].line, rows, [])
    full = (
        at
        for at, row in enumerate(rows)
        if len(row.cells) >= width and _filled(row) >= min(width, 2)
    )
    at = next(full, 0)
    return Layout(rows[at].cells, rows[at].line + 1, rows[at + 1 :], rows[:at])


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
        edge = _only_sounds_like_a_header(row, below, sure)
        in_table = any(
            _filled(above) == _filled(row) and _is_edge(above, below) for above in rows[:at]
        )
        if (options.header or not edge) and not (in_table and not _set_apart(rows, at, sure)):
            return at
    return None


def _only_sounds_like_a_header(row: Record, below: list[Record], sure: bool) -> bool:
    # A title such as "Links from A to B" names its ends beyond the rows' last field.
    widest = max((len(other.cells) for other in below), default=len(row.cells))
    best = named_pairs(row.cells)[:1]
    if _numbered_alike(row, below) or any(max(p.source, p.target) >= widest > 1 for p in best):
        return True
    numbers = any(map(is_number, row.cells))
    if sure:
        # A flow network has nodes called source and target too.
        return numbers and _comes_again(row, below)
    return numbers or _comes_again(row, below) or len(row.cells) > widest + 1


def _set_apart(rows: list[Record], at: int, sure: bool) -> bool:
    """Whether a gap parts a well-known header from details such as `Exported,2024-01-31`."""
    return sure and rows[at].line > rows[at - 1].line + 1 and not is_number(rows[at - 1].cells[0])


def _names_columns(cells: list[str], options: ReadOptions) -> bool:
    asked = [name for name in (options.source, options.target) if name and not name.isdecimal()]
    present = {cell.casefold() for cell in cells}
    if asked and all(name.strip().casefold() in present for name in asked):
        return True
    return bool(named_pairs(cells))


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
        return _numbers_the_columns(row, below)
    usual = Record(row.line, [cell for cell in row.cells if has_usual_name(cell)])
    if usual.cells and len(row.cells) > 2 and not _comes_again(usual, below):
        return True
    if _is_edge(row, below):
        return False
    nouns = all(NOUN.search(cell) for cell in row.cells if cell)
    return nouns or _words_above_numbers(row, below)


def _numbers_the_columns(row: Record, below: list[Record]) -> bool:
    """pandas calls unnamed columns 0, 1 and so on, after a blank one for its index."""
    names = row.cells if row.cells[0] else row.cells[1:]
    if not below or names != [str(at) for at in range(len(names))]:
        return False
    return not row.cells[0] or not any(is_number(c) for other in below for c in other.cells[:2])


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
