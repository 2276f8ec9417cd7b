"""`livecut mincut`: where a graph is closest to falling apart."""

import argparse

from livecut.cli import printing
from livecut.cli.asking import add_question, answered
from livecut.cli.commands import Commands
from livecut.cli.plots import plot_path
from livecut.cli.reading import note


def register(commands: Commands) -> None:
    parser = add_question(
        commands,
        "minCut.stats",
        "find the minimum cut of an edge file or a saved sketch",
        "livecut mincut network.graphml",
        "livecut mincut routes.csv --where label=route --weight km --largest-component --json",
        "livecut mincut grid.gml --from 12 --to 4000 --plot cut.png",
        "livecut mincut grid.gml --without-node 12 --without-edge 7 8",
    )
    printing.add_json_option(parser)
    parser.add_argument(
        "--plot", type=plot_path, metavar="IMAGE", help="draw the cut as .png, .svg or .pdf"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut_core import analysis

    printing.check_output(args.plot, args.files)
    title = "minimum cut" + (" of the largest component" if args.largest_component else "")
    if args.source_nodes:
        title += " between the nodes"
    with answered(args) as (subject, result):
        cut, names = result.found, subject.names
        crossing = None if subject.by_method else analysis.cut_edges(subject.snapshot, cut.side)
        if args.plot:
            from livecut.cli.plots.cut import draw_cut

            draw_cut(args.plot, title, cut, names, subject.snapshot.sparsifier(), crossing)
        if args.json:
            printing.print_json(printing.cut_json(cut, names, crossing) | subject.facts())
        else:
            printing.print_cut(title, cut, names, crossing)
    if cut.upper_bound == 0 and not args.source_nodes:
        note("the graph is disconnected; --largest-component cuts its largest part.")
