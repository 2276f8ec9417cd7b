"""`livecut weak-cuts`: light cuts with many nodes on both sides."""

import argparse

from livecut.cli import printing, values
from livecut.cli.commands import Commands, add_command
from livecut.cli.reading import add_file_options, add_sketch_options, note


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "weak-cuts",
        "search for the weakest cuts that split off more than a few nodes",
        "livecut weak-cuts grid.gml --min-side-size 100",
        "livecut weak-cuts links.csv --count 3 --min-side-size 10 --json",
    )
    printing.add_json_option(parser)
    parser.add_argument(
        "--count", type=values.count, default=5, metavar="N", help="how many cuts (default 5)"
    )
    parser.add_argument(
        "--min-side-size",
        type=values.count,
        default=2,
        metavar="N",
        help="the fewest nodes on the smaller side (default 2)",
    )
    add_sketch_options(parser)
    add_file_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.cli import answers
    from livecut_core import analysis

    snapshot, names, facts = answers.live_snapshot(args)
    cuts = analysis.weak_cuts(snapshot, args.count, args.min_side_size)
    found = [(cut, names, analysis.cut_edges(snapshot, cut.side)) for cut in cuts]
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
