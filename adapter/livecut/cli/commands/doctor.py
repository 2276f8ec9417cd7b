"""`livecut doctor`: check the connection, the rights, the change source and the versions."""

import argparse
from dataclasses import asdict

from livecut.cli.commands import Commands, add_command
from livecut.cli.rows import as_text, print_json
from livecut.db.settings import add_connection_options, settings_from_args


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "doctor",
        "check that livecut can follow a database, changing nothing",
        "livecut doctor --env-file credentials.env",
        "livecut doctor --source cdc --json",
    )
    parser.add_argument(
        "--source",
        choices=("auto", "feed", "cdc", "poll"),
        default="auto",
        help="the change source to check (default: the one that `livecut run` would take)",
    )
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")
    add_connection_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from livecut.doctor import Outcome, examine

    findings = []
    for finding in examine(settings_from_args(args), args.source):
        findings.append(finding)
        if not args.json:
            print(f"{finding.outcome:<8} {finding.check:<11} {as_text(finding.text)}", flush=True)
    if args.json:
        print_json([asdict(finding) for finding in findings])
    return int(any(finding.outcome is Outcome.FAILED for finding in findings))
