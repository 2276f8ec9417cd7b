"""`livecut spanner`: a sparse subgraph with nearly the same distances."""

import argparse

from livecut.cli.asking import add_question, answered
from livecut.cli.commands import Commands
from livecut.cli.printing import add_output_options, check_output
from livecut.cli.reading import note


def register(commands: Commands) -> None:
    parser = add_question(
        commands,
        "spanner",
        "write a subgraph that keeps distances in hops within a known factor",
        "livecut spanner links.csv --k 2 --out spanner.csv",
        "livecut spanner links.csv --k 4 --method recurse-connect --out spanner.csv",
    )
    add_output_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    import numpy as np

    from livecut.files.writing import write_edges

    check_output(args.out, args.files)
    with answered(args) as (subject, result):
        kept, edges, facts = result.found, subject.whole_stream(), subject.facts()
    if edges.weighted:
        note("a spanner counts hops, so the weights were left out.")
    hops = np.ones(len(kept))
    write_edges(args.out, edges.names, kept.sources, kept.targets, hops, raw_names=args.raw_names)
    note(
        f"{facts['edge_count']:,} edges became {len(kept):,}; "
        f"no distance grows by more than a factor {kept.stretch}."
    )
