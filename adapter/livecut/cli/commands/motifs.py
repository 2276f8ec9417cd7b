"""`livecut motifs`: how common a small pattern is."""

import argparse
import dataclasses

from livecut.cli import printing
from livecut.cli.asking import add_question, answered
from livecut.cli.commands import Commands


def register(commands: Commands) -> None:
    parser = add_question(
        commands,
        "motifs",
        "estimate the share of small induced subgraphs that match a pattern",
        "livecut motifs contacts.csv --pattern triangle",
        "livecut motifs contacts.csv --pattern a-b,b-c,c-d --epsilon 0.02 --json",
    )
    printing.add_json_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    with answered(args) as (subject, result):
        found, facts = result.found, subject.facts()
    if args.json:
        printing.print_json(dataclasses.asdict(found) | facts)
        return
    bounds = (
        f"an estimate, from {found.lower_bound:.4g} to {found.upper_bound:.4g} "
        f"with confidence {found.confidence:.4g}"
    )
    printing.say(f"{found.pattern}: {found.fraction:.4g} ({'exact' if found.exact else bounds})")
    printing.say("as a share of the node sets of the pattern's size that hold an edge")
