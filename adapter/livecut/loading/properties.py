"""From columns of text to properties: numbers and booleans where a whole column holds them."""

from collections.abc import Iterable
from enum import IntFlag
from typing import Any

import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.arrow import Array

_WHOLE = r"-?(0|[1-9]\d{0,17})"


class Kind(IntFlag):
    """What all the cells of a column can be. 007 and an id of 20 digits are text."""

    TEXT = 0
    INTEGER = 1
    FLOAT = 2
    BOOLEAN = 4
    ANY = 7


_PATTERNS = {
    Kind.INTEGER: _WHOLE,
    Kind.FLOAT: rf"{_WHOLE}(\.\d+)?([eE][+-]\d\d?)?",
    Kind.BOOLEAN: "(?i:true|false)",
}


def kind_of(cells: Array) -> Kind:
    fitting = (
        k for k, pattern in _PATTERNS.items() if arrow.matches(cells, f"^({pattern})?$").all()
    )
    return Kind(sum(fitting))


def values(cells: Array, kind: Kind) -> list[Any]:
    """None for a blank cell."""
    if Kind.INTEGER in kind or Kind.FLOAT in kind:
        number = int if Kind.INTEGER in kind else float
        return [number(cell) if cell else None for cell in cells.to_pylist()]
    if Kind.BOOLEAN in kind:
        return [cell == "true" if cell else None for cell in pc.utf8_lower(cells).to_pylist()]
    return [cell or None for cell in cells.to_pylist()]


def maps(columns: dict[str, list[Any]], count: int) -> Iterable[dict[str, Any]]:
    """By row, its properties. One that is None takes an earlier value away."""
    if not columns:
        return ({} for _ in range(count))
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
