"""`livecut weak-cuts`: light cuts with many nodes on both sides."""

import argparse

from livecut.cli import printing
from livecut.cli.asking import add_question, answered
from livecut.cli.commands import Commands
from livecut.cli.reading import note


def register(commands: Commands) -> None:
    parser = add_question(
        commands,
        "weakCuts",
        "search for the weakest cuts that split off more than a few nodes",
        "livecut weak-cuts grid.gml --min-side-size 100",
        "livecut weak-cuts links.csv --count 3 --min-side-size 10 --json",
    )
    printing.add_json_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut_core import analysis

    with answered(args) as (subject, result):
        cuts, names, facts = result.found, subject.names, subject.facts()
        found = [(cut, names, analysis.cut_edges(subject.snapshot, cut.side)) for cut in cuts]
    note("this is a search: a weaker cut may exist. 'exact' is about each side's own weight.")
    if args.json:
        listed = [printing.cut_json(*entry) for entry in found]
        printing.print_json({"count": len(cuts), "search": True} | facts | {"cuts": listed})
        return
    if not cuts:
        printing.say(f"found no cut with {args.min_side_size:,} nodes or more on both sides")
    for rank, entry in enumerate(found, 1):
        if rank > 1:
            printing.say()
        printing.print_cut(f"cut {rank}", *entry)
