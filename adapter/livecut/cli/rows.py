"""Print a procedure's rows for a person, or as JSON."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from livecut.cli import printing

_MOST_LISTED = 20


def print_json(value: Any) -> None:
    printing.print_json(_strict(value))


def print_fields(fields: Mapping[str, Any]) -> None:
    """One line each, without those that are not set."""
    shown = {name: as_text(value) for name, value in fields.items() if value not in (None, [], {})}
    width = max(map(len, shown), default=0)
    for name, text in shown.items():
        printing.say(f"{name:<{width}}  {text}")


def print_table(rows: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> None:
    cells = [[as_text(row[name]) for name in columns] for row in rows]
    printing.print_table(columns, cells, left=len(columns))


def as_text(value: Any) -> str:
    match value:
        case None:
            return "-"
        case bool():
            return str(value).lower()
        case float():
            return printing.number(value)
        case datetime():
            return value.isoformat(timespec="seconds")
        case tuple():
            return " -- ".join(map(as_text, value))
        case [list(), *_]:
            return "; ".join(map(as_text, value))
        case list():
            more = len(value) - _MOST_LISTED
            text = ", ".join(map(as_text, value[:_MOST_LISTED]))
            return f"{text} and {more:,} more" if more > 0 else text
        case dict():
            return " ".join(f"{key}={as_text(member)}" for key, member in sorted(value.items()))
    return printing.plain(str(value))


def _strict(value: Any) -> Any:
    match value:
        case float() if not math.isfinite(value):
            return None
        case datetime():
            return value.isoformat()
        case list():
            return [_strict(member) for member in value]
        case dict():
            return {key: _strict(member) for key, member in value.items()}
    return value
