"""The file of `livecut run --config`: graphs and their watches, in TOML.

Each is a table with the keys that Cypher takes. It is named by its key `name`, as in `[[graphs]]`,
or by its header, as in `[graphs.grid]`.
"""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from livecut.db.names import suggestion
from livecut.service.definition import GraphDefinition
from livecut.watches.definition import WatchDefinition
from livecut_core.errors import InputError


@dataclass(frozen=True)
class Declared:
    """A graph that the service defines, and defines again if its summary node is deleted."""

    graph: GraphDefinition
    watches: tuple[WatchDefinition, ...] = ()


def declared_graphs(path: Path | None, flags: dict[str, dict[str, Any]]) -> list[Declared]:
    """The graphs of the file, and then those that only `flags` has. A flag beats the file."""
    tables = {} if path is None else _graphs_in(path)
    found = []
    for name, table in tables.items():
        with _placed(f"{path}, graph {name!r}"):
            watches = _named(table.pop("watches", []), "graphs.watches")
            graph = GraphDefinition.from_config(name, table | flags.get(name, {}))
            found.append(Declared(graph, tuple(_watch(graph, *one) for one in watches.items())))
    for name, config in flags.items():
        if name not in tables:
            found.append(Declared(GraphDefinition.from_config(name, config)))
    for place, one in enumerate(found):
        for other in found[:place]:
            one.graph.check_beside(other.graph)
    return found


def _graphs_in(path: Path) -> dict[str, dict[str, Any]]:
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}.") from error
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from error
    with _placed(str(path)):
        for key in document.keys() - {"graphs"}:
            hint = suggestion(key, ["graphs"]) if key != "watches" else " Use [[graphs.watches]]."
            raise InputError(f"unknown key {key!r} at the top level.{hint}")
        graphs = _named(document.get("graphs", []), "graphs")
        if not graphs:
            raise InputError('it defines no graph. Begin one with [[graphs]] and name = "...".')
    return graphs


def _named(tables: Any, header: str) -> dict[str, dict[str, Any]]:
    listed = list(tables.values()) if isinstance(tables, dict) else tables
    if not isinstance(listed, list) or not all(isinstance(table, dict) for table in listed):
        raise InputError(f"begin each entry of {header} with [[{header}]], in double brackets.")
    if isinstance(tables, dict):
        return tables
    named: dict[str, dict[str, Any]] = {}
    for number, table in enumerate(listed, 1):
        name = table.pop("name", None)
        if not isinstance(name, str):
            raise InputError(f'[[{header}]] number {number} needs a name, as in name = "net".')
        if name in named:
            raise InputError(f"two [[{header}]] have the name {name!r}.")
        named[name] = table
    return named


def _watch(graph: GraphDefinition, name: str, config: dict[str, Any]) -> WatchDefinition:
    watch = WatchDefinition.from_config(name, config)
    if graph.name_property is None and any(end.names for end in watch.ends):
        raise InputError(f"watch {name!r} gives nodes by name, which needs nodeNameProperty.")
    return watch


@contextmanager
def _placed(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error
