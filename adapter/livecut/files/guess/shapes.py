"""Rows that are no edges: a matrix, adjacency lists, or names that were split at their spaces."""

import re
from collections import Counter
from itertools import pairwise
from unicodedata import normalize

from livecut.files.formats.dialect import Record
from livecut.files.guess.dialect import usual_width
from livecut.files.guess.layout import Layout
from livecut.files.guess.values import Values, is_number
from livecut.files.guess.words import NOUN, Trust, named_pairs
from livecut.files.table import LineError, shown
from livecut_core.errors import InputError

NO_ENTRY = r"(?i)^([+-]?0+([.,]0*)?(e[+-]?\d+)?|-|–|\.|na|n/a|nan|false|)$"
"""What a matrix holds where there is no edge."""
LIST_MARKS = r"""[\s,;|\[\](){}'"]+"""
"""What parts and wraps the neighbours where one cell holds them all."""
_IF_EDGES = "If each row is an edge, say with --source and --target where its ends are."

Cells = list[list[str]]


def plain_shape(rows: list[Record], whole: bool) -> str | None:
    """The format of rows that can be nothing else. `whole` says that these are all the rows."""
    cells = [row.cells for row in rows]
    if (at := matrix_start(rows)) is not None and _is_labelled_matrix(cells[at:]):
        return "matrix"
    lists = [_filled(row) for row in cells]
    owners, widths = [row[0] for row in lists], set(map(len, lists))
    closed = len({*owners}) == len(owners) and {c for row in lists for c in row} == {*owners}
    uneven = (len(widths) >= 3 or 1 in widths) and max(widths, default=0) >= 3
    return "adjlist" if whole and closed and uneven else None


def refuse_other_shapes(everything: list[Record], layout: Layout, delimiter: str) -> None:
    """For a table whose ends nobody has named. `everything` also has its header and title."""
    rows = [row.cells for row in layout.rows]
    if not rows or len(layout.names) < 2:
        return
    if not any(pair.trust != Trust.WEAK for pair in named_pairs(layout.names)):
        _refuse_flawed_matrix(everything)
        if _is_matrix(layout):
            raise InputError(
                "this looks like an adjacency matrix or an incidence matrix; --format matrix reads "
                f"each entry as an edge between its row and its column. {_IF_EDGES}"
            )
        if _are_lists([_filled(row) for row in rows], delimiter) or has_lists_in_cells(rows):
            raise InputError(
                "this looks like an adjacency list, with a node and its neighbours on each row; "
                f"--format adjlist reads that. {_IF_EDGES}"
            )
    if delimiter == " " and not layout.has_header and (row := _split_name(layout)):
        raise LineError(
            row.line,
            f"in {shown(' '.join(row.cells))}, names seem to be split at their spaces. Save the "
            f"file with tabs or commas between the columns, or quote the names. If a row holds a "
            f"node and its neighbours, pass --format adjlist. {_IF_EDGES}",
        )


def matrix_start(rows: list[Record]) -> int | None:
    """The first row that is no title, which would have one cell or a few words."""
    width = usual_width(rows)
    full = (len(_filled(row.cells)) > 1 and len(row.cells) >= width - 1 for row in rows)
    return next((at for at, fits in enumerate(full) if fits), None)


def has_lists_in_cells(rows: Cells) -> bool:
    """Whether rows are such as `a,"b,c"`, where b and c have rows too."""
    owners = {row[0] for row in rows}
    seconds = [row[1] for row in rows if len(_filled(row)) == 2 and row[1] not in owners]
    lists = [_filled(re.split(LIST_MARKS, cell)) for cell in seconds]
    several = [parts for parts in lists if len(parts) > 1]
    known = sum(2 * len(owners.intersection(parts)) > len(parts) for parts in several)
    bracketed = bool(seconds) and all(cell[:1] + cell[-1:] == "[]" for cell in seconds)
    return 2 * known > len(several) or (bracketed and not any(o.startswith("[") for o in owners))


def is_list_header(row: list[str], below: Cells) -> bool:
    """As `node,neighbours` is, above adjacency lists."""
    names = _filled(row)
    recurs = any(cell in names for other in below for cell in other)
    return not recurs and (
        bool(named_pairs(names))
        or all(NOUN.search(re.sub(r"[ _]?\d+$", "", name)) for name in names[:2])
    )


def may_be_a_title(rows: Cells, lines: list[str]) -> bool:
    """Whether nothing links the first adjacency list to the rest. networkx writes no title."""
    if len(rows) < 2 or any(line.startswith("# GMT") for line in lines[:3]):
        return False
    words = {*_filled(rows[0])}
    alone = not any(cell in words for row in rows[1:] for cell in row)
    numbered = Values([row[0] for row in rows[1:]]).wholes
    return alone and not is_number(rows[0][0]) and (len(words) == 1 or bool(numbered))


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def _is_entry(cell: str) -> bool:
    return is_number(cell) or bool(re.match(NO_ENTRY, cell))


def _labels(rows: Cells) -> tuple[list[str], list[str]]:
    """Those along the top and along the side, if these rows are numbers between labels."""
    header, body = rows[0], rows[1:]
    entries = [_is_entry(cell) for row in body for cell in row[1:]]
    no_corner = len(body) > 1 and len(body[-1]) > len(header)
    # Without labels, the first row of a symmetric matrix equals its first column too.
    if 4 * sum(entries) < 3 * max(len(entries), 1) or (is_number(header[0]) and not no_corner):
        return [], []
    top, side = _filled(header[0 if no_corner else 1 :]), [row[0] for row in body]
    top, side = (Values([normalize("NFC", cell) for cell in it]).cells for it in (top, side))
    return top, side


