"""`livecut spanner`: a sparse subgraph with nearly the same distances."""

import argparse

from livecut.cli.commands import Commands, add_command
from livecut.cli.methods import add_subgraph_options
from livecut.cli.printing import check_output
from livecut.cli.reading import note


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "spanner",
        "write a subgraph that keeps distances in hops within a known factor",
        "livecut spanner links.csv --k 2 --out spanner.csv",
        "livecut spanner links.csv --k 4 --method recurse-connect --out spanner.csv",
    )
    add_subgraph_options(parser, "spanner", "keep about n^(1 + 1/K) edges of n nodes")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    import numpy as np

    from livecut.cli import answers
    from livecut.files.writing import write_edges
    from livecut_core.methods import tasks

    check_output(args.out, args.files)
    with answers.edge_stream(args, "spanner") as edges:
        kept, facts = answers.run_method(args, edges, tasks.spanner)
    if edges.weighted:
        note("a spanner counts hops, so the weights were left out.")
    hops = np.ones(len(kept))
    write_edges(args.out, edges.names, kept.sources, kept.targets, hops, raw_names=args.raw_names)
    note(
        f"{facts['edge_count']:,} edges became {len(kept):,}; "
        f"no distance grows by more than a factor {kept.stretch}."
    )
