"""`livecut motifs`: how common a small pattern is."""

import argparse
import dataclasses

from livecut.cli import printing
from livecut.cli.commands import Commands, add_command
from livecut.cli.methods import add_task_options
from livecut_core.methods.patterns import PATTERNS


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "motifs",
        "estimate the share of small induced subgraphs that match a pattern",
        "livecut motifs contacts.csv --pattern triangle",
        "livecut motifs contacts.csv --pattern a-b,b-c,c-d --epsilon 0.02 --json",
    )
    parser.add_argument(
        "--pattern",
        required=True,
        help=f"{', '.join(PATTERNS)}; or edges on 3 or 4 nodes, such as a-b,b-c",
    )
    printing.add_json_option(parser)
    add_task_options(parser, "motifs")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.cli import answers
    from livecut_core.methods import tasks

    with answers.edge_stream(args, "motifs") as edges:
        found, facts = answers.run_method(args, edges, tasks.motifs)
    if args.json:
        printing.print_json(dataclasses.asdict(found) | facts)
        return
    bounds = (
        f"an estimate, from {found.lower_bound:.4g} to {found.upper_bound:.4g} "
        f"with confidence {found.confidence:.4g}"
    )
    printing.say(f"{found.pattern}: {found.fraction:.4g} ({'exact' if found.exact else bounds})")
    printing.say("as a share of the node sets of the pattern's size that hold an edge")
