"""JSON values from text: one document, or one a line. Numbers stay as they are written."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from livecut.files import limits
from livecut.files.table import LineError, shown
from livecut.files.text import Text
from livecut_core.errors import InputError

_STRING = re.compile(rb'"(?:[^"\\\n]|\\.)*+"?')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


class Number(str):
    """As it is written, so that no digit of a long id is lost."""


def is_one_a_line(text: Text) -> bool:
    first, _, rest = text.head.strip().partition("\n")
    try:
        return bool(rest) and parse(first.encode(), 1) is not None
    except InputError:
        return False


def by_line(text: Text) -> Iterator[tuple[int, Any]]:
    for block in text.blocks():
        _check_nesting(block.data)
        for line, data in enumerate(block.data.split(b"\n"), block.line):
            if data.strip():
                yield line, _decoded(data, line)


def document(text: Text) -> Any:
    data = bytearray()
    for chunk in text.chunks():
        data += chunk
        if len(data) > limits.MAX_DOCUMENT_BYTES:
            raise InputError(
                f"this JSON is longer than the limit of {limits.MAX_DOCUMENT_BYTES // 2**20} MiB. "
                "JSON with one object a line has no such limit, nor has CSV."
            )
    return parse(bytes(data), 1)


def parse(data: bytes, line: int) -> Any:
    _check_nesting(data)
    return _decoded(data, line)


def as_cell(value: Any) -> str:
    """null is blank. A list, such as the tuple that names a node of networkx, stays JSON."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {as_cell(item)}" for key, item in value.items()) + "}"
    items = (json.dumps(it, ensure_ascii=False) if type(it) is str else as_cell(it) for it in value)
    return f"[{', '.join(items)}]"


def _check_nesting(data: bytes) -> None:
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _NOT_BRACKETS), np.uint8)
    opening = (brackets == ord("[")) | (brackets == ord("{"))
    if np.cumsum(2 * opening.astype(np.int32) - 1).max(initial=0) > limits.MAX_NESTING:
        raise InputError(f"this JSON nests deeper than {limits.MAX_NESTING}, the limit.")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        key = next(key for key, _ in pairs if key in seen or seen.add(key))  # type: ignore[func-returns-value]
        raise InputError(f"an object has the key {shown(key)} twice, and one value would be lost.")
    return found


_DECODER = json.JSONDecoder(
    object_pairs_hook=_object, parse_float=Number, parse_int=Number, parse_constant=Number
)


def _decoded(data: bytes, line: int) -> Any:
    try:
        return _DECODER.decode(data.decode())
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON ({error.msg.removesuffix(' at')}, column {error.colno})."
        raise LineError(line + error.lineno - 1, cause) from None
    except RecursionError:
        raise InputError(f"this JSON nests deeper than {limits.MAX_NESTING}, the limit.") from None
