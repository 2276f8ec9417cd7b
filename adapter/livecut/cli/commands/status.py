"""`livecut status`: the service and its graphs, as the database stores them."""

import argparse
from typing import Any

from livecut.cli.commands import Commands, add_command
from livecut.cli.printing import add_json_option
from livecut.cli.rows import as_text, print_json, print_table
from livecut.db.names import suggestion
from livecut.db.settings import add_connection_options, settings_from_args
from livecut_core.errors import InputError

UNWELL = 3
"""The exit status when no service runs or a graph is not being kept current."""
_WELL = ("ready", "writing")
_COLUMNS = {
    "graph": "name",
    "state": "state",
    "min cut": "cut",
    "components": "componentCount",
    "nodes": "nodeCount",
    "relationships": "relationshipCount",
    "updated": "updatedAt",
}


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "status",
        "show whether the service runs, and each followed graph's state and minimum cut",
        "livecut status --env-file credentials.env",
        f"livecut status net --json    # exits with {UNWELL} unless net is being kept current",
    )
    parser.add_argument("graph", nargs="?", metavar="GRAPH", help="default: all")
    add_json_option(parser)
    add_connection_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from livecut.client import Client

    with Client(settings_from_args(args)) as client:
        status = client.status()
    if args.graph is not None:
        graphs = {graph["name"]: graph for graph in status["graphs"]}
        if args.graph not in graphs:
            raise InputError(f"there is no graph {args.graph!r}.{suggestion(args.graph, graphs)}")
        status["graphs"] = [graphs[args.graph]]
    if args.json:
        print_json(status)
    else:
        _print(status["service"], status["graphs"])
    well = status["service"]["running"] and all(g["state"] in _WELL for g in status["graphs"])
    return 0 if well else UNWELL


def _print(service: dict[str, Any], graphs: list[dict[str, Any]]) -> None:
    if service["running"]:
        version, host, pid = (as_text(service[key]) for key in ("version", "host", "pid"))
        print(f"livecut {version} is running on {host} (process {pid}).")
    elif service["obstacle"]:
        print(f"No stored result can be trusted to be current: {as_text(service['obstacle'])}")
    else:
        print("No service is running, so no result is current. Start one with `livecut run`.")
    if not graphs:
        print("No graph is defined.")
        return
    shown = [_shown(graph, service["running"]) for graph in graphs]
    rows = [{column: graph[key] for column, key in _COLUMNS.items()} for graph in shown]
    print_table(rows, list(_COLUMNS))
    for graph in graphs:
        for note in filter(None, [graph["error"], *(graph["warnings"] or ())]):
            print(f"{as_text(graph['name'])}: {as_text(note)}")


def _shown(graph: dict[str, Any], running: bool) -> dict[str, Any]:
    cut = as_text(graph["minCut"])
    if graph["minCut"] is not None:
        low, high = graph["lowerBound"], graph["upperBound"]
        cut = f"{cut} (exact)" if graph["exact"] else f"{graph['minCut']:g} ({low:g} to {high:g})"
    # A service that was killed had no chance to say so.
    state = graph["state"] if running or graph["state"] not in _WELL else "stale"
    return {**graph, "cut": cut, "state": state}
