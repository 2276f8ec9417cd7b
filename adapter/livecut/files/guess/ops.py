"""Columns that hold ops without being called op. No delete may pass for an edge."""

import re
from collections.abc import Collection, Iterable, Sequence

import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.cells import DELETES, INSERTS, PADDING
from livecut.files.columns import Columns, label
from livecut.files.options import ReadOptions
from livecut.files.table import Batch, refuse
from livecut_core.errors import InputError

_DELETE_WORDS = frozenset({"delete", "remove", "del", "deleted", "removed", "deletion", "rm"})
_INSERT_WORDS = frozenset({"insert", "add", "create", "ins", "inserted", "added", "created"})
_WORDS = _DELETE_WORDS | _INSERT_WORDS
_SIGNS = frozenset(op for op in INSERTS + DELETES if not op.isalpha())
_LETTERS = frozenset("iad")
_ANY_DELETE = _DELETE_WORDS | {*DELETES, "d"}
_NAME = re.compile(r"action|operation|opcode|(op|operation|change|event|update)type")

Marks = dict[int, frozenset[str]]
"""By column, the values in lower case that would mean a delete there."""


def op_column(samples: Sequence[Sequence[str]], taken: Collection[int] = ()) -> int | None:
    """In a file without a header, a column of + and -, or of words such as insert and delete."""
    width = len(samples)
    if width < 3:
        return None
    samples = samples[:8]
    values = [set(cells) - {""} for cells in samples]
    signs = [at for at, seen in enumerate(values) if seen and seen <= {"+", "-", "−"}]
    for at in signs:
        if "+" in values[at]:
            return at
    for at, cells in enumerate(samples):
        if at not in taken and (_is_worded(cells) or (at == 0 and _is_mostly_ops(cells))):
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


def _is_worded(cells: Sequence[str]) -> bool:
    """Whether all of these are ops, and some are words."""
    seen = {cell.lower() for cell in cells if cell}
    return seen <= {*INSERTS, *DELETES} and bool(seen & _WORDS)


def _is_mostly_ops(cells: Sequence[str]) -> bool:
    """Of a first column, where anything but an op would be taken for a node."""
    marks = [cell.lower() for cell in cells if cell]
    ops = [mark for mark in marks if mark in _WORDS or mark in ("+", "+1", "-", "−")]
    # A node may be called add, but will hardly fill the first column. Dashes may be bullets.
    return 2 * len(ops) > len(marks) and bool({*ops} - {"-", "−"})


def named_like_ops(names: Iterable[str]) -> list[int]:
    return [
        at for at, name in enumerate(names) if _NAME.fullmatch(re.sub("[ _-]", "", name.lower()))
    ]


def possible_deletes(names: Sequence[str], samples: Sequence[Sequence[str]] = ()) -> Marks:
    """The columns whose name or first cells suggest ops."""
    found: Marks = {}
    for at, cells in enumerate(samples):
        marks = [cell.lower() for cell in cells if cell]
        seen, words = set(marks), sum(mark in _WORDS for mark in marks)
        if words and 2 * words >= len(marks):
            found[at] = _DELETE_WORDS
        # Under a name, signs and letters are more likely data. Dashes alone stand for blanks.
        elif not names[at] and seen - {"-", "−"} and (seen <= _SIGNS or seen <= _LETTERS):
            found[at] = _ANY_DELETE
    return found | dict.fromkeys(named_like_ops(names), _ANY_DELETE)


def unexplained(possible: Marks, columns: Columns, options: ReadOptions) -> Marks:
    """Those that have no other role, unless it is settled which column holds the ops."""
    if options.op or columns.op is not None:
        return {}
    found = {at: marks for at, marks in possible.items() if at not in columns.roles.values()}
    if columns.source == 0 and not options.source and "-1" in possible.get(0, ()):
        # In `1 u v` and `-1 u v` the ops stand where the source is expected.
        found[0] = frozenset({"-1"})
    return found


def refuse_deletes(batch: Batch, possible: Marks, names: Sequence[str]) -> None:
    for at, marks in possible.items():
        cells = arrow.as_text(batch.cells[at])
        if arrow.among(_plain(cells.unique()), marks).any():
            cause = (
                f"{{}} in {label(names, at)} could mark a delete; say whether it does with "
                f"--op {at + 1} or --op none."
            )
            refuse(arrow.among(_plain(cells), marks), batch.lines, cells, cause)


def _plain(cells: Array) -> Array:
    return pc.utf8_lower(pc.utf8_trim(cells, PADDING))
