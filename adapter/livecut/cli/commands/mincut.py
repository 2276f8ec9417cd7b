"""`livecut mincut`: where a graph is closest to falling apart."""

import argparse
from typing import TYPE_CHECKING, Any, NamedTuple

from livecut.cli import printing
from livecut.cli.commands import Commands, add_command
from livecut.cli.methods import add_task_options
from livecut.cli.plots import plot_path
from livecut.cli.reading import note
from livecut_core.errors import InputError

if TYPE_CHECKING:
    from livecut.files.names import NodeNames
    from livecut_core.analysis import CutEdges
    from livecut_core.results import Cut, Sparsifier


class _Found(NamedTuple):
    cut: "Cut"
    names: "NodeNames"
    facts: dict[str, Any]
    crossing: "CutEdges | None"
    drawn: "Sparsifier | None"


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "mincut",
        "find the minimum cut of an edge file or a saved sketch",
        "livecut mincut network.graphml",
        "livecut mincut routes.csv --where label=route --weight km --largest-component --json",
        "livecut mincut grid.gml --from 12 --to 4000 --plot cut.png",
    )
    printing.add_json_option(parser)
    parser.add_argument(
        "--largest-component", action="store_true", help="leave the other components out"
    )
    for option, meaning in (("from", "cut between these nodes"), ("to", "and these")):
        parser.add_argument(
            f"--{option}",
            dest=f"{option}_nodes",
            action="append",
            metavar="NODE",
            help=f"{meaning}; can be repeated",
        )
    parser.add_argument(
        "--plot", type=plot_path, metavar="IMAGE", help="draw the cut as .png, .svg or .pdf"
    )
    add_task_options(parser, "mincut")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.cli import answers

    live = answers.is_live(args)
    _check(args, live)
    found = _by_live_engine(args) if live else _by_method(args)
    title = "minimum cut" + (" of the largest component" if args.largest_component else "")
    if args.from_nodes:
        title += " between the nodes"
    if found.drawn is not None:
        from livecut.cli.plots.cut import draw_cut

        draw_cut(args.plot, title, found.cut, found.names, found.drawn, found.crossing)
    if args.json:
        printing.print_json(printing.cut_json(found.cut, found.names, found.crossing) | found.facts)
    else:
        printing.print_cut(title, found.cut, found.names, found.crossing)
    if found.cut.upper_bound == 0 and not args.from_nodes:
        note("the graph is disconnected; --largest-component cuts its largest part.")


def _check(args: argparse.Namespace, live: bool) -> None:
    printing.check_output(args.plot, args.files)
    if bool(args.from_nodes) != bool(args.to_nodes):
        raise InputError("a cut between nodes needs both --from and --to.")
    if args.from_nodes and args.largest_component:
        raise InputError("--largest-component does not go with --from and --to.")
    if args.from_nodes and not live:
        raise InputError("a cut between nodes takes no method options; leave out --method.")


def _by_live_engine(args: argparse.Namespace) -> _Found:
    from livecut.cli import answers
    from livecut_core import analysis

    snapshot, names, facts = answers.live_snapshot(args)
    if args.from_nodes:
        ends = names.numbers(args.from_nodes), names.numbers(args.to_nodes)
        cut = analysis.cut_between(snapshot, *ends)
    else:
        cut = analysis.min_cut(snapshot, args.largest_component)
    drawn = snapshot.sparsifier() if args.plot else None
    return _Found(cut, names, facts, analysis.cut_edges(snapshot, cut.side), drawn)


def _by_method(args: argparse.Namespace) -> _Found:
    from livecut.cli import answers
    from livecut_core.methods import tasks

    with answers.edge_stream(args, "mincut") as edges:
        cut, facts = answers.run_method(args, edges, tasks.min_cut)
        return _Found(
            cut, edges.names, facts, None, tasks.sparsify(edges).result if args.plot else None
        )
