"""`livecut cypher`: run a statement where there is no Browser or shell, as in the sandbox."""

import argparse
import sys

from livecut.cli.commands import Commands, add_command
from livecut.db.settings import add_connection_options, settings_from_args
from livecut_core.errors import InputError

_SUGGESTION = "MATCH (n) RETURN labels(n) AS labels, count(*) AS nodes"


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "cypher",
        "run one Cypher statement, and print its first rows",
        "livecut cypher 'MATCH (n) RETURN count(n)' --env-file credentials.env",
        "livecut load links.csv --label Router --type LINK | livecut cypher",
    )
    parser.add_argument(
        "statement",
        nargs="?",
        metavar="STATEMENT",
        help="default: standard input, or on a terminal a prompt that runs a statement a line",
    )
    add_connection_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.cli.prompt import print_query, prompt
    from livecut.db.database import connect

    settings, statement = settings_from_args(args), args.statement
    if statement is None and not sys.stdin.isatty():
        statement = sys.stdin.read()
    if statement is not None and not statement.strip():
        raise InputError("the statement is empty.")
    with connect(settings) as database:
        if statement is None:
            prompt(database, _SUGGESTION)
        else:
            print_query(database, statement)
