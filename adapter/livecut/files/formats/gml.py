"""GML: keys with values, where a value is a number, a "string" or a [ list ] of more keys."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from livecut.files import limits
from livecut.files.formats.markup import Elements
from livecut.files.options import ReadOptions, Report
from livecut.files.table import LineError, Table, shown
from livecut.files.text import Text, too_long
from livecut_core.errors import InputError

# Every character falls in some token, and only the last one can be unfinished.
_TOKEN = re.compile(r'\s+|(?:#|```).*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&(\w{1,30}|#\d{1,7}|#x[0-9a-fA-F]{1,6});")


@dataclass
class _List:
    key: str
    line: int
    values: dict[str, str] = field(default_factory=dict)


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    elements = Elements(options, "label")
    graphs = 0
    for path, closed in _lists(_tokens(text)):
        values = closed.values
        if path == ("graph", "node"):
            elements.node(closed.line, values.pop("id", None), values)
        elif path == ("graph", "edge"):
            ends = values.pop("source", None), values.pop("target", None)
            elements.edge(closed.line, *ends, values)
        elif path == ("graph",):
            graphs += 1
            if graphs > 1:
                raise LineError(closed.line, "a second graph starts here; give each its own file.")
        elif path[-1] in ("node", "edge") and path[-2:-1] in ((), ("node",), ("edge",)):
            raise LineError(closed.line, f"this {path[-1]} is out of place; check the brackets.")
    if not graphs:
        raise InputError("a GML file holds `graph [ ... ]`, and this one does not.")
    return elements.table("GML", report)


def _tokens(text: Text) -> Iterator[tuple[int, str]]:
    line, rest = 1, ""
    for chunk in text.chunks():
        *tokens, rest = _TOKEN.findall(rest + chunk.decode()) or [""]
        for token in tokens:
            if not token.isspace() and not token.startswith(("#", "```")):
                yield line, token
            line += token.count("\n")
        if len(rest) > limits.MAX_LINE_BYTES:
            raise LineError(line, too_long("value"))
    if rest.count('"') == 1 and rest[0] == '"':
        raise LineError(line, "a quote opens here and never closes.")
    if rest.strip() and not rest.startswith(("#", "```")):
        yield line, rest


def _lists(tokens: Iterator[tuple[int, str]]) -> Iterator[tuple[tuple[str, ...], _List]]:
    """Each list as it closes, with the keys that lead to it."""
    stack = [_List("", 1)]
    for line, key in tokens:
        if key == "]" and len(stack) > 1:
            yield tuple(entry.key for entry in stack[1:]), stack.pop()
            continue
        if not _KEY.fullmatch(key):
            raise LineError(line, f"expected a key, not {shown(key)}.")
        _, value = next(tokens, (line, "]"))
        if value == "]":
            raise LineError(line, f"{shown(key)} has no value.")
        if value == "[":
            stack.append(_List(key.lower(), line))
            if len(stack) > limits.MAX_NESTING:
                raise LineError(line, f"lists nest deeper than {limits.MAX_NESTING}, the limit.")
        elif len(stack) == 3:
            _set(stack[-1], key, value, line)
    if len(stack) > 1:
        raise LineError(stack[-1].line, "this list never closes. Is the file cut short?")


def _set(entry: _List, key: str, value: str, line: int) -> None:
    if key in entry.values and key in ("id", "source", "target", "weight"):
        raise LineError(line, f"this {entry.key} has a {key} already.")
    if len(entry.values) >= limits.MAX_COLUMNS:
        raise LineError(line, f"this list has over {limits.MAX_COLUMNS:,} keys, the limit.")
    if value[0] == '"':
        value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), value[1:-1])
    entry.values[key] = value