def _is_labelled_matrix(rows: Cells) -> bool:
    """Whether the first row and the first column name the same nodes."""
    top, side = _labels(rows)
    agree = side == top[: len(side)] or sorted(side) == sorted(top)
    if not (agree and len({*side}) == len(side) >= min(max(len(top), 2), 3)):
        return False
    # A frame of edges that pandas saved has numbers along its top and its side too.
    return not all(map(is_number, side)) or _is_undirected([row[1:] for row in rows[1:]])


def _refuse_flawed_matrix(rows: list[Record]) -> None:
    """One whose labels mostly agree, or that has more than one row above its entries."""
    for at, row in enumerate(rows[:3]):
        top, side = (
            {cell.casefold() for cell in it} for it in _labels([it.cells for it in rows[at:]])
        )
        numbered = all(map(is_number, top))
        alike = len(top & side) >= max(2, min(len(top), len(side)) / 2)
        if alike and len(side) <= len(top) + 2 and not (numbered and len(top) < 4):
            odd = ", ".join(map(shown, sorted(top ^ side)[:3])) or "their case, order or entries"
            raise LineError(
                row.line,
                f"this looks like the top of an adjacency matrix, but it and the side differ in "
                f"{odd}. Mend that, or pass --format matrix to take it as it is. {_IF_EDGES}",
            )


def _is_undirected(rows: Cells) -> bool:
    """Whether the square part that is in sight has an empty diagonal, or is symmetric."""
    size = len(rows)
    if size < 3 or any(len(row) < size for row in rows):
        return False
    columns = [Values(column[:size]).cells for column in zip(*rows, strict=False)]
    symmetric = all(Values(row[:size]).cells == columns[at] for at, row in enumerate(rows))
    return symmetric or all(re.match(NO_ENTRY, row[at]) for at, row in enumerate(rows))


def _is_matrix(layout: Layout) -> bool:
    rows = [row.cells for row in layout.rows]
    labelled = len({row[0] for row in rows}) == len(rows) and (
        Values([row[0] for row in rows]).are_words or not layout.names[0]
    )
    body = (
        [row[1:] for row in rows]
        if labelled and (layout.has_header or not is_number(rows[0][0]))
        else rows
    )
    if len(body) == len(body[0]) + 1 and Values(body[0]).count_rows:
        body = body[1:]  # pandas numbers the columns.
    width = max(map(len, body))
    if width < 2 or not all(_is_entry(cell) for row in body for cell in row):
        return False
    if _is_undirected(body) and (len(body) == width or len(body) > 20):
        return True
    entries = Counter(bool(re.match(NO_ENTRY, cell)) for row in body for cell in row)
    flags = {*Values([cell for row in body for cell in row]).distinct} <= {"0", "1"}
    if body is not rows and layout.has_header and not is_number(rows[0][0]):
        return flags or (width > 2 and not layout.names[0] and 3 * entries[True] > entries.total())
    return width > 2 and len(body) > 2 and flags and entries[False] > 0


def _are_lists(rows: Cells, delimiter: str) -> bool:
    """Whether the cells past the second hold nodes too, and not weights or labels."""
    widths, owners = set(map(len, rows)), [row[0].removesuffix(":") for row in rows]
    further = [cell for row in rows for cell in row[2:]]
    nodes = {*owners, *(cell for row in rows for cell in row[1:2])}
    known = sum(cell in nodes for cell in further) / max(len(further), 1)
    one_row_each = len({*owners}) == len(owners)
    if further and all(row[0].endswith(":") for row in rows):
        return True
    if len(widths) == 1:
        arcs = {(row[0], cell) for row in rows for cell in row[1:]}
        distinct = all(len({*row}) == len(row) for row in rows)
        mutual = distinct and (max(widths) > 3 or all((b, a) in arcs for a, b in arcs))
        return known == 1 and one_row_each and mutual and len(rows) > max(*widths, 3)
    if Values(further).are_words:
        # Between spaces, the further words may as well be parts of names.
        alike = Values(owners).are_words and delimiter != " "
        return known > 0.5 or (alike and one_row_each and len(widths - {1}) > 2)
    numbered = all(cell.isdecimal() for cell in further)
    return one_row_each and (known == 1 or (numbered and len(widths - {1}) > 2))


def _split_name(layout: Layout) -> Record | None:
    """A row whose first two words seem to be one name."""
    rows = [row for row in layout.rows if len(row.cells) > 1]
    long = [row for row in rows if len(row.cells) > 2 and not any(map(is_number, row.cells[:3]))]
    starts = {row.cells[0] for row in rows}
    later = {words for row in long for words in pairwise(row.cells[1:])}
    lengths = {sum(not is_number(cell) for cell in row.cells) for row in rows}
    ends = starts | {row.cells[1] for row in rows if len(row.cells) == 2}
    strangers = [row for row in long if row.cells[1] not in ends]
    for row in strangers:
        if (row.cells[0], row.cells[1]) in later:
            return row
    if len(lengths) > 1 and 2 * len(strangers) > len(long):
        return strangers[0]
    firsts, seconds = (Values([row.cells[at] for row in rows]) for at in (0, 1))
    always_together = firsts.restate(seconds) and len(firsts.distinct) < len(rows)
    four_words = min(lengths, default=0) > 3
    return rows[0] if always_together and four_words and not firsts.shared(seconds) else None
