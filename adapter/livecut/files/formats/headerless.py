"""What the values say about the columns of a delimited file that has no header."""

import re
from itertools import combinations

from livecut.files.formats.layout import Layout
from livecut.files.formats.sniffing import is_number
from livecut.files.table import shown
from livecut_core.errors import InputError


def op_column(layout: Layout) -> int | None:
    """In a file without a header, a column of nothing but + and -."""
    width = len(layout.names)
    if width < 3:
        return None
    values = [
        {row.cells[at] for row in layout.rows if at < len(row.cells)} for at in range(min(width, 8))
    ]
    signs = [at for at, seen in enumerate(values) if seen and seen <= {"+", "-", "−"}]
    for at in signs:
        if "+" in values[at]:
            return at
    # Dashes alone may also stand for missing values or join two names, but not at a row's start.
    if 0 in signs:
        return 0
    if width - 1 in signs:
        raise InputError(
            f"there is no header, and the dashes in column {width} could mark deletes or missing "
            f"values; say which with --op {width} or --op none."
        )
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
    values = [set(column) for column in zip(*(row[:8] for row in rows), strict=True)]
    if values[0] & values[1]:
        return
    for left, right in combinations(range(len(values)), 2):
        shared = len(values[left] & values[right])
        arrow = (left, right) == (0, 2) and values[1] <= {"-", "--", "->", "<->", "=>", "→"}
        tagged = (left, right) == (1, 2) and values[0] <= {"a", "e"} and is_number(rows[0][2])
        if (
            arrow
            or (tagged and is_number(rows[0][1]))
            or (shared >= 3 and 2 * shared >= max(len(values[left]), len(values[right])))
        ):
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
