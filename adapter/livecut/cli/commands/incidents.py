"""`livecut incidents`: what fires and what has resolved, from the service or its state folder."""

import argparse
from pathlib import Path
from typing import Any

from livecut.cli.commands import Commands, add_command
from livecut.cli.printing import add_json_option, say
from livecut.cli.rows import print_json, print_table
from livecut.cli.values import count
from livecut.db.names import suggestion
from livecut.db.settings import add_connection_options, settings_from_args
from livecut_core.errors import InputError

_COLUMNS = ("graph", "rule", "status", "since", "nodes", "impact", "what")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "incidents",
        "list the incidents that fire and those that have resolved, with their causes",
        "livecut incidents grid --env-file credentials.env",
        "livecut incidents --status firing --json",
        "livecut incidents --state-dir state    # needs neither Neo4j nor a running service",
    )
    parser.add_argument("graph", nargs="?", metavar="GRAPH", help="default: all")
    parser.add_argument("--status", choices=("firing", "resolved"), help="default: both")
    parser.add_argument(
        "--limit", type=count, default=100, help="at most so many resolved ones (default: 100)"
    )
    parser.add_argument(
        "--state-dir", type=Path, metavar="DIR", help="read a service's state folder instead"
    )
    add_json_option(parser)
    add_connection_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    incidents = _from_service(args) if args.state_dir is None else _from_folder(args)
    if args.json:
        print_json({"incidents": incidents})
    elif incidents:
        print_table([_shown(incident) for incident in incidents], _COLUMNS)
    else:
        say(f"There is no {f'{args.status} ' if args.status else ''}incident.")
    return 0


def _from_service(args: argparse.Namespace) -> list[dict[str, Any]]:
    from livecut.client import Client

    with Client(settings_from_args(args)) as client:
        return client.call("incidents", args.graph, status=args.status, limit=args.limit)


def _from_folder(args: argparse.Namespace) -> list[dict[str, Any]]:
    from livecut.monitoring.storage import listing, notes
    from livecut.monitoring.storage.journal import Journal
    from livecut.monitoring.storage.store import Store

    journal = Journal(Store.to_read(args.state_dir))
    try:
        known = [*notes.graphs(journal.store), *journal.graphs_firing("ended")]
        if args.graph is not None and args.graph not in known:
            raise InputError(f"there is no graph {args.graph!r}.{suggestion(args.graph, known)}")
        return listing.rows(journal, args.graph, args.status, args.limit)
    finally:
        journal.store.close()


def _shown(incident: dict[str, Any]) -> dict[str, Any]:
    from livecut.monitoring.messages import cause_in_words

    cause = incident["cause"]
    return {
        **incident,
        "graph": incident["graphName"],
        "nodes": incident["nodeCount"],
        "what": cause_in_words(cause) if cause else incident["summary"],
    }
