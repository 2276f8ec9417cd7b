"""What the values say about the columns of a delimited file that has no header."""

import re
from collections.abc import Collection
from itertools import combinations

from livecut.files import ops
from livecut.files.formats.layout import Layout
from livecut.files.formats.sniffing import is_number
from livecut.files.table import shown
from livecut_core.errors import InputError

_TAGS = set("aeidAID")
"""What rows start with in DIMACS, and in streams that abbreviate their ops."""


def op_column(layout: Layout, taken: Collection[int] = ()) -> int | None:
    """In a file without a header, a column of + and -, or of words such as insert and delete."""
    width = len(layout.names)
    if width < 3:
        return None
    samples = layout.samples()[:8]
    values = [set(cells) for cells in samples]
    signs = [at for at, seen in enumerate(values) if seen and seen <= {"+", "-", "−"}]
    for at in signs:
        if "+" in values[at]:
            return at
    for at, cells in enumerate(samples):
        if at not in taken and (ops.is_worded(cells) or (at == 0 and ops.is_mostly_ops(cells))):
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


def check_first_columns(layout: Layout, op: int | None = None) -> None:
    """Refuse to take the first two columns beside `op` where the rows speak against it."""
    whole = [row.cells for row in layout.rows if len(row.cells) == len(layout.names)]
    places = [at for at in range(len(layout.names)) if at != op]
    rows = [[cells[at] for at in places] for cells in whole]
    if len(places) < 3 or not rows:
        return
    if op is None and _is_matrix(rows):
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
        tagged = (left, right) == (1, 2) and values[0] <= _TAGS and is_number(rows[0][2])
        if (
            arrow
            or (tagged and is_number(rows[0][1]))
            or (shared >= 3 and 2 * shared >= max(len(values[left]), len(values[right])))
        ):
            source, target = places[left] + 1, places[right] + 1
            raise InputError(
                f"there is no header, and the nodes seem to be in columns {source} and "
                f"{target}, as in {shown(' '.join(whole[0]))}; say which with --source and "
                f"--target, such as --source {source} --target {target}."
            )


def _is_matrix(rows: list[list[str]]) -> bool:
    if len(rows) > 2 and rows[0][1 : len(rows)] == [row[0] for row in rows[1:]]:
        return all(is_number(cell) for row in rows[1:] for cell in row[1:] if cell)
    square = len(rows) == len(rows[0]) or len(rows[0]) > len(rows) > 20
    return square and all(re.fullmatch(r"0[.0]*(e\+00)?", row[at]) for at, row in enumerate(rows))
