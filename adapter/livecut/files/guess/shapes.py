"""Rows that are no edges: a matrix, adjacency lists, or names that were split at their spaces."""

import re
from itertools import pairwise
from unicodedata import normalize

from livecut.files.formats.dialect import Record
from livecut.files.guess.dialect import usual_width
from livecut.files.guess.header import Layout
from livecut.files.guess.values import NO_ENTRY, Values, is_number
from livecut.files.guess.words import Trust, named_pairs
from livecut.files.table import LineError, shown
from livecut_core.errors import InputError

LIST_MARKS = r"""[\s,;|\[\](){}'"]+"""
"""What parts and wraps the neighbours where one cell holds them all."""
_IF_EDGES = "If each row is an edge, say with --source and --target where its ends are."

Cells = list[list[str]]


def plain_shape(rows: list[Record], whole: bool) -> str | None:
    """The format of rows that can be nothing else. `whole` says that these are all the rows."""
    table = rows[matrix_start(rows) :]
    top, side = _labels(table)
    agree = side == top[: len(side)] or sorted(side) == sorted(top)
    # A frame of edges that pandas saved has numbers along its top and its side too.
    real = not all(map(is_number, side)) or _is_undirected([row.cells[1:] for row in table[1:]])
    if agree and real and len({*side}) == len(side) >= min(max(len(top), 2), 3):
        return "matrix"
    owners, widths = {row.filled[0] for row in rows}, {len(row.filled) for row in rows}
    closed = len(owners) == len(rows) and all(owners.issuperset(row.filled) for row in rows)
    uneven = (len(widths) >= 3 or 1 in widths) and max(widths) >= 3
    return "adjlist" if whole and closed and uneven else None


def refuse_other_shapes(everything: list[Record], layout: Layout, delimiter: str) -> None:
    """For a table whose ends nobody has named. `everything` also has its header and title."""
    named = any(pair.trust != Trust.WEAK for pair in named_pairs(layout.names))
    if named or not layout.rows or len(layout.names) < 2:
        return
    for at, row in enumerate(everything[:3]):
        top, side = ({*map(str.casefold, labels)} for labels in _labels(everything[at:]))
        alike = len(top & side) >= max(2, min(len(top), len(side)) / 2)
        if alike and len(side) <= len(top) + 2 and (len(top) > 3 or Values(top).are_words):
            odd = ", ".join(map(shown, sorted(top ^ side)[:3])) or "their case, order or entries"
            raise LineError(
                row.line,
                f"this looks like the top of an adjacency matrix, but it and the side differ in "
                f"{odd}. Mend that, or pass --format matrix to take it as it is. {_IF_EDGES}",
            )
    mirrored = [Record(line, cells[::-1]) for line, cells in everything]
    if plain_shape(mirrored, False) or has_lists(mirrored[-len(layout.rows) :]):
        raise InputError(
            "this looks like an adjacency matrix or list with its nodes in the last column. Move "
            f"that column to the front, and pass --format matrix or --format adjlist. {_IF_EDGES}"
        )
    if _is_matrix(layout):
        raise InputError(
            "this looks like an adjacency matrix or an incidence matrix; --format matrix reads "
            f"each entry as an edge between its row and its column. {_IF_EDGES}"
        )
    if _are_lists([row.filled for row in layout.rows], delimiter) or has_lists(layout.rows):
        raise InputError(
            "this looks like an adjacency list, with a node and its neighbours on each row; "
            f"--format adjlist reads that. {_IF_EDGES}"
        )
    if delimiter == " " and not layout.has_header and (split := _split_names(layout.rows)):
        raise LineError(
            split[0].line,
            f"in {shown(' '.join(split[0].cells))}, names seem to be split at their spaces. Save "
            f"the file with tabs or commas between the columns, or quote the names. If a row "
            f"holds a node and its neighbours, pass --format adjlist. {_IF_EDGES}",
        )


def matrix_start(rows: list[Record]) -> int:
    """The first row that is no title, which would have one cell or a few words."""
    width = usual_width(rows)
    full = (at for at, row in enumerate(rows) if row.filled[1:] and len(row.cells) >= width - 1)
    return next(full, 0)


def has_lists(rows: list[Record]) -> bool:
    """Whether a cell holds all of a row's neighbours, as in `a,"b,c"` or `a,[b]`."""
    owners = {row.cells[0] for row in rows}
    seconds = [
        row.filled[1] for row in rows if len(row.filled) == 2 and row.filled[1] not in owners
    ]
    lists = [{*re.split(LIST_MARKS, cell)} - {""} for cell in seconds]
    known = [2 * len(owners & parts) > len(parts) for parts in lists if len(parts) > 1]
    bracketed = Values(seconds).share(r"\[.*\]") == 1 and not Values(owners).share(r"\[.*")
    return 2 * sum(known) > len(known) or bracketed


