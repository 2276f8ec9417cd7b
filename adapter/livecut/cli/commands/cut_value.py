"""`livecut cut-value`: the weight of the edges that leave a set of nodes."""

import argparse
from pathlib import Path

from livecut.cli import printing
from livecut.cli.asking import add_question, answered
from livecut.cli.commands import Commands
from livecut.cli.reading import note
from livecut_core.errors import InputError


def register(commands: Commands) -> None:
    parser = add_question(
        commands,
        "cut.value",
        "weigh the edges that leave a set of nodes",
        "livecut cut-value links.csv --node Rome --node Milan",
        "livecut cut-value links.csv --side-file north.txt --json",
    )
    printing.add_json_option(parser)
    parser.add_argument("--side-file", type=Path, metavar="FILE", help="more nodes, one a line")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.files.text import read_lines
    from livecut_core import analysis

    wanted = list(args.nodes or ())
    if args.side_file:
        wanted += read_lines(str(args.side_file), args.encoding, note)
    if not wanted:
        raise InputError("name the set's nodes with --node or --side-file.")
    with answered(args, nodes=wanted) as (subject, result):
        cut, names, facts = result.found, subject.names, subject.facts()
        crossing = analysis.cut_edges(subject.snapshot, cut.side)
    if args.json:
        printing.print_json(printing.cut_json(cut, names, crossing) | facts)
    else:
        printing.print_cut("cut", cut, names, crossing)
