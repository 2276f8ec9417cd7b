"""`livecut ask`: call one of the Cypher procedures from a shell, with nodes by name."""

import argparse
import json
import sys
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from livecut.cli.commands import Commands, add_command
from livecut.cli.printing import add_json_option
from livecut.cli.rows import as_text, print_fields, print_json, print_table
from livecut.db.settings import add_connection_options, settings_from_args
from livecut.questions.declaration import Procedure
from livecut.questions.options import Kind
from livecut.questions.registry import find_procedure, procedures
from livecut_core.errors import InputError

if TYPE_CHECKING:
    from livecut.client import Client
    from livecut.client.names import NodeNames

_LIST_KEYS = ("relationshipTypes", "downValues", "upValues")
"""Beside those that name labels, nodes or relationships."""
_FOOTER = (
    *("minCut", "exact", "lowerBound", "upperBound", "verifiedWeight", "relationships", "epsilon"),
    *("componentCount", "stretch", "k", "method", "passes", "skippedRelationships", "asOf"),
)
"""Columns that are printed once, under the table, if all rows agree on them."""


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "ask",
        "ask the running service about a followed graph, as Cypher's procedures do",
        "livecut ask net",
        "livecut ask net weakCuts minSideSize=10 count=3 listRelationships=true",
        "livecut ask net minCut.stats sourceNodes=Oslo targetNodes=Rome,Bari --name-property city",
        "livecut ask net components withoutNodes=Paris --json",
    )
    parser.add_argument("graph", metavar="GRAPH")
    parser.add_argument(
        "procedure",
        nargs="?",
        default="minCut.stats",
        metavar="PROCEDURE",
        help=f"one of {', '.join(procedures())} (default: minCut.stats)",
    )
    parser.add_argument(
        "settings",
        nargs="*",
        metavar="KEY=VALUE",
        help="its configuration; a value is JSON or text, and a list may be a,b,c",
    )
    parser.add_argument(
        "--name-property",
        metavar="PROP",
        help="give and show nodes by it (default: the graph's nodeNameProperty, else element ids)",
    )
    parser.add_argument(
        "--transport",
        choices=("auto", "plugin", "nodes"),
        default="auto",
        help="the plugin's procedures or request nodes (default: the plugin if it is installed)",
    )
    add_json_option(parser)
    add_connection_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    if "=" in args.procedure:
        args.procedure, args.settings = "minCut.stats", [args.procedure, *args.settings]
    procedure = find_procedure(args.procedure)
    entities = {option.key: option.kind for option in procedure.options if option.names_entities}
    configuration = dict(_setting(text, entities) for text in args.settings)
    from livecut.client import Client

    with Client(settings_from_args(args), args.transport) as client:
        names = None if procedure.name.startswith("graph.") else _names(client, args)
        for key in configuration.keys() & entities:
            by_name = names if entities[key] is Kind.NODES else None
            configuration[key] = _ids(configuration[key], by_name)
        rows = client.call(procedure.name, args.graph, **configuration)
        if names is not None:
            _rename(rows, _columns_of("NODE", procedure), names.of_nodes)
            if not args.json:
                _rename(rows, _columns_of("RELATIONSHIP", procedure), names.of_relationships)
    if args.json:
        print_json(rows)
    else:
        _print(rows)
    return 0


def _setting(text: str, entities: Container[str]) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{text!r} is not KEY=VALUE.")
    is_list = key in entities or key in _LIST_KEYS or key.endswith("Labels")
    with suppress(ValueError):
        parsed = json.loads(value)
        if not is_list or isinstance(parsed, list):
            return key, parsed
    return key, value.split(",") if is_list else value


def _names(client: "Client", args: argparse.Namespace) -> "NodeNames | None":
    from livecut.client.names import NodeNames
    from livecut.writeback.summary import read_summary

    stored = read_summary(client.database.run, args.graph).properties
    if not stored or not (key := args.name_property or stored.get("nodeNameProperty")):
        return None
    labels = stored.get("nodeLabels") or []
    labels = [labels] if isinstance(labels, str) else labels
    return NodeNames(client.database, key, [] if "*" in labels else labels)


def _ids(given: list[Any], names: "NodeNames | None") -> list[Any]:
    texts = list(map(str, given))
    if names is not None:
        return list(names.find(texts))
    return [int(text) if text.isdecimal() else text for text in texts]


def _rename(
    rows: list[dict[str, Any]],
    columns: Iterable[str],
    look_up: Callable[[Iterable[str]], dict[str, str]],
) -> None:
    cells = [(row, column) for column in columns for row in rows if row.get(column)]
    names = look_up(_flattened([row[column] for row, column in cells]))

    def named(value: Any) -> Any:
        return list(map(named, value)) if isinstance(value, list) else names.get(value, value)

    for row, column in cells:
        row[column] = named(row[column])


def _flattened(values: list[Any]) -> Iterator[str]:
    for value in values:
        yield from _flattened(value) if isinstance(value, list) else [value]


def _columns_of(kind: str, procedure: Procedure) -> list[str]:
    return [column.name for column in procedure.yields if kind in column.type]


def _print(rows: list[dict[str, Any]]) -> None:
    if not rows:
        print("No rows.")
        return
    first = rows[0]
    for warning in first.get("warnings", ()):
        print(f"livecut: {as_text(warning)}", file=sys.stderr)
    columns = [name for name in first if name not in ("warnings", "nodeId")]
    columns = [name for name in columns if any(row[name] is not None for row in rows)]
    if len(rows) > 1:
        same = [n for n in columns if n in _FOOTER and all(row[n] == first[n] for row in rows)]
        print_table(rows, [name for name in columns if name not in same])
        print()
        columns = same
    print_fields({name: first[name] for name in columns})