def _are_entries(rows: Cells) -> float:
    """The share of cells that a matrix could hold."""
    fit = [is_number(cell) or bool(re.match(NO_ENTRY, cell)) for row in rows for cell in row]
    return sum(fit) / max(len(fit), 1)


def _labels(rows: list[Record]) -> tuple[list[str], list[str]]:
    """Those along the top and along the side, if these rows are numbers between labels."""
    if _are_entries([row.cells[1:] for row in rows[1:]]) < 0.75:
        return [], []
    header = rows[0].cells
    has_corner = len(rows) < 3 or len(rows[-1].cells) <= len(header)
    # Without labels, the first row of a symmetric matrix equals its first column too.
    if has_corner and is_number(header[0]):
        return [], []
    top = Values(normalize("NFC", cell) for cell in header[has_corner:])
    return top.filled, Values(normalize("NFC", row.cells[0]) for row in rows[1:]).cells


def _is_undirected(rows: Cells) -> bool:
    """Whether the square part that is in sight has an empty diagonal, or is symmetric."""
    square = [tuple(Values(row[: len(rows)]).cells) for row in rows]
    if len(rows) < 3 or min(map(len, square)) < len(rows):
        return False
    hollow = all(re.match(NO_ENTRY, row[at]) for at, row in enumerate(square))
    return hollow or square == list(zip(*square, strict=True))


def _is_matrix(layout: Layout) -> bool:
    """Whether the entries are square and undirected, all 0 or 1, or sparse between labels."""
    side = Values(row.cells[0] for row in layout.rows)
    no_corner = layout.has_header and not layout.names[0]
    labelled = len(side.distinct) == len(side.cells) and (side.are_words or no_corner)
    body = [row.cells[labelled:] for row in layout.rows]
    if len(body) == len(body[0]) + 1 and Values(body[0]).count_rows:
        body = body[1:]  # pandas numbers the columns.
    width = max(map(len, body), default=0)
    if width < 2 or _are_entries(body) < 1:
        return False
    if _is_undirected(body) and (len(body) == width or len(body) > 20):
        return True
    entries = Values(cell or "0" for row in body for cell in row)
    flags, gaps = entries.distinct <= {"0", "1"}, entries.share(NO_ENTRY)
    if labelled and layout.has_header and side.are_words:
        return flags or (width > 2 and no_corner and gaps > 1 / 3)
    return flags and width > 2 and len(body) > 2 and gaps < 1


def _are_lists(rows: Cells, delimiter: str) -> bool:
    """Whether the cells past the second hold nodes too, and not weights or labels."""
    widths, owners = {*map(len, rows)}, Values(row[0] for row in rows)
    further = Values(cell for row in rows for cell in row[2:])
    nodes = {cell for row in rows for cell in row[:2]}
    known = sum(cell in nodes for cell in further.cells) / max(len(further.cells), 1)
    one_row_each, varied = len(owners.distinct) == len(rows), len(widths - {1}) > 2
    if further.cells and owners.share(".*:") == 1:
        return True
    if len(widths) == 1:
        arcs = {(row[0], cell) for row in rows for cell in row[1:]}
        mutual = max(widths) > 3 or all((b, a) in arcs for a, b in arcs)
        distinct = all(len({*row}) == len(row) for row in rows)
        return known == 1 and one_row_each and distinct and mutual and len(rows) > max(*widths, 3)
    if further.are_words:
        # Between spaces, the further words may as well be parts of names.
        return known > 0.5 or (one_row_each and varied and owners.are_words and delimiter != " ")
    return one_row_each and (known == 1 or (varied and further.share(r"\d+") == 1))


def _split_names(rows: list[Record]) -> list[Record]:
    """The rows whose first two words seem to be one name."""
    rows = [row for row in rows if len(row.cells) > 1]
    long = [row for row in rows if len(row.cells) > 2 and not any(map(is_number, row.cells[:3]))]
    starts, seconds = ({row.cells[at] for row in rows} for at in (0, 1))
    ends = starts | {row.cells[1] for row in rows if len(row.cells) == 2}
    strangers = [row for row in long if row.cells[1] not in ends]
    lengths = {sum(not is_number(cell) for cell in row.cells) for row in rows}
    pairs = {tuple(row.cells[:2]) for row in rows}
    always_together = len(pairs) == len(starts) == len(seconds) < len(rows)
    uneven = len(lengths) > 1 and 2 * len(strangers) > len(long)
    if uneven or (always_together and min(lengths) > 3):
        return strangers
    later = {words for row in long for words in pairwise(row.cells[1:])}
    return [row for row in strangers if tuple(row.cells[:2]) in later]
