"""Columns that hold ops without being called op. No delete may pass for an edge."""

from collections.abc import Collection, Iterable, Sequence

import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.cells import DELETES, INSERTS, PADDING
from livecut.files.columns import Columns, label
from livecut.files.guess.values import Values
from livecut.files.guess.words import LIKE_OP, spelled
from livecut.files.options import ReadOptions
from livecut.files.table import Batch, refuse
from livecut_core.errors import InputError

_DELETE_WORDS = frozenset({"delete", "remove", "del", "deleted", "removed", "deletion", "rm"})
_WORDS = _DELETE_WORDS | {"insert", "add", "create", "ins", "inserted", "added", "created"}
_DASHES = {"-", "−"}
_SIGNS = {*INSERTS, *DELETES} - _WORDS
_ANY_DELETE = _DELETE_WORDS | {*DELETES, "d"}

Marks = dict[int, frozenset[str]]
"""By column, the values in lower case that would mean a delete there."""


def op_column(samples: Sequence[Sequence[str]], taken: Collection[int]) -> int | None:
    """In a file without a header, a column of + and -, or of words such as insert and delete."""
    if len(samples) < 3:
        return None
    columns = [Values(map(str.lower, cells)) for cells in samples[:8]]
    for at, column in enumerate(columns):
        only_ops = column.distinct <= {*INSERTS, *DELETES} and column.distinct & {"+", *_WORDS}
        # In the first column, anything but an op would be taken for a node.
        opens = at == 0 and column.share("|".join([*_WORDS, *_DASHES, r"\+1?"])) > 0.5
        if at not in taken and (only_ops or opens):
            return at
    if set() < {*filter(None, samples[-1])} <= _DASHES:
        raise InputError(
            f"there is no header, and the dashes in column {len(samples)} could mark deletes or "
            f"missing values; say which with --op {len(samples)} or --op none."
        )
    return None


def named_like_ops(names: Iterable[str]) -> list[int]:
    return [at for at, name in enumerate(names) if LIKE_OP.fullmatch(spelled(name))]


def possible_deletes(names: Sequence[str], samples: Sequence[Sequence[str]] = ()) -> Marks:
    """The columns whose name or first cells suggest ops."""
    found: Marks = {}
    for at, cells in enumerate(samples):
        column = Values(map(str.lower, cells))
        seen = column.distinct - _DASHES  # Alone, they stand for blanks.
        if column.share("|".join(_WORDS)) >= 0.5:
            found[at] = _DELETE_WORDS
        # Under a name, signs and letters are more likely data.
        elif not names[at] and seen and (seen <= _SIGNS or seen <= {*"iad"}):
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
        cause = (
            f"{{}} in {label(names, at)} could mark a delete; say whether it does with "
            f"--op {at + 1} or --op none."
        )
        plain = pc.utf8_lower(pc.utf8_trim(cells, PADDING))
        refuse(arrow.among(plain, marks), batch.lines, cells, cause)
