"""`livecut certificate`: a sparse subgraph that keeps every small cut."""

import argparse

from livecut.cli.commands import Commands, add_command
from livecut.cli.methods import add_subgraph_options
from livecut.cli.printing import check_output
from livecut.cli.reading import note


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "certificate",
        "write a subgraph in which every cut lighter than K is exact",
        "livecut certificate links.csv --k 3 --out backbone.csv",
        "livecut certificate links.csv --k 3 --method refinement --out backbone.csv",
    )
    add_subgraph_options(parser, "certificate", "the weight up to which cuts are kept")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from livecut.cli import answers
    from livecut.files.writing import write_edges
    from livecut_core.methods import tasks

    check_output(args.out, args.files)
    with answers.edge_stream(args, "certificate") as edges:
        kept, facts = answers.run_method(args, edges, tasks.certificate)
    write_edges(
        args.out, edges.names, kept.sources, kept.targets, kept.weights, raw_names=args.raw_names
    )
    note(
        f"{facts['edge_count']:,} edges became {len(kept):,}; "
        f"cuts below {kept.k} are exact, and the others keep at least {kept.k}."
    )
