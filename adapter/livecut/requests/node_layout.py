"""A table as the properties of a `:LivecutRequest` node, and back.

A property holds a value or a flat list without nulls. So a column becomes a list with one entry a
row, a column of lists becomes comma-joined text, and what fits neither becomes JSON text.
"""

import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any

LABEL = "LivecutRequest"
JSON_KEY = "configurationJson"
"""Holds configuration that properties cannot: nulls, and nested or mixed lists."""
RUNNING, DONE, FAILED = "running", "done", "failed"
_RENAMED = {"id": "idColumn", "status": "statusColumn"}
"""Columns whose names the request itself uses."""


def encode(shared: Mapping[str, Any], columns: Mapping[str, list[Any]]) -> dict[str, Any]:
    """The properties that hold these plain values."""
    stored = {name: _encode_value(value) for name, value in shared.items()}
    stored |= {name: _encode_column(values) for name, values in columns.items()}
    return {
        **{_RENAMED.get(name, name): value for name, (_, value) in stored.items()},
        "layout": [f"{name}:{form}" for name, (form, _) in stored.items()],
        "rowCount": len(next(iter(columns.values()))) if columns else 1,
    }


def decode(properties: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The rows that `encode` stored."""
    rows: list[dict[str, Any]] = [{} for _ in range(properties["rowCount"])]
    for name, _, form in (entry.partition(":") for entry in properties["layout"]):
        values = _decode(form, properties.get(_RENAMED.get(name, name)), len(rows))
        for row, value in zip(rows, values, strict=True):
            row[name] = value
    return rows


def _encode_value(value: Any) -> tuple[str, Any]:
    nested = isinstance(value, list) and any(isinstance(item, list | dict) for item in value)
    return ("json", json.dumps(value)) if nested or isinstance(value, dict) else ("value", value)


def _encode_column(values: list[Any]) -> tuple[str, list[Any]]:
    kinds = set(map(type, values))
    if len(kinds) <= 1 and kinds <= {bool, int, float, str, datetime}:
        return "rows", values
    if kinds == {datetime, type(None)}:
        return "timeRows", ["" if value is None else value.isoformat() for value in values]
    if kinds == {list} and all(_joinable(item) for value in values for item in value):
        return "joinedRows", [",".join(value) for value in values]
    return "jsonRows", [json.dumps(value) for value in values]


def _joinable(item: object) -> bool:
    return isinstance(item, str) and item != "" and "," not in item


def _decode(form: str, stored: Any, row_count: int) -> list[Any]:
    match form:
        case "value":
            return [stored] * row_count
        case "json":
            return [json.loads(stored)] * row_count
        case "joinedRows":
            return [text.split(",") if text else [] for text in stored]
        case "timeRows":
            return [datetime.fromisoformat(text) if text else None for text in stored]
        case "jsonRows":
            return [json.loads(text) for text in stored]
    return list(stored)
